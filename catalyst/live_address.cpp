#include "catalyst/live_address.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cstdio>
#include <fstream>

#include "catalyst/sender.hpp"
#include "solver/base/errors.hpp"

namespace brezza {

LiveAddress LiveAddress::parse(const std::string& text) {
  const std::string_view fallback = default_live_address;
  std::string host = text.substr(0, text.find(':'));
  std::string port = text.substr(std::min(host.size() + 1, text.size()));
  if (host == text && host.find_first_not_of("0123456789") == std::string::npos) std::swap(host, port);
  if (host.empty()) host = fallback.substr(0, fallback.find(':'));
  if (port.empty()) port = fallback.substr(fallback.find(':') + 1);

  LiveAddress address{host};
  const char* const end = port.data() + port.size();
  const bool plain_host = std::all_of(host.begin(), host.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '.' || c == '-' || c == '_';
  });
  if (!plain_host || std::from_chars(port.data(), end, address.port).ptr != end || address.port < 1 ||
      address.port > 65535) {
    throw InputError({"", 0, "--live"}, '"' + text + "\" is not HOST:PORT, such as " + default_live_address);
  }
  return address;
}

bool LiveAddress::may_be_listening() const {
  if (host != "localhost" && !host.starts_with("127.")) return true;
  if (!std::ifstream("/proc/net/tcp")) return true;
  constexpr unsigned listening = 0x0A;
  for (const char* table : {"/proc/net/tcp", "/proc/net/tcp6"}) {
    std::ifstream stream(table);
    for (std::string line; std::getline(stream, line);) {
      unsigned local_port = 0;
      unsigned state = 0;
      if (std::sscanf(line.c_str(), "%*d: %*[0-9A-F]:%X %*s %X", &local_port, &state) == 2 &&
          local_port == static_cast<unsigned>(port) && state == listening) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace brezza

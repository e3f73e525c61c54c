#pragma once

#include <string>

namespace brezza {

/// Where a ParaView waits for a live run.
struct LiveAddress {
  std::string host;
  int port = 0;

  /// Takes HOST:PORT, or either alone. Throws InputError.
  static LiveAddress parse(const std::string& text);

  std::string text() const { return host + ':' + std::to_string(port); }
  /// False if the address is this machine's and its table of sockets shows no listener there. A trial
  /// connection would not do: ParaView would take it for the run.
  bool may_be_listening() const;
};

}  // namespace brezza

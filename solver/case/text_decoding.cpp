#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>

#include "solver/base/errors.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/limits.hpp"
#include "solver/case/toml_tree.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

/// Empty if the bytes are not valid in that encoding.
std::optional<std::string> converted(std::string bytes, const char* from, const char* to = "UTF-8") {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string result(4 * bytes.size(), '\0');
  char* input = bytes.data();
  char* output = result.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = result.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  if (input_left > 0) return std::nullopt;
  result.resize(result.size() - output_left);
  return result;
}

/// Keeps what is UTF-8 and reads the rest as Windows-1252, so a file that two editors have touched survives.
std::optional<std::string> mended_utf8(const std::string& bytes) {
  std::string text;
  for (std::size_t at = 0, next = 0; at < bytes.size(); at = next) {
    next = at + 1;
    while (next < bytes.size() && wording::is_continuation(bytes[next])) ++next;
    const std::string piece = bytes.substr(at, next - at);
    // Converting to UTF-32 refuses code points beyond Unicode's, which UTF-8 to UTF-8 lets through.
    const bool is_valid =
        std::ranges::all_of(piece, wording::is_ascii) || converted(piece, "UTF-8", "UTF-32LE");
    const auto character = is_valid ? piece : converted(piece, "WINDOWS-1252");
    if (!character) return std::nullopt;
    text += *character;
  }
  return text;
}

std::optional<std::string> as_utf8(const std::string& bytes) {
  using namespace std::string_view_literals;
  // Without a byte-order mark, the zero byte of the first character, which is ASCII, tells the encoding.
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return converted(bytes, "UTF-32LE");
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return converted(bytes, "UTF-32BE");
  if (bytes.starts_with("\xfe\xff") || bytes.starts_with('\0')) return converted(bytes, "UTF-16BE");
  if (bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[1] == '\0')) {
    return converted(bytes, "UTF-16LE");
  }
  return mended_utf8(bytes);
}

/// Text copied from a web page has no-break spaces, which TOML allows only in strings and comments.
std::string with_plain_spaces(const std::string& text) {
  std::string result;
  for (std::size_t at = 0, next = 0; at < text.size(); at = next) {
    const bool is_no_break = text.compare(at, 2, "\u00a0") == 0;
    next = is_no_break ? at + 2 : skip_token(text, at);
    result += is_no_break ? " " : text.substr(at, next - at);
  }
  return result;
}

}  // namespace

std::string decode_case_text(const std::string& bytes, const std::string& file) {
  if (bytes.size() > limits::file_bytes) {
    throw InputError({file, 0, ""}, "too large for a case file: the limit is 1 MiB");
  }
  return with_plain_spaces(decode_text(bytes, file));
}

std::string decode_text(const std::string& bytes, const std::string& file) {
  auto text = as_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError({file, 0, ""}, "not a text file in UTF-8, UTF-16 or Windows-1252: save it as UTF-8");
  }
  if (text->ends_with('\x1a')) text->pop_back();  // the end-of-file mark of DOS
  std::string result = wording::replaced(*text, "\ufeff", "");
  for (const char* line_end : {"\r\r\n", "\r\n", "\r"}) result = wording::replaced(result, line_end, "\n");
  return result;
}

std::string load_case_text(const std::filesystem::path& file) {
  const Origin origin{file.string(), 0, ""};
  std::error_code error;
  if (std::filesystem::is_directory(file, error))
    throw InputError(origin, "this is a folder, not a case file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(origin, std::string("cannot be read: ") + std::strerror(errno));
  std::string bytes(limits::file_bytes + 1, '\0');
  stream.read(bytes.data(), std::ssize(bytes));
  if (stream.bad()) throw InputError(origin, "cannot be read");
  bytes.resize(stream.gcount());
  return decode_case_text(bytes, file.string());
}

}  // namespace brezza

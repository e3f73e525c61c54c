#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Small helpers for reading words and writing messages. None depends on the locale.
namespace brezza::wording {

inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
inline bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}
inline bool is_name_character(char c) {
  return is_letter(c) || is_digit(c) || c == '_';
}
inline bool is_ascii(char c) {
  return static_cast<unsigned char>(c) < 0x80;
}
inline bool is_control(char c) {
  return static_cast<unsigned char>(c) < 0x20 || c == 0x7f;
}
/// True for each byte of a UTF-8 character but the first.
inline bool is_continuation(char c) {
  return (static_cast<unsigned char>(c) & 0xc0) == 0x80;
}

/// One that a formula could use.
bool is_plain_name(const std::string& name);

/// Without white space at either end, no-break spaces included.
std::string trimmed(std::string_view text);
std::string lower_case(std::string text);
std::string replaced(std::string text, std::string_view from, std::string_view to);
std::string joined(const std::vector<std::string>& words, const std::string& separator);
/// "a, b or c".
std::string alternatives(const std::vector<std::string>& words);
/// The user's text in quotes, shortened and without control characters.
std::string in_quotes(const std::string& text);
/// The shortest form that reads back exactly, or one with `digits` significant digits.
std::string number(double value, int digits = 0);
/// "1.5 GB".
std::string bytes(double count);

/// The choice that equals `word` apart from letter case, spaces, hyphens and the like.
std::optional<std::string> match(const std::string& word, const std::vector<std::string>& choices);
/// The choice of which `word` is likely a misspelling.
std::optional<std::string> nearest(const std::string& word, const std::vector<std::string>& choices);
/// `; did you mean "x"?`, or nothing.
std::string did_you_mean(const std::string& word, const std::vector<std::string>& choices);

}  // namespace brezza::wording

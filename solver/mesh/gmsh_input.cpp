#include "solver/mesh/gmsh_input.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <fstream>
#include <optional>

#include "solver/base/errors.hpp"

namespace brezza::gmsh {
namespace {

constexpr std::uintmax_t most_bytes = 1U << 30;
constexpr const char* truncated = "the file ends too early; it is truncated";

bool is_space(char c) {
  return c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == '\x1a';
}

std::optional<std::string> in_utf8(std::string text, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string result(3 * text.size(), '\0');
  std::array<char*, 2> next{text.data(), result.data()};
  std::array<std::size_t, 2> left{text.size(), result.size()};
  const bool whole = iconv(converter, &next[0], &left[0], &next[1], &left[1]) != static_cast<std::size_t>(-1);
  iconv_close(converter);
  return whole ? std::optional(result.substr(0, result.size() - left[1])) : std::nullopt;
}

}  // namespace

std::string quoted(std::string_view word) {
  std::string text(word.substr(0, 30));
  std::ranges::replace_if(
      text, [](char c) { return c < ' ' || c > '~'; }, '?');
  return '"' + text + '"';
}

Input::Input(const std::filesystem::path& path) : file_(path.string()) {
  std::error_code error;
  const std::uintmax_t length = std::filesystem::file_size(path, error);
  if (error) fail_file("cannot be read: " + error.message());
  if (length > most_bytes) fail_file("is too large: a mesh file may have 1 GiB");
  bytes_.resize(length);
  if (!std::ifstream(path, std::ios::binary).read(bytes_.data(), std::ssize(bytes_)))
    fail_file("cannot be read");

  using namespace std::string_view_literals;
  const bool little = bytes_.starts_with("\xff\xfe") || bytes_.starts_with("$\0"sv);
  if (little || bytes_.starts_with("\xfe\xff") || bytes_.starts_with("\0$"sv)) {
    auto text = in_utf8(std::move(bytes_), little ? "UTF-16LE" : "UTF-16BE");
    if (!text) fail_file("starts as UTF-16 text, but is damaged");
    bytes_ = std::move(*text);
  }
  while (std::string_view(bytes_).substr(position_).starts_with("\xef\xbb\xbf")) position_ += 3;
}

void Input::start_binary() {
  binary_ = true;
  end_line();
  const int marker = integer();
  swapped_ = marker == 1 << 24;
  if (marker != 1 && !swapped_) fail("the binary data is damaged: its first number is not 1");
}

void Input::skip_spaces(bool cross_lines) {
  const auto ends_line = [&](char c) {
    return c == '\n' || (c == '\r' && bytes_[position_ + 1] != '\n' && bytes_[position_ + 1] != '\r');
  };
  while (position_ < bytes_.size() && is_space(bytes_[position_]) &&
         (cross_lines || !ends_line(bytes_[position_])))
    ++position_;
}

std::string_view Input::word() {
  skip_spaces(!in_record_);
  last_ = position_;
  while (position_ < bytes_.size() && !is_space(bytes_[position_])) ++position_;
  return std::string_view(bytes_).substr(last_, position_ - last_);
}

void Input::expect(std::string_view wanted) {
  const std::string_view found = word();
  if (found == wanted) return;
  if (position_ == bytes_.size() && wanted.starts_with(found)) fail(truncated);
  fail("expected " + std::string(wanted) + ", found " + quoted(found) +
       "; the section holds more than it declares");
}

bool Input::skip_word(std::string_view text) {
  skip_spaces(!in_record_);
  last_ = position_;
  if (!std::string_view(bytes_).substr(position_).starts_with(text)) return false;
  position_ += text.size();
  return true;
}

void Input::skip_line() {
  position_ = std::min(bytes_.find_first_of("\r\n", position_), bytes_.size());
  in_record_ = false;
}

void Input::skip_past(std::string_view text) {
  const std::size_t found = bytes_.find(text, position_);
  if (found == std::string::npos) fail("this section has no " + quoted(text) + "; the file is truncated");
  position_ = found + text.size();
}

std::string Input::name() {
  const std::size_t end = std::min(bytes_.find_first_of("\r\n", position_), bytes_.size());
  std::string_view text = std::string_view(bytes_).substr(position_, end - position_);
  position_ = end;
  while (!text.empty() && (is_space(text.front()) || text.front() == '"')) text.remove_prefix(1);
  while (!text.empty() && (is_space(text.back()) || text.back() == '"')) text.remove_suffix(1);
  if (text.size() > 256) fail("a physical name may have 256 bytes");
  if (std::ranges::any_of(text, [](unsigned char c) { return c < ' '; }))
    fail("a physical name holds a control character");
  for (const char* encoding : {"UTF-8", "WINDOWS-1252"}) {
    if (auto result = in_utf8(std::string(text), encoding)) return *result;
  }
  fail("a physical name is neither UTF-8 nor Windows-1252");
}

template <typename Number>
Number Input::text_number(const char* kind) {
  const std::string_view text = word();
  if (text.empty()) fail(position_ == bytes_.size() ? truncated : "this line has too few numbers");
  Number value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
  if (error == std::errc() && stop == end) return value;
  std::string hint;
  if (text[0] == '$') hint = "; the section holds less than it declares";
  if (text.find(',') != std::string_view::npos) hint = "; a decimal comma must be a point";
  fail(std::string("expected ") + kind + ", found " + quoted(text) + hint);
}

template <typename Number>
Number Input::binary_number() {
  last_ = position_;
  std::array<char, sizeof(Number)> raw{};
  if (bytes_.size() - position_ < raw.size()) fail(truncated);
  position_ += bytes_.copy(raw.data(), raw.size(), position_);
  if (swapped_) std::ranges::reverse(raw);
  return std::bit_cast<Number>(raw);
}

int Input::text_integer() {
  return text_number<int>("a whole number");
}

int Input::integer() {
  return binary_ ? binary_number<std::int32_t>() : text_integer();
}

std::int64_t Input::size() {
  const auto value = binary_ ? binary_number<std::int64_t>() : text_number<std::int64_t>("a whole number");
  if (value < 0) fail("a count or a tag is negative");
  return value;
}

double Input::real() {
  return binary_ ? binary_number<double>() : text_number<double>("a number");
}

std::int64_t Input::checked_count(std::int64_t count, std::size_t least_bytes_each,
                                  const std::string& what) const {
  if (count < 0 || static_cast<std::size_t>(count) > (bytes_.size() - position_) / least_bytes_each) {
    fail("declares " + std::to_string(count) + " " + what +
         ", which the rest of the file cannot hold; it is truncated or damaged");
  }
  return count;
}

std::size_t Input::begin_record() {
  if (!binary_) skip_spaces(true);
  in_record_ = !binary_;
  return position_;
}

void Input::end_record() {
  if (in_record_ && !word().empty()) fail("this line has too many numbers");
  in_record_ = false;
}

void Input::end_line() {
  if (!binary_) return;
  skip_spaces(false);
  if (position_ < bytes_.size()) ++position_;
}

void Input::fail_at(std::size_t offset, const std::string& message) const {
  if (binary_) fail_file("byte " + std::to_string(offset) + ": " + message);
  const std::string_view before = std::string_view(bytes_).substr(0, offset);
  const char line_end = bytes_.find('\n') == std::string::npos ? '\r' : '\n';
  throw InputError({file_, 1 + static_cast<int>(std::ranges::count(before, line_end)), ""}, message);
}

void Input::fail_file(const std::string& message) const {
  throw InputError({file_, 0, ""}, message);
}

}  // namespace brezza::gmsh

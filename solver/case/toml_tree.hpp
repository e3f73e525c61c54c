#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/base/errors.hpp"

namespace brezza {

/// A key, or an index into an array.
struct KeyPart {
  std::string name;
  int index = -1;

  bool operator==(const KeyPart&) const = default;
};
using KeyPath = std::vector<KeyPart>;

/// Reads `a."b c".d[0]`. Empty if malformed.
std::optional<KeyPath> parse_key(const std::string& key);
std::string key_text(const KeyPath& path);
/// `table`.`name`, with `name` in quotes if it needs them.
std::string child_key(const std::string& table, const std::string& name);

/// A TOML value that knows its place in the text.
struct TomlNode {
  enum class Kind { table, array, string, number, boolean, date };

  Kind kind = Kind::table;
  std::string name;
  std::string text;   ///< of a string
  double number = 0;  ///< of a number, or 1 for true
  int line = 0;
  /// Where the value is written. There is no such span for a table made by a header or a dotted key, nor for
  /// an array of headers.
  std::size_t begin = 0;
  std::size_t end = 0;
  std::vector<TomlNode> children;  ///< in the file's order

  bool has_span() const { return end > begin; }
  const TomlNode* find(const KeyPart& part) const;
  const TomlNode* find(const KeyPath& path) const;
};

/// Throws InputError for text that is nested too deeply. toml++ recurses once for each level.
void check_nesting(const std::string& text, const std::string& file);
/// Throws InputError with the first syntax error. `file` names the text.
TomlNode parse_toml(const std::string& text, const std::string& file);
std::optional<TomlNode> try_parse_toml(const std::string& text);

/// The position after the string or comment that starts at `at`, or else `at` + 1.
std::size_t skip_token(const std::string& text, std::size_t at);
/// The first position from `at` on that holds one of `stops` outside strings, comments and brackets, or the
/// text's size.
std::size_t find_unnested(const std::string& text, std::size_t at, std::string_view stops);

}  // namespace brezza

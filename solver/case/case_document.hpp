#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace brezza {

/// An entry of [define].
struct Definition {
  std::string name;
  std::string formula;          ///< as written, without quotes
  std::string comment;          ///< the one that ends its line, without the #
  bool is_number = false;       ///< written as a plain number
  std::optional<double> value;  ///< if it is constant: a number, or a valid formula of constants
};

/// The text of a case, edited by key. Comments, order and spacing stay as the user wrote them.
///
/// Keys are dotted: "time.end", "boundary.\"hot wall\".type", "output.line[0].name". The case need not be
/// valid, but while the text is not TOML, queries find nothing and edits throw InputError. An edit that
/// throws changes nothing.
class CaseDocument {
 public:
  explicit CaseDocument(std::string text = {}, std::string file = "case.toml");

  const std::string& text() const { return text_; }
  bool is_toml() const;

  /// True for a key or a table.
  bool has(const std::string& key) const;
  /// The value in TOML, as written: `"1/Re"` with its quotes, or `[16, 16]`.
  std::optional<std::string> get(const std::string& key) const;
  /// The entries of an array, or the one of a scalar, with strings unquoted. Empty if absent.
  std::vector<std::string> get_plain(const std::string& key) const;
  /// The keys and tables directly inside `table` ("" for the top level), unquoted, in the file's order.
  std::vector<std::string> names(const std::string& table) const;
  /// The number of entries of an array of tables, such as "output.line".
  int count(const std::string& array) const;
  std::vector<Definition> definitions() const;
  /// The keys that name a file or a folder, relative to the case.
  std::vector<std::string> path_keys() const;

  /// Replaces a value where it stands, or adds the key, and its table if need be. `value` is in TOML.
  void set(const std::string& key, const std::string& value);
  /// Applies "KEY=VALUE", as `--set` does: a value that is not TOML is taken as a string, and an empty one
  /// removes the key. Returns the key.
  std::string apply_override(const std::string& assignment);
  /// Adds an empty table, unless it exists.
  void add_table(const std::string& table);
  /// Appends an empty entry to an array of tables, and returns its key, such as "output.line[2]".
  std::string add_entry(const std::string& array);
  /// Removes a key, a table with all that it holds, or an entry such as "output.line[0]", if present.
  void remove(const std::string& key);

 private:
  std::string text_;
  std::string file_;
};

/// `text` as a TOML string.
std::string toml_string(const std::string& text);
/// What a user typed for a real value: a number as it is, a formula in quotes.
std::string toml_number_or_formula(const std::string& text);
/// "[a, b]" from TOML values.
std::string toml_array(const std::vector<std::string>& values);
/// One part of a dotted key, in quotes if it needs them.
std::string toml_key(const std::string& name);

/// A case file as UTF-8 with LF line ends, whether it was saved as UTF-8, UTF-16 or Windows-1252. Throws
/// InputError if it cannot be read, or is too large.
std::string load_case_text(const std::filesystem::path& file);
/// The same for bytes in memory. `file` names them in messages.
std::string decode_case_text(const std::string& bytes, const std::string& file);
/// The same for text of any kind and size.
std::string decode_text(const std::string& bytes, const std::string& file);

}  // namespace brezza

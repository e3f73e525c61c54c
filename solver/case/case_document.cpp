#include "solver/case/case_document.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include "solver/case/formula_scope.hpp"
#include "solver/case/schema.hpp"
#include "solver/case/toml_editing.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;
using Kind = TomlNode::Kind;

std::string written(const std::string& text, const TomlNode& node) {
  return text.substr(node.begin, node.end - node.begin);
}

std::string plain(const std::string& text, const TomlNode& node) {
  return node.kind == Kind::string ? node.text : written(text, node);
}

/// The kind of `value`, if it is one TOML value and no more.
std::optional<Kind> kind_of(const std::string& value) {
  const std::string text = "v = " + value;
  const auto root = try_parse_toml(text);
  if (!root || root->children.size() != 1 || root->children[0].end != text.size()) return std::nullopt;
  return root->children[0].kind;
}

/// A shell strips the quotes from `["x", "y"]`, so they are put back around whatever is not TOML.
std::string with_quotes_restored(const std::string& value) {
  if (kind_of(value)) return value;
  if (!value.starts_with('[') || !value.ends_with(']')) return toml_string(value);
  const std::string inside = value.substr(1, value.size() - 2);
  std::vector<std::string> entries;
  for (std::size_t begin = 0, end = 0; begin < inside.size(); begin = end + 1) {
    end = find_unnested(inside, begin, ",");
    const std::string entry = trimmed(inside.substr(begin, end - begin));
    entries.push_back(kind_of(entry) ? entry : toml_string(entry));
  }
  return toml_array(entries);
}

KeyPath path_of(const std::string& key, const std::string& file) {
  const auto path = parse_key(key);
  if (!path) throw InputError({file, 0, ""}, in_quotes(key) + " is not a key such as time.end");
  return *path;
}

/// `edited`, if it is TOML and holds `path`.
std::string checked(std::string edited, const KeyPath& path, const std::string& file) {
  const auto root = try_parse_toml(edited);
  if (!root || root->find(path) == nullptr) {
    throw InputError({file, 0, key_text(path)}, "cannot be set: the case has no such table or entry");
  }
  return edited;
}

/// A form asks for each of its keys in turn, so the last tree is kept.
const TomlNode* find_node(const std::string& text, const std::string& key) {
  thread_local std::optional<std::string> parsed;
  thread_local std::optional<TomlNode> root;
  if (parsed != text) {
    root = try_parse_toml(text);
    parsed = text;
  }
  const auto path = key.empty() ? KeyPath{} : parse_key(key);
  return root && path ? root->find(*path) : nullptr;
}

}  // namespace

CaseDocument::CaseDocument(std::string text, std::string file)
    : text_(std::move(text)), file_(std::move(file)) {}

bool CaseDocument::is_toml() const {
  return has("");
}

bool CaseDocument::has(const std::string& key) const {
  return find_node(text_, key) != nullptr;
}

std::optional<std::string> CaseDocument::get(const std::string& key) const {
  const TomlNode* node = find_node(text_, key);
  if (node == nullptr || !node->has_span()) return std::nullopt;
  return written(text_, *node);
}

std::vector<std::string> CaseDocument::get_plain(const std::string& key) const {
  const TomlNode* node = find_node(text_, key);
  if (node == nullptr || !node->has_span()) return {};
  if (node->kind != Kind::array) return {plain(text_, *node)};
  std::vector<std::string> entries;
  entries.reserve(node->children.size());
  for (const TomlNode& child : node->children) entries.push_back(plain(text_, child));
  return entries;
}

std::vector<std::string> CaseDocument::names(const std::string& table) const {
  std::vector<std::string> names;
  if (const TomlNode* node = find_node(text_, table); node != nullptr && node->kind == Kind::table) {
    for (const TomlNode& child : node->children) names.push_back(child.name);
  }
  return names;
}

int CaseDocument::count(const std::string& array) const {
  const TomlNode* node = find_node(text_, array);
  return node != nullptr && node->kind == Kind::array ? node->children.size() : 0;
}

std::vector<Definition> CaseDocument::definitions() const {
  const TomlNode* table = find_node(text_, "define");
  if (table == nullptr || table->kind != Kind::table) return {};
  const FormulaScope scope(table);
  std::vector<Definition> definitions;
  for (const TomlNode& node : table->children) {
    const std::size_t line_end = std::min(text_.find('\n', node.end), text_.size());
    const std::string rest = trimmed(text_.substr(node.end, line_end - node.end));
    definitions.push_back({node.name, plain(text_, node),
                           rest.starts_with('#') ? trimmed(rest.substr(1)) : "", node.kind == Kind::number,
                           scope.constant(node.name)});
  }
  return definitions;
}

std::vector<std::string> CaseDocument::path_keys() const {
  std::vector<std::string> keys{"mesh.file", "fluid.file", "initial.from"};
  for (const std::string& name : names("table")) keys.push_back(child_key("table", name) + ".file");
  std::erase_if(keys, [&](const std::string& key) { return get_plain(key).empty(); });
  return keys;
}

void CaseDocument::set(const std::string& key, const std::string& value) {
  parse_toml(text_, file_);
  const KeyPath path = path_of(key, file_);
  if (!kind_of(trimmed(value))) throw InputError({file_, 0, key}, in_quotes(value) + " is not a TOML value");
  text_ = checked(with_value(text_, path, trimmed(value)), path, file_);
}

std::string CaseDocument::apply_override(const std::string& assignment) {
  const std::size_t equals = find_unnested(assignment, 0, "=");
  if (equals == assignment.size()) {
    throw InputError({file_, 0, ""}, in_quotes(assignment) + " is not KEY=VALUE, such as time.end=2");
  }
  std::string key = key_text(path_of(assignment.substr(0, equals), file_));
  const std::string value = trimmed(assignment.substr(equals + 1));
  const KeySchema* schema = find_key(key);
  const bool is_text =
      schema != nullptr && (schema->type == ValueType::text || schema->type == ValueType::path);
  if (!value.empty()) {
    set(key, is_text && kind_of(value) != Kind::string ? toml_string(value) : with_quotes_restored(value));
  } else if (has(key) || schema != nullptr || find_table(key) != nullptr) {
    remove(key);
  } else {
    throw InputError({file_, 0, key}, "there is no such key to remove");
  }
  return key;
}

void CaseDocument::add_table(const std::string& table) {
  const KeyPath path = path_of(table, file_);
  if (parse_toml(text_, file_).find(path) == nullptr) text_ = checked(with_table(text_, path), path, file_);
}

std::string CaseDocument::add_entry(const std::string& array) {
  parse_toml(text_, file_);
  const KeyPath path = path_of(array, file_);
  KeyPath entry = path;
  entry.push_back({"", count(array)});
  text_ = checked(with_entry(text_, path), entry, file_);
  return key_text(entry);
}

void CaseDocument::remove(const std::string& key) {
  parse_toml(text_, file_);
  text_ = checked(without(text_, path_of(key, file_)), {}, file_);
}

std::string toml_string(const std::string& text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '\n') {
      result += "\\n";
    } else if (is_control(c)) {
      std::array<char, 16> escape{};
      std::snprintf(escape.data(), escape.size(), "\\u%04X", c);
      result += escape.data();
    } else {
      if (c == '"' || c == '\\') result += '\\';
      result += c;
    }
  }
  return result + '"';
}

std::string toml_number_or_formula(const std::string& text) {
  const std::string value = trimmed(text);
  return kind_of(value) == Kind::number ? value : toml_string(value);
}

std::string toml_array(const std::vector<std::string>& values) {
  return "[" + joined(values, ", ") + "]";
}

std::string toml_key(const std::string& name) {
  const bool is_bare = std::ranges::all_of(name, [](char c) { return is_name_character(c) || c == '-'; });
  return is_bare && !name.empty() ? name : toml_string(name);
}

}  // namespace brezza

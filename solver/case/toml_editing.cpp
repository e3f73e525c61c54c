#include "solver/case/toml_editing.hpp"

#include <algorithm>
#include <map>

namespace brezza {
namespace {

/// A header, or a "key = value", in whole lines.
struct Statement {
  KeyPath path;
  std::size_t table_depth = 0;  ///< how much of the path the header gives
  std::size_t begin = 0;
  std::size_t end = 0;

  bool is_header() const { return table_depth == path.size(); }
};

bool starts_with(const KeyPath& path, const KeyPath& prefix) {
  return path.size() >= prefix.size() && std::equal(prefix.begin(), prefix.end(), path.begin());
}

KeyPath tail(const KeyPath& path, std::size_t from) {
  return {path.begin() + from, path.end()};
}

/// A header names no indices: it means the latest entry of each array on its way.
KeyPath indexed(const KeyPath& header, bool is_entry, std::map<std::string, int>& entries) {
  KeyPath path;
  for (const KeyPart& part : header) {
    path.push_back(part);
    if (is_entry && &part == &header.back()) ++entries[key_text(path)];
    const auto count = entries.find(key_text(path));
    if (count != entries.end()) path.push_back({"", count->second - 1});
  }
  return path;
}

std::vector<Statement> statements_of(const std::string& text) {
  std::vector<Statement> statements;
  std::map<std::string, int> entries;
  KeyPath table;
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end) {
    end = std::min(find_unnested(text, begin, "\n") + 1, text.size());
    const std::size_t first = text.find_first_not_of(" \t\r\n", begin);
    if (first >= end || text[first] == '#') continue;
    const bool is_header = text[first] == '[';
    const std::size_t from = text.find_first_not_of('[', first);
    const std::size_t to = find_unnested(text, from, "]=");
    const KeyPath written = parse_key(text.substr(from, to - from)).value_or(KeyPath{{}});
    if (is_header) table = indexed(written, from - first == 2, entries);
    Statement statement{table, table.size(), begin, end};
    if (!is_header) statement.path.insert(statement.path.end(), written.begin(), written.end());
    statements.push_back(statement);
  }
  return statements;
}

std::string with_lines(std::string text, std::size_t at, const std::string& lines) {
  text.insert(at, at > 0 && text[at - 1] != '\n' ? "\n" + lines : lines);
  return text;
}

/// Puts a header after the other tables of its family, such as [boundary.*], or else at the end.
std::string with_header(const std::string& text, const KeyPath& path, const std::string& lines) {
  std::size_t at = text.size();
  for (const Statement& statement : statements_of(text)) {
    if (statement.table_depth > 0 && statement.path[0] == path[0]) at = statement.end;
  }
  const bool has_gap = at == 0 || (at > 1 && text.compare(at - 2, 2, "\n\n") == 0);
  return with_lines(text, at, has_gap ? lines : "\n" + lines);
}

/// Adds an item at the end of an inline table or array.
std::string with_item(std::string text, const TomlNode& container, const std::string& item) {
  std::size_t at = container.begin + 1;
  const bool is_empty = container.children.empty();
  for (std::size_t i = at; i + 1 < container.end; i = skip_token(text, i)) {
    if (std::string_view(" \t\r\n#,").find(text[i]) == std::string_view::npos) at = skip_token(text, i);
  }
  text.insert(at, is_empty ? item : ", " + item);
  return text;
}

/// Removes the item of an inline table or array that holds `position`.
std::string without_item(std::string text, const TomlNode& container, std::size_t position) {
  std::size_t begin = container.begin + 1;
  std::size_t end = 0;
  while ((end = find_unnested(text, begin, ",]}")) < position) begin = end + 1;
  if (text[end] == ',') {
    ++end;
  } else if (text[begin - 1] == ',') {
    --begin;
  }
  text.erase(begin, end - begin);
  return text;
}

/// The innermost inline table or array on the way to `path`, and the parts of the path that lead to it.
std::pair<const TomlNode*, std::size_t> inline_parent(const TomlNode& root, const KeyPath& path) {
  std::pair<const TomlNode*, std::size_t> result{nullptr, 0};
  const TomlNode* node = &root;
  for (std::size_t depth = 0; node != nullptr && depth < path.size(); node = node->find(path[depth++])) {
    if (node->has_span()) result = {node, depth};
  }
  return result;
}

}  // namespace

std::string with_value(const std::string& text, const KeyPath& path, const std::string& value) {
  const TomlNode root = parse_toml(text, "");
  if (const TomlNode* node = root.find(path)) {
    if (node->has_span()) return text.substr(0, node->begin) + value + text.substr(node->end);
    const std::string rest = without(text, path);
    return rest == text || path.back().index >= 0 ? "=" : with_value(rest, path, value);
  }
  const auto assignment = [&](std::size_t depth) { return key_text(tail(path, depth)) + " = " + value; };
  if (const auto [container, depth] = inline_parent(root, path); container != nullptr) {
    return with_item(text, *container, assignment(depth));
  }

  // After the last statement that belongs to the key's table and is not under a deeper header.
  const KeyPath table(path.begin(), path.end() - 1);
  const std::vector<Statement> statements = statements_of(text);
  for (auto statement = statements.rbegin(); statement != statements.rend(); ++statement) {
    if (starts_with(statement->path, table) && statement->table_depth <= table.size()) {
      return with_lines(text, statement->end, assignment(statement->table_depth) + "\n");
    }
  }
  if (table.empty()) return assignment(0) + (text.empty() ? "\n" : "\n\n") + text;
  return with_header(text, path, "[" + key_text(table) + "]\n" + assignment(table.size()) + "\n");
}

std::string with_table(const std::string& text, const KeyPath& path) {
  if (inline_parent(parse_toml(text, ""), path).first != nullptr) return with_value(text, path, "{}");
  return with_header(text, path, "[" + key_text(path) + "]\n");
}

std::string with_entry(const std::string& text, const KeyPath& path) {
  const TomlNode root = parse_toml(text, "");
  const TomlNode* array = root.find(path);
  if (array != nullptr && array->has_span()) return with_item(text, *array, "{}");
  if (inline_parent(root, path).first != nullptr) return with_value(text, path, "[{}]");
  return with_header(text, path, "[[" + key_text(path) + "]]\n");
}

std::string without(std::string text, const KeyPath& path) {
  for (TomlNode root = parse_toml(text, ""); const TomlNode* node = root.find(path);) {
    const TomlNode* container = inline_parent(root, path).first;
    if (container == nullptr) break;
    // A table made by dotted keys goes item by item.
    const bool is_one_item = node->has_span();
    while (!node->has_span() && !node->children.empty()) node = &node->children[0];
    text = without_item(text, *container, node->begin);
    if (is_one_item) return text;
    root = parse_toml(text, "");
  }

  const std::vector<Statement> statements = statements_of(text);
  for (std::size_t i = statements.size(); i-- > 0;) {
    const Statement& statement = statements[i];
    if (!starts_with(statement.path, path)) continue;
    std::size_t begin = statement.begin;
    if (statement.is_header()) {
      if (begin > 1 && text.compare(begin - 2, 2, "\n\n") == 0) --begin;
    } else if (statement.table_depth >= path.size()) {
      begin = statements[i - 1].end;  // comments inside a table go with it
    }
    text.erase(begin, statement.end - begin);
  }
  return text;
}

}  // namespace brezza

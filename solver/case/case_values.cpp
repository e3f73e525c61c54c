#include "solver/case/case_values.hpp"

#include <algorithm>

#include "solver/case/limits.hpp"
#include "solver/case/syntax_errors.hpp"
#include "solver/case/value_reading.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;
using Kind = TomlNode::Kind;

/// The name that `table` has inside `parent`, or nothing if it lies elsewhere.
std::string name_within(const TableSchema& parent, const TableSchema& table) {
  const std::size_t dot = table.name.find('.');
  if (dot == std::string::npos) return parent.name.empty() ? table.name : "";
  return table.name.substr(0, dot) == parent.name ? table.name.substr(dot + 1) : "";
}

std::string header(const TableSchema& table) {
  if (table.kind == TableKind::repeated) return "[[" + table.name + "]]";
  return "[" + table.name + (table.kind == TableKind::named ? ".NAME]" : "]");
}

std::vector<std::string> known_names(const TableSchema& table) {
  std::vector<std::string> names;
  names.reserve(table.keys.size());
  for (const KeySchema& key : table.keys) names.push_back(key.name);
  for (const TableSchema& other : case_schema()) {
    if (const std::string name = name_within(table, other); !name.empty()) names.push_back(name);
  }
  return names;
}

const TomlNode* definitions_of(const TomlNode& root) {
  const TomlNode* table = root.find(KeyPart{"define"});
  return table != nullptr && table->kind == Kind::table ? table : nullptr;
}

DataTables declared_tables(const TomlNode& root, DataTables tables) {
  if (const TomlNode* node = root.find(KeyPart{"table"})) {
    for (const TomlNode& child : node->children) tables.try_emplace(child.name);
  }
  return tables;
}

bool has_tight_comma(std::string_view array) {
  for (std::size_t i = 1; i + 1 < array.size(); ++i) {
    if (array[i] == ',' && is_digit(array[i - 1]) && is_digit(array[i + 1])) return true;
  }
  return false;
}

}  // namespace

CaseValues::CaseValues(const std::string& text, Locator locate, const DataTables& tables)
    : text_(text),
      root_(parse_toml(text, "")),
      scope_(definitions_of(root_), declared_tables(root_, tables)),
      locate_(std::move(locate)) {
  for (const auto& [name, message] : scope_.errors()) refuse(child_key("define", name), message);
  read_table({find_table(""), "", ""}, root_);
  for (const TableSchema& table : case_schema()) {
    if (const auto path = parse_key(table.name)) read_subtable(table, root_.find(*path));
  }
}

void CaseValues::read_subtable(const TableSchema& schema, const TomlNode* node) {
  const std::string& key = schema.name;
  if (node == nullptr) {
    const TableKind kind = key == "mesh" && has_geometry() ? TableKind::defaulted : schema.kind;
    if (kind == TableKind::required) refuse(key, "the table [" + key + "] is missing");
    if (kind == TableKind::defaulted) read_table({&schema, key, ""}, TomlNode());
    return;
  }
  const bool is_entries = schema.kind == TableKind::repeated && node->kind == Kind::array;
  if (node->kind != Kind::table && !is_entries)
    return refuse(key, "expected a table: write " + header(schema));
  if (schema.kind == TableKind::definitions) return;
  if (schema.kind != TableKind::named && !is_entries) {
    if (schema.kind == TableKind::repeated) return refuse(key, "needs double brackets: " + header(schema));
    return read_table({&schema, key, ""}, *node);
  }

  if (node->children.size() > limits::table_entries) {
    return refuse(key, "too many entries: the limit is " + std::to_string(limits::table_entries));
  }
  int index = 0;
  for (const TomlNode& child : node->children) {
    const std::string entry =
        is_entries ? key + "[" + std::to_string(index++) + "]" : child_key(key, child.name);
    if (child.kind == Kind::table) {
      read_table({&schema, entry, child.name}, child);
    } else {
      refuse(entry, "expected a table: write " + header(schema) + ", with its keys below");
    }
  }
}

void CaseValues::read_table(const TableInstance& table, const TomlNode& node) {
  tables_.push_back(table);
  const std::vector<std::string> names = known_names(*table.schema);
  for (const TomlNode& child : node.children) {
    if (const KeySchema* key = table.schema->find(child.name)) {
      const std::string full_key = child_key(table.key, child.name);
      key->shape == Shape::map ? read_map(full_key, *key, child) : read_value(full_key, *key, child, true);
    } else if (std::ranges::count(names, child.name) == 0 && problems_.size() <= limits::problems) {
      refuse_unknown(table, node, child);
    }
  }
  for (const KeySchema& key : table.schema->keys) {
    const std::string full_key = child_key(table.key, key.name);
    if (key.default_value.empty() || given(full_key)) continue;
    read_value(full_key, key, parse_toml("v = " + key.default_value, "").children[0], false);
  }
  check_presence(table);
}

void CaseValues::refuse_unknown(const TableInstance& table, const TomlNode& node, const TomlNode& child) {
  const bool is_table = child.kind == Kind::table;
  const std::string unknown = is_table ? "unknown table" : "unknown key";
  const std::vector<std::string> names = known_names(*table.schema);
  std::vector<std::string> homes;
  for (const TableSchema& other : case_schema()) {
    if (is_table || other.find(child.name) == nullptr) continue;
    homes.push_back(other.name.empty() ? "the lines before the first table" : header(other));
  }
  const std::string key = child_key(table.key, child.name);
  const auto meant = nearest(child.name, names);
  if (!homes.empty()) {
    refuse(key, unknown + " here; it belongs in " + alternatives(homes));
  } else if (meant) {
    refuse(key, unknown + did_you_mean(child.name, names));
    // The key that was meant is not reported as missing too.
    if (node.find(KeyPart{*meant}) == nullptr)
      values_[child_key(table.key, *meant)] = {nullptr, true, false, false, {}};
  } else {
    refuse(key, unknown + "; expected " + alternatives(names));
  }
}

void CaseValues::read_value(const std::string& key, const KeySchema& schema, const TomlNode& node,
                            bool given) {
  Value& value = values_[key] = {&schema, given, true, false, {}};
  if (node.kind == Kind::string && node.text == unreadable_value) return refuse(key, "");
  const std::optional<std::vector<const TomlNode*>> entries = entries_of(key, schema, node);
  if (!entries) return;
  if (node.kind == Kind::array)
    value.has_tight_comma =
        has_tight_comma(std::string_view(text_).substr(node.begin, node.end - node.begin));
  for (std::size_t i = 0; i < entries->size(); ++i) {
    try {
      value.entries.push_back(read_entry(*(*entries)[i], schema, scope_));
      value.entries.back().formula.origin = locate_(key);
    } catch (const FormulaError& error) {
      const std::string message = error.what();
      const std::string place = schema.shape == Shape::points ? "point " + std::to_string(i / 2 + 1)
                                                              : "entry " + std::to_string(i + 1);
      return refuse(key, entries->size() > 1 && !message.empty() ? joined({place, message}, ": ") : message);
    }
  }
}

std::optional<std::vector<const TomlNode*>> CaseValues::entries_of(const std::string& key,
                                                                   const KeySchema& schema,
                                                                   const TomlNode& node) {
  const auto refusal = [&](const std::string& message) {
    refuse(key, message);
    return std::nullopt;
  };
  const bool is_points = schema.shape == Shape::points;
  const char* const points_wanted = "expected points of two coordinates, such as [[0, 0], [1, 0], [1, 1]]";
  if (node.kind != Kind::array) return is_points ? refusal(points_wanted) : std::optional(std::vector{&node});
  if (schema.shape == Shape::scalar || schema.shape == Shape::map)
    return refusal("expected one value, not an array");
  if (node.children.size() > limits::table_entries) return refusal("has too many entries");
  std::vector<const TomlNode*> entries;
  for (const TomlNode& child : node.children) {
    if (!is_points) {
      entries.push_back(&child);
    } else if (child.kind == Kind::array && child.children.size() == 2) {
      entries.insert(entries.end(), {&child.children.front(), &child.children.back()});
    } else {
      return refusal(points_wanted);
    }
  }
  return entries;
}

void CaseValues::read_map(const std::string& key, const KeySchema& schema, const TomlNode& node) {
  if (node.kind != Kind::table) return refuse(key, "expected names with values, such as { dye = 1 }");
  for (const TomlNode& child : node.children) read_value(child_key(key, child.name), schema, child, true);
}

void CaseValues::check_presence(const TableInstance& table) {
  const auto full = [&](const std::string& name) { return child_key(table.key, name); };
  for (const KeySchema& key : table.schema->keys) {
    if (key.describes_mesh && has_geometry()) {
      if (given(full(key.name)))
        refuse(full(key.name), "does not apply with [geometry], which gives the mesh");
      continue;
    }
    const Condition& condition = key.applies;
    if (!condition.key.empty() && faulty(full(condition.key))) continue;
    const std::string setting = condition.key.empty() ? "" : text(full(condition.key));
    const bool applies = condition.holds_for(setting);
    if (!given(full(key.name))) {
      if (key.required && applies) refuse(full(key.name), "this key is missing");
      continue;
    }
    // Idle keys let a case be compared across gas laws or limiters, but show a mistake if none was chosen.
    const bool is_chosen = given(full(condition.key));
    if (!applies && !(is_chosen && (table.key == "fluid" || table.key == "numerics"))) {
      refuse(full(key.name), "does not apply with " + condition.key + " = " + in_quotes(setting) +
                                 (is_chosen ? "" : ", the default"));
    }
    for (const std::string& rival : key.excludes) {
      if (table.schema->find(rival) > &key || !given(full(rival)) || faulty(full(rival))) continue;
      refuse(full(key.name), "give " + rival + " or " + key.name + ", not both");
    }
  }
}

void CaseValues::check_vector_lengths(int dimension) {
  for (const auto& [key, value] : values_) {
    const int count = value.entries.size();
    if (!value.valid || value.schema->shape != Shape::vector || count == dimension) continue;
    refuse(key,
           "needs " + (dimension == 1 ? "1 entry" : std::to_string(dimension) + " entries in [ ]") +
               ", one for each dimension, but has " + std::to_string(count) +
               (value.has_tight_comma && count > dimension ? "; if that is a decimal comma, write a point"
                                                           : ""));
  }
}

void CaseValues::refuse(const std::string& key, const std::string& message) {
  Value& value = values_[key];
  if (value.valid && !message.empty()) problems_.push_back({locate_(key), message});
  value.valid = false;
}

bool CaseValues::given(const std::string& key) const {
  const auto found = values_.find(key);
  return found != values_.end() && found->second.given;
}

bool CaseValues::faulty(const std::string& key) const {
  const auto found = values_.find(key);
  return found != values_.end() && !found->second.valid;
}

const Value* CaseValues::find(const std::string& key) const {
  const auto found = values_.find(key);
  return found != values_.end() && found->second.valid ? &found->second : nullptr;
}

std::vector<Formula> CaseValues::formulas(const std::string& key) const {
  std::vector<Formula> result;
  if (const Value* value = find(key)) {
    for (const CompiledFormula& entry : value->entries) result.push_back(entry.formula);
  }
  return result;
}

std::vector<double> CaseValues::numbers(const std::string& key) const {
  std::vector<double> result;
  for (const Formula& formula : formulas(key)) result.push_back(formula({}));
  return result;
}

std::optional<double> CaseValues::number(const std::string& key) const {
  const std::vector<double> entries = numbers(key);
  return entries.empty() ? std::nullopt : std::optional(entries[0]);
}

std::string CaseValues::text(const std::string& key) const {
  const Value* value = find(key);
  return value == nullptr || value->entries.empty() ? "" : value->entries[0].spelling;
}

std::vector<std::string> CaseValues::members(const std::string& key) const {
  std::vector<std::string> names;
  if (const TomlNode* node = root_.find(parse_key(key).value_or(KeyPath{}));
      node != nullptr && node->kind == Kind::table) {
    for (const TomlNode& child : node->children) names.push_back(child.name);
  }
  return names;
}

int CaseValues::choice(const std::string& key) const {
  const Value* value = find(key);
  if (value == nullptr) return 0;
  return std::ranges::find(value->schema->choices, text(key)) - value->schema->choices.begin();
}

std::vector<TableInstance> CaseValues::instances(const std::string& table) const {
  std::vector<TableInstance> result;
  for (const TableInstance& instance : tables_) {
    if (instance.schema->name == table) result.push_back(instance);
  }
  return result;
}

}  // namespace brezza

#include "solver/case/restart_changes.hpp"

#include <set>

#include "solver/case/case_values.hpp"

namespace brezza {
namespace {

CaseValues values_of(const std::string& text) {
  return {text, [](const std::string& key) { return Origin{"", 0, key}; }};
}

std::vector<std::string> spellings(const Value* value) {
  std::vector<std::string> result;
  if (value == nullptr) return result;
  for (const CompiledFormula& entry : value->entries) result.push_back(entry.spelling);
  return result;
}

/// Adds the fixed keys of `one` that mean something else in `other`, and the definitions that cause it.
void add_differences(const CaseValues& one, const CaseValues& other, std::set<std::string>& keys) {
  for (const auto& [key, value] : one.all()) {
    if (value.schema == nullptr || value.schema->restart_may_change) continue;
    const bool is_respelt = spellings(one.find(key)) != spellings(other.find(key));
    if (is_respelt && value.given) keys.insert(key);
    for (const CompiledFormula& entry : value.entries) {
      if (entry.variables == 0 && !is_respelt) continue;
      for (const std::string& name : entry.definitions) {
        if (one.scope().spelling(name) == other.scope().spelling(name)) continue;
        keys.insert({key, child_key("define", name)});
      }
    }
  }
  if (one.has_table("adapt") && !other.has_table("adapt")) keys.insert("adapt");
}

}  // namespace

std::vector<std::string> forbidden_restart_changes(const std::string& before, const std::string& after) {
  const CaseValues first = values_of(before);
  const CaseValues second = values_of(after);
  std::set<std::string> keys;
  add_differences(first, second, keys);
  add_differences(second, first, keys);
  return {keys.begin(), keys.end()};
}

std::vector<std::string> allowed_restart_changes() {
  std::vector<std::string> keys;
  for (const TableSchema& table : case_schema()) {
    std::vector<std::string> changeable;
    for (const KeySchema& key : table.keys) {
      if (key.restart_may_change && key.name != "format")
        changeable.push_back(child_key(table.name, key.name));
    }
    const bool is_whole = !changeable.empty() && changeable.size() == table.keys.size();
    if (is_whole && table.kind != TableKind::defaulted) changeable = {table.name};
    keys.insert(keys.end(), changeable.begin(), changeable.end());
  }
  return keys;
}

}  // namespace brezza

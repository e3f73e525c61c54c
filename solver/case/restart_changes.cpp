#include "solver/case/restart_changes.hpp"

#include <set>

#include "solver/case/case_document.hpp"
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

/// Adds the chosen keys of `one` that mean something else in `other`, and the definitions that cause it.
template <class Chosen>
void add_differences(const CaseValues& one, const CaseValues& other, const Chosen& is_chosen,
                     std::set<std::string>& keys) {
  for (const auto& [key, value] : one.all()) {
    if (value.schema == nullptr || !is_chosen(key, *value.schema)) continue;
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
}

template <class Chosen>
std::set<std::string> differences(const CaseValues& first, const CaseValues& second,
                                  const Chosen& is_chosen) {
  std::set<std::string> keys;
  add_differences(first, second, is_chosen, keys);
  add_differences(second, first, is_chosen, keys);
  return keys;
}

}  // namespace

std::vector<std::string> forbidden_restart_changes(const std::string& before, const std::string& after) {
  const std::set<std::string> keys =
      differences(values_of(before), values_of(after),
                  [](const std::string&, const KeySchema& schema) { return !schema.restart_may_change; });
  return {keys.begin(), keys.end()};
}

std::vector<CaseChange> restart_changes(const std::string& before, const std::string& after) {
  const CaseValues first = values_of(before);
  const CaseValues second = values_of(after);
  const auto acts = [](const std::string& key, const KeySchema&) {
    return key.find('.') != std::string::npos && key != "time.end" && !key.starts_with("output.") &&
           !key.starts_with("exact.") && !key.starts_with("reference.");
  };
  const CaseDocument earlier(before);
  const CaseDocument later(after);
  std::vector<CaseChange> changes;
  for (const std::string& key : differences(first, second, acts))
    changes.push_back({0, key, earlier.get(key).value_or(""), later.get(key).value_or("")});
  if (first.has_table("adapt") != second.has_table("adapt"))
    changes.push_back(
        {0, "adapt", first.has_table("adapt") ? "on" : "", second.has_table("adapt") ? "on" : ""});
  return changes;
}

}  // namespace brezza

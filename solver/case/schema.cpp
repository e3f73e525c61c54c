#include "solver/case/schema.hpp"

#include <algorithm>
#include <cmath>

#include "solver/case/toml_tree.hpp"
#include "solver/case/wording.hpp"

namespace brezza {

std::string Bounds::text() const {
  using wording::number;
  if (std::isinf(lower)) return std::isinf(upper) ? "" : "at most " + number(upper);
  if (lower == upper) return number(lower);
  if (std::isinf(upper)) return (excludes_lower ? "above " : "at least ") + number(lower);
  if (excludes_lower) return "above " + number(lower) + " and at most " + number(upper);
  return "from " + number(lower) + " to " + number(upper);
}

bool Condition::holds_for(const std::string& value) const {
  return key.empty() || wording::match(value, values).has_value();
}

const KeySchema* TableSchema::find(const std::string& key) const {
  const auto found = std::ranges::find(keys, key, &KeySchema::name);
  return found == keys.end() ? nullptr : &*found;
}

const TableSchema* find_table(const std::string& name) {
  const auto found = std::ranges::find(case_schema(), name, &TableSchema::name);
  return found == case_schema().end() ? nullptr : &*found;
}

const KeySchema* find_key(const std::string& key) {
  auto path = parse_key(key);
  if (!path) return nullptr;
  if (path->size() == 4) {
    const KeySchema* owner = find_key(key_text({path->begin(), path->end() - 1}));
    if (owner != nullptr && owner->shape == Shape::map) return owner;
  }
  const std::string name = path->back().name;
  path->pop_back();
  const TableSchema* table = find_table(key_text(*path));
  if (table == nullptr) {
    const bool is_entry = path->back().index >= 0;
    path->pop_back();
    table = find_table(key_text(*path));
    if (table == nullptr || table->kind != (is_entry ? TableKind::repeated : TableKind::named))
      return nullptr;
  }
  return table->find(name);
}

}  // namespace brezza

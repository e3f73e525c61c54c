#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/case/formula_scope.hpp"
#include "solver/case/schema.hpp"

namespace brezza {

/// One key's value, or its default. A scalar is a list of one.
struct Value {
  const KeySchema* schema = nullptr;
  bool given = false;
  bool valid = true;
  bool has_tight_comma = false;          ///< an array such as [1,5, 2]
  std::vector<CompiledFormula> entries;  ///< text is in `spelling`; true is 1
};

/// A table of the case, such as "boundary.xmin" or "output.line[0]".
struct TableInstance {
  const TableSchema* schema = nullptr;
  std::string key;
  std::string name;  ///< of a named table
};

/// A case's keys, checked against the schema one by one, and the problems found so far. A faulty key reads as
/// absent but counts as given, so that one mistake gives one message.
class CaseValues {
 public:
  using Locator = std::function<Origin(const std::string& key)>;

  /// `text` is valid TOML. `locate` tells where a key was written. A table that is not among `tables` may
  /// still be called.
  CaseValues(const std::string& text, Locator locate, const DataTables& tables = {});

  bool given(const std::string& key) const;
  bool faulty(const std::string& key) const;
  /// Null if absent or faulty.
  const Value* find(const std::string& key) const;
  std::optional<double> number(const std::string& key) const;
  std::vector<double> numbers(const std::string& key) const;
  std::vector<Formula> formulas(const std::string& key) const;
  std::string text(const std::string& key) const;
  /// The names in a map.
  std::vector<std::string> members(const std::string& key) const;
  /// The position of a choice in the schema's list.
  int choice(const std::string& key) const;

  const std::map<std::string, Value>& all() const { return values_; }
  /// Those given, and the defaulted ones, in the schema's order.
  const std::vector<TableInstance>& tables() const { return tables_; }
  std::vector<TableInstance> instances(const std::string& table) const;
  bool has_table(const std::string& table) const { return !instances(table).empty(); }
  const FormulaScope& scope() const { return scope_; }
  Origin origin(const std::string& key) const { return locate_(key); }

  /// Records a problem, unless the key has one already, and marks the key as faulty.
  void refuse(const std::string& key, const std::string& message);
  void refuse(const Problem& problem) { problems_.push_back(problem); }
  /// Refuses each vector of another length.
  void check_vector_lengths(int dimension);
  const std::vector<Problem>& problems() const { return problems_; }

 private:
  void read_table(const TableInstance& table, const TomlNode& node);
  void read_subtable(const TableSchema& schema, const TomlNode* node);
  void refuse_unknown(const TableInstance& table, const TomlNode& node, const TomlNode& child);
  void read_value(const std::string& key, const KeySchema& schema, const TomlNode& node, bool given);
  void read_map(const std::string& key, const KeySchema& schema, const TomlNode& node);
  /// The entries of a value, or empty after a refusal. Points give their coordinates in turn.
  std::optional<std::vector<const TomlNode*>> entries_of(const std::string& key, const KeySchema& schema,
                                                         const TomlNode& node);
  bool has_geometry() const { return root_.find(KeyPart{"geometry"}) != nullptr; }
  void check_presence(const TableInstance& table);

  std::string text_;
  TomlNode root_;
  FormulaScope scope_;
  Locator locate_;
  std::map<std::string, Value> values_;
  std::vector<TableInstance> tables_;
  std::vector<Problem> problems_;
};

}  // namespace brezza

#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/case/formula_program.hpp"
#include "solver/case/formula_tokens.hpp"
#include "solver/case/toml_tree.hpp"
#include "solver/case/units.hpp"

namespace brezza {

struct CompiledFormula {
  Formula formula;
  unsigned variables = 0;                ///< those that it uses, through definitions too
  std::string spelling;                  ///< the value, or the formula without spaces
  std::vector<std::string> definitions;  ///< those that it uses, through others too
  bool is_keyword = false;               ///< one of the key's `choices`, and no formula
  std::optional<Quantity> quantity{};    ///< if it is a number with a unit, or the name of one
};

/// The names that formulas can use: the inputs, pi, and the entries of [define].
class FormulaScope {
 public:
  /// `table` is [define], or null.
  explicit FormulaScope(const TomlNode* table, DataTables tables = {});

  /// The faulty definitions, by name.
  const std::map<std::string, std::string>& errors() const { return errors_; }
  bool has_name(const std::string& name) const { return slots_.contains(name); }
  /// The value of a valid definition that uses no variable.
  std::optional<double> constant(const std::string& name) const;
  /// As CompiledFormula::spelling. Empty for an unknown or faulty definition.
  std::string spelling(const std::string& name) const;

  /// Takes a number, or a string with a formula or a quantity. A formula of constants becomes a number.
  /// Throws FormulaError.
  CompiledFormula compile(const TomlNode& value) const;

 private:
  struct Entry {
    enum class State { waiting, open, valid, faulty };

    std::string name;
    State state = State::waiting;
    std::shared_ptr<FormulaProgram::Step> step = std::make_shared<FormulaProgram::Step>();
    unsigned variables = 0;
    double value = 0;  ///< if it uses no variable
    std::string spelling{};
    std::optional<Quantity> quantity{};
  };

  void declare(const TomlNode& definition);
  void resolve(int slot, std::vector<int>& chain);
  void fail(int slot, const std::string& message);
  /// False for anything else. Throws FormulaError for an unknown unit.
  bool take_quantity(const std::string& text, Entry& entry) const;
  /// Finds the slots of the names in a formula.
  void translate(const TomlNode& value, Entry& entry) const;
  /// Checks and folds an entry whose names are all resolved.
  void complete(Entry& entry) const;
  int slot_of(const std::string& name) const;
  FormulaProgram program_of(std::vector<std::shared_ptr<const FormulaProgram::Step>> steps) const;

  DataTables tables_;
  std::vector<Entry> entries_;  ///< one a slot
  std::map<std::string, int> slots_;
  std::vector<int> order_;  ///< of the valid definitions, each after those that it uses
  std::map<std::string, std::string> errors_;
};

}  // namespace brezza

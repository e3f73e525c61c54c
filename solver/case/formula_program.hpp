#pragma once

#include <memory>
#include <string>
#include <vector>

#include "solver/case/data_table.hpp"
#include "solver/case/formula.hpp"

namespace brezza {

/// The names of FormulaInputs, in the order of their flags in `variables`. They fill a program's first slots.
const std::vector<std::string>& input_names();
const std::vector<std::string>& function_names();

/// Assignments to numbered slots. Each definition is evaluated once, however many others use it.
struct FormulaProgram {
  struct Step {
    std::string expression;  ///< for muparser, in which slot n is called `slot_name(n)`
    std::vector<int> reads;
    int writes = 0;
  };

  std::vector<double> values;                            ///< of the slots, with the constants filled in
  std::vector<std::shared_ptr<const Step>> steps;        ///< the last one gives the result
  std::vector<std::shared_ptr<const DataTable>> tables;  ///< an expression calls table(number, argument)

  static std::string slot_name(int slot) { return "v" + std::to_string(slot); }
};

/// Its copies share no state that changes. The first call of each throws FormulaError if muparser refuses a
/// step.
Formula::Function make_function(FormulaProgram program);

}  // namespace brezza

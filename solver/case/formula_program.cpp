#include "solver/case/formula_program.hpp"

#include <muParser.h>

#include <cmath>
#include <deque>
#include <memory>

#include "solver/case/formula_tokens.hpp"

namespace brezza {
namespace {

// muparser's functions take no context.
thread_local const FormulaProgram* running_program = nullptr;

// A table that is missing has been reported already, so any harmless value will do.
double look_up(double number, double argument) {
  const auto& table = running_program->tables[static_cast<std::size_t>(number)];
  return table ? (*table)(argument) : 1;
}

void prepare(mu::Parser& parser, const FormulaProgram::Step& step, std::vector<double>& slots) {
  // The optimiser turns (x - a)/b into x/b - a/b, which loses digits and symmetry, and rounds the operands of
  // &&.
  parser.EnableOptimizer(false);
  using Unary = double (*)(double);
  parser.DefineFun("log", static_cast<Unary>(std::log));
  parser.DefineFun("erf", static_cast<Unary>(std::erf));
  parser.DefineFun("erfc", static_cast<Unary>(std::erfc));
  parser.DefineFun("floor", static_cast<Unary>(std::floor));
  parser.DefineFun("ceil", static_cast<Unary>(std::ceil));
  parser.DefineFun("pow", static_cast<double (*)(double, double)>(std::pow));
  parser.DefineFun("table", look_up);
  for (const int slot : step.reads) parser.DefineVar(FormulaProgram::slot_name(slot), &slots[slot]);
  parser.SetExpr(step.expression);
}

std::string explanation(const mu::ParserError& error) {
  if (error.GetCode() == mu::ecTOO_MANY_PARAMS) {
    return error.GetToken() + " has too many arguments; a decimal comma would cause that";
  }
  if (error.GetCode() == mu::ecTOO_FEW_PARAMS) return error.GetToken() + " has too few arguments";
  return "the formula cannot be read: " + error.GetMsg();
}

class Evaluator {
 public:
  explicit Evaluator(FormulaProgram program)
      : program_(std::make_shared<const FormulaProgram>(std::move(program))) {}
  /// Parsers point into their own slots, so a copy makes new ones, when it is first called.
  Evaluator(const Evaluator& other) : program_(other.program_) {}
  Evaluator& operator=(const Evaluator&) = delete;

  double operator()(const FormulaInputs& inputs) try {
    if (parsers_.empty()) {
      slots_ = program_->values;
      for (const auto& step : program_->steps) prepare(parsers_.emplace_back(), *step, slots_);
    }
    int slot = 0;
    for (const double value :
         {inputs.position[0], inputs.position[1], inputs.position[2], inputs.time, inputs.background_pressure,
          inputs.background_density, inputs.background_temperature, inputs.temperature, inputs.density,
          inputs.pressure}) {
      slots_[slot++] = value;
    }
    running_program = program_.get();
    auto parser = parsers_.begin();
    for (const auto& step : program_->steps) slots_[step->writes] = (parser++)->Eval();
    return slots_[program_->steps.back()->writes];
  } catch (const mu::ParserError& error) {
    throw FormulaError(explanation(error));
  }

 private:
  std::shared_ptr<const FormulaProgram> program_;
  std::vector<double> slots_;
  std::deque<mu::Parser> parsers_;
};

}  // namespace

const std::vector<std::string>& input_names() {
  static const std::vector<std::string> names{"x", "y", "z", "t", "p_b", "rho_b", "T_b", "T", "rho", "p"};
  return names;
}

const std::vector<std::string>& function_names() {
  static const std::vector<std::string> names{
      "sin",   "cos",  "tan", "asin", "acos", "atan", "atan2", "sinh",  "cosh", "tanh", "exp", "log",
      "log10", "sqrt", "pow", "abs",  "min",  "max",  "sign",  "floor", "ceil", "erf",  "erfc"};
  return names;
}

Formula::Function make_function(FormulaProgram program) {
  return Evaluator(std::move(program));
}

}  // namespace brezza

#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace brezza {

/// What is wrong with a formula. The message is empty if the fault lies in a definition, and was reported
/// there.
class FormulaError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct FormulaToken {
  enum class Kind { number, name, function, symbol };

  Kind kind = Kind::symbol;
  std::string text;
};

/// Splits a formula, and refuses what muparser would accept but misread: `a = b`, `0,5`, `0 < x < 1`. Throws
/// FormulaError.
std::vector<FormulaToken> formula_tokens(const std::string& formula);

}  // namespace brezza

#pragma once

#include "solver/case/formula_scope.hpp"
#include "solver/case/schema.hpp"

namespace brezza {

/// Reads a scalar, or one entry of an array, as the schema's type. Throws FormulaError with what is wrong.
CompiledFormula read_entry(const TomlNode& node, const KeySchema& schema, const FormulaScope& scope);

/// The names of the variables with these flags.
std::vector<std::string> variable_names(unsigned flags);

}  // namespace brezza

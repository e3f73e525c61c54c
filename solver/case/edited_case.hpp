#pragma once

#include "solver/case/case.hpp"

namespace brezza {

/// Writes what a program has changed in a case's members into its text. Returns the keys that text cannot
/// hold, such as a formula that is a C++ function; a comment at the top of the text then names them too.
std::vector<std::string> describe_edits(Case& settings);

}  // namespace brezza

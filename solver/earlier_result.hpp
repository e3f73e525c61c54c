#pragma once

#include "solver/base/cell_geometry.hpp"
#include "solver/case/case.hpp"

namespace brezza {

/// Loads what `initial.from` names, unless that is done, and makes the case's initial formulas sample it.
/// Throws InputError if it cannot be read.
Case with_earlier_result(Case settings);

/// A warning if much of a mesh lies outside the earlier one.
std::optional<std::string> uncovered_warning(const Case& settings, const CellGeometry& geometry);

}  // namespace brezza

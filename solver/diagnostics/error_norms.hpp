#pragma once

#include <functional>
#include <map>
#include <string>

#include "solver/case/case.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// Relative L2 errors of those among density, velocity, pressure, gauge_pressure and temperature that `exact`
/// gives or determines through the gas law, with degree + 3 Gauss points a direction. Where the exact norm is
/// 0 the error is absolute. `inputs_at` gives the position, the time and the background at a point.
std::map<std::string, double> relative_errors(const Snapshot& snapshot, const StateSettings& exact,
                                              const std::function<FormulaInputs(const Point&)>& inputs_at);

}  // namespace brezza

#pragma once

#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// Adds the reference scales, the force coefficients, the Nusselt numbers and the pressure drop to a summary
/// that has its boundaries' means.
void add_coefficients(const Discretisation& domain, const Measures& measures, Summary& summary);

/// g beta dT L^3 / (nu alpha), between the temperatures of the walls and the fluid. Empty without gravity,
/// diffusion or a wall that holds a temperature.
std::optional<double> rayleigh_number(const Case& settings, const Measures& measures, const Range& walls,
                                      double length);

}  // namespace brezza

#pragma once

#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

// Boundaries that are valid one by one, but together pose no sound problem.
namespace brezza {

/// Throws InputError for a set-up that cannot work, and returns a warning for each that is doubtful. The
/// boundaries must follow the flow.
std::vector<std::string> check_set_up(const Discretisation& domain, const Measures& measures);

/// For an outflow that feeds the domain. `fed_masses` has the net mass that each boundary has let in.
std::optional<std::string> feeding_warning(const Discretisation& domain,
                                           const std::vector<double>& fed_masses, double mass);

/// For a supersonic outflow whose pressure is so high that a shock would stand inside.
std::optional<std::string> ignored_pressure_warning(const Discretisation& domain);

}  // namespace brezza

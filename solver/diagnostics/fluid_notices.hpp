#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/flow/interval.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// What a user should know of the choice of transport: that a named fluid is inviscid, or has only an
/// estimate.
std::vector<std::string> transport_notices(const Case& settings);

/// A warning if the gas law is far from the named fluid's reference equation at some of the snapshot's
/// states, or at the temperatures that the boundaries give.
std::optional<std::string> poor_law_warning(const Case& settings, const Snapshot& snapshot,
                                            const Interval& boundary_temperatures);

/// True if the case relies on the reference equation or its correlations, and these extremes pass their
/// range.
bool leaves_range(const Case& settings, const std::array<double, 2>& temperatures, double most_pressure);
/// The warning for that, with the place.
std::string range_warning(const Case& settings, const Snapshot& snapshot);

}  // namespace brezza

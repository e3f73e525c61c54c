#pragma once

#include "solver/flow/flow_state.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// The values along a boundary. Shear and heat flux are those in `flows`, and so add up to its loads.
Surface find_surface(const Discretisation& domain, const Field& state, const SlotFlows* flows,
                     const std::string& name);

/// Fills in the members that only a summary has. The boundaries must follow the state.
void add_boundary_means(const Discretisation& domain, const Field& state, std::vector<BoundaryLoad>& loads);

}  // namespace brezza

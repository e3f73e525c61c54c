#pragma once

#include "solver/flow/flow_state.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

struct BoundaryLoads {
  std::vector<BoundaryLoad> loads;
  double net_volume_flow = 0;  ///< outwards, through inflows and outflows
  double outflow_area = 0;
};

/// Viscous forces and heat flows are those in `flows`. The boundaries must follow the state's pressure.
void find_boundary_loads(const Discretisation& domain, const Field& state, const SlotFlows* flows,
                         BoundaryLoads& result);

}  // namespace brezza

#pragma once

#include "solver/flow/flow_state.hpp"
#include "solver/flow/interval.hpp"

namespace brezza {

/// The entropies at the nodes of a state.
Interval entropy_range(const Domain& domain, const FlowState& flow);

/// The same for the initial state, whose formulas also give the extremes between the nodes.
Interval initial_entropy_range(const Domain& domain, const FlowState& flow);

}  // namespace brezza

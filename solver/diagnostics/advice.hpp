#pragma once

#include <optional>
#include <string>

#include "solver/flow/flow_state.hpp"
#include "solver/diagnostics/measures.hpp"

namespace brezza {

/// Why a run stopped at `time`, where, in which state, and what may help. `flow` is the last good one.
std::string failure_message(const Domain& domain, const FlowState& flow, const Measures& measures,
                            const Fault& fault, double time);

std::string blow_up_message(const Domain& domain, const FlowState& flow, const Measures& measures,
                            double time);

/// A warning if some node lies under the saturation dome. Quick unless the state's ranges reach it.
std::optional<std::string> two_phase_warning(const Domain& domain, const FlowState& flow,
                                             const Measures& measures, double time);

/// All but the step size and the Courant numbers.
Overview make_overview(const Domain& domain, const Measures& measures);

/// An estimate of the memory that a run takes for each cell, and the memory that the machine offers.
double bytes_per_cell(const Case& settings);
double available_bytes();

}  // namespace brezza

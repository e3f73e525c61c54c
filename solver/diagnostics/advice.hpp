#pragma once

#include <optional>
#include <string>

#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// What is known when a run cannot go on. The flow is the last good one.
struct Failure {
  const Discretisation& domain;
  const FlowState& flow;
  const Measures& measures;
  Fault fault;
  double time = 0;
  bool has_shock = false;
  bool had_unstable_step = false;
  double energy_defect;  ///< of the budget so far
};

/// Each says why the run stopped, where, in which state, and what will help.
std::string failure_message(const Failure& failure);
std::string blow_up_message(const Failure& failure);

/// A warning if some node lies under the saturation dome. Quick unless the state's ranges reach it.
std::optional<std::string> two_phase_warning(const Domain& domain, const FlowState& flow,
                                             const Measures& measures, double time);

/// How this case can get a finer mesh.
std::string refinement_advice(const Case& settings);

}  // namespace brezza

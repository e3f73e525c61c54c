#pragma once

#include "solver/terms/discretisation.hpp"

namespace brezza {

/// The explicit terms of the low-Mach step: density, momentum and pressure move with the flow, and the fluid
/// has weight. Nothing here expands the fluid, so none of it carries sound.
struct AdvectionTask {
  const Real* state;
  Real* rates;
  PressurePenalty penalty;  ///< its velocity carries density too
  SlotFlows* flows;         ///< `advected` is set
};

/// The boundaries must follow the state's pressure.
void evaluate_advection(Discretisation& domain, const AdvectionTask& task);

}  // namespace brezza

#pragma once

#include "solver/terms/discretisation.hpp"

namespace brezza {

/// The terms that carry sound in conservation form, as the paper's scheme takes them: the pressure gradient,
/// the enthalpy flux, and the penalty's mass flux.
struct EnthalpyFluxTask {
  /// Without `flow`, density and momentum are those that the stage's equations give for this pressure.
  FlowView view;
  Real* rates;
  PressurePenalty penalty;
  /// While continuity is explicit, so is this much energy for each unit of mass flux. Null if it is implicit.
  const Real* explicit_enthalpy;
  Real* capacity;           ///< set to d(rho e)/dp
  Real* acoustic_enthalpy;  ///< set to c^2 d(rho e)/dp
  SlotFlows* flows;         ///< `acoustic` and `penalty_mass_flow` are set

  /// For a stage z = known + theta f(z).
  double theta = 0;
  const Real* known = nullptr;
  Real* energy_defect = nullptr;  ///< set to known + theta f - z in the energy
};

Fault evaluate_enthalpy_flux(Discretisation& domain, const EnthalpyFluxTask& task);

}  // namespace brezza

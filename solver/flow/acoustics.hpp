#pragma once

#include "solver/flow/domain.hpp"

namespace brezza {

/// The terms that carry sound: the pressure gradient, the enthalpy flux, and a mass flux tau [[p]] that damps
/// the checkerboard pressures to which central fluxes are blind.
struct AcousticTask {
  /// Without `flow`, density and momentum are those that the stage's equations give for this pressure.
  FlowView view;
  Real* rates;
  double theta;  ///< the step times the tableau's diagonal
  bool implicit_continuity = false;
  double penalty = 0;  ///< sigma in tau = sigma theta (r + 1)^2 / h
  double viscous_length_squared =
      0;  ///< viscosity weakens tau, as it does the momentum's response to pressure

  /// For a stage z = known + theta f(z). An explicit density is then brought up to date in `view.flow`.
  const Real* known = nullptr;
  Real* energy_defect = nullptr;  ///< set to known + theta f - z in the energy
};

Fault evaluate_acoustics(Domain& domain, const AcousticTask& task);

/// Adds factor * G change to the momentum of `flow`, for a change of pressure that vanishes on outflows.
void add_pressure_gradient(Domain& domain, const Field& change, double factor, Real* flow);

/// Adds factor * D(acoustic enthalpy * change) to `result`. `change` is the momentum of a change of state.
void add_enthalpy_divergence(Domain& domain, const Real* change, double factor, Field& result);

}  // namespace brezza

#pragma once

#include "solver/terms/discretisation.hpp"

namespace brezza {

/// Which terms are explicit. Advection of momentum and kinetic energy, gravity and upwinding always are.
enum class ExplicitPart {
  with_continuity,     ///< and the mass flux, with the energy that it carries at constant pressure
  without_continuity,  ///< nothing more
  everything           ///< all of the Euler equations
};

enum class MomentumFlux {
  plain,
  split  ///< which conserves kinetic energy
};

/// The explicit terms in conservation form, for the shock step, the explicit method and the paper's scheme.
struct ConservationTask {
  FlowView view;  ///< for `everything` the pressure may be a guess, except beside an opening
  Real* result;   ///< the rate of change f, or with `update` a Runge-Kutta stage
  ExplicitPart part = ExplicitPart::everything;
  Flux flux = Flux::upwind;
  MomentumFlux momentum_flux = MomentumFlux::split;
  const Real* explicit_enthalpy = nullptr;  ///< for `with_continuity`: dE/d(rho) at constant pressure
  const Real* static_energy = nullptr;      ///< see `make_static_energy`; may be null
  SlotFlows* flows = nullptr;               ///< `advected` is set
  bool knows_pressure = false;              ///< that of the view is then no guess

  /// result = start + blend * (state + step * f - start)
  struct Update {
    const Real* start = nullptr;
    double blend = 1;
    double step = 0;
  } update{};
};

void evaluate_conservation_fluxes(Discretisation& domain, const ConservationTask& task);

/// The background's H = h + phi and its gradient; empty unless it varies. With it the flux D(H m) becomes
/// H D m + m . G H. Both conserve, but the first reverses the stratification for the shortest waves.
Field make_static_energy(Discretisation& domain);

}  // namespace brezza

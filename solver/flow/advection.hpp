#pragma once

#include "solver/flow/domain.hpp"

namespace brezza {

/// Which terms are explicit. Advection of momentum and kinetic energy, gravity and upwinding always are.
enum class ExplicitPart {
  with_continuity,     ///< and the mass flux, with the energy that it carries at constant pressure
  without_continuity,  ///< nothing more
  everything           ///< all of the Euler equations
};

struct AdvectionTask {
  const Real* state;
  const Real* pressure;  ///< for `everything` a guess will do, except at an inflow
  Real* result;          ///< the rate of change f, or with `start` a Runge-Kutta stage
  ExplicitPart part = ExplicitPart::with_continuity;
  bool acoustic_dissipation = false;  ///< local Lax-Friedrichs, with |u| + c, instead of upwinding with |u|
  bool split_form = true;             ///< of the momentum flux, which then conserves kinetic energy

  /// result = start + blend * (state + step * f - start)
  const Real* start = nullptr;
  double blend = 1;
  double step = 0;
};

void evaluate_advection(Domain& domain, const AdvectionTask& task);

}  // namespace brezza

#pragma once

#include "solver/terms/discretisation.hpp"

namespace brezza {

/// The terms of a passive mass fraction Y: rho dY/dt = -m . grad Y + div(rho D grad Y).
struct ScalarTask {
  const Field& value;
  const Field& flow;  ///< a state in either form
  /// For each point of each boundary slot: the outer value, and 1 where diffusion is held to it.
  const Buffer<Real>& outer;
  const Buffer<Real>& is_held;
  Field& rate;  ///< set to dY/dt
};

/// The rates at which the fluid and the scalar leave the domain.
struct ScalarOutflow {
  double mass = 0;
  double scalar = 0;
};

ScalarOutflow advect_scalar(Discretisation& domain, const ScalarTask& task);
/// By the symmetric interior penalty method, with the penalty of conduction.
void diffuse_scalar(Discretisation& domain, const ScalarTask& task, double diffusivity);

}  // namespace brezza

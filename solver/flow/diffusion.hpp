#pragma once

#include "solver/flow/domain.hpp"

namespace brezza {

/// Interior penalties, in units of the coefficient times (r + 1)^2 / h. Normal stresses have 4/3 of the
/// viscosity.
constexpr double viscous_penalty = 4.0 / 3;
constexpr double thermal_penalty = 1;

/// Viscous stress, its work, and heat conduction, by the symmetric interior penalty method.
struct DiffusionTask {
  FlowView view;
  Real* rates = nullptr;  ///< gains factor * f
  double factor = 1;
  bool fixed_density = false;  ///< chooses the heat capacity in Domain::properties

  Real* energy_defect = nullptr;  ///< gains theta * f in the energy
  double theta = 0;
  const Real* known = nullptr;  ///< if given, the defect starts from known - z
};

Fault evaluate_diffusion(Domain& domain, const DiffusionTask& task);

}  // namespace brezza

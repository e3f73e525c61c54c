#pragma once

#include "solver/flow/domain.hpp"
#include "solver/flow/records.hpp"

namespace brezza {

/// What step control, tolerances and the history need to know of a state. Rates are the largest over the
/// nodes of a sum over directions: of |u_k| / h_k for crossing, and of the coefficient over h_k^2 for
/// diffusion.
struct Measures {
  Fault fault;
  Totals totals;  ///< mass and energy without the background's
  Range density{};
  Range pressure{};
  Range gauge_pressure{};
  Range temperature{};
  Range sound_speed{};
  double least_speed = 0;
  double speed = 0;
  double crossing_rate = 0;
  double sound_crossing_rate = 0;  ///< with |u_k| + c
  double acceleration_rate = 0;    ///< with the unbalanced weight per unit mass in place of u
  double gravity_rate = 0;         ///< with gravity in place of u
  double acceleration = 0;
  double kinematic_viscosity = 0;
  double viscous_rate = 0;
  double thermal_rate = 0;
  double prandtl = 0;        ///< a mean
  double stiffness = 0;      ///< the mean of rho c^2 d(rho e)/dp
  double thermal_scale = 0;  ///< the mean of cp T^2
  double round_off =
      0;  ///< sqrt(integral of rho u^2) for the velocity that one rounding of the energy causes
};

/// Measures a state and freezes Domain::shift. With `from_energy`, `pressure` is first set from the state.
Measures measure(Domain& domain, const Field& state, Field& pressure, bool from_energy);

struct BoundaryFlows {
  std::vector<BoundaryLoad> loads;
  double net_volume_flow = 0;  ///< outwards, through inflows and outflows
  double outflow_area = 0;
};

/// Viscous forces and heat flows are those of the last evaluation of the diffusive terms.
void find_boundary_flows(Domain& domain, const Field& state, const Field& pressure, BoundaryFlows& flows);

/// The mass and the energy of the background.
Totals background_totals(const Domain& domain);

}  // namespace brezza

#pragma once

#include "solver/flow/flow_state.hpp"

namespace brezza {

/// What step control, tolerances and the history need to know of a state. Rates are the largest over the
/// nodes of a sum over directions: of |u_k| / h_k for crossing, and of the coefficient over h_k^2 for
/// diffusion.
struct Measures {
  /// The errors that one rounding of the state causes, in the norms of a stage's corrections. A stage of
  /// length theta feels sqrt(motion^2 + theta^2 pushed^2), and sqrt(heat^2 + theta conducted^2).
  struct RoundOff {
    double motion = 0;
    double pushed = 0;
    double heat = 0;
    double conducted = 0;
  };

  Fault fault;
  Totals totals;  ///< mass and energy without the background's
  Range density{};
  Range pressure{};
  Range gauge_pressure{};
  Range stored_pressure{};  ///< above the solver's own background
  Range temperature{};
  Range sound_speed{};
  double least_speed = 0;
  double speed = 0;
  double crossing_rate = 0;
  /// The rate that limits the low-Mach step. Above Mach 0.2, a step at the advective limit is too short to
  /// damp sound, and sound that runs upstream would grow. Fourier analysis of each tableau and degree shows
  /// that half the step, or that of explicit sound, is stable.
  double stepping_rate = 0;
  double sound_crossing_rate = 0;  ///< with |u_k| + c
  double acceleration_rate = 0;    ///< with the unbalanced weight per unit mass in place of u
  double gravity_rate = 0;         ///< with gravity in place of u
  double acceleration = 0;
  double kinematic_viscosity = 0;
  double diffusivity = 0;  ///< the largest k / (rho cp)
  double viscous_rate = 0;
  double thermal_rate = 0;
  double heat_capacity_ratio = 0;  ///< the largest cp / cv
  double prandtl = 0;              ///< a mean
  double heat_capacity = 0;        ///< the integral of rho cp; this and the five above need diffusion
  double mass = 0;                 ///< with the background's
  double stiffness = 0;            ///< the mean of rho c^2 d(rho e)/dp
  double energy_size = 0;          ///< the integral of the sizes of the terms of rho e
  double density_variation = 0;    ///< the root mean square of the stored density about its mean
  RoundOff round_off;
  double source_rate = 0;  ///< the inverse of the longest step that the sources allow
};

Measures measure(const Domain& domain, const FlowState& flow);

/// The totals that a state stores, and how its energy answers to a uniform change of pressure.
struct StoredTotals {
  double mass = 0;
  double energy = 0;
  double energy_by_pressure = 0;
};

StoredTotals stored_totals(const Domain& domain, const Field& state);

/// The rate at which gravity along periodic directions works on a state in either form.
double periodic_work(const Domain& domain, const Real* state);

/// The mass and the energy of the background.
Totals background_totals(const Domain& domain);

}  // namespace brezza

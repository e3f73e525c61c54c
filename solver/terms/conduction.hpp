#pragma once

#include "solver/boundaries/boundaries.hpp"

namespace brezza {

/// Fourier's law, for the interior penalty method of diffusion.cpp.
struct Conduction {
  static Real flux(Real conductivity, Real gradient) { return -conductivity * gradient; }

  /// From the inner temperature to the one that a boundary imposes.
  static Real boundary_change(const Boundaries::Slot& slot, const Boundaries::FacePoint& given, Real inner) {
    return slot.gives_temperature * (given.temperature - inner);
  }

  /// The outward flux of heat on a boundary.
  static Real boundary_flux(const Boundaries::Slot& slot, const Boundaries::FacePoint& given, Real flux) {
    return (slot.present > slot.gives_temperature) & (given.conductance == 0) ? -given.heat_flux * given.area
                                                                              : flux;
  }

  /// A wall that passes G (T_w - T_ambient) must agree with the flux F + P (T - T_w) that the penalty P
  /// gives for its temperature. That holds from an adiabatic wall to an isothermal one, and so does the share
  /// of the jump that is lifted. `flux` is F on entry.
  static void exchange(const Boundaries::FacePoint& given, Real inner, Real penalty, Real& flux,
                       Real& change) {
    const auto exchanges = (given.conductance > 0) & (penalty > 0);
    const Real share = given.conductance / (given.conductance + penalty);
    const Real passed = share * (flux + penalty * (inner - given.temperature));
    change = exchanges ? share * (flux - passed) / penalty : change;
    flux = exchanges ? passed : flux;
  }
};

/// The interior penalty, in units of k (r + 1)^2 / h.
constexpr double thermal_penalty = 1;

}  // namespace brezza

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
    return slot.present > slot.gives_temperature ? -given.heat_flux * given.area : flux;
  }
};

/// The interior penalty, in units of k (r + 1)^2 / h.
constexpr double thermal_penalty = 1;

}  // namespace brezza

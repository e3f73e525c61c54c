#pragma once

#include "solver/boundaries/boundaries.hpp"

namespace brezza {

/// Newton's stress with Stokes' hypothesis, for the interior penalty method of diffusion.cpp.
template <int Dimension>
struct Stress {
  using Vector = std::array<Real, Dimension>;

  /// Entry (i, j) of minus the stress; gradient(i, j) is du_i/dx_j. About an axis, `stretch` is v / y.
  /// Returns the stress round that axis.
  template <class Gradient, class Store>
  static Real find_flux(Real viscosity, Real stretch, const Gradient& gradient, const Store& store) {
    Real expansion = 2.0 / 3 * stretch;
    unrolled<Dimension>([&](auto i) { expansion += 2.0 / 3 * gradient(i, i); });
    unrolled<Dimension>([&](auto i) {
      unrolled<Dimension>([&](auto j) {
        const Real strain = gradient(i, j) + gradient(j, i);
        store(i, j, viscosity * (i == j ? expansion - strain : -strain));
      });
    });
    return viscosity * (2 * stretch - expansion);
  }

  /// From the inner velocity to the one that a boundary imposes.
  static Vector boundary_change(const Boundaries::Slot& slot, const Boundaries::FacePoint& given,
                                const Vector& inner) {
    const Real through = normal_part(given, inner);
    Vector change;
    for (int i = 0; i < Dimension; ++i)
      change[i] =
          slot.gives_velocity * (given.velocity[i] - inner[i]) - slot.slides * through * given.normal[i];
    return change;
  }

  /// The outward flux of momentum on a boundary. normal_slope(i) is mu du_i/dn there.
  template <class NormalSlope>
  static Vector boundary_flux(const Boundaries::Slot& slot, const Boundaries::FacePoint& given, Vector flux,
                              const NormalSlope& normal_slope) {
    const Real normal_stress = normal_part(given, flux);
    for (int i = 0; i < Dimension; ++i) {
      flux[i] = slot.slides > 0 ? normal_stress * given.normal[i] : flux[i];
      // An opening may have du/dn = 0, which unlike zero traction leaves a developed profile as it is.
      if (slot.open) flux[i] += slot.is_free * given.area * normal_slope(i);
    }
    return flux;
  }

 private:
  static Real normal_part(const Boundaries::FacePoint& given, const Vector& vector) {
    Real sum{};
    for (int i = 0; i < Dimension; ++i) sum += vector[i] * given.normal[i];
    return sum;
  }
};

/// The interior penalty, in units of mu (r + 1)^2 / h. Normal stresses have 4/3 of the viscosity.
constexpr double viscous_penalty = 4.0 / 3;

}  // namespace brezza

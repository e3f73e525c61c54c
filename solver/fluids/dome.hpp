#pragma once

#include <optional>

#include "solver/fluids/helmholtz_energy.hpp"

namespace brezza {

/// An equation's critical point, saturation curve and spinodal. Inside the spinodal a multiparameter equation
/// has large false loops, so each branch is found from outside, and ends where it first stops softening.
class Dome {
 public:
  /// Densities, and for saturation the pressure.
  struct Pair {
    double vapour = 0;
    double liquid = 0;
    double pressure = 0;
  };

  explicit Dome(const FluidData& fluid);

  const Properties& critical() const { return critical_; }
  /// The liquid ends a little below the triple point, and the vapour far below it.
  double coldest_liquid() const { return coldest_liquid_; }
  double coldest_vapour() const { return coldest_vapour_; }

  /// Each is for a temperature below the critical one. Where there is no liquid, its density is infinite.
  Pair spinodal(double temperature) const { return interpolate(&Level::spinodal, temperature); }
  Pair rough_saturation(double temperature) const { return interpolate(&Level::saturation, temperature); }
  /// From the equality of pressure and Gibbs energy, to round-off.
  Pair saturation(double temperature) const;
  /// The least temperature at which this density lies outside the spinodal.
  double least_temperature(double density) const;

 private:
  struct Level {
    double temperature;
    Pair spinodal;
    Pair saturation;
  };

  Properties softest_state(double temperature) const;
  void find_critical_point();
  double end_of_branch(double temperature, double start, double factor) const;
  Pair coexistence(double temperature, const Pair& spinodal, const Pair& guess) const;
  Pair interpolate(Pair Level::*curve, double temperature) const;

  const FluidData& fluid_;
  double coldest_liquid_;
  double coldest_vapour_;
  Properties critical_;
  std::vector<Level> levels_;  ///< from the critical point downwards
};

/// The density between two others at which an isotherm, which rises there, has this pressure.
double density_between(const FluidData& fluid, double pressure, double temperature, double least, double most,
                       double guess);

}  // namespace brezza

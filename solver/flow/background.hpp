#pragma once

#include <vector>

#include "solver/case/case.hpp"
#include "solver/dg/grid.hpp"

namespace brezza {

/// The fluid at rest from which density, pressure and energy are stored as differences. A case that gives
/// none, or only its pressure, gets the means of its initial state.
class Background {
 public:
  /// Throws InputError if no such fluid can fill the grid.
  Background(const Case& settings, const Grid& grid);

  /// The position and the background there.
  FormulaInputs at(const Point& position) const;
  bool is_uniform() const { return uniform_; }
  /// True if the background's weight is carried by its pressure.
  bool is_hydrostatic() const { return !levels_.empty(); }

  /// Gravity along a periodic direction has no potential, and acts as a plain body force.
  const Point& potential_gravity() const { return potential_gravity_; }
  const Point& periodic_gravity() const { return periodic_gravity_; }
  double potential(const Point& position) const { return -dot(potential_gravity_, position); }
  /// A bound on the frequency of gravity waves on the background, for nodes this far apart.
  double wave_frequency(double spacing) const;

 private:
  using Pair = std::array<double, 2>;  ///< pressure, and density where the entropy is uniform

  struct Level {
    Pair value;
    Pair slope;
    double density;
    double sound_speed;
  };

  void take_means(const Grid& grid);
  void integrate(const Grid& grid);
  void check_depends_on_height_alone(const Grid& grid) const;
  FormulaInputs complete(const Point& position, double pressure) const;
  Level level(double height, const Pair& value) const;
  Pair advance(double height, const Pair& value, double step) const;

  const Case& settings_;
  const GasLaw& law_;
  Point potential_gravity_{};
  Point periodic_gravity_{};
  double gravity_ = 0;
  Point up_{};
  bool uniform_ = true;
  FormulaInputs uniform_values_;
  double lowest_ = 0;
  double spacing_ = 0;
  std::vector<Level> levels_;
};

}  // namespace brezza

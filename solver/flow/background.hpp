#pragma once

#include <vector>

#include "solver/flow/initial_layers.hpp"

namespace brezza {

/// The fluid at rest from which density, pressure and energy are stored as differences.
///
/// A case that gives no background, or only its pressure, sees the means of its initial state: in formulas,
/// and as the zero of the gauge pressure. Under gravity the solver may then work from a hydrostatic column of
/// the initial state's layers instead, which the user never sees.
class Background {
 public:
  enum class Column { as_given, from_initial_layers };

  struct Rest {
    double density = 0;
    double pressure = 0;
    double gauge_pressure = 0;  ///< above the background that the user sees
    double compression = 0;     ///< the part of the density's change with height that the weight explains
  };

  /// Throws InputError if no such fluid can fill the grid.
  Background(const Case& settings, const Grid& grid, Column column);

  /// The position and the background there, as formulas see it.
  FormulaInputs at(const Point& position) const;
  /// What the solver takes differences from. `inputs` is the result of `at`.
  Rest rest(const FormulaInputs& inputs) const;
  bool is_uniform() const { return uniform_ && !is_hydrostatic(); }
  /// True if the background's weight is carried by its pressure.
  bool is_hydrostatic() const { return !levels_.empty(); }
  Column column() const { return layers_ ? Column::from_initial_layers : Column::as_given; }

  /// Gravity along a periodic direction has no potential, and acts as a plain body force.
  const Point& potential_gravity() const { return potential_gravity_; }
  const Point& periodic_gravity() const { return periodic_gravity_; }
  double potential(const Point& position) const { return -dot(potential_gravity_, position); }
  /// A bound on the frequency of gravity waves on the background, for nodes this far apart.
  double wave_frequency(double spacing) const;

 private:
  using Pair = std::array<double, 2>;  ///< the pressure, and the integral of dp / c^2 from a first density

  struct Level {
    Pair value;
    Pair slope;
    double density;
    double sound_speed;
  };

  bool is_isentropic() const { return settings_.background && settings_.background->isentropic; }
  void take_means(const Grid& grid);
  void take_layers(const Grid& grid);
  void integrate(double height, const Pair& first);
  void check_depends_on_height_alone(const Grid& grid) const;
  FormulaInputs complete(const Point& position, double pressure) const;
  Level level(double height, const Pair& value) const;
  Pair advance(double height, const Pair& value, double step) const;
  Pair interpolate(const Point& position) const;

  const Case& settings_;
  const GasLaw& law_;
  Point potential_gravity_{};
  Point periodic_gravity_{};
  double gravity_ = 0;
  bool uniform_ = true;  ///< as the user sees it
  FormulaInputs uniform_values_;
  Heights heights_;
  std::optional<InitialLayers> layers_;
  std::vector<Level> levels_;
};

}  // namespace brezza

#pragma once

#include <optional>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/dg/grid.hpp"

namespace brezza {

/// Equally spaced heights along `up`.
struct Heights {
  Point up{};
  double lowest = 0;
  double spacing = 0;
  int intervals = 0;

  double at(int level) const { return lowest + level * spacing; }
};

/// The horizontal layers of an initial state: at each height, the median of a few vertical columns, which
/// leaves out a bubble. A state that is not layered gives one uniform layer.
class InitialLayers {
 public:
  /// `inputs` holds what the formulas know as the background. Throws InputError where a formula fails.
  InitialLayers(const Case& settings, const Grid& grid, const Heights& heights, FormulaInputs inputs);

  double lowest_pressure() const { return lowest_pressure_; }
  double density(double height, double pressure) const;

 private:
  const GasLaw& law_;
  Heights heights_;
  bool holds_temperature_;
  std::vector<double> values_;  ///< of the temperature if the case gives it, or else of the density
  double lowest_pressure_ = 0;
};

}  // namespace brezza

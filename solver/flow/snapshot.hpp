#pragma once

#include <array>
#include <memory>
#include <vector>

#include "solver/base/polynomials.hpp"
#include "solver/thermo/gas_law.hpp"

namespace brezza {

/// The cells of a mesh. In each, position and fields are polynomials of `degree` in each reference
/// coordinate, given at the Gauss-Legendre nodes of [0, 1]^dimension: cell after cell, x fastest.
struct CellGeometry {
  int dimension = 0;
  int degree = 0;
  std::vector<int> levels;                       ///< times each cell was refined
  std::array<std::vector<double>, 3> positions;  ///< empty beyond `dimension`

  int cell_count() const { return static_cast<int>(levels.size()); }
  int nodes_per_cell() const { return integer_power(degree + 1, dimension); }
  std::size_t node_count() const { return positions[0].size(); }
};

/// The flow at one time, at the nodes of `geometry`. Snapshots on one mesh share their geometry.
struct Snapshot {
  double time = 0;
  long step = 0;
  std::shared_ptr<const CellGeometry> geometry;
  std::shared_ptr<const GasLaw> law;
  std::vector<double> density;
  std::array<std::vector<double>, 3> velocity;  ///< empty beyond the dimension
  std::vector<double> gauge_pressure;
  std::vector<double> background_pressure;  ///< pressure = background_pressure + gauge_pressure
  std::vector<double> temperature;
};

}  // namespace brezza

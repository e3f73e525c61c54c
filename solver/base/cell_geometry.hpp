#pragma once

#include <array>
#include <vector>

#include "solver/base/polynomials.hpp"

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

}  // namespace brezza

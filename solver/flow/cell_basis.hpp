#pragma once

#include <array>
#include <vector>

#include "solver/base/point.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

inline constexpr int highest_snapshot_degree = 4;

/// The nodal basis of a snapshot's cells, with its derivatives, at one reference point.
class CellBasis {
 public:
  CellBasis(const CellGeometry& geometry, const Point& reference);

  /// `nodal` points at one cell's values. A constant is reproduced exactly.
  double value(const double* nodal) const { return nodal[0] + variation(nodal, -1); }
  double derivative(const double* nodal, int direction) const { return variation(nodal, direction); }
  /// The value less that of the cell's first node, which keeps the digits of a small cell far from 0.
  double offset(const double* nodal) const { return variation(nodal, -1); }

 private:
  using Factors = std::array<std::array<double, highest_snapshot_degree + 1>, 3>;

  double variation(const double* nodal, int direction) const;

  std::array<int, 3> counts_{1, 1, 1};
  Factors values_{};
  Factors slopes_{};
};

/// The nodes of a snapshot's cells along one direction.
const std::vector<double>& cell_nodes(int degree);

/// Applies `matrix` along each of `dimension` directions of every cell. Its rows must sum to 1: constants are
/// then kept exactly.
std::vector<double> interpolate_cells(const SmallMatrix& matrix, int dimension,
                                      std::span<const double> values);

/// Rows of the inverse of the matrix with these columns, times its determinant.
inline std::array<Point, 3> adjugate(const std::array<Point, 3>& columns) {
  std::array<Point, 3> rows;
#pragma GCC unroll 3
  for (int i = 0; i < 3; ++i) {
    const Point& a = columns[(i + 1) % 3];
    const Point& b = columns[(i + 2) % 3];
    rows[i] = {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
  }
  return rows;
}

inline constexpr std::array<Point, 3> unit_vectors{Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}};

}  // namespace brezza

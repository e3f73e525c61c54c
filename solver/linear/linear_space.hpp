#pragma once

#include <memory>

#include "solver/base/phase_times.hpp"
#include "solver/dg/grid.hpp"
#include "solver/linear/thin_lines.hpp"
#include "solver/linear/vertex_space.hpp"

namespace brezza {

/// What all Helmholtz solvers on one grid share: its geometry in single precision, the continuous coarse
/// space, and work vectors. Lanes past the last cell hold zero throughout.
struct LinearSpace {
  using Vector = Buffer<Single>;

  LinearSpace(const Grid& grid, const Mapping& mapping, PhaseTimes& times);

  /// The place of entry (k, l) of a symmetric matrix: the diagonal comes first.
  static constexpr int pair_index(int dimension, int k, int l) { return k == l ? k : dimension + k + l - 1; }
  int pair_count() const { return grid.curved ? grid.dimension * (grid.dimension + 1) / 2 : grid.dimension; }
  /// The largest on a face of one of the grid's own batches.
  Real face_girth(std::size_t half, int face) const {
    return max(grid.face_girth(half, face, 0), grid.face_girth(half, face, grid.face_points - 1));
  }
  std::size_t batch_weight() const { return grid.batch_weight(); }

  const Grid& grid;
  PhaseTimes& times;
  const std::size_t batches;
  const FaceExchange exchange;
  const ThinLines thin_lines;

  /// C_kl = J grad(xi_k) . grad(xi_l), over `conductance_unit`: [batch][pair][node] if curved, else
  /// [batch][k].
  double conductance_unit = 0;
  Vector conductance;
  Vector mean_conductance;   ///< [batch][pair]
  Vector conductance_bound;  ///< [batch][k]: a diagonal C that bounds the cell's own and its faces' penalties
  Vector mean_jacobian;      ///< over `conductance_unit`
  Vector penalty;  ///< [batch][face]: the share to publish for each unit of girth, over `conductance_unit`
  Vector girths;   ///< for Girths
  std::vector<float> node_weights;

  VertexSpace vertices;
  SingleMatrix to_corners;  ///< in the order [batch][corner][lane]
  SingleMatrix from_corners;

  PaddedVector vertex_values;  ///< of own and foreign vertices, if there are several ranks
  Vector corners;
  Vector solution;
  Vector residual;
  Vector correction;
  Vector direction;
  Vector image;
  Vector values;  ///< on faces, of the vector that the operator is applied to next
  Vector fluxes;
  Vector line_moments;  ///< like the face values, with modes for points; empty if no cell is thin
  Vector line_values;   ///< likewise; always 0 on faces that no line crosses
};

}  // namespace brezza

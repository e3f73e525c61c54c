#pragma once

#include "solver/dg/grid.hpp"
#include "solver/linear/spread_matrix.hpp"

namespace brezza {

/// The continuous multilinear functions on a grid. A hanging vertex takes the mean of the ends of its edge,
/// or the corners of its face.
struct VertexSpace {
  SparseMatrix to_corners;  ///< from free vertices to the corners of cells: row cell * 2^dimension + corner
  Numbering numbering;
};

VertexSpace find_vertex_space(const Grid& grid, const Mapping& mapping);

}  // namespace brezza

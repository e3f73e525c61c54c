#pragma once

#include "solver/dg/grid.hpp"
#include "solver/linear/sparse_matrix.hpp"

namespace brezza {

/// The continuous multilinear functions on a grid, as the matrix from free vertices to the corners of cells
/// (row cell * 2^dimension + corner). A hanging vertex takes the mean of the ends of its edge, or the corners
/// of its face.
SparseMatrix corners_from_vertices(const Grid& grid, const Mapping& mapping);

}  // namespace brezza

#pragma once

#include <array>
#include <string>
#include <vector>

#include "solver/base/text.hpp"
#include "solver/mesh/coarse_mesh.hpp"
#include "solver/mesh/gmsh_parser.hpp"

namespace brezza::gmsh {

/// Up to four vertex numbers in rising order, after a -1 for each that is absent.
using PartKey = std::array<int, 4>;

/// The key of some of an element's vertices.
PartKey part_key(const int* vertices, VertexSet part);

/// A mesh whose faces are not yet matched, and where each of its cells came from.
struct Cells {
  CoarseMesh mesh;
  std::vector<const Element*> elements;
  /// For each face of each cell, the facet of its element that it lies in, or 0.
  std::vector<unsigned char> facets;

  /// "element 12 near (0.5, 1)".
  std::string describe(int cell) const;
};

/// Turns the elements of the highest dimension into quadrilaterals or hexahedra with positive Jacobians.
Cells make_cells(const Input& input, const Contents& contents);

/// Matches the faces, refuses cells that do not fit together, and names the boundaries.
void connect_cells(const Input& input, const Contents& contents, Cells& cells);

/// 1 if the Jacobian of the cell with these 3^dimension nodes is positive throughout, -1 if negative, else 0.
int handedness(int dimension, const Point* nodes, bool curved);

}  // namespace brezza::gmsh

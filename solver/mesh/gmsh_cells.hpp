#pragma once

#include <array>
#include <string>
#include <vector>

#include "solver/base/text.hpp"
#include "solver/mesh/coarse_mesh.hpp"
#include "solver/mesh/gmsh_parser.hpp"
#include "solver/mesh/mesh_file.hpp"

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

/// Links the faces, and refuses cells that do not fit together. Returns the faces that have one cell only.
std::vector<int> link_faces(const Input& input, Cells& cells);

/// Names the boundaries, joins periodic sides, and parts the two sides of thin walls.
void find_boundaries(const Input& input, const Contents& contents, const MeshOptions& options,
                     const std::vector<int>& outer, Cells& cells);

/// Refuses parts that touch at untagged faces without sharing nodes: a wall that nobody asked for would part
/// them.
void refuse_seams(const Input& input, const Cells& cells, const std::vector<int>& untagged,
                  const std::vector<int>& outer);

/// The vertices of a face, in the order of its own coordinates; -1 for those that a 2D face lacks.
std::array<int, 4> face_vertices(const CoarseMesh& mesh, int face);
Point face_centre(const CoarseMesh& mesh, int face);
/// Links two faces. `meets(ours, theirs)` says whether two of their vertices coincide.
void link_pair(CoarseMesh& mesh, int face, int other, const std::function<bool(int, int)>& meets);

/// 1 if the Jacobian of the cell with these 3^dimension nodes is positive throughout, -1 if negative, else 0.
int handedness(int dimension, const Point* nodes, bool curved);
/// The same for (order + 1)^dimension nodes.
int high_order_handedness(int dimension, const Point* nodes, int order);

}  // namespace brezza::gmsh

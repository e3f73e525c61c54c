#pragma once

#include <string>
#include <vector>

#include "solver/base/point.hpp"

namespace brezza {

/// A conforming mesh of quadrilaterals or hexahedra, valid and positively oriented. Corners and nodes of a
/// cell are in lexicographic order, x fastest. Face 2k is the lower end of direction k, face 2k + 1 the
/// upper.
struct CoarseMesh {
  int dimension = 0;
  std::vector<Point> vertices;
  std::vector<int> corners;  ///< 2^dimension vertex numbers a cell
  /// 3^dimension points a cell if the mesh is of second order, else empty.
  std::vector<Point> quadratic_nodes;
  /// 2 * dimension entries a cell: an index into `boundary_names`, or -1 for an inner face.
  std::vector<int> face_boundaries;
  std::vector<std::string> boundary_names;
  std::vector<std::string> notices;  ///< what the user should know about how the file was read

  int cell_count() const { return static_cast<int>(corners.size() >> dimension); }
};

}  // namespace brezza

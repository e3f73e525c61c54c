#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/base/point.hpp"

namespace brezza {

/// A matrix, row by row.
using Rotation = std::array<Point, 3>;

struct Axis {
  Point point{};
  Point direction{};  ///< of unit length
};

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

  /// What lies across a face. Faces are numbered 2 * dimension * cell + side.
  struct Link {
    int face = -1;  ///< -1 at a boundary
    int twist = 0;  ///< the corner of the higher side that meets corner 0 of the lower
  };

  /// For each face. If empty, faces that share their vertices are linked.
  std::vector<Link> links{};
  /// For periodic faces that are a turn apart: what takes a vector of the far side to this one.
  std::map<int, Rotation> turns{};
  std::optional<Axis> axis{};      ///< of those turns
  std::array<bool, 3> periodic{};  ///< the directions in which periodic sides are shifted
  /// (high_order + 1)^dimension points a cell if the mesh is of third or fourth order, else empty.
  std::vector<Point> high_order_nodes{};
  int high_order = 0;

  int cell_count() const { return static_cast<int>(corners.size() >> dimension); }
  int order() const { return high_order > 0 ? high_order : quadratic_nodes.empty() ? 1 : 2; }
  int nodes_per_cell() const {
    const int side = order() + 1;
    return side * side * (dimension == 3 ? side : 1);
  }
  /// One of a cell's equally spaced nodes, whatever the order.
  const Point& node(std::size_t cell, int index) const {
    const std::size_t entry = cell * nodes_per_cell() + index;
    if (high_order > 0) return high_order_nodes[entry];
    return quadratic_nodes.empty() ? vertices[corners[entry]] : quadratic_nodes[entry];
  }
};

}  // namespace brezza

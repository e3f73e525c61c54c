#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "solver/mesh/coarse_mesh.hpp"
#include "solver/mesh/gmsh_input.hpp"
#include "solver/mesh/gmsh_shapes.hpp"

namespace brezza::gmsh {

struct Element {
  ElementType type;
  std::int64_t tag;
  std::size_t offset;      ///< in the file
  std::size_t first_node;  ///< in Contents::element_nodes
  int groups;              ///< in Contents::group_lists
  int entity = 0;          ///< the curve or surface that it belongs to

  const Shape& shape() const { return shape_of(type.kind); }
};

/// A rigid motion, if the matrix is a rotation.
struct Motion {
  Rotation matrix{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  Point shift{};

  Point turn(const Point& vector) const {
    return {dot(matrix[0], vector), dot(matrix[1], vector), dot(matrix[2], vector)};
  }
  Point operator()(const Point& point) const { return add_scaled(turn(point), 1, shift); }
};

/// An entity whose mesh is a copy of another's. Index 0 is the original, and 1 the copy.
struct PeriodicLink {
  int dimension = 0;
  std::array<int, 2> entities{};
  std::optional<Motion> motion;
  std::array<std::set<int>, 2> nodes;
};

/// What a mesh file holds, whatever its format.
struct Contents {
  std::vector<Point> nodes;
  std::vector<Element> elements;
  std::vector<int> element_nodes;                          ///< indices into `nodes`
  std::vector<std::vector<int>> group_lists{{}};           ///< physical tags; the first list is empty
  std::map<std::pair<int, int>, std::string> group_names;  ///< by dimension and physical tag
  std::vector<PeriodicLink> periodic_links;
  std::vector<std::string> notices;

  const int* nodes_of(const Element& element) const { return &element_nodes[element.first_node]; }
};

/// Reads an MSH file.
Contents parse(Input& input);
/// Reads a mesh in SU2's own format.
Contents parse_su2(Input& input);

}  // namespace brezza::gmsh

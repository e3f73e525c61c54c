#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "solver/mesh/gmsh_input.hpp"
#include "solver/mesh/gmsh_shapes.hpp"

namespace brezza::gmsh {

struct Element {
  ElementType type;
  std::int64_t tag;
  std::size_t offset;      ///< in the file
  std::size_t first_node;  ///< in Contents::element_nodes
  int groups;              ///< in Contents::group_lists

  const Shape& shape() const { return shape_of(type.kind); }
};

/// What an MSH file holds, whatever its version.
struct Contents {
  std::vector<Point> nodes;
  std::vector<Element> elements;
  std::vector<int> element_nodes;                          ///< indices into `nodes`
  std::vector<std::vector<int>> group_lists{{}};           ///< physical tags; the first list is empty
  std::map<std::pair<int, int>, std::string> group_names;  ///< by dimension and physical tag
  bool has_periodic_links = false;

  const int* nodes_of(const Element& element) const { return &element_nodes[element.first_node]; }
};

Contents parse(Input& input);

}  // namespace brezza::gmsh

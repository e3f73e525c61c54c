#pragma once

#include <array>
#include <optional>
#include <vector>

#include "solver/base/vectors.hpp"

namespace brezza::gmsh {

/// Some of an element's vertices, one bit each: a vertex, an edge, a face or the whole element.
using VertexSet = unsigned;

enum class Kind { point, line, triangle, quadrilateral, tetrahedron, hexahedron, prism, pyramid };

/// A reference element, numbered as in Gmsh's manual ("Node ordering").
struct Shape {
  Kind kind;
  int dimension;
  std::vector<Point> vertices;
  /// The part at whose centre each node of the complete second-order element lies.
  std::vector<VertexSet> nodes;
  /// The parts of one dimension less, for shapes that can be cells.
  std::vector<VertexSet> facets;

  int vertex_count() const { return static_cast<int>(vertices.size()); }
  Point centre(VertexSet part) const;
  /// The smallest vertex, edge, face or whole that holds these vertices.
  VertexSet part_holding(VertexSet set) const;
};

const Shape& shape_of(Kind kind);
/// The first-order shape functions.
std::array<double, 8> vertex_weights(const Shape& shape, const Point& reference);

struct ElementType {
  Kind kind;
  int node_count;
  int order = 1;
};

constexpr int most_nodes = 125;

/// Empty for elements of an order above four, and for numbers that are no type.
std::optional<ElementType> element_type(int number);

/// The position of each reference point of one element.
class ElementMap {
 public:
  /// An incomplete element lacks its inner nodes, which follow from the others.
  ElementMap(const ElementType& type, const Point* nodes);

  Point operator()(const Point& reference) const;

 private:
  Point blended_centre(VertexSet part, const std::array<Point, 27>& nodes) const;

  const Shape& shape_;
  ElementType type_;
  int count_ = 0;
  std::vector<Point> high_order_;  ///< the coefficients of the basis of gmsh_lattice.hpp
  std::array<Point, 27> coefficients_{};
};

}  // namespace brezza::gmsh

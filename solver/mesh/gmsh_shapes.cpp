#include "solver/mesh/gmsh_shapes.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <string_view>

#include "solver/mesh/gmsh_lattice.hpp"

namespace brezza::gmsh {
namespace {

/// "01 12" is the two sets {0, 1} and {1, 2}.
std::vector<VertexSet> sets(std::string_view digits) {
  std::vector<VertexSet> result(digits.empty() ? 0 : 1);
  for (const char digit : digits) {
    if (digit == ' ') {
      result.push_back(0);
    } else {
      result.back() |= 1U << (digit - '0');
    }
  }
  return result;
}

/// 1 at the centre of an edge, quadrilateral or hexahedron, and 0 on each part that does not hold it:
/// the scaled product of the weights of two opposite vertices.
double bubble(const Shape& shape, VertexSet part, const std::array<double, 8>& weights) {
  const int size = std::popcount(part);
  const int first = std::countr_zero(part);
  int opposite = static_cast<int>(std::bit_width(part)) - 1;
  // Hexahedra and their faces are numbered round the face, so the last vertex may be a neighbour of the
  // first.
  while (size > 2 && (!(part >> opposite & 1) || shape.part_holding(1U << first | 1U << opposite) != part))
    --opposite;
  return size * size * weights[first] * weights[opposite];
}

}  // namespace

std::array<double, 8> vertex_weights(const Shape& shape, const Point& reference) {
  const auto [x, y, z] = reference;
  switch (shape.kind) {
    case Kind::triangle:
    case Kind::tetrahedron:
      return {1 - x - y - z, x, y, z};
    case Kind::prism:
      return {(1 - x - y) * (1 - z), x * (1 - z), y * (1 - z), (1 - x - y) * z, x * z, y * z};
    case Kind::pyramid: {
      const double far = z < 1 ? x * y / (1 - z) : 0;
      return {1 - x - y - z + far, x - far, far, y - far, z};
    }
    default:
      return {(1 - x) * (1 - y) * (1 - z), x * (1 - y) * (1 - z), x * y * (1 - z), (1 - x) * y * (1 - z),
              (1 - x) * (1 - y) * z,       x * (1 - y) * z,       x * y * z,       (1 - x) * y * z};
  }
}

Point Shape::centre(VertexSet part) const {
  Point sum{};
  for (int v = 0; v < vertex_count(); ++v) {
    for (int k = 0; k < 3; ++k) sum[k] += (part >> v & 1) * vertices[v][k];
  }
  for (double& value : sum) value /= std::popcount(part);
  return sum;
}

VertexSet Shape::part_holding(VertexSet set) const {
  VertexSet part = (1U << vertex_count()) - 1;
  for (const VertexSet facet : facets) {
    if ((facet & set) == set) part &= facet;
  }
  return part;
}

const Shape& shape_of(Kind kind) {
  // clang-format off
  static const std::array<Shape, 8> shapes{{
      {Kind::point, 0, {{0, 0, 0}}, sets("0"), {}},
      {Kind::line, 1, {{0, 0, 0}, {1, 0, 0}}, sets("0 1 01"), {}},
      {Kind::triangle, 2, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}}, sets("0 1 2 01 12 02"), sets("01 12 02")},
      {Kind::quadrilateral, 2, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}},
       sets("0 1 2 3 01 12 23 03 0123"), sets("01 12 23 03")},
      {Kind::tetrahedron, 3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
       sets("0 1 2 3 01 12 02 03 23 13"), sets("012 013 023 123")},
      {Kind::hexahedron, 3, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}},
       sets("0 1 2 3 4 5 6 7 01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567"),
       sets("0123 0145 0347 1256 2367 4567")},
      {Kind::prism, 3, {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {0, 1, 1}},
       sets("0 1 2 3 4 5 01 02 03 12 14 25 34 35 45 0134 0235 1245"), sets("012 345 0134 0235 1245")},
      {Kind::pyramid, 3, {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}},
       sets("0 1 2 3 4 01 03 04 12 14 23 24 34 0123"), sets("0123 014 124 234 034")},
  }};
  // clang-format on
  return shapes[static_cast<int>(kind)];
}

std::optional<ElementType> element_type(int number) {
  using enum Kind;
  // clang-format off
  static const std::map<int, ElementType> types{
      {15, {point, 1}}, {1, {line, 2}}, {2, {triangle, 3}}, {3, {quadrilateral, 4}}, {4, {tetrahedron, 4}},
      {5, {hexahedron, 8}}, {6, {prism, 6}}, {7, {pyramid, 5}},
      {8, {line, 3, 2}}, {9, {triangle, 6, 2}}, {10, {quadrilateral, 9, 2}}, {11, {tetrahedron, 10, 2}},
      {12, {hexahedron, 27, 2}}, {13, {prism, 18, 2}}, {14, {pyramid, 14, 2}},
      {16, {quadrilateral, 8, 2}}, {17, {hexahedron, 20, 2}}, {18, {prism, 15, 2}}, {19, {pyramid, 13, 2}},
      {26, {line, 4, 3}}, {21, {triangle, 10, 3}}, {36, {quadrilateral, 16, 3}}, {29, {tetrahedron, 20, 3}},
      {92, {hexahedron, 64, 3}}, {90, {prism, 40, 3}}, {118, {pyramid, 30, 3}},
      {20, {triangle, 9, 3}}, {39, {quadrilateral, 12, 3}}, {137, {tetrahedron, 16, 3}},
      {99, {hexahedron, 32, 3}}, {111, {prism, 24, 3}}, {125, {pyramid, 21, 3}},
      {27, {line, 5, 4}}, {23, {triangle, 15, 4}}, {37, {quadrilateral, 25, 4}}, {30, {tetrahedron, 35, 4}},
      {93, {hexahedron, 125, 4}}, {91, {prism, 75, 4}}, {119, {pyramid, 55, 4}},
      {22, {triangle, 12, 4}}, {40, {quadrilateral, 16, 4}}, {32, {tetrahedron, 22, 4}},
      {100, {hexahedron, 44, 4}}, {112, {prism, 33, 4}}, {126, {pyramid, 29, 4}}};
  // clang-format on
  const auto found = types.find(number);
  return found == types.end() ? std::nullopt : std::optional(found->second);
}

// At second order the basis is hierarchical: each node beyond the vertices adds a bubble that takes the map
// through it.
ElementMap::ElementMap(const ElementType& type, const Point* nodes)
    : shape_(shape_of(type.kind)), type_(type), count_(shape_.vertex_count()) {
  const Shape& shape = shape_;
  const int count = type.node_count;
  if (type.order > 2) {
    high_order_ = fit_basis(type, nodes);
    return;
  }
  std::copy_n(nodes, count_, coefficients_.begin());
  if (count == count_) return;
  std::array<Point, 27> complete{};
  std::copy_n(nodes, count, complete.begin());
  for (; count_ < std::ssize(shape.nodes); ++count_) {
    const VertexSet part = shape.nodes[count_];
    if (count_ >= count) complete[count_] = blended_centre(part, complete);
    const Point so_far = (*this)(shape.centre(part));
    for (int k = 0; k < 3; ++k) coefficients_[count_][k] = complete[count_][k] - so_far[k];
  }
}

/// The centre that an incomplete element lacks, by transfinite interpolation from the part's boundary.
Point ElementMap::blended_centre(VertexSet part, const std::array<Point, 27>& nodes) const {
  Point sum{};
  for (int n = 0; n < count_; ++n) {
    if ((shape_.nodes[n] & ~part) != 0) continue;
    const int size = std::popcount(shape_.nodes[n]);
    const int ratio = std::popcount(part) / size;  // 2, 4 or 8: the weights are 1/2, -1/4 and 1/8
    for (int k = 0; k < 3; ++k) sum[k] += (ratio == 4 ? -1.0 : 1.0) / ratio * nodes[n][k];
  }
  return sum;
}

Point ElementMap::operator()(const Point& reference) const {
  if (type_.order > 2) return evaluate_basis(type_, high_order_, reference);
  const std::array<double, 8> weights = vertex_weights(shape_, reference);
  Point position{};
  for (int n = 0; n < count_; ++n) {
    const double weight = n < shape_.vertex_count() ? weights[n] : bubble(shape_, shape_.nodes[n], weights);
    for (int k = 0; k < 3; ++k) position[k] += weight * coefficients_[n][k];
  }
  return position;
}

}  // namespace brezza::gmsh

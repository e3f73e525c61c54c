#include "solver/mesh/gmsh_lattice.hpp"

#include <Eigen/LU>
#include <map>
#include <mutex>
#include <string_view>

#include "solver/base/polynomials.hpp"

namespace brezza::gmsh {
namespace {

using Words = std::vector<std::string_view>;

/// Edges and faces by their vertices. Nodes run from a part's first vertex towards its second.
struct Parts {
  Words edges;
  Words faces;
};

const Parts& parts_of(Kind kind) {
  // clang-format off
  static const std::array<Parts, 8> parts{{
      {}, {{"01"}, {}}, {{"01", "12", "20"}, {}}, {{"01", "12", "23", "30"}, {}},
      {{"01", "12", "20", "30", "32", "31"}, {"021", "013", "032", "312"}},
      {{"01", "03", "04", "12", "15", "23", "26", "37", "45", "47", "56", "67"},
       {"0321", "0154", "0473", "1265", "2376", "4567"}},
      {{"01", "02", "03", "12", "14", "25", "34", "35", "45"}, {"021", "345", "0143", "0352", "1254"}},
      {{"01", "03", "04", "12", "14", "23", "24", "34"}, {"014", "304", "124", "234", "0321"}}}};
  // clang-format on
  return parts[static_cast<int>(kind)];
}

std::vector<Point> lattice(Kind kind, int order);

/// The inner nodes are those of a smaller element of the same kind.
std::vector<Point> inner_lattice(Kind kind, int order) {
  std::vector<Point> points;
  if (kind == Kind::prism) {
    for (const Point& base : inner_lattice(Kind::triangle, order)) {
      for (const Point& height : lattice(Kind::line, order - 2))
        points.push_back({base[0], base[1], height[0] + 1});
    }
    return points;
  }
  const bool is_box = kind == Kind::quadrilateral || kind == Kind::hexahedron;
  points = lattice(kind, order - (is_box ? 2 : kind == Kind::tetrahedron ? 4 : 3));
  for (Point& point : points) point = add_scaled(point, 1, {1, 1, shape_of(kind).dimension == 3 ? 1.0 : 0.0});
  return points;
}

/// The nodes, in units of their spacing.
std::vector<Point> lattice(Kind kind, int order) {
  if (order <= 0) return std::vector<Point>(order == 0 ? 1 : 0);
  const Shape& shape = shape_of(kind);
  std::vector<Point> points;
  points.reserve(most_nodes);
  for (const Point& vertex : shape.vertices) points.push_back(add_scaled({}, order, vertex));
  const auto add = [&](std::string_view part, const Point& place) {
    const auto vertex = [&](char digit) { return shape.vertices[digit - '0']; };
    const Point along =
        add_scaled(points[part[0] - '0'], place[0], difference(vertex(part[1]), vertex(part[0])));
    points.push_back(add_scaled(along, place[1], difference(vertex(part.back()), vertex(part[0]))));
  };
  for (const std::string_view edge : parts_of(kind).edges) {
    for (int step = 1; step < order; ++step) add(edge, {1.0 * step, 0, 0});
  }
  for (const std::string_view face : parts_of(kind).faces) {
    for (const Point& place : inner_lattice(face.size() == 3 ? Kind::triangle : Kind::quadrilateral, order))
      add(face, place);
  }
  if (shape.dimension < 2) return points;
  for (const Point& point : inner_lattice(kind, order)) points.push_back(point);
  return points;
}

bool has_power(Kind kind, int order, int i, int j, int k) {
  switch (kind) {
    case Kind::triangle:
      return k == 0 && i + j <= order;
    case Kind::quadrilateral:
      return k == 0;
    case Kind::tetrahedron:
      return i + j + k <= order;
    case Kind::prism:
      return i + j <= order;
    case Kind::pyramid:
      return k + std::max(i, j) <= order;
    default:
      return true;
  }
}

/// Monomials, which in a pyramid are rational (Bergot, Cohen and Durufle 2010). An incomplete element has
/// bubbles on its edges instead.
std::vector<double> basis(const ElementType& type, const Point& at) {
  const Shape& shape = shape_of(type.kind);
  const Words& edges = parts_of(type.kind).edges;
  std::vector<double> values;
  values.reserve(type.node_count);
  if (type.node_count == shape.vertex_count() + (type.order - 1) * std::ssize(edges)) {
    const std::array<double, 8> weights = vertex_weights(shape, at);
    values.assign(weights.begin(), weights.begin() + shape.vertex_count());
    for (const std::string_view edge : edges) {
      const double from = weights[edge[0] - '0'];
      const double to = weights[edge[1] - '0'];
      for (int power = 0; power < type.order - 1; ++power)
        values.push_back(from * to * std::pow(to - from, power));
    }
    return values;
  }
  const int side = type.order + 1;
  const double narrowing = type.kind == Kind::pyramid && at[2] < 1 ? 1 / (1 - at[2]) : 1;
  std::array<std::array<double, 5>, 4> powers{};
  for (int k = 0; k < 4; ++k) {
    powers[k][0] = 1;
    for (int power = 1; power < side; ++power)
      powers[k][power] = powers[k][power - 1] * (k < 3 ? at[k] : narrowing);
  }
  for (int index = 0; index < integer_power(side, 3); ++index) {
    const auto [i, j, k] = std::array{index % side, index / side % side, index / (side * side)};
    if (has_power(type.kind, type.order, i, j, k))
      values.push_back(powers[0][i] * powers[1][j] * powers[2][k] * powers[3][std::min(i, j)]);
  }
  return values;
}

const Eigen::PartialPivLU<Eigen::MatrixXd>& factorised_basis(const ElementType& type) {
  static std::mutex mutex;
  static std::map<std::tuple<Kind, int, int>, Eigen::PartialPivLU<Eigen::MatrixXd>> made;
  const std::lock_guard lock(mutex);
  const auto [entry, is_new] = made.try_emplace({type.kind, type.order, type.node_count});
  if (is_new) {
    const std::vector<Point> nodes = reference_nodes(type.kind, type.order);
    Eigen::MatrixXd matrix(type.node_count, type.node_count);
    for (int row = 0; row < type.node_count; ++row) {
      const std::vector<double> values = basis(type, nodes[row]);
      for (int column = 0; column < type.node_count; ++column) matrix(row, column) = values[column];
    }
    entry->second.compute(matrix);
  }
  return entry->second;
}

}  // namespace

std::vector<Point> reference_nodes(Kind kind, int order) {
  std::vector<Point> points = lattice(kind, order);
  for (Point& point : points) point = add_scaled({}, 1.0 / order, point);
  return points;
}

// The last coefficient is the first node, from which the others are measured to keep their digits.
std::vector<Point> fit_basis(const ElementType& type, const Point* nodes) {
  std::vector<Point> coefficients(type.node_count + 1, nodes[0]);
  for (int k = 0; k < 3; ++k) {
    Eigen::VectorXd values(type.node_count);
    for (int n = 0; n < type.node_count; ++n) values[n] = nodes[n][k] - nodes[0][k];
    const Eigen::VectorXd solved = factorised_basis(type).solve(values);
    for (int n = 0; n < type.node_count; ++n) coefficients[n][k] = solved[n];
  }
  return coefficients;
}

Point evaluate_basis(const ElementType& type, const std::vector<Point>& coefficients,
                     const Point& reference) {
  const std::vector<double> values = basis(type, reference);
  Point offset{};
  for (int n = 0; n < type.node_count; ++n) offset = add_scaled(offset, values[n], coefficients[n]);
  return add_scaled(coefficients.back(), 1, offset);
}

}  // namespace brezza::gmsh

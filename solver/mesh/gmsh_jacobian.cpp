#include <cmath>

#include "solver/base/polynomials.hpp"
#include "solver/mesh/gmsh_cells.hpp"

namespace brezza::gmsh {
namespace {

/// Evaluates `size` parabolas, or their slopes, at t. Their values at 0, 1/2 and 1 are `size` points apart.
template <int size>
std::array<Point, size> parabolas(const Point* values, double t, bool slope) {
  const Point weights = slope ? Point{4 * t - 3, 4 - 8 * t, 4 * t - 1}
                              : Point{(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)};
  std::array<Point, size> result;
  for (int n = 0; n < size; ++n) {
    for (int k = 0; k < 3; ++k)
      result[n][k] = dot(weights, {values[n][k], values[n + size][k], values[n + 2 * size][k]});
  }
  return result;
}

double determinant(const Point& a, const Point& b, const Point& c) {
  return dot(a, cross(b, c));
}

}  // namespace

int handedness(int dimension, const Point* nodes, bool curved) {
  // A 2D cell is treated as a slab of unit thickness.
  std::array<Point, 27> local{};
  for (int n = 0; n < 27; ++n) {
    for (int k = 0; k < dimension; ++k) local[n][k] = nodes[dimension == 2 ? n % 9 : n][k] - nodes[0][k];
    if (dimension == 2) local[n][2] = n < 9 ? 0 : n < 18 ? 0.5 : 1;
  }
  const int last = curved ? 8 : 4;
  const auto at_end = [&](int index) { return index == 0 || index == last ? 1 : 0; };
  bool positive = true;
  bool negative = true;
  for (int k = dimension == 2 ? 1 : 0; k <= (dimension == 2 ? 1 : last); ++k) {
    const auto layer = parabolas<9>(local.data(), 1.0 * k / last, false);
    const auto layer_by_z = parabolas<9>(local.data(), 1.0 * k / last, true);
    for (int j = 0; j <= last; ++j) {
      const auto row = parabolas<3>(layer.data(), 1.0 * j / last, false);
      const auto row_by_y = parabolas<3>(layer.data(), 1.0 * j / last, true);
      const auto row_by_z = parabolas<3>(layer_by_z.data(), 1.0 * j / last, false);
      for (int i = 0; i <= last; ++i) {
        const Point by_x = parabolas<1>(row.data(), 1.0 * i / last, true)[0];
        const Point by_y = parabolas<1>(row_by_y.data(), 1.0 * i / last, false)[0];
        const Point by_z = parabolas<1>(row_by_z.data(), 1.0 * i / last, false)[0];
        const double sine =
            determinant(by_x, by_y, by_z) / std::sqrt(dot(by_x, by_x) * dot(by_y, by_y) * dot(by_z, by_z));
        // A straight angle between two faces is harmless: no quadrature point lies where they meet.
        const double least = at_end(i) + at_end(j) + at_end(k) >= 2 ? -1e-8 : 1e-8;
        positive = positive && sine > least;
        negative = negative && -sine > least;
      }
    }
  }
  return positive ? 1 : negative ? -1 : 0;
}

// Judged at Gauss points of a higher order than any solution's.
int high_order_handedness(int dimension, const Point* nodes, int order) {
  constexpr int count = 6;
  const std::vector<double> points = gauss_legendre(count).points;
  const SmallMatrix values = lagrange_values(even_points(order + 1), points);
  const SmallMatrix slopes = lagrange_derivatives(even_points(order + 1), points);
  std::array<std::array<std::array<double, integer_power(count, 3)>, 3>, 3> tangents{};
  if (dimension == 2) tangents[2][2].fill(1);
  for (int i = 0; i < dimension; ++i) {
    std::array<double, most_nodes> coordinates{};
    for (int n = 0; n < integer_power(order + 1, dimension); ++n) coordinates[n] = nodes[n][i] - nodes[0][i];
    for (int k = 0; k < dimension; ++k) {
      std::array matrices{&values, &values, &values};
      matrices[k] = &slopes;
      apply_tensor_product(std::span(matrices.data(), dimension), coordinates.data(), tangents[k][i].data());
    }
  }
  int sum = 0;
  for (int point = 0; point < integer_power(count, dimension); ++point) {
    const auto along = [&](int k) {
      return Point{tangents[k][0][point], tangents[k][1][point], tangents[k][2][point]};
    };
    const double sine =
        determinant(along(0), along(1), along(2)) / (norm(along(0)) * norm(along(1)) * norm(along(2)));
    sum += sine > 1e-8 ? 1 : sine < -1e-8 ? -1 : 0;
  }
  return sum / integer_power(count, dimension);
}

}  // namespace brezza::gmsh

#pragma once

#include <span>
#include <vector>

namespace brezza {

/// A quadrature rule on [0, 1], points ascending.
struct Quadrature {
  std::vector<double> points;
  std::vector<double> weights;
};

Quadrature gauss_legendre(int count);
/// Gauss-Lobatto points on [0, 1], both ends included.
std::vector<double> lobatto_points(int count);
/// Equally spaced points on [0, 1], both ends included.
std::vector<double> even_points(int count);

/// A small dense matrix, row by row.
struct SmallMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<double> entries;

  double operator()(int row, int column) const { return entries[row * columns + column]; }
  double& operator()(int row, int column) { return entries[row * columns + column]; }
};

/// Entry (i, j) is the Lagrange polynomial of nodes[j] at points[i].
SmallMatrix lagrange_values(std::span<const double> nodes, std::span<const double> points);
/// Entry (i, j) is the derivative of the Lagrange polynomial of nodes[j] at points[i].
SmallMatrix lagrange_derivatives(std::span<const double> nodes, std::span<const double> points);

/// Applies the tensor product of one matrix a direction to values in lexicographic order, x fastest.
/// Each matrix has at most 16 rows and columns.
void apply_tensor_product(std::span<const SmallMatrix* const> matrices, const double* input, double* output);

constexpr int integer_power(int base, int exponent) {
  return exponent <= 0 ? 1 : base * integer_power(base, exponent - 1);
}

}  // namespace brezza

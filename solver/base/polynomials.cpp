#include "solver/base/polynomials.hpp"

#include <array>
#include <cmath>
#include <numbers>

namespace brezza {
namespace {

struct Legendre {
  long double value;
  long double slope;
};

// Bonnet's recurrence, for |x| < 1.
Legendre legendre(int degree, long double x) {
  long double previous = 0;
  long double value = 1;
  for (int n = 1; n <= degree; ++n) {
    const long double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
    previous = value;
    value = next;
  }
  return {value, degree * (previous - x * value) / (1 - x * x)};
}

constexpr int newton_steps = 8;

// The product of (x - nodes[k]) / (nodes[j] - nodes[k]) over all k but j and `skipped`.
long double lagrange_product(std::span<const double> nodes, int j, int skipped, double x) {
  long double product = 1;
  for (int k = 0; k < std::ssize(nodes); ++k) {
    if (k != j && k != skipped) {
      product *= (static_cast<long double>(x) - nodes[k]) / (static_cast<long double>(nodes[j]) - nodes[k]);
    }
  }
  return product;
}

SmallMatrix zero_matrix(std::size_t rows, std::size_t columns) {
  return {static_cast<int>(rows), static_cast<int>(columns), std::vector<double>(rows * columns)};
}

}  // namespace

Quadrature gauss_legendre(int count) {
  Quadrature rule;
  for (int i = 0; i < count; ++i) {
    long double x = -std::cos(std::numbers::pi * (i + 0.75) / (count + 0.5));
    for (int step = 0; step < newton_steps; ++step) {
      const Legendre p = legendre(count, x);
      x -= p.value / p.slope;
    }
    const long double slope = legendre(count, x).slope;
    rule.points.push_back(static_cast<double>((1 + x) / 2));
    rule.weights.push_back(static_cast<double>(1 / ((1 - x * x) * slope * slope)));
  }
  return rule;
}

std::vector<double> lobatto_points(int count) {
  std::vector<double> points = even_points(count);
  const int degree = count - 1;
  for (int i = 1; i < degree; ++i) {
    long double x = -std::cos(std::numbers::pi * i / degree);
    for (int step = 0; step < newton_steps; ++step) {
      const Legendre p = legendre(degree, x);
      x -= p.slope * (1 - x * x) / (2 * x * p.slope - degree * (degree + 1) * p.value);
    }
    points[i] = static_cast<double>((1 + x) / 2);
  }
  return points;
}

std::vector<double> even_points(int count) {
  std::vector<double> points(count);
  for (int i = 1; i < count; ++i) points[i] = static_cast<double>(i) / (count - 1);
  return points;
}

SmallMatrix lagrange_values(std::span<const double> nodes, std::span<const double> points) {
  SmallMatrix matrix = zero_matrix(points.size(), nodes.size());
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.columns; ++j) {
      matrix(i, j) = static_cast<double>(lagrange_product(nodes, j, j, points[i]));
    }
  }
  return matrix;
}

SmallMatrix lagrange_derivatives(std::span<const double> nodes, std::span<const double> points) {
  SmallMatrix matrix = zero_matrix(points.size(), nodes.size());
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.columns; ++j) {
      long double sum = 0;
      for (int k = 0; k < matrix.columns; ++k) {
        if (k == j) continue;
        sum += lagrange_product(nodes, j, k, points[i]) / (static_cast<long double>(nodes[j]) - nodes[k]);
      }
      matrix(i, j) = static_cast<double>(sum);
    }
  }
  return matrix;
}

void apply_tensor_product(std::span<const SmallMatrix* const> matrices, const double* input, double* output) {
  std::array<std::array<double, integer_power(16, 3)>, 2> buffers;
  int outer = 1;
  for (const SmallMatrix* matrix : matrices) outer *= matrix->columns;
  int inner = 1;
  for (std::size_t direction = 0; direction < matrices.size(); ++direction) {
    const SmallMatrix& matrix = *matrices[direction];
    double* result = direction + 1 == matrices.size() ? output : buffers[direction % 2].data();
    outer /= matrix.columns;
    for (int block = 0; block < outer; ++block) {
      for (int row = 0; row < matrix.rows; ++row) {
        for (int i = 0; i < inner; ++i) {
          double sum = 0;
          for (int column = 0; column < matrix.columns; ++column) {
            sum += matrix(row, column) * input[(block * matrix.columns + column) * inner + i];
          }
          result[(block * matrix.rows + row) * inner + i] = sum;
        }
      }
    }
    inner *= matrix.rows;
    input = result;
  }
}

}  // namespace brezza

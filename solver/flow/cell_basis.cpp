#include "solver/flow/cell_basis.hpp"

#include <algorithm>
#include <utility>

namespace brezza {

const std::vector<double>& cell_nodes(int degree) {
  static const auto table = [] {
    std::array<std::vector<double>, highest_snapshot_degree + 1> nodes;
    for (int i = 0; i <= highest_snapshot_degree; ++i) nodes[i] = gauss_legendre(i + 1).points;
    return nodes;
  }();
  return table.at(degree);
}

CellBasis::CellBasis(const CellGeometry& geometry, const Point& reference) {
  const std::vector<double>& nodes = cell_nodes(geometry.degree);
  for (int direction = 0; direction < 3; ++direction) {
    if (direction < geometry.dimension) counts_[direction] = geometry.degree + 1;
    for (int i = 0; i < counts_[direction]; ++i) {
      double value = 1;
      double slope = 0;
      for (int j = 0; j < counts_[direction]; ++j) {
        if (j == i) continue;
        const double scale = 1 / (nodes[i] - nodes[j]);
        slope = (slope * (reference[direction] - nodes[j]) + value) * scale;
        value *= (reference[direction] - nodes[j]) * scale;
      }
      values_[direction][i] = value;
      slopes_[direction][i] = slope;
    }
  }
}

double CellBasis::variation(const double* nodal, int direction) const {
  const auto factors = [&](int axis) -> const auto& {
    return axis == direction ? slopes_[axis] : values_[axis];
  };
  const double first = nodal[0];
  double sum = 0;
  for (int k = 0; k < counts_[2]; ++k) {
    for (int j = 0; j < counts_[1]; ++j) {
      double line = 0;
      for (int i = 0; i < counts_[0]; ++i) line += factors(0)[i] * (*nodal++ - first);
      sum += factors(2)[k] * factors(1)[j] * line;
    }
  }
  return sum;
}

std::vector<double> interpolate_cells(const SmallMatrix& matrix, int dimension,
                                      std::span<const double> values) {
  // Cells go side by side through the passes, so that the innermost loop has a fixed length and vectorises.
  constexpr std::size_t width = 8;
  using Lanes = std::array<double, width>;
  const std::size_t inputs = integer_power(matrix.columns, dimension);
  const std::size_t outputs = integer_power(matrix.rows, dimension);
  const std::size_t cells = values.size() / inputs;
  std::vector<double> result(cells * outputs);
  std::vector<Lanes> from(std::max(inputs, outputs));
  std::vector<Lanes> to(from.size());
  for (std::size_t first = 0; first < cells; first += width) {
    const std::size_t lanes = std::min(width, cells - first);
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double* cell = &values[(first + lane) * inputs];
      for (std::size_t node = 0; node < inputs; ++node) from[node][lane] = cell[node] - cell[0];
    }
    for (int direction = 0; direction < dimension; ++direction) {
      const int inner = integer_power(matrix.rows, direction);
      const int outer = integer_power(matrix.columns, dimension - 1 - direction);
      for (int line = 0; line < outer * matrix.rows; ++line) {
        const int row = line % matrix.rows;
        const Lanes* block = &from[line / matrix.rows * matrix.columns * inner];
        for (int i = 0; i < inner; ++i) {
          Lanes sum{};
          for (int column = 0; column < matrix.columns; ++column) {
            const double weight = matrix(row, column);
            for (std::size_t lane = 0; lane < width; ++lane)
              sum[lane] += weight * block[column * inner + i][lane];
          }
          to[line * inner + i] = sum;
        }
      }
      std::swap(from, to);
    }
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const double base = values[(first + lane) * inputs];
      double* cell = &result[(first + lane) * outputs];
      for (std::size_t node = 0; node < outputs; ++node) cell[node] = base + from[node][lane];
    }
  }
  return result;
}

}  // namespace brezza

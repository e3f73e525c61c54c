#include "solver/diagnostics/nodal_gradients.hpp"

#include <cmath>

#include "solver/flow/cell_basis.hpp"

namespace brezza {
namespace {

/// Gives `reduce` the gradients of `fields` at each node, and returns its results.
template <int dimension, std::size_t count, typename Reduce>
std::vector<double> reduce_gradients(const CellGeometry& geometry,
                                     const std::array<const double*, count>& fields, Reduce reduce) {
  const std::vector<double>& nodes = cell_nodes(geometry.degree);
  const SmallMatrix derivative = lagrange_derivatives(nodes, nodes);
  const int size = derivative.rows;
  std::vector<double> result(geometry.node_count());
  std::array<int, dimension> index{};
  for (std::size_t node = 0; node < result.size(); ++node) {
    std::array<Point, 3> tangents = unit_vectors;
    std::array<Point, count> slopes{};
    int stride = 1;
#pragma GCC unroll 3
    for (int k = 0; k < dimension; ++k, stride *= size) {
      const double* weights = &derivative.entries[index[k] * size];
      const auto differentiate = [&](const double* values) {
        const double* line = values + node - index[k] * stride;
        double sum = 0;
        for (int j = 1; j < size; ++j) sum += weights[j] * (line[j * stride] - line[0]);
        return sum;
      };
#pragma GCC unroll 3
      for (int axis = 0; axis < dimension; ++axis)
        tangents[k][axis] = differentiate(geometry.positions[axis].data());
#pragma GCC unroll 3
      for (std::size_t field = 0; field < count; ++field) slopes[field][k] = differentiate(fields[field]);
    }
    const std::array<Point, 3> inverse = adjugate(tangents);
    const double scale = 1 / dot(inverse[0], tangents[0]);
    std::array<Point, count> gradients{};
#pragma GCC unroll 3
    for (std::size_t field = 0; field < count; ++field) {
#pragma GCC unroll 3
      for (int axis = 0; axis < dimension; ++axis) {
        gradients[field][axis] =
            scale * dot(slopes[field], {inverse[0][axis], inverse[1][axis], inverse[2][axis]});
      }
    }
    result[node] = reduce(gradients);
    for (int k = 0; k < dimension && ++index[k] == size; ++k) index[k] = 0;
  }
  return result;
}

}  // namespace

std::vector<double> gradient_magnitude(const CellGeometry& geometry, const std::vector<double>& nodal) {
  const auto magnitude = [](const std::array<Point, 1>& gradient) {
    return std::sqrt(dot(gradient[0], gradient[0]));
  };
  const std::array<const double*, 1> field{nodal.data()};
  if (geometry.dimension == 1) return reduce_gradients<1>(geometry, field, magnitude);
  if (geometry.dimension == 2) return reduce_gradients<2>(geometry, field, magnitude);
  return reduce_gradients<3>(geometry, field, magnitude);
}

std::vector<double> nodal_vorticity(const Snapshot& snapshot) {
  const CellGeometry& geometry = *snapshot.geometry;
  const auto& [u, v, w] = snapshot.velocity;
  if (geometry.dimension == 1) return std::vector<double>(geometry.node_count());
  if (geometry.dimension == 2) {
    return reduce_gradients<2>(geometry, std::array{u.data(), v.data()},
                               [](const std::array<Point, 2>& g) { return g[1][0] - g[0][1]; });
  }
  return reduce_gradients<3>(geometry, std::array{u.data(), v.data(), w.data()},
                             [](const std::array<Point, 3>& g) {
                               const Point curl{g[2][1] - g[1][2], g[0][2] - g[2][0], g[1][0] - g[0][1]};
                               return std::sqrt(dot(curl, curl));
                             });
}

}  // namespace brezza

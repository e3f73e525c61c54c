#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <random>

#include "solver/flow/records.hpp"
#include "solver/flow/snapshot.hpp"
#include "solver/thermo/gas_parameters.hpp"

namespace brezza::testing {

inline std::shared_ptr<const GasLaw> air() {
  GasParameters parameters;
  parameters.gas_constant = 287;
  parameters.gamma = 1.4;
  return make_gas_law(parameters);
}

/// The unit box in `cells` cells a side, moved by `map`.
inline std::shared_ptr<const CellGeometry> box_geometry(int dimension, int degree, int cells,
                                                        const std::function<Point(const Point&)>& map = {}) {
  auto geometry = std::make_shared<CellGeometry>();
  geometry->dimension = dimension;
  geometry->degree = degree;
  const std::vector<double> nodes = gauss_legendre(degree + 1).points;
  for (int cell = 0; cell < integer_power(cells, dimension); ++cell) {
    geometry->levels.push_back(cell % 3);
    for (int node = 0; node < geometry->nodes_per_cell(); ++node) {
      Point point{};
      for (int k = 0; k < dimension; ++k) {
        const int index = cell / integer_power(cells, k) % cells;
        point[k] = (index + nodes[node / integer_power(degree + 1, k) % (degree + 1)]) / cells;
      }
      if (map) point = map(point);
      for (int k = 0; k < dimension; ++k) geometry->positions[k].push_back(point[k]);
    }
  }
  return geometry;
}

inline Snapshot snapshot_of(const std::shared_ptr<const CellGeometry>& geometry,
                            const std::function<PointValues(const Point&)>& flow,
                            const std::shared_ptr<const GasLaw>& law = air()) {
  Snapshot snapshot;
  snapshot.geometry = geometry;
  snapshot.law = law;
  for (std::size_t node = 0; node < geometry->node_count(); ++node) {
    Point point{};
    for (int k = 0; k < geometry->dimension; ++k) point[k] = geometry->positions[k][node];
    const PointValues values = flow(point);
    snapshot.density.push_back(values.density);
    for (int k = 0; k < geometry->dimension; ++k) snapshot.velocity[k].push_back(values.velocity[k]);
    snapshot.gauge_pressure.push_back(values.gauge_pressure);
    snapshot.background_pressure.push_back(values.pressure - values.gauge_pressure);
    snapshot.temperature.push_back(values.temperature);
  }
  return snapshot;
}

/// Random values at every node, so that any two nodes changing places shows.
inline Snapshot rough_snapshot(const std::shared_ptr<const CellGeometry>& geometry, std::mt19937& random) {
  std::uniform_real_distribution<double> any(1, 1.1);
  return snapshot_of(geometry, [&](const Point&) {
    const double gauge = any(random);
    return PointValues{
        any(random), {any(random), any(random), any(random)}, 1e5 + gauge, gauge, 300 * any(random)};
  });
}

}  // namespace brezza::testing

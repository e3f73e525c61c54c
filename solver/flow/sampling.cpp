#include "solver/flow/sampling.hpp"

#include <cmath>

#include "solver/base/ranks.hpp"
#include "solver/flow/cell_basis.hpp"

namespace brezza {

double interpolate(const CellGeometry& geometry, std::span<const double> nodal, const CellPoint& where) {
  const std::size_t first = static_cast<std::size_t>(where.cell) * geometry.nodes_per_cell();
  return CellBasis(geometry, where.reference).value(&nodal[first]);
}

PointValues sample(const Snapshot& snapshot, const CellPoint& where) {
  const CellGeometry& geometry = *snapshot.geometry;
  const CellBasis basis(geometry, where.reference);
  const std::size_t first = static_cast<std::size_t>(where.cell) * geometry.nodes_per_cell();
  PointValues values;
  values.density = basis.value(&snapshot.density[first]);
  for (int k = 0; k < geometry.dimension; ++k) values.velocity[k] = basis.value(&snapshot.velocity[k][first]);
  values.gauge_pressure = basis.value(&snapshot.gauge_pressure[first]);
  values.pressure = basis.value(&snapshot.background_pressure[first]) + values.gauge_pressure;
  values.temperature = basis.value(&snapshot.temperature[first]);
  for (const ExtraField& field : snapshot.extras) {
    std::vector<double> nodal(&field.values[first], &field.values[first] + geometry.nodes_per_cell());
    for (double& value : nodal) value = field.is_root() ? value * value : value;
    const double value = basis.value(nodal.data());
    values.extras.push_back(field.is_root() ? std::sqrt(std::max(0.0, value)) : value);
  }
  return values;
}

void share_samples(std::vector<PointValues>& samples, std::size_t extras) {
  if (!ranks::are_several()) return;
  std::vector<double*> entries;
  for (PointValues& at : samples) {
    entries.insert(entries.end(), {&at.density, &at.velocity[0], &at.velocity[1], &at.velocity[2],
                                   &at.pressure, &at.gauge_pressure, &at.temperature});
    at.extras.resize(extras);
    for (double& extra : at.extras) entries.push_back(&extra);
  }
  ranks::add_to_each(entries);
}

std::vector<Point> points_between(const Point& from, const Point& to, int count) {
  std::vector<Point> points;
  for (const double fraction : even_points(count)) {
    Point& point = points.emplace_back();
    for (int k = 0; k < 3; ++k) point[k] = std::lerp(from[k], to[k], fraction);
  }
  return points;
}

std::vector<LinePoint> locate_line(const PointLocator& locator, const Point& from, const Point& to,
                                   int count) {
  const double length = std::hypot(to[0] - from[0], to[1] - from[1], to[2] - from[2]);
  const std::vector<double> fractions = even_points(count);
  std::vector<LinePoint> line;
  for (const Point& point : points_between(from, to, count))
    line.push_back({point, fractions[line.size()] * length, locator.locate(point)});
  return line;
}

std::vector<double> resample_evenly(const CellGeometry& geometry, std::span<const double> nodal, int count) {
  return interpolate_cells(lagrange_values(cell_nodes(geometry.degree), even_points(count)),
                           geometry.dimension, nodal);
}

}  // namespace brezza

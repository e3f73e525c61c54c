#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/flow/point_locator.hpp"
#include "solver/flow/records.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// The value, at one place, of a field given at the geometry's nodes.
double interpolate(const CellGeometry& geometry, std::span<const double> nodal, const CellPoint& where);

PointValues sample(const Snapshot& snapshot, const CellPoint& where);

/// Each value is that of the one rank which has claimed its point, and is empty on the others.
void share_samples(std::vector<PointValues>& samples, std::size_t extras);

struct LinePoint {
  Point position{};
  double distance = 0;             ///< from the line's start
  std::optional<CellPoint> where;  ///< empty outside the mesh
};

/// `count` equally spaced points, ends included.
std::vector<Point> points_between(const Point& from, const Point& to, int count);
std::vector<LinePoint> locate_line(const PointLocator& locator, const Point& from, const Point& to,
                                   int count);

/// A field given at the geometry's nodes (or one of its `positions`), on `count` equally spaced points a
/// direction in each cell, faces included: cell after cell, x fastest. `count` is 2 to 16.
std::vector<double> resample_evenly(const CellGeometry& geometry, std::span<const double> nodal, int count);

}  // namespace brezza

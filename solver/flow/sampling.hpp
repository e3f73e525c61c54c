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

struct LinePoint {
  Point position{};
  double distance = 0;             ///< from the line's start
  std::optional<CellPoint> where;  ///< empty outside the mesh
};

/// `count` equally spaced points, ends included.
std::vector<LinePoint> locate_line(const PointLocator& locator, const Point& from, const Point& to,
                                   int count);

/// A field given at the geometry's nodes (or one of its `positions`), on `count` equally spaced points a
/// direction in each cell, faces included: cell after cell, x fastest. `count` is 2 to 16.
std::vector<double> resample_evenly(const CellGeometry& geometry, std::span<const double> nodal, int count);

}  // namespace brezza

#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solver/base/point.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

struct CellPoint {
  int cell = 0;
  Point reference{};  ///< in [0, 1]^dimension
};

/// Finds the cell, straight or curved, that holds a point. Thread-safe.
class PointLocator {
 public:
  explicit PointLocator(std::shared_ptr<const CellGeometry> geometry);

  /// Empty outside the mesh. A point that misses it by less than a hundredth of a cell, as one on a curved
  /// wall may, is moved onto it. A point on a face belongs to the cell nearest the mesh's middle, so that
  /// symmetric flows give symmetric samples.
  std::optional<CellPoint> locate(const Point& point) const;

  struct Claim {
    bool is_inside = false;        ///< the cells of some rank
    std::optional<CellPoint> own;  ///< if that is this one
  };
  /// The same where each rank has a part of the mesh.
  std::vector<Claim> claim(const std::vector<Point>& points) const;

 private:
  struct Box {
    Point lower{};
    Point upper{};
  };

  struct Match;

  Match match(const Point& point, const Box& whole) const;
  void collect(int layer, int index, const Point& point, std::vector<int>& cells) const;

  std::shared_ptr<const CellGeometry> geometry_;
  /// Bounds of each cell, then of each run of eight of those, and so on up to one box.
  std::vector<std::vector<Box>> layers_;
};

}  // namespace brezza

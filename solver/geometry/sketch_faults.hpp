#pragma once

#include <optional>

#include "solver/geometry/sketch.hpp"

namespace brezza {

/// Why a sketch is no domain, and where.
struct SketchFault {
  std::string key;
  std::string message;
  Point place{};
};

/// The first of: corners that coincide, curves that cross or touch, and holes that lie outside the domain.
std::optional<SketchFault> find_fault(const Sketch& sketch);

/// The point of the straight line from `from` to `to` that is nearest to `point`.
Point nearest_on_line(const Point& point, const Point& from, const Point& to);

}  // namespace brezza

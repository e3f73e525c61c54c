#pragma once

#include <cmath>

#include "solver/base/point.hpp"

namespace brezza {

inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// a + factor * b
inline Point add_scaled(const Point& a, double factor, const Point& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

inline double norm(const Point& a) {
  return std::sqrt(dot(a, a));
}

inline Point difference(const Point& a, const Point& b) {
  return add_scaled(a, -1, b);
}

}  // namespace brezza

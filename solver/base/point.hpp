#pragma once

#include <array>

namespace brezza {

/// A position or a vector. Entries beyond the case's dimension are 0.
using Point = std::array<double, 3>;

inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

}  // namespace brezza

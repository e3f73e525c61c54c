#pragma once

#include <algorithm>
#include <limits>

#include "solver/base/simd.hpp"

namespace brezza {

/// The least and the most of some numbers. Its ends are always finite, so that a checkpoint can hold them.
struct Interval {
  static constexpr double endless = std::numeric_limits<double>::max();

  double least = endless;
  double most = -endless;

  bool is_empty() const { return least > most; }
  double width() const { return is_empty() ? 0 : most - least; }
  /// Ignores NaN.
  void include(double value) { include({value, value}); }
  void include(const Interval& other) {
    least = std::min(least, other.least);
    most = std::max(most, other.most);
  }
  void operator+=(const Interval& other) { include(other); }
};

/// The same for each lane.
struct Extremes {
  Real least = broadcast(Interval::endless);
  Real most = broadcast(-Interval::endless);

  void include(Real value) { *this += {value, value}; }
  void operator+=(const Extremes& other) {
    least = min(other.least, least);
    most = max(other.most, most);
  }
  Interval interval() const { return {lane_min(least), lane_max(most)}; }
};

}  // namespace brezza

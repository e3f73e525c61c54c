#pragma once

#include <cmath>
#include <limits>

namespace brezza {

struct ValueAndSlope {
  double value;
  double slope;
};

/// The zero, to round-off, of a function that is negative at `low` and positive at `high`.
/// Newton's method; a step that would leave the bracket is replaced by bisection. It ends with a step below
/// `tolerance` times the root, and leaves about the square of that.
template <typename Function>
double find_root(const Function& function, double low, double high, double guess,
                 double tolerance = 2 * std::numeric_limits<double>::epsilon()) {
  constexpr int newton_limit = 50;
  double x = guess > low && guess < high ? guess : (low + high) / 2;
  for (int iteration = 0; iteration < newton_limit + 100; ++iteration) {
    const ValueAndSlope at = function(x);
    if (at.value == 0) return x;
    (at.value < 0 ? low : high) = x;
    const double next = x - at.value / at.slope;
    if (std::abs(next - x) <= tolerance * std::abs(x)) return next;
    if (high - low <= tolerance * std::abs(x)) return x;
    x = next > low && next < high && iteration < newton_limit ? next : (low + high) / 2;
  }
  return x;
}

}  // namespace brezza

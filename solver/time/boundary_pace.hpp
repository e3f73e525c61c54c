#pragma once

#include "solver/boundaries/boundaries.hpp"

namespace brezza {

/// Finds how long a step may be and still follow boundary values that change with time.
class BoundaryPace {
 public:
  /// Looks over the whole run for the range of each kind of value.
  BoundaryPace(const Boundaries& boundaries, double end);

  /// The longest such step up to `wanted`. At a jump, which no step follows, it is `least`.
  double longest_step(const Boundaries& boundaries, double time, double wanted, double least) const;

 private:
  enum Quantity { velocity, temperature, density, heat_flux, pressure, quantities };
  using Sizes = std::array<double, quantities>;

  static void raise(Sizes& sizes, const OuterState& value, const OuterState& from, const OuterState& to,
                    double share);
  double bend(const Boundaries& boundaries, double time, double span) const;

  double end_;
  Sizes ranges_{};
  mutable std::array<std::vector<OuterState>, 3> samples_;  ///< room, so that steps allocate nothing
};

}  // namespace brezza

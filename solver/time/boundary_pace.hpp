#pragma once

#include "solver/terms/discretisation.hpp"

namespace brezza {

/// Finds how long a step may be and still follow boundary values and sources that change with time.
class BoundaryPace {
 public:
  /// Looks over the whole run for the range of each kind of value.
  BoundaryPace(const Discretisation& domain, double end);

  /// The longest such step up to `wanted`. At a jump, which no step follows, it is `least`.
  double longest_step(const Discretisation& domain, double time, double wanted, double least) const;

 private:
  enum Quantity {
    velocity,
    temperature,
    density,
    heat_flux,
    pressure,
    mass_flux,
    conductance,
    scalars,
    heat,
    force,
    quantities
  };
  using Sizes = std::array<double, quantities>;
  using Sample = std::array<std::vector<double>, quantities>;

  void sample(const Discretisation& domain, double time, Sample& values) const;
  static void raise(Sizes& sizes, const Sample& value, const Sample& from, const Sample& to, double share);
  double bend(const Discretisation& domain, double time, double span) const;

  double end_;
  Sizes ranges_{};
  // Room, so that steps allocate nothing.
  mutable std::array<Sample, 3> samples_;
  mutable std::vector<OuterState> states_;
};

}  // namespace brezza

#pragma once

#include "solver/flow/flow_state.hpp"

namespace brezza {

/// Finds the uniform force that holds the mean velocity at `physics.bulk_velocity`. It is the drag that the
/// last step showed, plus what makes up the shortfall within the next (Benocci and Pinelli 1990).
struct BulkDrive {
  Point drag{};  ///< per unit volume

  Point force(const Domain& domain, const Point& mean_velocity, double density, double step) const {
    Point result{};
    const Point wanted = domain.settings.bulk_velocity.value_or(Point{});
    // In a creeping flow it takes more force to speed up the fluid than its inertia alone would need.
    const double resistance =
        dot(wanted, wanted) > 0 ? std::max(0.0, dot(drag, wanted)) / dot(wanted, wanted) : 0;
    for (int k = 0; k < domain.grid.dimension; ++k) {
      if (domain.settings.mesh.periodic[k])
        result[k] = drag[k] + std::max(density / step, resistance) * (wanted[k] - mean_velocity[k]);
    }
    return result;
  }

  void learn(const Point& force, const Point& before, const Point& after, double density, double step) {
    for (int k = 0; k < 3; ++k) drag[k] = force[k] - density * (after[k] - before[k]) / step;
  }
};

}  // namespace brezza

#pragma once

#include "solver/flow/domain.hpp"

namespace brezza {

/// The weight that the background's pressure does not carry, per unit volume.
class Weight {
 public:
  explicit Weight(const Domain& domain)
      : gravity_(domain.settings.gravity),
        unbalanced_(domain.background.is_hydrostatic() ? domain.background.periodic_gravity() : gravity_) {}

  Real along(int direction, const Domain::Rest& base, Real density_difference) const {
    return gravity_[direction] * density_difference + unbalanced_[direction] * base.density;
  }

  /// Adds it to one component of a batch's rate of momentum.
  template <class Nodal>
  void add(int direction, const Domain::Rest* rest, const Nodal& density_difference, Nodal& rate) const {
    if (gravity_[direction] == 0) return;
    for (std::size_t node = 0; node < rate.size(); ++node)
      rate[node] += along(direction, rest[node], density_difference[node]);
  }

 private:
  Point gravity_;
  Point unbalanced_;
};

}  // namespace brezza

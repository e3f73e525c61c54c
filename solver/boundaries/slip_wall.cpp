#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {
namespace {

/// A plane of symmetry: no flow through it, no shear and no heat.
class SlipWall final : public BoundaryCondition {
 public:
  using BoundaryCondition::BoundaryCondition;

  BoundaryRule rule() const override { return {}; }
  OuterState give(const Site& /*site*/) const override { return {}; }
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_slip_wall(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<SlipWall>(settings, whole);
}

}  // namespace brezza

#include "solver/boundaries/intake.hpp"

namespace brezza {
namespace {

/// The pressure, as long as the flow can feel it. Fluid that flows back comes from rest, so it brings in no
/// more energy than the pressure gives it.
class Outflow final : public BoundaryCondition {
 public:
  using BoundaryCondition::BoundaryCondition;

  BoundaryRule rule() const override { return {.gives_pressure = true}; }

  OuterState give(const Site& site) const override {
    return {.temperature = settings_.state.temperature ? positive_value(settings_.state.temperature, site)
                                                       : site.ambient_temperature,
            .gauge_pressure = given_gauge_pressure(site)};
  }

  Opening follow(const Site& site, const BoundaryRule& /*rule*/, const OuterState& given,
                 const InnerState& inner) const override {
    const double outside = given.gauge_pressure + inner.damping;
    const double backflow = -dot(inner.velocity, site.normal);
    if (backflow <= 0) return {.gauge_pressure = back_pressure(site, inner, outside)};
    return draw_in(law_, site, outside,
                   law_.density(site.inputs.background_pressure + outside, given.temperature), backflow);
  }
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_outflow(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<Outflow>(settings, whole);
}

}  // namespace brezza

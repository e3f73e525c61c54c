#include "solver/boundaries/intake.hpp"

namespace brezza {
namespace {

/// Still fluid outside, whose pressure and temperature are so the total ones of what enters. Fluid that
/// leaves meets that pressure.
class Reservoir final : public BoundaryCondition {
 public:
  using BoundaryCondition::BoundaryCondition;

  BoundaryRule rule() const override { return {.gives_pressure = true}; }

  OuterState give(const Site& site) const override {
    return completed(site, {.temperature = positive_value(settings_.state.temperature, site),
                            .gauge_pressure = given_gauge_pressure(site)});
  }

  Opening follow(const Site& site, const BoundaryRule& /*rule*/, const OuterState& given,
                 const InnerState& inner) const override {
    const double wanted = -dot(inner.velocity, site.normal);
    if (wanted <= 0) return {.gauge_pressure = back_pressure(site, inner, given.gauge_pressure)};
    return draw_in(law_, site, given.gauge_pressure, given.density, wanted);
  }
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_reservoir(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<Reservoir>(settings, whole);
}

}  // namespace brezza

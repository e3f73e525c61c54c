#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {
namespace {

/// A subsonic inflow: the velocity, and the temperature or the density. The pressure comes from inside.
class Inflow final : public BoundaryCondition {
 public:
  using BoundaryCondition::BoundaryCondition;

  BoundaryRule rule() const override {
    return {.gives_flow = true, .gives_velocity = true, .gives_temperature = true};
  }

  OuterState give(const FormulaInputs& inputs, const Point& /*normal*/) const override {
    return {.velocity = given_velocity(inputs),
            .temperature = positive_value(settings_.state.temperature, inputs),
            .density = positive_value(settings_.state.density, inputs)};
  }

  void follow(double pressure, OuterState& outer) const override {
    if (settings_.state.density) {
      outer.temperature = law_.temperature(outer.density, pressure);
    } else {
      outer.density = law_.density(pressure, outer.temperature);
    }
  }
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_inflow(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<Inflow>(settings, whole);
}

}  // namespace brezza

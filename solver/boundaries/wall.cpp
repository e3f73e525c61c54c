#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {
namespace {

/// A solid wall, to which a viscous fluid sticks. It has a temperature or a heat flux, by default none.
class Wall final : public BoundaryCondition {
 public:
  Wall(const BoundarySettings& settings, const Case& whole)
      : BoundaryCondition(settings, whole), sticks_(whole.fluid.is_viscous()) {}

  BoundaryRule rule() const override {
    return {.gives_velocity = sticks_, .gives_temperature = settings_.state.temperature.has_value()};
  }

  OuterState give(const FormulaInputs& inputs, const Point& normal) const override {
    Point velocity = sticks_ ? given_velocity(inputs) : Point{};
    const double through = dot(velocity, normal);
    for (int k = 0; k < dimension_; ++k) velocity[k] -= through * normal[k];  // a wall only slides
    return {.velocity = velocity,
            .temperature = positive_value(settings_.state.temperature, inputs),
            .heat_flux = value(settings_.heat_flux, inputs)};
  }

 private:
  bool sticks_;
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_wall(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<Wall>(settings, whole);
}

}  // namespace brezza

#include "solver/base/text.hpp"
#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {
namespace {

/// A solid wall, to which a viscous fluid sticks. It has a temperature, a heat flux or an ambient
/// temperature behind a resistance; by default no heat passes.
class Wall final : public BoundaryCondition {
 public:
  Wall(const BoundarySettings& settings, const Case& whole)
      : BoundaryCondition(settings, whole), sticks_(whole.fluid.is_viscous()) {}

  BoundaryRule rule() const override {
    return {.gives_velocity = sticks_,
            .gives_temperature = settings_.state.temperature.has_value(),
            .exchanges_heat = settings_.heat_transfer_coefficient.has_value()};
  }

  OuterState give(const Site& site) const override {
    Point velocity = sticks_ ? given_velocity(site) : Point{};
    const double through = dot(velocity, site.normal);
    for (int k = 0; k < dimension_; ++k) velocity[k] -= through * site.normal[k];  // a wall only slides
    const std::optional<Formula>& coefficient = settings_.heat_transfer_coefficient;
    const double conductance = value(coefficient, site);
    if (coefficient && conductance < 0)
      throw InputError(coefficient->origin, "is negative at " + point_text(site.inputs.position, dimension_));
    return {.velocity = velocity,
            .temperature = positive_value(
                coefficient ? settings_.ambient_temperature : settings_.state.temperature, site),
            .heat_flux = value(settings_.heat_flux, site),
            .conductance = conductance};
  }

 private:
  bool sticks_;
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_wall(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<Wall>(settings, whole);
}

}  // namespace brezza

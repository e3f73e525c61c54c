#include "solver/base/vectors.hpp"
#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {
namespace {

/// The velocity or the mass flow, and the temperature or the density. The pressure comes from inside, except
/// where the fluid enters faster than sound.
class Inflow final : public BoundaryCondition {
 public:
  using BoundaryCondition::BoundaryCondition;

  BoundaryRule rule() const override {
    return {.gives_flow = true, .gives_velocity = true, .gives_temperature = true};
  }

  OuterState give(const Site& site) const override {
    return {.velocity = given_velocity(site),
            .temperature = positive_value(settings_.state.temperature, site),
            .density = positive_value(settings_.state.density, site),
            .gauge_pressure = given_gauge_pressure(site),
            .mass_flux = value(settings_.mass_flow, site) / site.whole_area};
  }

  // It is the given state that decides, since a shock that reached the inlet would make any flow subsonic.
  Opening follow(const Site& site, const BoundaryRule& /*rule*/, const OuterState& given,
                 const InnerState& inner) const override {
    Opening subsonic = enter(site, given, inner.gauge_pressure);
    if (given.mass_flux > 0 && given.density == 0) subsonic.admittance = yield(site, subsonic);
    if (-subsonic.speed < 0.05 * inner.sound_speed) return subsonic;
    Opening supersonic = enter(site, given, given.gauge_pressure);
    const double pressure = site.inputs.background_pressure + given.gauge_pressure;
    supersonic.is_supersonic = -supersonic.speed > law_.state_at(supersonic.density, pressure).sound_speed;
    // A mass flow is subsonic at some higher pressure, unless the case insists on its own.
    const bool insists = !settings_.mass_flow || settings_.state.pressure || settings_.state.gauge_pressure ||
                         inner.gauge_pressure <= given.gauge_pressure;
    return supersonic.is_supersonic && insists ? supersonic : subsonic;
  }

 private:
  // A higher pressure packs the same mass flow into less volume: du = -u dp cp / (cv rho c^2). A stage that
  // took the volume from its first guess of the pressure would be unstable in fast flow.
  double yield(const Site& site, const Opening& opening) const {
    const GasState gas =
        law_.state_at(opening.density, site.inputs.background_pressure + opening.gauge_pressure);
    return -opening.speed * gas.cp / (gas.cv * gas.density * gas.sound_speed * gas.sound_speed);
  }

  Opening enter(const Site& site, const OuterState& given, double gauge_pressure) const {
    const double density =
        given.density > 0 ? given.density
                          : law_.density(site.inputs.background_pressure + gauge_pressure, given.temperature);
    const Point velocity = add_scaled(given.velocity, -given.mass_flux / density, site.normal);
    return {.gauge_pressure = gauge_pressure,
            .speed = dot(velocity, site.normal),
            .velocity = velocity,
            .density = density,
            .entering_gauge_pressure = gauge_pressure,
            .temperature = given.temperature};
  }
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_inflow(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<Inflow>(settings, whole);
}

}  // namespace brezza

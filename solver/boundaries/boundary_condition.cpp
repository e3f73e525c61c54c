#include "solver/boundaries/boundary_condition.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {

std::unique_ptr<BoundaryCondition> make_boundary_condition(const BoundarySettings& settings,
                                                           const Case& whole) {
  // In the order of BoundaryType.
  constexpr std::array factories{make_wall,    make_slip_wall, make_inflow,
                                 make_outflow, make_reservoir, make_far_field};
  return factories.at(static_cast<std::size_t>(settings.type))(settings, whole);
}

std::vector<const Formula*> BoundaryCondition::formulas() const {
  std::vector<const Formula*> formulas;
  const StateSettings& state = settings_.state;
  for (const auto* formula :
       {&state.density, &state.temperature, &state.pressure, &state.gauge_pressure, &settings_.heat_flux,
        &settings_.mass_flow, &settings_.heat_transfer_coefficient, &settings_.ambient_temperature}) {
    if (formula->has_value()) formulas.push_back(&formula->value());
  }
  for (int k = 0; state.velocity && k < 3; ++k) formulas.push_back(&(*state.velocity)[k]);
  return formulas;
}

bool BoundaryCondition::depends_on_time() const {
  return std::ranges::any_of(formulas(), &Formula::depends_on_time);
}

bool BoundaryCondition::scalars_depend_on_time() const {
  return std::ranges::any_of(settings_.scalars,
                             [](const auto& entry) { return entry.second.depends_on_time(); });
}

double BoundaryCondition::value(const std::optional<Formula>& formula, const Site& site) const {
  return formula ? checked_value(*formula, site.inputs, dimension_) : 0;
}

double BoundaryCondition::positive_value(const std::optional<Formula>& formula, const Site& site) const {
  return formula ? checked_value(*formula, site.inputs, dimension_, true) : 0;
}

Point BoundaryCondition::given_velocity(const Site& site) const {
  Point velocity{};
  for (int k = 0; settings_.state.velocity && k < dimension_; ++k)
    velocity[k] = checked_value((*settings_.state.velocity)[k], site.inputs, dimension_);
  return velocity;
}

double BoundaryCondition::given_gauge_pressure(const Site& site) const {
  const StateSettings& state = settings_.state;
  const std::optional<Formula>& formula = state.pressure ? state.pressure : state.gauge_pressure;
  if (!formula) return site.initial_gauge_pressure;
  const double gauge = value(formula, site) - (state.pressure ? site.inputs.background_pressure : 0);
  if (!law_.allows_pressure(gauge + site.inputs.background_pressure))
    throw InputError(formula->origin, "gives a pressure that is not positive at " +
                                          point_text(site.inputs.position, dimension_));
  return gauge;
}

OuterState BoundaryCondition::completed(const Site& site, OuterState outer) const {
  const double pressure = site.inputs.background_pressure + outer.gauge_pressure;
  if (outer.density > 0) {
    outer.temperature = law_.temperature(outer.density, pressure);
  } else {
    outer.density = law_.density(pressure, outer.temperature);
  }
  if (law_.state_at(outer.density, pressure).sound_speed > 0) return outer;
  const std::optional<Formula>& culprit =
      settings_.state.density ? settings_.state.density : settings_.state.temperature;
  const std::string reason = law_.objection(outer.density, pressure, outer.temperature);
  throw InputError(culprit ? culprit->origin : Origin{},
                   "impossible state at " + point_text(site.inputs.position, dimension_) + " (" +
                       state_text(outer.density, pressure, outer.temperature) +
                       "): " + (reason.empty() ? "the gas law has no such state" : reason));
}

// No expansion that runs upstream can take the fluid below its sonic pressure. This estimate of it is that of
// a diatomic gas at rest, and exact at the speed of sound.
double BoundaryCondition::back_pressure(const Site& site, const InnerState& inner, double outside) const {
  const double shortfall = inner.sound_speed - dot(inner.velocity, site.normal);
  if (shortfall <= 0) return inner.gauge_pressure;
  const double linear_drop = inner.density * inner.sound_speed * shortfall / 1.1;
  const double pressure = site.inputs.background_pressure + inner.gauge_pressure;
  if (inner.gauge_pressure - outside < 0.5 * std::min(linear_drop, pressure) || pressure <= 0) return outside;
  return std::max(outside, inner.gauge_pressure + pressure * std::expm1(-linear_drop / pressure));
}

}  // namespace brezza

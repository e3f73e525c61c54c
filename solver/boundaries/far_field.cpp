#include "solver/base/vectors.hpp"
#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {
namespace {

/// A free stream. Sound leaves without an echo where p - p_out = rho c (u_n - u_out), so no wave comes in.
///
/// At a low Mach number that law all but fixes u_n. This suits the side from which the stream comes, but on
/// the others it would hold back a wake or a plume. Those are given the pressure, unless the flow is sound.
class FarField final : public BoundaryCondition {
 public:
  using BoundaryCondition::BoundaryCondition;

  BoundaryRule rule() const override { return {.gives_pressure = true}; }

  bool chooses_rules() const override { return true; }

  BoundaryRule rule_at(const Site& site, const OuterState& given, bool is_loud) const override {
    constexpr double slow_mach = 0.05;
    const double speed = norm(given.velocity);
    const double sound_speed =
        law_.state_at(given.density, site.inputs.background_pressure + given.gauge_pressure).sound_speed;
    const bool faces_stream = -dot(given.velocity, site.normal) > 0.1 * speed;
    return is_loud || faces_stream || speed > slow_mach * sound_speed
               ? BoundaryRule{.gives_flow = true, .absorbs = true}
               : rule();
  }

  OuterState give(const Site& site) const override {
    return completed(site, {.velocity = given_velocity(site),
                            .temperature = positive_value(settings_.state.temperature, site),
                            .density = positive_value(settings_.state.density, site),
                            .gauge_pressure = given_gauge_pressure(site)});
  }

  Opening follow(const Site& site, const BoundaryRule& rule, const OuterState& given,
                 const InnerState& inner) const override {
    const double outer_speed = dot(given.velocity, site.normal);
    const double inner_speed = dot(inner.velocity, site.normal);
    const double sound_speed =
        law_.state_at(given.density, site.inputs.background_pressure + given.gauge_pressure).sound_speed;
    Opening opening{.gauge_pressure = given.gauge_pressure,
                    .speed = outer_speed,
                    .velocity = given.velocity,
                    .density = given.density,
                    .entering_gauge_pressure = given.gauge_pressure};
    opening.is_supersonic = -outer_speed > sound_speed;
    if (opening.is_supersonic) return opening;
    if (!rule.absorbs)
      return inner_speed < 0 ? opening
                             : Opening{.gauge_pressure = back_pressure(site, inner, given.gauge_pressure)};

    opening.admittance = 1 / (inner.density * inner.sound_speed);
    if (inner_speed > inner.sound_speed)
      return {.gauge_pressure = inner.gauge_pressure, .speed = inner_speed, .admittance = opening.admittance};
    const double excess = inner.gauge_pressure - given.gauge_pressure;
    if (outer_speed + opening.admittance * excess >= 0)
      return {.gauge_pressure = given.gauge_pressure, .speed = outer_speed, .admittance = opening.admittance};
    // Entering fluid has passed through the leaving wave, which keeps p / rho^gamma.
    const double pressure = site.inputs.background_pressure + given.gauge_pressure;
    const double strain = excess / (given.density * sound_speed * sound_speed);
    opening.density *= law_.allows_tension() || excess == 0
                           ? 1 + strain
                           : std::exp(strain * std::log1p(excess / pressure) * pressure / excess);
    opening.velocity = add_scaled(given.velocity, opening.admittance * excess, site.normal);
    opening.entering_gauge_pressure = inner.gauge_pressure;
    return opening;
  }
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_far_field(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<FarField>(settings, whole);
}

}  // namespace brezza

#include "solver/diagnostics/set_up.hpp"

#include "solver/base/text.hpp"
#include "solver/base/vectors.hpp"
#include "solver/case/toml_tree.hpp"
#include "solver/diagnostics/derived_fields.hpp"

namespace brezza {
namespace {

std::string key_of(const Discretisation& domain, int boundary) {
  return child_key("boundary", domain.boundaries.names()[boundary]);
}

void check_scalar_names(const Case& settings) {
  for (const ScalarSettings& scalar : settings.scalars) {
    const std::string& name = scalar.name;
    if (is_built_in_field(name) || name == "velocity" || name == "x" || name == "y" || name == "z" ||
        name.starts_with("mean_") || name.starts_with("rms_") || name.ends_with("mass_flow") ||
        name.ends_with("heat_flow"))
      throw InputError(settings.origin("scalar." + name),
                       "the results use this name for something else: choose another");
  }
}

// Where an inflow lets fluid out it prescribes what only the flow inside can know, and nothing holds the
// pressure. That can work for an exact solution, but not for the wake of a body.
std::optional<std::string> check_inflow_all_round(const Discretisation& domain) {
  const Boundaries& boundaries = domain.boundaries;
  const auto& periodic = domain.settings.mesh.periodic;
  if (boundaries.any(&BoundaryRule::gives_pressure) || boundaries.opening_depends_on_time() ||
      std::ranges::count(periodic, true) > 0)
    return {};
  for (int boundary = 0; boundary < std::ssize(boundaries.names()); ++boundary) {
    std::array<double, 2> flows{};  // leaving and entering
    for (const Boundaries::Place& place : boundaries.places(boundary)) {
      const double flow = boundaries.point(place.slot, place.point).volume_flow[place.lane];
      flows[flow < 0 ? 1 : 0] += std::abs(flow);
    }
    ranks::add_each(flows);
    if (flows[0] <= 0.1 * flows[1]) continue;
    const bool enters_elsewhere = std::ranges::count(domain.settings.boundaries, BoundaryType::inflow,
                                                     [](const auto& entry) { return entry.second.type; }) > 1;
    const std::string fault =
        "fluid leaves through this inflow, and no boundary gives the pressure. For a free stream, set type = "
        "\"far-field\" and give its pressure; for an exit, set type = \"outflow\"";
    if (flows[1] > 0.1 * flows[0] && !enters_elsewhere && boundaries.any(&BoundaryRule::is_solid))
      throw InputError(domain.settings.origin(key_of(domain, boundary) + ".type"), fault);
    if (flows[1] > 0 || enters_elsewhere) return key_of(domain, boundary) + ": " + fault + ".";
  }
  return {};
}

std::optional<std::string> check_level_pressure(const Discretisation& domain, const Measures& measures,
                                                int boundary) {
  const BoundaryCondition& condition = domain.boundaries.condition(boundary);
  if (!condition.rule().gives_pressure) return {};
  Interval potential;
  Interval pressure;
  for (const Boundaries::Place& place : domain.boundaries.places(boundary)) {
    potential.include(domain.background.potential(place.site.inputs.position));
    pressure.include(place.site.inputs.background_pressure + place.given.gauge_pressure);
  }
  potential = ranks::total(potential);
  pressure = ranks::total(pressure);
  const double jet = std::sqrt(2 * potential.width());
  const double speed = std::max(measures.speed, domain.boundaries.extremes().speed);
  const bool is_tilted = potential.width() > 1e-9 * norm(domain.settings.gravity) * domain.grid.length();
  if (!is_tilted || pressure.width() > 1e-3 * measures.density[0] * potential.width() || jet < 0.1 * speed)
    return {};
  return key_of(domain, boundary) +
         " has the same pressure at every height, but the fluid's weight makes the pressure inside rise with "
         "depth. That drives a jet of up to " +
         short_text(jet, 2) +
         " m/s out at the bottom. Give gauge_pressure instead, with a [background] that has a temperature.";
}

}  // namespace

std::vector<std::string> check_set_up(const Discretisation& domain, const Measures& measures) {
  check_scalar_names(domain.settings);
  std::vector<std::string> warnings;
  if (auto warning = check_inflow_all_round(domain)) warnings.push_back(std::move(*warning));
  for (int boundary = 0; boundary < std::ssize(domain.boundaries.names()); ++boundary) {
    if (auto warning = check_level_pressure(domain, measures, boundary))
      warnings.push_back(std::move(*warning));
    const BoundarySettings& settings = domain.boundaries.condition(boundary).settings();
    if (!domain.boundaries.condition(boundary).rule().is_solid() &&
        ranks::all(domain.boundaries.places(boundary).empty()) && settings.type != BoundaryType::far_field)
      throw InputError(domain.settings.origin(key_of(domain, boundary) + ".type"),
                       "this side is the axis, through which nothing can pass");
  }
  return warnings;
}

// Fluid that only flows in and out again, or fills a vessel that cools, is no cause for doubt.
std::optional<std::string> feeding_warning(const Discretisation& domain,
                                           const std::vector<double>& fed_masses, double mass) {
  double passed = 0;
  for (const double fed : fed_masses) passed += std::max(0.0, -fed);
  for (int boundary = 0; boundary < std::ssize(fed_masses); ++boundary) {
    const double fed = fed_masses[boundary];
    if (domain.boundaries.condition(boundary).settings().type != BoundaryType::outflow ||
        std::min(fed, passed) < 0.05 * mass || fed < 0.5 * passed ||
        domain.boundaries.opening_depends_on_time())
      continue;
    return key_of(domain, boundary) +
           " is an outflow, but it feeds the domain. Its pressure then counts as a total one, and what "
           "enters takes " +
           (domain.boundaries.condition(boundary).settings().state.temperature
                ? "its"
                : "the initial or background") +
           " temperature. If that is meant, set type = \"reservoir\" and give the temperature.";
  }
  return {};
}

// A normal shock raises the pressure by less than rho (u^2 - c^2).
std::optional<std::string> ignored_pressure_warning(const Discretisation& domain) {
  for (int boundary = 0; boundary < std::ssize(domain.boundaries.names()); ++boundary) {
    const std::vector<Boundaries::Place>& places = domain.boundaries.places(boundary);
    if (!domain.boundaries.condition(boundary).rule().gives_pressure || ranks::all(places.empty())) continue;
    const bool is_ignored = std::ranges::all_of(places, [](const Boundaries::Place& place) {
      const InnerState& inner = place.inner;
      const double speed = dot(inner.velocity, place.site.normal);
      return speed > inner.sound_speed &&
             place.given.gauge_pressure - inner.gauge_pressure >
                 inner.density * (speed * speed - inner.sound_speed * inner.sound_speed);
    });
    if (ranks::all(is_ignored)) {
      return key_of(domain, boundary) +
             ": the flow leaves faster than sound, so it ignores this pressure, although that is high enough "
             "to push a shock inside. To find that shock, start from rest at this pressure.";
    }
  }
  return {};
}

}  // namespace brezza

#include "solver/diagnostics/coefficients.hpp"

#include "solver/base/vectors.hpp"
#include "solver/diagnostics/rig.hpp"

namespace brezza {
namespace {

struct Properties {
  GasState state;
  double viscosity = 0;
  double conductivity = 0;
};

Properties properties_at(const FluidSettings& fluid, double pressure, double temperature) {
  Properties found{fluid.law->state(fluid.law->density(pressure, temperature), temperature)};
  const FormulaInputs inputs{
      .temperature = temperature, .density = found.state.density, .pressure = pressure};
  found.viscosity = Formula(fluid.viscosity)(inputs);
  found.conductivity = fluid.conductivity ? Formula(*fluid.conductivity)(inputs)
                                          : found.viscosity * found.state.cp / fluid.prandtl;
  return found;
}

/// The openings through which most enters and most leaves.
struct Passage {
  const BoundaryLoad* inlet = nullptr;
  const BoundaryLoad* outlet = nullptr;
};

std::optional<Passage> find_passage(const Boundaries& boundaries, const std::vector<BoundaryLoad>& loads) {
  if (loads.empty()) return {};
  for (int boundary = 0; boundary < std::ssize(loads); ++boundary) {
    if (boundaries.condition(boundary).settings().type == BoundaryType::far_field) return {};
  }
  const auto [inlet, outlet] = std::ranges::minmax_element(loads, {}, &BoundaryLoad::mass_flow);
  if (!(inlet->mass_flow < 0 && outlet->mass_flow > 0)) return {};
  return Passage{&*inlet, &*outlet};
}

/// The temperature that a wall gives its heat to, or takes it from.
std::optional<double> facing_temperature(const Discretisation& domain, const Rig& rig, int boundary,
                                         const std::vector<BoundaryLoad>& loads) {
  const BoundaryLoad& wall = loads[boundary];
  const std::optional<Passage> passage = find_passage(domain.boundaries, loads);
  const auto openings =
      std::ranges::count_if(loads, [](const BoundaryLoad& load) { return load.enthalpy_flow.has_value(); });
  if (passage && openings == 2 && rig.stream().inlet >= 0 && !rig.extent(boundary).is_body) {
    const double entering = passage->inlet->bulk_temperature.value_or(0);
    const double leaving = passage->outlet->bulk_temperature.value_or(0);
    if (!domain.boundaries.condition(boundary).rule().gives_temperature) return (entering + leaving) / 2;
    // The logarithmic mean, which is lost in the errors once the fluid has reached the wall's temperature.
    const double ratio = (wall.mean_temperature - leaving) / (wall.mean_temperature - entering);
    if (ratio >= 1 - 1e-9) return entering;
    if (!(ratio > 1e-3)) return {};
    return wall.mean_temperature - (wall.mean_temperature - entering) * (ratio - 1) / std::log(ratio);
  }
  if (rig.stream().temperature > 0) return rig.stream().temperature;
  const BoundaryLoad other =
      std::ranges::min(loads, {}, [&](const BoundaryLoad& load) { return load.heat_flow * wall.heat_flow; });
  const bool is_exchange = other.heat_flow * wall.heat_flow < 0 && !other.enthalpy_flow;
  return is_exchange ? std::optional(other.mean_temperature) : std::nullopt;
}

void add_nusselt(const Discretisation& domain, const Rig& rig, int boundary, Summary& summary) {
  BoundaryLoad& wall = summary.boundaries[boundary];
  const BoundaryCondition& condition = domain.boundaries.condition(boundary);
  const std::optional<Formula>& flux = condition.settings().heat_flux;
  if (!condition.rule().holds_temperature() && (!flux || flux->is_zero())) return;
  const std::optional<double> facing = facing_temperature(domain, rig, boundary, summary.boundaries);
  if (!facing) return;
  const double difference = wall.mean_temperature - *facing;
  const double conductivity =
      properties_at(domain.settings.fluid, wall.mean_pressure, *facing + difference / 2).conductivity;
  const double nusselt = -wall.heat_flow / wall.area * summary.reference.length / (conductivity * difference);
  if (!(nusselt > 0 && std::isfinite(nusselt) && std::abs(difference) > 1e-9 * *facing)) return;
  wall.nusselt = nusselt;
  wall.temperature_difference = std::abs(difference);
}

void add_forces(const Discretisation& domain, const Rig& rig, int boundary, Summary& summary) {
  const ReferenceScales& reference = summary.reference;
  const ReferenceSettings& given = domain.settings.reference;
  const Rig::Extent& extent = rig.extent(boundary);
  const bool is_wanted = extent.is_body || (!rig.has_body() && (given.length || given.area) &&
                                            domain.boundaries.condition(boundary).rule().gives_velocity);
  if (!is_wanted || (rig.stream().speed == 0 && !given.speed)) return;
  BoundaryLoad& load = summary.boundaries[boundary];
  const double scale = reference.density * std::pow(reference.speed, 2) * reference.area / 2;
  const Point& along = rig.stream().direction;
  load.drag_coefficient = dot(load.force, along) / scale;
  if (extent.is_body && !extent.is_halved && !domain.grid.axisymmetric && std::abs(along[2]) < 0.7)
    load.lift_coefficient = cross(along, load.force)[2] / std::hypot(along[0], along[1]) / scale;
}

}  // namespace

void add_coefficients(const Discretisation& domain, const Measures& measures, Summary& summary) {
  const Rig rig(domain, measures, summary.time, summary.boundaries);
  summary.reference = rig.reference(std::max(measures.speed, domain.boundaries.extremes().speed));
  for (int boundary = 0; boundary < std::ssize(summary.boundaries); ++boundary) {
    if (!domain.boundaries.condition(boundary).rule().is_solid() || summary.boundaries[boundary].area == 0)
      continue;
    add_forces(domain, rig, boundary, summary);
    add_nusselt(domain, rig, boundary, summary);
  }
  if (const std::optional<Passage> passage = find_passage(domain.boundaries, summary.boundaries))
    summary.pressure_drop = passage->inlet->mean_pressure - passage->outlet->mean_pressure;
}

std::optional<double> rayleigh_number(const Case& settings, const Measures& measures, const Range& walls,
                                      double length) {
  const bool has_hot_wall = std::ranges::any_of(settings.boundaries, [](const auto& entry) {
    return entry.second.type == BoundaryType::wall && entry.second.state.temperature;
  });
  if (!has_hot_wall || norm(settings.gravity) == 0) return {};
  const double fluid = (measures.temperature[0] + measures.temperature[1]) / 2;
  const Range span =
      walls[1] > walls[0] ? walls : Range{std::min(walls[0], fluid), std::max(walls[0], fluid)};
  const double pressure = (measures.pressure[0] + measures.pressure[1]) / 2;
  const double mean = (span[0] + span[1]) / 2;
  const auto [state, viscosity, conductivity] = properties_at(settings.fluid, pressure, mean);
  const GasLaw& law = *settings.fluid.law;
  const double step = 1e-4 * mean;
  const double expansion =
      (law.density(pressure, mean - step) - law.density(pressure, mean + step)) / (2 * step * state.density);
  const double rayleigh = norm(settings.gravity) * std::abs(expansion) * (span[1] - span[0]) *
                          std::pow(length, 3) * std::pow(state.density, 2) * state.cp /
                          (viscosity * conductivity);
  return rayleigh > 0 && std::isfinite(rayleigh) ? std::optional(rayleigh) : std::nullopt;
}

}  // namespace brezza

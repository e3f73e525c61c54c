#include "solver/steady/flow_scales.hpp"

#include "solver/base/vectors.hpp"

namespace brezza {

Interval given_pressures(const Boundaries& boundaries) {
  Interval pressures;
  for (int boundary = 0; boundary < std::ssize(boundaries.names()); ++boundary) {
    if (!boundaries.condition(boundary).rule().gives_pressure) continue;
    for (const Boundaries::Place& place : boundaries.places(boundary))
      pressures.include(place.given.gauge_pressure - place.rest_gauge_pressure);
  }
  return pressures;
}

Drive estimate_drive(Discretisation& domain, const SteadyRates& rates, const FlowState& flow,
                     const Measures& measures) {
  const Grid& grid = domain.grid;
  const Boundaries& boundaries = domain.boundaries;
  const double width = grid.least_extent();
  const double density = measures.density[1];
  const double enthalpy = std::abs(rates.enthalpy()[0][0]);
  const double expansivity = rates.heat_capacity()[0][0] / (rates.gas().density[0][0] * enthalpy);

  // The largest heat and force of the sources.
  Field sourced = domain.make_state();
  domain.sources.add_heat(steady_time, FlowView::of(domain, flow.state.data()), sourced.data());
  domain.sources.add_rates(Sources::Form::pressure, steady_time, FlowView::of(domain, flow.state.data()),
                           sourced.data());
  double heat = 0;
  double force = 0;
  for (std::size_t index = 0; index < sourced.size(); ++index) {
    const int component = static_cast<int>(index / grid.nodes % domain.layout.components());
    double& largest = component == domain.layout.pressure() ? heat : force;
    if (component != Layout::density) largest = std::max(largest, lane_max(abs(sourced[index])));
  }

  Interval temperatures = boundaries.extremes().temperature;
  temperatures.include({measures.temperature[0], measures.temperature[1]});
  double variation =
      std::abs(expansivity) * (temperatures.width() - (measures.temperature[1] - measures.temperature[0]));
  for (int boundary = 0; boundary < std::ssize(boundaries.names()); ++boundary) {
    for (const Boundaries::Place& place : boundaries.places(boundary)) {
      if (place.given.density > 0)
        variation = std::max(
            {variation, place.given.density / density - 1, 1 - place.given.density / measures.density[0]});
    }
  }
  const double given =
      std::max(boundaries.extremes().speed, norm(domain.settings.bulk_velocity.value_or(Point{})));
  const Interval& fluxes = boundaries.extremes().heat_flux;
  const double flux = heat * width + (fluxes.is_empty() ? 0 : std::max(fluxes.most, -fluxes.least));
  if (flux > 0)
    variation = std::max(variation, flux / (density * enthalpy * (given + 8 * measures.diffusivity / width)));
  variation = std::min(variation, 1.0);

  double pull = force / density + measures.acceleration;
  for (int k = 0; k < grid.dimension; ++k)
    pull += std::abs(domain.settings.gravity[k]) * (domain.settings.mesh.periodic[k] ? 1 : variation);
  const double head = given_pressures(boundaries).width() / density + pull * grid.length();
  const double creeping = head * width * width / (8 * measures.kinematic_viscosity * grid.length());
  const double driven = head > 0 ? std::min({std::sqrt(2 * head), creeping, measures.sound_speed[1]}) : 0;
  return {std::max({given, driven, variation * measures.diffusivity / width}), variation};
}

// Finite differences of a smaller change of density would drown in the gas law's round-off.
Scales find_scales(const Discretisation& domain, const Measures& measures, const Drive& drive,
                   double least_speed) {
  constexpr double least_variation = 1e-3;
  const double creep =
      0.01 * std::max(measures.kinematic_viscosity, measures.diffusivity) / domain.grid.length();
  const double speed = std::max({measures.speed, domain.boundaries.extremes().speed, least_speed, creep,
                                 1e-12 * measures.sound_speed[0]});
  const double variation =
      std::max({measures.density_variation * domain.grid.volume() / measures.mass, drive.variation,
                std::pow(speed / measures.sound_speed[0], 2), least_variation});
  return {speed, std::min(variation, 1.0)};
}

}  // namespace brezza

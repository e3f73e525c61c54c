#include "solver/flow/domain.hpp"

#include "solver/dg/gradient.hpp"

namespace brezza {

Domain::Domain(const Case& settings, std::unique_ptr<Grid> owned_grid, const Background& background,
               const Transport& transport, PhaseTimes& times)
    : grid_(std::move(owned_grid)),
      settings(settings),
      law(*settings.fluid.law),
      background(background),
      transport(transport),
      grid(*grid_),
      times(times),
      components(grid.dimension + 2),
      diffusive(settings.fluid.is_viscous() || settings.fluid.conducts()),
      has_gravity(dot(settings.gravity, settings.gravity) > 0),
      pressure_penalty(settings.numerics.pressure_penalty.value_or(settings.numerics.paper ? 0 : 0.25)),
      boundaries(settings, grid, background),
      pipeline(grid.exchange, grid.batches, grid.batch_weight()),
      shift(grid.make_field()),
      capacity(grid.make_field()),
      acoustic_enthalpy(grid.make_field()),
      rest_stride_(background.is_uniform() && !has_gravity ? 0 : grid.nodes),
      scratch_(grid.batches * (2 * grid.dimension + 4) * 2 * grid.dimension * grid.face_points) {
  for (Field* field :
       {&properties.density, &properties.temperature, &properties.viscosity, &properties.conductivity,
        &properties.heat_capacity, &properties.response, &properties.enthalpy}) {
    *field = grid.make_field(diffusive ? 1 : 0);
  }
  for (int k = 0; k < grid.dimension; ++k) {
    unbalanced_gravity_[k] =
        background.is_hydrostatic() ? background.periodic_gravity()[k] : settings.gravity[k];
  }

  const std::size_t batches = rest_stride_ == 0 ? 1 : grid.batches;
  rest_ = Buffer<Rest>(batches * grid.nodes);
  if (background.is_hydrostatic() && !settings.background->isentropic && !settings.numerics.paper) {
    stratification = grid.make_field(grid.dimension + 1);
  }
  GasBatch gas(law, grid.nodes);
  for (std::size_t batch = 0; batch < batches; ++batch) {
    Rest* base = &rest_[batch * grid.nodes];
    for (int lane = 0; lane < lanes; ++lane) {
      FormulaInputs values;
      double last_potential = std::nan("");
      for (int node = 0; node < grid.nodes; ++node) {
        const Point position = grid.position(grid.cell_at(batch, lane), node);
        const double potential = background.potential(position);
        if (potential != last_potential || !background.is_hydrostatic()) values = background.at(position);
        last_potential = potential;
        gas.density[node][lane] = values.background_density;
        gas.pressure[node][lane] = values.background_pressure;
        base[node].potential[lane] = potential;
      }
    }
    gas.evaluate();
    for (int node = 0; node < grid.nodes; ++node) {
      base[node].density = gas.density[node];
      base[node].pressure = gas.pressure[node];
      // The mean of two sound states need not be one; any offset then serves.
      base[node].energy = gas.temperature[node] > 0 ? gas.energy[node] : Real{};
      if (!stratification.empty())
        stratification[batch * (grid.dimension + 1) * grid.nodes + node] =
            gas.enthalpy(node) + base[node].potential;
    }
  }
  if (!stratification.empty()) fill_gradient(grid, stratification, face_scratch(0));
}

void Domain::find_pressure(std::size_t batch, const Real* state, Real* pressure, GasBatch& gas) const {
  const Rest* base = rest(batch);
  const Real* energy = state + (components - 1) * grid.nodes;
  for (int node = 0; node < grid.nodes; ++node) {
    gas.density[node] = base[node].density + state[node];
    gas.pressure[node] = base[node].pressure + pressure[node];
    gas.energy[node] = base[node].energy + (energy[node] - kinetic_energy(state, gas.density[node], node) -
                                            state[node] * base[node].potential);
  }
  gas.find_pressure();
  for (int node = 0; node < grid.nodes; ++node) {
    const auto at_rest = (state[node] == 0) & (gas.energy[node] == base[node].energy);
    pressure[node] = at_rest ? Real{} : gas.pressure[node] - base[node].pressure;
  }
}

void Domain::find_pressure(const Field& state, Field& pressure) const {
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    GasBatch gas(law, grid.nodes);
    find_pressure(batch, &state[batch * components * grid.nodes], &pressure[batch * grid.nodes], gas);
  });
}

}  // namespace brezza

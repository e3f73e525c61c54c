#include "solver/flow/domain.hpp"

#include "solver/base/parallel.hpp"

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
      layout{grid.dimension},
      diffusive(settings.fluid.is_viscous() || settings.fluid.conducts() ||
                !settings.source.heat.value_or(0).is_zero()),
      has_gravity(dot(settings.gravity, settings.gravity) > 0),
      stratification(grid.make_field(background.is_uniform() ? 0 : strata)),
      rest_stride_(background.is_uniform() && !has_gravity ? 0 : grid.nodes) {
  if (background.column() == Background::Column::from_initial_layers)
    shown_pressure_ = background.at({}).background_pressure;
  ranks::together([this] { find_rest(); });
}

void Domain::find_rest() {
  const std::size_t batches = rest_stride_ == 0 ? 1 : grid.batches;
  rest_ = Buffer<Rest>(batches * grid.nodes);
  GasBatch gas(law, grid.nodes);
  GasBatch::Values compressed;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    Rest* base = &rest_[batch * grid.nodes];
    for (int lane = 0; lane < lanes; ++lane) {
      Background::Rest values;
      double last_potential = std::nan("");
      for (int node = 0; node < grid.nodes; ++node) {
        const Point position = grid.position(grid.cell_at(batch, lane), node);
        const double potential = background.potential(position);
        if (potential != last_potential || !background.is_hydrostatic())
          values = background.rest(background.at(position));
        last_potential = potential;
        gas.density[node][lane] = values.density;
        gas.pressure[node][lane] = values.pressure;
        compressed[node][lane] = values.compression;
        base[node].potential[lane] = potential;
      }
    }
    gas.evaluate();
    for (int node = 0; node < grid.nodes; ++node) {
      base[node].density = gas.density[node];
      base[node].pressure = gas.pressure[node];
      // The mean of two sound states need not be one; any offset then serves.
      base[node].energy = gas.temperature[node] > 0 ? gas.energy[node] : Real{};
      if (stratification.empty()) continue;
      Real* stratum = &stratification[batch * strata * grid.nodes + node];
      stratum[layering * grid.nodes] = gas.density[node] - compressed[node];
      stratum[compression * grid.nodes] = compressed[node];
      stratum[sound_speed_squared * grid.nodes] = gas.sound_speed_squared(node);
    }
  }
}

void Domain::set_pressure_level(double level) {
  if (level == pressure_level_) return;
  if (first_pressure_.empty()) {
    first_pressure_ = Field(rest_.size());
    for (std::size_t i = 0; i < rest_.size(); ++i) first_pressure_[i] = rest_[i].pressure;
  }
  pressure_level_ = level;
  parallel_for(rest_.size(), 2, [=, this](std::size_t i) { rest_[i].pressure = first_pressure_[i] + level; });
}

void Domain::find_pressure(std::size_t batch, const Real* conserved, Real* pressure, GasBatch& gas) const {
  const Rest* base = rest(batch);
  const Real* energy = conserved + layout.energy() * grid.nodes;
  for (int node = 0; node < grid.nodes; ++node) {
    gas.density[node] = base[node].density + conserved[node];
    gas.pressure[node] = base[node].pressure + pressure[node];
    gas.energy[node] =
        base[node].energy + (energy[node] - kinetic_energy(conserved, gas.density[node], node) -
                             conserved[node] * base[node].potential);
  }
  gas.find_pressure();
  for (int node = 0; node < grid.nodes; ++node) {
    const auto at_rest = (conserved[node] == 0) & (gas.energy[node] == base[node].energy);
    pressure[node] = at_rest ? broadcast(-pressure_level_) : gas.pressure[node] - base[node].pressure;
  }
}

void Domain::find_pressure(const Field& conserved, Field& pressure) const {
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    GasBatch gas(law, grid.nodes);
    find_pressure(batch, part(conserved.data(), batch, 0), &pressure[batch * grid.nodes], gas);
  });
}

}  // namespace brezza

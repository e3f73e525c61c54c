#include "solver/flow/flow_state.hpp"

#include "solver/base/parallel.hpp"
#include "solver/flow/given_state.hpp"
#include "solver/flow/sampling.hpp"

namespace brezza {
namespace {

std::shared_ptr<Snapshot> empty_snapshot(const Domain& domain, std::size_t nodes) {
  auto snapshot = std::make_shared<Snapshot>();
  snapshot->law = domain.settings.fluid.law;
  for (auto* values : {&snapshot->density, &snapshot->gauge_pressure, &snapshot->background_pressure,
                       &snapshot->temperature}) {
    values->resize(nodes);
  }
  for (int k = 0; k < domain.grid.dimension; ++k) snapshot->velocity[k].resize(nodes);
  return snapshot;
}

// Copies lanes `first` to `end` of a batch to the snapshot's cells from `cell` on.
void copy_lanes(const Domain& domain, const FlowState& flow, std::size_t batch, int first, int end,
                std::size_t cell, Snapshot& snapshot) {
  const int nodes = domain.grid.nodes;
  const Real* state = &flow.state[batch * domain.components * nodes];
  const Real* pressure = &flow.pressure[batch * nodes];
  GasBatch gas(domain.law, nodes);
  domain.evaluate_gas(batch, state, pressure, gas);
  for (int node = 0; node < nodes; ++node) {
    const auto copy = [&](Real values, std::vector<double>& target) {
      for (int lane = first; lane < end; ++lane) target[(cell + lane - first) * nodes + node] = values[lane];
    };
    copy(gas.density[node], snapshot.density);
    copy(pressure[node], snapshot.gauge_pressure);
    copy(domain.rest(batch)[node].pressure, snapshot.background_pressure);
    copy(gas.temperature[node], snapshot.temperature);
    for (int k = 0; k < domain.grid.dimension; ++k)
      copy(state[(1 + k) * nodes + node] / gas.density[node], snapshot.velocity[k]);
  }
}

}  // namespace

FlowState initial_flow(const Domain& domain) {
  const Grid& grid = domain.grid;
  const int nodes = grid.nodes;
  FlowState flow{domain.make_state(), grid.make_field()};
  GasBatch gas(domain.law, nodes);
  for (std::size_t batch = 0; batch < grid.batches; ++batch) {
    Real* state = &flow.state[batch * domain.components * nodes];
    Real* pressure = &flow.pressure[batch * nodes];
    for (int lane = 0; lane < lanes; ++lane) {
      for (int node = 0; node < nodes; ++node) {
        const FormulaInputs inputs = domain.background.at(grid.position(grid.cell_at(batch, lane), node));
        const GivenState given = given_state(domain.settings.initial, domain.law, inputs, grid.dimension);
        state[node][lane] = given.density - inputs.background_density;
        for (int k = 0; k < grid.dimension; ++k)
          state[(1 + k) * nodes + node][lane] = given.density * given.velocity[k];
        pressure[node][lane] = given.gauge_pressure;
      }
    }
    domain.evaluate_gas(batch, state, pressure, gas);
    for (int node = 0; node < nodes; ++node)
      state[(domain.components - 1) * nodes + node] = domain.stored_energy(batch, state, gas, node);
  }
  return flow;
}

std::shared_ptr<Snapshot> make_snapshot(const Domain& domain, const FlowState& flow) {
  const Grid& grid = domain.grid;
  auto snapshot = empty_snapshot(domain, grid.node_count());
  snapshot->geometry = grid.geometry();
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    const int cells = std::min(lanes, grid.cell_count() - static_cast<int>(batch) * lanes);
    copy_lanes(domain, flow, batch, 0, cells, batch * lanes, *snapshot);
  });
  return snapshot;
}

PointValues sample_flow(const Domain& domain, const FlowState& flow, const CellPoint& where) {
  const auto cell = empty_snapshot(domain, domain.grid.nodes);
  cell->geometry = domain.grid.geometry();
  copy_lanes(domain, flow, where.cell / lanes, where.cell % lanes, where.cell % lanes + 1, 0, *cell);
  return sample(*cell, {0, where.reference});
}

}  // namespace brezza

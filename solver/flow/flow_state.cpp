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

/// The initial density difference, velocity and pressure at one cell's nodes. The paper interpolates them
/// from the Lobatto points, which shows in its errors at degree 1; so its preset does too, in cells where
/// that is safe.
class InitialCell {
 public:
  explicit InitialCell(const Domain& domain) : domain_(domain), grid_(domain.grid) {
    const std::vector<double> gauss = gauss_legendre(grid_.degree + 1).points;
    std::vector<double> lobatto = lobatto_points(grid_.degree + 1);
    for (double& point : lobatto) point += (0.5 - point) * 1e-9;  // a jump on a face stays there
    to_lobatto_ = lagrange_values(gauss, lobatto);
    from_lobatto_ = lagrange_values(lobatto, gauss);
  }

  void evaluate(int cell) {
    Positions positions;
    for (int k = 0; k < grid_.dimension; ++k) {
      std::copy_n(&grid_.geometry()->positions[k][static_cast<std::size_t>(cell) * grid_.nodes], grid_.nodes,
                  positions[k].begin());
    }
    sample(positions, values);
    if (!domain_.settings.numerics.paper) return;
    for (int k = 0; k < grid_.dimension; ++k) apply(to_lobatto_, positions[k]);
    Values interpolated{};
    sample(positions, interpolated);
    for (LeafShape::Values& component : interpolated) apply(from_lobatto_, component);
    for (int node = 0; node < grid_.nodes; ++node) {
      const Domain::Rest& rest = domain_.rest(cell / lanes)[node];
      const auto is_close = [&](int component, double background) {
        return std::abs(interpolated[component][node] - values[component][node]) <=
               0.1 * std::abs(background + values[component][node]);
      };
      if (!is_close(0, rest.density[cell % lanes]) || !is_close(4, rest.pressure[cell % lanes])) return;
    }
    values = interpolated;
  }

  using Values = std::array<LeafShape::Values, 5>;
  Values values{};

 private:
  using Positions = std::array<LeafShape::Values, 3>;

  void sample(const Positions& positions, Values& result) const {
    for (int node = 0; node < grid_.nodes; ++node) {
      Point position{};
      for (int k = 0; k < grid_.dimension; ++k) position[k] = positions[k][node];
      const FormulaInputs inputs = domain_.background.at(position);
      const GivenState given = given_state(domain_.settings.initial, domain_.law, inputs, grid_.dimension);
      result[0][node] = given.density - inputs.background_density;
      for (int k = 0; k < 3; ++k) result[1 + k][node] = given.velocity[k];
      result[4][node] = given.gauge_pressure;
    }
  }

  void apply(const SmallMatrix& matrix, LeafShape::Values& nodal) const {
    const LeafShape::Values input = nodal;
    const std::array matrices{&matrix, &matrix, &matrix};
    apply_tensor_product(std::span(matrices.data(), grid_.dimension), input.data(), nodal.data());
  }

  const Domain& domain_;
  const Grid& grid_;
  SmallMatrix to_lobatto_;
  SmallMatrix from_lobatto_;
};

}  // namespace

FlowState initial_flow(const Domain& domain) {
  const Grid& grid = domain.grid;
  const int nodes = grid.nodes;
  FlowState flow{domain.make_state(), grid.make_field()};
  GasBatch gas(domain.law, nodes);
  InitialCell cell(domain);
  for (std::size_t batch = 0; batch < grid.batches; ++batch) {
    Real* state = &flow.state[batch * domain.components * nodes];
    Real* pressure = &flow.pressure[batch * nodes];
    for (int lane = 0; lane < lanes; ++lane) {
      cell.evaluate(grid.cell_at(batch, lane));
      for (int node = 0; node < nodes; ++node) {
        for (int component = 0; component <= grid.dimension; ++component)
          state[component * nodes + node][lane] = cell.values[component][node];
        pressure[node][lane] = cell.values.back()[node];
      }
    }
    domain.evaluate_gas(batch, state, pressure, gas);
    for (int node = 0; node < nodes; ++node) {
      for (int k = 1; k <= grid.dimension; ++k) state[k * nodes + node] *= gas.density[node];
      state[(domain.components - 1) * nodes + node] = domain.stored_energy(batch, state, gas, node);
    }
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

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
  for (const ScalarSettings& scalar : domain.settings.scalars)
    snapshot->extras.push_back({scalar.name, std::vector<double>(nodes)});
  return snapshot;
}

// Copies lanes `first` to `end` of a batch to the snapshot's cells from `cell` on.
void copy_lanes(const Domain& domain, const FlowState& flow, std::size_t batch, int first, int end,
                std::size_t cell, Snapshot& snapshot) {
  const int nodes = domain.grid.nodes;
  const Real* state = domain.part(flow.state.data(), batch, 0);
  const Real* pressure = domain.part(flow.state.data(), batch, domain.layout.pressure());
  GasBatch gas(domain.law, nodes);
  domain.evaluate_gas(batch, state, pressure, gas);
  for (int node = 0; node < nodes; ++node) {
    const auto copy = [&](Real values, std::vector<double>& target) {
      for (int lane = first; lane < end; ++lane) target[(cell + lane - first) * nodes + node] = values[lane];
    };
    copy(gas.density[node], snapshot.density);
    const Domain::Rest& rest = domain.rest(batch)[node];
    copy(pressure[node] + domain.gauge_offset(rest), snapshot.gauge_pressure);
    copy(rest.pressure - domain.gauge_offset(rest), snapshot.background_pressure);
    copy(gas.temperature[node], snapshot.temperature);
    for (int k = 0; k < domain.grid.dimension; ++k)
      copy(state[Layout::momentum(k) * nodes + node] / gas.density[node], snapshot.velocity[k]);
    for (std::size_t i = 0; i < flow.scalars.size(); ++i)
      copy(flow.scalars[i][batch * nodes + node], snapshot.extras[i].values);
  }
}

/// Adds a uniform velocity along the periodic directions, so that the mean is this one.
void shift_to(const Domain& domain, const Point& wanted, Field& state) {
  const Point mean = mean_velocity(domain, state);
  const std::size_t nodes = domain.grid.nodes;
  for (int k = 0; k < domain.grid.dimension; ++k) {
    if (!domain.settings.mesh.periodic[k]) continue;
    for_each_node(domain, [&](std::size_t index, std::size_t entry) {
      state[entry + Layout::momentum(k) * nodes] +=
          (wanted[k] - mean[k]) * (domain.rest(index / nodes)[index % nodes].density + state[entry]);
    });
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
      if (!is_close(Layout::density, rest.density[cell % lanes]) ||
          !is_close(domain_.layout.pressure(), rest.pressure[cell % lanes]))
        return;
    }
    values = interpolated;
  }

  using Values = std::array<LeafShape::Values, most_components>;
  Values values{};

 private:
  using Positions = std::array<LeafShape::Values, 3>;

  void sample(const Positions& positions, Values& result) const {
    for (int node = 0; node < grid_.nodes; ++node) {
      Point position{};
      for (int k = 0; k < grid_.dimension; ++k) position[k] = positions[k][node];
      const FormulaInputs inputs = domain_.background.at(position);
      const GivenState given = given_state(domain_.settings.initial, domain_.law, inputs, grid_.dimension);
      const Background::Rest rest = domain_.background.rest(inputs);
      result[Layout::density][node] = given.density - rest.density;
      for (int k = 0; k < grid_.dimension; ++k) result[Layout::momentum(k)][node] = given.velocity[k];
      result[domain_.layout.pressure()][node] = given.gauge_pressure - rest.gauge_pressure;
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

void convert(const Domain& domain, const FlowState& from, ConservedFlow& to) {
  const int nodes = domain.grid.nodes;
  const int last = domain.layout.pressure();
  parallel_for(domain.grid.batches, domain.grid.batch_weight(), [&](std::size_t batch) {
    const Real* flow = domain.part(from.state.data(), batch, 0);
    Real* energy = std::copy_n(flow, last * nodes, domain.part(to.state.data(), batch, 0));
    std::copy_n(flow + last * nodes, nodes, &to.pressure[batch * nodes]);
    if (!from.energy.empty()) {
      std::copy_n(&from.energy[batch * nodes], nodes, energy);
      return;
    }
    GasBatch gas(domain.law, nodes);
    domain.evaluate_gas(batch, from.state.data(), gas);
    for (int node = 0; node < nodes; ++node) energy[node] = domain.stored_energy(batch, flow, gas, node);
  });
}

void convert(const Domain& domain, const ConservedFlow& from, FlowState& to) {
  const int nodes = domain.grid.nodes;
  const int last = domain.layout.pressure();
  if (to.energy.empty()) to.energy = domain.grid.make_field();
  parallel_for(domain.grid.batches, domain.grid.batch_weight(), [&](std::size_t batch) {
    const Real* flow = domain.part(from.state.data(), batch, 0);
    Real* pressure = std::copy_n(flow, last * nodes, domain.part(to.state.data(), batch, 0));
    std::copy_n(&from.pressure[batch * nodes], nodes, pressure);
    std::copy_n(flow + last * nodes, nodes, &to.energy[batch * nodes]);
  });
}

FlowState initial_flow(const Domain& domain) {
  const Grid& grid = domain.grid;
  const int nodes = grid.nodes;
  FlowState flow{domain.make_state(), {}};
  InitialCell cell(domain);
  const auto fill = [&](std::size_t batch) {
    Real* state = domain.part(flow.state.data(), batch, 0);
    for (int lane = 0; lane < lanes; ++lane) {
      cell.evaluate(grid.cell_at(batch, lane));
      for (int component = 0; component < domain.layout.components(); ++component) {
        for (int node = 0; node < nodes; ++node)
          state[component * nodes + node][lane] = cell.values[component][node];
      }
    }
    for (int k = 0; k < grid.dimension; ++k) {
      for (int node = 0; node < nodes; ++node)
        state[Layout::momentum(k) * nodes + node] *= domain.rest(batch)[node].density + state[node];
    }
  };
  ranks::together([&] {
    for (std::size_t batch = 0; batch < grid.batches; ++batch) fill(batch);
  });
  if (domain.settings.bulk_velocity) shift_to(domain, *domain.settings.bulk_velocity, flow.state);
  return flow;
}

Point mean_velocity(const Domain& domain, const Field& state) {
  const Grid& grid = domain.grid;
  const auto sums =
      parallel_sum<Sums<3>>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Sums<3>& sum) {
        const Real* flow = domain.part(state.data(), batch, 0);
        for (int node = 0; node < grid.nodes; ++node) {
          const Real share =
              grid.volume(batch, node) / (grid.volume() * (domain.rest(batch)[node].density + flow[node]));
          for (int k = 0; k < grid.dimension; ++k)
            sum.values[k] += share * flow[Layout::momentum(k) * grid.nodes + node];
        }
      });
  return {lane_sum(sums.values[0]), lane_sum(sums.values[1]), lane_sum(sums.values[2])};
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

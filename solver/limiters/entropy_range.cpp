#include "solver/limiters/entropy_range.hpp"

#include "solver/base/parallel.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

struct ExtremeCells {
  Interval entropy;
  int least_cell = 0;
  int most_cell = 0;

  void operator+=(const ExtremeCells& other) {
    if (other.entropy.least < entropy.least) least_cell = other.least_cell;
    if (other.entropy.most > entropy.most) most_cell = other.most_cell;
    entropy.include(other.entropy);
  }
};

ExtremeCells find_extremes(const Domain& domain, const FlowState& flow) {
  const Grid& grid = domain.grid;
  return own_sum<ExtremeCells>(
      grid.batches, grid.batch_weight(), [&](std::size_t batch, ExtremeCells& found) {
        GasBatch gas(domain.law, grid.nodes);
        domain.evaluate_gas(batch, flow.state.data(), gas);
        for (int lane = 0; lane < lanes; ++lane) {
          ExtremeCells own{{}, grid.cell_at(batch, lane), grid.cell_at(batch, lane)};
          for (int node = 0; node < grid.nodes; ++node)
            own.entropy.include(
                domain.law.state_at(gas.density[node][lane], gas.pressure[node][lane]).entropy);
          found += own;
        }
      });
}

void include_initial_cell(const Domain& domain, int cell, Interval& entropy) {
  const Grid& grid = domain.grid;
  const SmallMatrix to_lattice =
      lagrange_values(gauss_legendre(grid.degree + 1).points, even_points(max_points));
  const std::array matrices{&to_lattice, &to_lattice, &to_lattice};
  std::array<LeafShape::Values, 3> lattice{};
  for (int k = 0; k < grid.dimension; ++k) {
    apply_tensor_product(std::span(matrices.data(), grid.dimension),
                         &grid.geometry()->positions[k][static_cast<std::size_t>(cell) * grid.nodes],
                         lattice[k].data());
  }
  for (int point = 0; point < integer_power(max_points, grid.dimension); ++point) {
    const FormulaInputs inputs =
        domain.background.at({lattice[0][point], lattice[1][point], lattice[2][point]});
    const GivenState given = given_state(domain.settings.initial, domain.law, inputs, grid.dimension);
    entropy.include(
        domain.law.state_at(given.density, inputs.background_pressure + given.gauge_pressure).entropy);
  }
}

}  // namespace

Interval entropy_range(const Domain& domain, const FlowState& flow) {
  return ranks::total(find_extremes(domain, flow).entropy);
}

Interval initial_entropy_range(const Domain& domain, const FlowState& flow) {
  ExtremeCells extremes = find_extremes(domain, flow);
  const std::array cells{std::pair{ranks::with_most(-extremes.entropy.least), extremes.least_cell},
                         std::pair{ranks::with_most(extremes.entropy.most), extremes.most_cell}};
  for (const auto& [rank, cell] : cells) {
    try {
      if (rank == domain.grid.rank) include_initial_cell(domain, cell, extremes.entropy);
    } catch (const InputError&) {
      // A formula has to hold only at the nodes.
    }
  }
  return ranks::total(extremes.entropy);
}

}  // namespace brezza

#include "solver/flow/troubled_cells.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

void find_means(const Domain& domain, std::size_t batch, const Real* state, TroubledCells::Cell& cell) {
  const Grid& grid = domain.grid;
  cell = TroubledCells::Cell();
  Real volume{};
  Domain::Rest rest{};
  for (int node = 0; node < grid.nodes; ++node) {
    const Real weight = grid.node_weight(node) * grid.jacobian(batch, node);
    const Domain::Rest& base = domain.rest(batch)[node];
    volume += weight;
    rest = {rest.density + weight * base.density, rest.pressure + weight * base.pressure,
            rest.energy + weight * base.energy, rest.potential + weight * base.potential};
    for (int component = 0; component < domain.components; ++component)
      cell.mean[component] += weight * state[component * grid.nodes + node];
  }
  for (Real& mean : cell.mean) mean /= volume;
  cell.rest_density = rest.density / volume;

  GasBatch gas(domain.law, 1);
  gas.density[0] = cell.rest_density + cell.mean[0];
  gas.pressure[0] = rest.pressure / volume;
  gas.energy[0] = (rest.energy - cell.mean[0] * rest.potential) / volume + cell.mean[domain.components - 1];
  for (int k = 1; k <= grid.dimension; ++k)
    gas.energy[0] -= 0.5 * cell.mean[k] * cell.mean[k] / gas.density[0];
  gas.find_pressure();
  gas.evaluate();
  cell.sound_speed = sqrt(gas.sound_speed_squared(0));
  cell.energy_by_pressure = gas.energy_by_pressure[0];
  cell.energy_by_density = gas.energy_by_density[0] + rest.potential / volume;
}

// `jumps` holds the components of one face point, `stride` apart.
void add_jump(int dimension, const Real* jumps, int stride, TroubledCells::Cell& cell) {
  const Real volume = 1 / (cell.rest_density + cell.mean[0]);
  Real energy = jumps[(dimension + 1) * stride] - cell.energy_by_density * jumps[0];
  for (int k = 1; k <= dimension; ++k) {
    const Real velocity = cell.mean[k] * volume;
    energy -= velocity * (jumps[k * stride] - 0.5 * velocity * jumps[0]);
    cell.acoustic_jump =
        max(abs(jumps[k * stride] - velocity * jumps[0]) * volume / cell.sound_speed, cell.acoustic_jump);
  }
  const Real pressure =
      abs(energy) * volume / (cell.energy_by_pressure * cell.sound_speed * cell.sound_speed);
  cell.acoustic_jump = max(pressure, cell.acoustic_jump);
  cell.entropy_jump = max(abs(jumps[0]) * volume, cell.entropy_jump);
}

// `jumps` holds [component][face][point].
void measure_jumps(const Domain& domain, std::size_t batch, Real* jumps, TroubledCells::Cell& cell) {
  const Grid& grid = domain.grid;
  const int stride = 2 * grid.dimension * grid.face_points;
  // At a boundary only a slip wall's mirror image makes a jump: that of the normal momentum.
  for (std::size_t index = grid.exchange.first_slot(batch); index < grid.exchange.end_slot(batch); ++index) {
    const Boundaries::Slot& slot = domain.boundaries.slot(index);
    for (int point = 0; point < grid.face_points; ++point) {
      Real* jump = jumps + grid.exchange.slots()[index].face * grid.face_points + point;
      const std::array<Real, 3>& normal = domain.boundaries.point(index, point).normal;
      Real outward{};
      for (int k = 0; k < grid.dimension; ++k) outward += jump[(1 + k) * stride] * normal[k];
      for (int component = 0; component < domain.components; ++component)
        jump[component * stride] *= 1 - slot.present;
      for (int k = 0; k < grid.dimension; ++k)
        jump[(1 + k) * stride] += 2 * (slot.present - slot.inflow - slot.outflow) * outward * normal[k];
    }
  }
  for (int entry = 0; entry < stride; ++entry) {
    const Grid::FaceShape& shape = grid.face_shape(batch, entry / grid.face_points);
    cell.density_jumps += grid.face_weight(entry % grid.face_points) * shape.penalty / shape.inverse_width *
                          jumps[entry] * jumps[entry];
    add_jump(grid.dimension, jumps + entry, stride, cell);
  }
}

}  // namespace

void TroubledCells::find(Domain& domain, const Field& state) {
  const Grid& grid = domain.grid;
  Real* published = domain.face_scratch(0);
  with_element(grid, [&]<class E>(E) {
    constexpr int components = E::dimension + 2;
    using Published = std::array<typename E::Faces, components>;
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      const auto& own = block_at<std::array<typename E::Nodal, components>>(state.data(), batch);
      find_means(domain, batch, own[0].data(), batches[batch]);
      for (int component = 0; component < components; ++component)
        E::trace(own[component], block_at<Published>(published, batch)[component]);
    });
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      std::array<Real, components * E::faces * E::face_points> jumps;
      grid.exchange.gather<E, components, 0>(batch, published, &block_at<typename E::Faces>(jumps.data(), 0));
      for (std::size_t i = 0; i < jumps.size(); ++i)
        jumps[i] = published[batch * jumps.size() + i] - jumps[i];
      measure_jumps(domain, batch, jumps.data(), batches[batch]);
    });
  });
}

}  // namespace brezza

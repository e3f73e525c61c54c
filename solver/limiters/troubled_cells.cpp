#include "solver/limiters/troubled_cells.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

void find_means(const Domain& domain, std::size_t batch, const Real* state, TroubledCells::Form form,
                TroubledCells::Cell& cell) {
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
    for (int component = 0; component < domain.layout.components(); ++component)
      cell.mean[component] += weight * state[component * grid.nodes + node];
  }
  for (Real& mean : cell.mean) mean /= volume;
  cell.rest_density = rest.density / volume;

  GasBatch gas(domain.law, 1);
  gas.density[0] = cell.rest_density + cell.mean[0];
  gas.pressure[0] = rest.pressure / volume;
  if (form == TroubledCells::Form::pressure) {
    gas.pressure[0] += cell.mean[domain.layout.pressure()];
  } else {
    gas.energy[0] =
        (rest.energy - cell.mean[0] * rest.potential) / volume + cell.mean[domain.layout.energy()];
    for (int k = 1; k <= grid.dimension; ++k)
      gas.energy[0] -= 0.5 * cell.mean[k] * cell.mean[k] / gas.density[0];
    gas.find_pressure();
  }
  gas.evaluate();
  cell.sound_speed = sqrt(gas.sound_speed_squared(0));
  cell.energy_by_pressure = gas.energy_by_pressure[0];
  cell.energy_by_density = gas.energy_by_density[0] + rest.potential / volume;
}

// A smooth solution's jumps fall as h^(r + 1), so on a coarse mesh a larger one is allowed.
Real jump_threshold(const Domain& domain, std::size_t batch) {
  if (const auto& given = domain.settings.numerics.limiter_threshold) return broadcast(*given);
  const Real root = sqrt(domain.grid.shape(batch).diameter / domain.grid.length());
  Real coarse = 2 * root * root;
  for (int power = 0; power < domain.grid.degree; ++power) coarse *= root;
  return min(max(coarse, broadcast(2e-3)), broadcast(0.05));
}

// `jumps` holds the components of one face point, `stride` apart.
void add_jump(int dimension, TroubledCells::Form form, const Real* jumps, int stride,
              TroubledCells::Cell& cell) {
  const Real volume = 1 / (cell.rest_density + cell.mean[0]);
  const Real last = jumps[Layout{dimension}.energy() * stride];
  Real energy = last - cell.energy_by_density * jumps[0];
  for (int k = 1; k <= dimension; ++k) {
    const Real velocity = cell.mean[k] * volume;
    energy -= velocity * (jumps[k * stride] - 0.5 * velocity * jumps[0]);
    cell.velocity_jump =
        max(abs(jumps[k * stride] - velocity * jumps[0]) * volume / cell.sound_speed, cell.velocity_jump);
  }
  const Real pressure = form == TroubledCells::Form::pressure ? last : energy / cell.energy_by_pressure;
  cell.pressure_jump =
      max(abs(pressure) * volume / (cell.sound_speed * cell.sound_speed), cell.pressure_jump);
  cell.entropy_jump = max(abs(jumps[0]) * volume, cell.entropy_jump);
}

// `jumps` holds [component][face][point].
void measure_jumps(const Discretisation& domain, std::size_t batch, TroubledCells::Form form, Real* jumps,
                   TroubledCells::Cell& cell) {
  const Grid& grid = domain.grid;
  const int stride = 2 * grid.dimension * grid.face_points;
  // At a boundary only a slip wall's mirror image makes a jump: that of the normal momentum.
  for (std::size_t index = grid.exchange.first_slot(batch); index < grid.exchange.end_slot(batch); ++index) {
    const Boundaries::Slot& slot = domain.boundaries.slot(index);
    for (int point = 0; point < grid.face_points; ++point) {
      Real* jump = jumps + grid.exchange.slots()[index].face * grid.face_points + point;
      const std::array<Real, 3>& normal = domain.boundaries.point(index, point).normal;
      Real outward{};
      for (int k = 0; k < grid.dimension; ++k) outward += jump[Layout::momentum(k) * stride] * normal[k];
      for (int component = 0; component < domain.layout.components(); ++component)
        jump[component * stride] *= 1 - slot.present;
      for (int k = 0; k < grid.dimension; ++k)
        jump[Layout::momentum(k) * stride] += 2 * slot.solid * outward * normal[k];
    }
  }
  for (int entry = 0; entry < stride; ++entry) {
    const Grid::FaceShape& shape = grid.face_shape(batch, entry / grid.face_points);
    cell.density_jumps += grid.face_weight(entry % grid.face_points) * shape.penalty / shape.inverse_width *
                          jumps[entry] * jumps[entry];
    add_jump(grid.dimension, form, jumps + entry, stride, cell);
  }
}

// After Ducros et al. (1999): across a shock the divergence far exceeds the vorticity. Both include the
// jumps.
template <class E>
Real is_vortical(const Domain& domain, std::size_t batch, const StateBlock<E>& state,
                 const typename E::Faces* jumps, const TroubledCells::Cell& cell) {
  std::array<typename E::Vector, E::dimension> gradient;
  const Real density = cell.rest_density + cell.mean[Layout::density];
  for (int i = 0; i < E::dimension; ++i) {
    typename E::Nodal velocity;
    typename E::Faces change;
    for (int node = 0; node < E::nodes; ++node)
      velocity[node] = state.momentum[i][node] / (domain.rest(batch)[node].density + state.density[node]);
    const Real mean = cell.mean[Layout::momentum(i)] / density;
    for (int face = 0; face < E::faces; ++face) {
      for (int point = 0; point < E::face_points; ++point)
        change[face][point] =
            (mean * jumps[Layout::density][face][point] - jumps[Layout::momentum(i)][face][point]) /
            (2 * density);
    }
    E::gradient(velocity, gradient[i]);
    const Metric<E> metric(domain.grid, batch);
    metric.lift_gradient(change, gradient[i]);
    metric.to_gradient(gradient[i]);
  }
  Real expansion{};
  Real rotation{};
  for (int node = 0; node < E::nodes; ++node) {
    Real divergence{};
    for (int i = 0; i < E::dimension; ++i) {
      divergence += gradient[i][i][node];
      for (int j = 0; j < i; ++j) {
        const Real curl = gradient[i][j][node] - gradient[j][i][node];
        rotation += domain.grid.node_weight(node) * curl * curl;
      }
    }
    expansion += domain.grid.node_weight(node) * divergence * divergence;
  }
  const Real slightest = cell.threshold * cell.sound_speed / domain.grid.shape(batch).diameter;
  return rotation > 0.5 * expansion + slightest * slightest ? broadcast(1) : Real{};
}

}  // namespace

void TroubledCells::find(const Field& state, Form form) {
  const PhaseTimes::Scope scope(domain_.times, Work::limiter);
  const Grid& grid = domain_.grid;
  Real* published = domain_.first_round.data();
  with_element(grid, [&]<class E>(E) {
    constexpr int components = Layout{E::dimension}.components();
    using Published = std::array<typename E::Faces, components>;
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      const auto& own = block_at<std::array<typename E::Nodal, components>>(state.data(), batch);
      find_means(domain_, batch, own[0].data(), form, batches_[batch]);
      for (int component = 0; component < components; ++component)
        E::trace(own[component], block_at<Published>(published, batch)[component]);
    });
    grid.exchange.share<E, components>(published);
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      Cell& cell = batches_[batch];
      std::array<Real, components * E::faces * E::face_points> jumps;
      auto* faces = &block_at<typename E::Faces>(jumps.data(), 0);
      grid.exchange.gather<E, components, 0>(batch, published, faces);
      grid.turned_faces.turn<E>(batch, faces + Layout::momentum(0));
      for (std::size_t i = 0; i < jumps.size(); ++i)
        jumps[i] = published[batch * jumps.size() + i] - jumps[i];
      measure_jumps(domain_, batch, form, jumps.data(), cell);
      cell.threshold = jump_threshold(domain_, batch);
      if (E::dimension > 1 && lane_max(max(cell.entropy_jump, cell.acoustic_jump()) - cell.threshold) > 0)
        cell.vortical =
            is_vortical<E>(domain_, batch, block_at<StateBlock<E>>(state.data(), batch), faces, cell);
    });
  });
}

std::optional<Point> TroubledCells::find_shock(const Field& state, Proof proof) {
  find(state, Form::pressure);
  const Grid& grid = domain_.grid;
  const PeakCell strongest =
      parallel_sum<PeakCell>(grid.batches, grid.batch_weight(), [&](std::size_t batch, PeakCell& peak) {
        const Cell& cell = batches_[batch];
        const Real jump =
            proof == Proof::either_jump ? cell.acoustic_jump() : min(cell.pressure_jump, cell.velocity_jump);
        peak.look(grid, batch, (1 - cell.vortical) * jump - cell.threshold);
      });
  return strongest.value > 0 ? std::optional(strongest.centre(grid)) : std::nullopt;
}

}  // namespace brezza

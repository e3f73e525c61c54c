#include "solver/limiters/slope_limiter.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

using Components = std::array<double, most_components>;

double minmod(double a, double b, double c) {
  return std::max(0.0, std::min({a, b, c})) + std::min(0.0, std::max({a, b, c}));
}

/// The characteristic waves of a general gas along a normal, about a cell's mean state.
class Waves {
 public:
  Waves(const TroubledCells::Cell& cell, int lane, int dimension, const Point& normal)
      : dimension_(dimension),
        normal_(normal),
        sound_speed_(cell.sound_speed[lane]),
        by_pressure_(cell.energy_by_pressure[lane]),
        by_density_(cell.energy_by_density[lane]) {
    for (int k = 0; k < dimension; ++k)
      velocity_[k] = cell.mean[Layout::momentum(k)][lane] / (cell.rest_density[lane] + cell.mean[0][lane]);
    by_density_ += 0.5 * dot(velocity_, velocity_);
  }

  /// Entries 0 to 2 are the sound, entropy and sound waves; 3 to 5 the shear vector. All are changes of
  /// density.
  using Strengths = std::array<double, 6>;

  Strengths split(const Components& change) const {
    Point slip{};  // rho du
    for (int k = 0; k < dimension_; ++k) slip[k] = change[Layout::momentum(k)] - velocity_[k] * change[0];
    const double pressure =
        (change[Layout{dimension_}.energy()] - by_density_ * change[0] - dot(velocity_, slip)) / by_pressure_;
    const double compression = pressure / (sound_speed_ * sound_speed_);
    const double push = dot(slip, normal_) / sound_speed_;
    Strengths waves{(compression - push) / 2, change[0] - compression, (compression + push) / 2};
    for (int k = 0; k < dimension_; ++k) waves[3 + k] = slip[k] / sound_speed_ - push * normal_[k];
    return waves;
  }

  Components join(const Strengths& waves) const {
    Components change{waves[0] + waves[1] + waves[2]};
    Point slip{};
    for (int k = 0; k < dimension_; ++k) {
      slip[k] = sound_speed_ * (waves[3 + k] + (waves[2] - waves[0]) * normal_[k]);
      change[Layout::momentum(k)] = slip[k] + velocity_[k] * change[0];
    }
    change[Layout{dimension_}.energy()] = by_pressure_ * sound_speed_ * sound_speed_ * (waves[0] + waves[2]) +
                                          by_density_ * change[0] + dot(velocity_, slip);
    return change;
  }

 private:
  int dimension_;
  Point normal_;
  Point velocity_{};
  double sound_speed_;
  double by_pressure_;
  double by_density_;
};

}  // namespace

SlopeLimiter::SlopeLimiter(Discretisation& domain) : domain_(domain), grid_(domain.grid), cells_(domain) {}

SlopeLimiter::Components SlopeLimiter::mean_of(int cell) const {
  if (grid_.topology.is_ghost(cell)) return means_[cell];
  Components mean{};
  for (int component = 0; component < domain_.layout.components(); ++component)
    mean[component] = cells_[cell / lanes].mean[component][cell % lanes];
  return mean;
}

// The change of the mean over one cell width, in the direction of increasing coordinate.
SlopeLimiter::Components SlopeLimiter::difference_across(int cell, int face) const {
  const Topology& topology = grid_.topology;
  const Neighbour& other = topology.neighbour(cell, face);
  Components difference{};
  const Components own = mean_of(cell);
  if (other.kind == Neighbour::boundary) {
    // Beyond a wall lies the mirror image. Without it a cell could not turn the flow along a curved wall.
    if (!domain_.boundaries.rule(cell, face).is_solid()) return difference;
    const std::size_t slot = domain_.boundaries.slot_of(cell, face);
    Point normal{};
    Point momentum{};
    for (int k = 0; k < grid_.dimension; ++k) {
      for (const int point : {0, grid_.face_points - 1})
        normal[k] += domain_.boundaries.point(slot, point).normal[k][cell % lanes];
      momentum[k] = own[Layout::momentum(k)];
    }
    for (int k = 0; k < grid_.dimension; ++k)
      difference[Layout::momentum(k)] =
          (face % 2 == 0 ? 2 : -2) * dot(momentum, normal) * normal[k] / dot(normal, normal);
    return difference;
  }
  const int count = other.kind == Neighbour::finer ? topology.face_parts() : 1;
  for (int part = 0; part < count; ++part) {
    const int index = other.kind == Neighbour::finer ? topology.fine_cells[other.index + part] : other.index;
    const double distance = 0.5 + std::ldexp(0.5, topology.cells[cell].level - topology.leaf(index).level);
    Components mean = mean_of(index);
    if (const Rotation* rotation = grid_.turned_faces.at(cell, face)) {
      Point momentum{};
      std::copy_n(&mean[Layout::momentum(0)], grid_.dimension, momentum.begin());
      for (int k = 0; k < grid_.dimension; ++k) mean[Layout::momentum(k)] = dot((*rotation)[k], momentum);
    }
    for (int i = 0; i < domain_.layout.components(); ++i)
      difference[i] += (face % 2 == 0 ? -1 : 1) * (mean[i] - own[i]) / (count * distance);
  }
  return difference;
}

// Cockburn and Shu's (1998) limiter: a cell whose face means lie between its neighbours' means, wave by wave,
// stays as it is. Any other becomes linear, with such slopes.
void SlopeLimiter::limit_cell(std::size_t batch, int lane, Real* state) const {
  const int cell = grid_.cell_at(batch, lane);
  const int count = grid_.degree + 1;
  const int nodes = grid_.nodes;
  const Basis<double>& basis = grid_.basis;
  const Components mean = mean_of(cell);
  const double noise = 1e-2 * cells_[batch].threshold[lane] * (cells_[batch].rest_density[lane] + mean[0]);
  std::array<Components, 3> slopes{};
  bool monotone = true;
  for (int k = 0, stride = 1; k < grid_.dimension; ++k, stride *= count) {
    Point normal{};
    std::array<Components, 3>
        rises{};  // to the centre from the lower face, to the upper face, and of the linear part
    for (int node = 0; node < nodes; ++node) {
      const int along = node / stride % count;
      const double weight = grid_.node_weight(node);
      for (int i = 0; i < grid_.dimension; ++i)
        normal[i] += weight * grid_.area_vector(batch, node, k, i)[lane];
      const std::array factors{-basis.lifts[0][along], basis.lifts[1][along],
                               6 * (basis.points[along] - 0.5)};
      for (int i = 0; i < domain_.layout.components(); ++i) {
        for (int which = 0; which < 3; ++which)
          rises[which][i] += weight * factors[which] * (state[i * nodes + node][lane] - mean[i]);
      }
    }
    const double length = std::sqrt(dot(normal, normal));
    const Waves waves(cells_[batch], lane, grid_.dimension,
                      {normal[0] / length, normal[1] / length, normal[2] / length});
    const Waves::Strengths below = waves.split(difference_across(cell, 2 * k));
    const Waves::Strengths above = waves.split(difference_across(cell, 2 * k + 1));
    Waves::Strengths limited{};
    for (const Components& rise : rises) {
      const Waves::Strengths own = waves.split(rise);
      for (std::size_t wave = 0; wave < own.size(); ++wave) {
        limited[wave] = minmod(own[wave], below[wave], above[wave]);
        monotone = monotone && std::abs(limited[wave] - own[wave]) <= noise;
      }
    }
    slopes[k] = waves.join(limited);
  }
  if (monotone) return;

  // Measuring from the centroid keeps the mean of a curved cell.
  for (int i = 0; i < domain_.layout.components() * nodes; ++i) state[i][lane] = mean[i / nodes];
  for (int k = 0, stride = 1; k < grid_.dimension; ++k, stride *= count) {
    double moment = 0;
    double volume = 0;
    for (int node = 0; node < nodes; ++node) {
      const double weight = grid_.node_weight(node) * grid_.jacobian(batch, node)[lane];
      moment += weight * basis.points[node / stride % count];
      volume += weight;
    }
    for (int i = 0; i < domain_.layout.components() * nodes; ++i) {
      state[i][lane] +=
          slopes[k][i / nodes] * 2 * (basis.points[i % nodes / stride % count] - moment / volume);
    }
  }
}

// Draws the cell towards its mean (Zhang and Shu 2010) until the gas is sound out to its faces.
void SlopeLimiter::keep_admissible(std::size_t batch, Real troubled, Real* state) const {
  const int nodes = grid_.nodes;
  const TroubledCells::Cell& cell = cells_[batch];
  const double reach = 1.1 / (1 - 2 * grid_.basis.points[0]);
  const bool tension = domain_.law.allows_tension();
  std::array<Real, most_components * 125> extended;
  GasBatch::Values pressure;
  GasBatch gas(domain_.law, nodes);
  for (const double shrink : {0.7, 0.7, 0.5, 0.5, 0.5, 0.0}) {
    for (int i = 0; i < domain_.layout.components() * nodes; ++i)
      extended[i] = cell.mean[i / nodes] + reach * (state[i] - cell.mean[i / nodes]);
    std::fill_n(pressure.begin(), nodes, Real{});
    domain_.find_pressure(batch, extended.data(), pressure.data(), gas);
    gas.evaluate();
    Real unsound{};
    for (int node = 0; node < nodes; ++node) {
      const auto sound = (gas.density[node] > 0) & (gas.temperature[node] > 0) &
                         (gas.sound_speed_squared(node) > 0) &
                         ((tension ? broadcast(1) : gas.pressure[node]) > 0);
      unsound = sound ? unsound : troubled;
    }
    if (lane_sum(unsound) == 0) return;
    for (int i = 0; i < domain_.layout.components() * nodes; ++i) {
      state[i] = unsound > 0 ? cell.mean[i / nodes] + shrink * (state[i] - cell.mean[i / nodes]) : state[i];
    }
  }
}

void SlopeLimiter::apply(Field& state) {
  const PhaseTimes::Scope scope(domain_.times, Work::limiter);
  cells_.find(state, TroubledCells::Form::energy);
  if (!grid_.topology.ghosts.empty()) {
    means_.resize(grid_.topology.known_cells());
    for (const Halo::Side& side : grid_.exchange.halo().faces().sent) means_[side.cell] = mean_of(side.cell);
    grid_.exchange.halo().share(means_);
  }
  const NumericsSettings& numerics = domain_.settings.numerics;
  parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
    const TroubledCells::Cell& cell = cells_[batch];
    Real* own = &state[batch * domain_.layout.components() * grid_.nodes];
    if (numerics.limiter == Limiter::q0_density) {
      const auto rough = cell.density_jumps > numerics.limiter_threshold.value_or(1e-6);
      for (int node = 0; node < grid_.nodes; ++node) own[node] = rough ? cell.mean[0] : own[node];
      return;
    }
    const Real troubled =
        max(cell.entropy_jump, cell.acoustic_jump()) > cell.threshold ? broadcast(1) : Real{};
    if (lane_sum(troubled) == 0) return;
    for (int lane = 0; lane < lanes; ++lane) {
      if (troubled[lane] > cell.vortical[lane]) limit_cell(batch, lane, own);
    }
    keep_admissible(batch, troubled, own);
  });
}

}  // namespace brezza

#include "solver/limiters/scalar_bound.hpp"

namespace brezza {
namespace {

Real mass_at(const Domain& domain, const Field& flow, std::size_t batch, int node) {
  const Real density =
      domain.rest(batch)[node].density + domain.part(flow.data(), batch, Layout::density)[node];
  return domain.grid.node_weight(node) * domain.grid.jacobian(batch, node) * density;
}

/// The integrals of rho, and of rho times a function of Y.
template <class Function>
ScalarTotals integrate(const Domain& domain, const Field& flow, const Field& value,
                       const Function& function) {
  const Grid& grid = domain.grid;
  const auto sums =
      parallel_sum<Sums<2>>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Sums<2>& sum) {
        for (int node = 0; node < grid.nodes; ++node) {
          const Real mass = mass_at(domain, flow, batch, node) * grid.shape(batch).counted;
          sum += {{mass, mass * function(value[batch * grid.nodes + node])}};
        }
      });
  return {lane_sum(sums.values[0]), lane_sum(sums.values[1])};
}

/// `size` is the number of values, which the last direction runs through most slowly.
void include_lattice(const SmallMatrix& to_lattice, const Real* values, int size, Extremes& extremes) {
  if (size == 1) return extremes.include(values[0]);
  const int slice_size = size / to_lattice.columns;
  std::array<Real, 25> slice;
  for (int point = 0; point < to_lattice.rows; ++point) {
    for (int i = 0; i < slice_size; ++i) {
      slice[i] = Real{};
      for (int j = 0; j < to_lattice.columns; ++j)
        slice[i] += to_lattice(point, j) * values[j * slice_size + i];
    }
    include_lattice(to_lattice, slice.data(), slice_size, extremes);
  }
}

}  // namespace

ScalarTotals scalar_totals(const Domain& domain, const Field& flow, const Field& value) {
  return integrate(domain, flow, value, [](Real own) { return own; });
}

void bound_scalar(const Domain& domain, const Field& flow, const Interval& bounds, Field& value) {
  const PhaseTimes::Scope scope(domain.times, Work::limiter);
  const Grid& grid = domain.grid;
  const SmallMatrix to_lattice =
      lagrange_values(gauss_legendre(grid.degree + 1).points, even_points(2 * grid.degree + 1));
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    Real* own = &value[batch * grid.nodes];
    Extremes extremes;
    Real mass{};
    Real excess{};
    for (int node = 0; node < grid.nodes; ++node) {
      extremes.include(own[node]);
      mass += mass_at(domain, flow, batch, node);
      excess += mass_at(domain, flow, batch, node) * (own[node] - own[0]);
    }
    include_lattice(to_lattice, own, grid.nodes, extremes);
    if (lane_min(extremes.least) >= bounds.least && lane_max(extremes.most) <= bounds.most) return;
    const Real mean = own[0] + excess / mass;
    const Real centre = max(broadcast(bounds.least), min(mean, broadcast(bounds.most)));
    const auto share = [&](double bound, Real reached, double sign) {
      return sign * (reached - mean) > sign * (bound - centre) ? (bound - centre) / (reached - mean)
                                                               : broadcast(1);
    };
    const Real kept = min(share(bounds.most, extremes.most, 1), share(bounds.least, extremes.least, -1));
    for (int node = 0; node < grid.nodes; ++node)
      own[node] = (kept < 1) | (centre != mean) ? centre + kept * (own[node] - mean) : own[node];
  });
}

void restore_scalar(const Domain& domain, const Field& flow, const Interval& bounds, double total,
                    Field& value) {
  const auto room = [=](Real own) { return max((own - bounds.least) * (bounds.most - own), Real{}); };
  const double capacity = integrate(domain, flow, value, room).scalar;
  if (!(capacity > 0)) return;
  const double strength = std::clamp((total - scalar_totals(domain, flow, value).scalar) / capacity,
                                     -1 / bounds.width(), 1 / bounds.width());
  parallel_for(value.size(), 2, [=, values = value.data()](std::size_t index) {
    values[index] += strength * room(values[index]);
  });
}

}  // namespace brezza

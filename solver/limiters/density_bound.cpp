#include "solver/limiters/density_bound.hpp"

#include <numbers>

#include "solver/base/parallel.hpp"
#include "solver/limiters/cell_filters.hpp"

namespace brezza {
namespace {

/// The density and the temperature may overshoot by this share of their ranges, which spares smooth extrema.
constexpr double overshoot = 0.01;
/// The relative error of a fitted isentrope.
constexpr double fit_error = 1e-8;
/// Stages that end at their tolerance may shift the density by up to this share, which is no overshoot.
constexpr double stage_error = 1e-6;

double expansivity(const GasState& gas) {
  return std::sqrt(gas.cp * (gas.cp / gas.cv - 1) / gas.temperature) / gas.sound_speed;
}

// Newton's method in log(rho), with ds = -cp / (beta T) d log(rho) at constant pressure.
std::optional<GasState> on_isentrope(const GasLaw& law, double entropy, double pressure, double density) {
  if (std::abs(entropy) == Interval::endless) return {};
  double step = 0;
  for (int iteration = 0; iteration < 100; ++iteration) {
    const double trial = density * std::exp(step);
    const GasState gas = law.state_at(trial, pressure);
    const double next = (gas.entropy - entropy) * expansivity(gas) * gas.temperature / gas.cp;
    if (std::abs(next) < 0.1 * fit_error) return gas;
    if (std::isfinite(next)) density = trial;
    if (!std::isfinite(next) && step == 0) break;
    step = std::isfinite(next) ? std::clamp(next, -0.5, 0.5) : step / 2;
  }
  return {};
}

DensityBound::Curve chebyshev_fit(const std::array<double, DensityBound::Curve::most_terms>& values,
                                  int count) {
  DensityBound::Curve curve{{}, count};
  for (int point = 0; point < count; ++point) {
    const double x = std::cos(std::numbers::pi * (point + 0.5) / count);
    double below = x;
    double polynomial = 1;
    for (int term = 0; term < count; ++term) {
      curve.terms[term] += (term == 0 ? 1.0 : 2.0) / count * values[point] * polynomial;
      below = std::exchange(polynomial, 2 * x * polynomial - below);
    }
  }
  return curve;
}

// Clenshaw's recurrence.
Real evaluate(const DensityBound::Curve& curve, Real x) {
  Real last{};
  Real before{};
  for (int term = curve.count - 1; term > 0; --term)
    before = std::exchange(last, curve.terms[term] + 2 * x * last - before);
  return curve.terms[0] + x * last - before;
}

struct Pressures {
  Extremes whole;
  Extremes stored;

  void operator+=(const Pressures& other) {
    whole += other.whole;
    stored += other.stored;
  }
};

template <class E>
class BatchBound {
  using Nodal = typename E::Nodal;

 public:
  BatchBound(const Domain& domain, const DensityBound::Band& band, const DensityBound::Matrices& matrices,
             std::size_t batch, StateBlock<E>& state)
      : domain_(domain), band_(band), matrices_(matrices), batch_(batch), state_(state) {}

  void apply(const Nodal& pressure, const Nodal* softness, Real spared) {
    const Domain::Rest* rest = domain_.rest(batch_);
    Real departure{};
    for (int node = 0; node < E::nodes; ++node) {
      Real difference = state_.density[node];
      if (softness != nullptr) difference += (pressure[node] - state_.pressure[node]) * (*softness)[node];
      departure = max(abs(difference), departure);
      density_[node] = rest[node].density + difference;
    }
    // The background itself is trusted, however coarse the mesh: rest stays exact.
    if (lane_max(departure) < band_.least_margin) return;
    find_places(pressure);
    Extremes places;
    for (const Real place : place_) places.include(place);
    // Between and beyond its nodes, a polynomial leaves their range by less than this.
    const Real reach = (E::nodes - 1) / 2.0 * (places.most - places.least);
    if (lane_max(max(places.most - 1, -places.least) + reach) < 0) return;
    include_lattice<E::dimension>(place_.data(), places);
    const Real excess =
        departure < band_.least_margin ? Real{} : (1 - spared) * max(places.most - 1, -places.least);
    if (lane_max(excess) > 0) draw_in(places, excess);
  }

 private:
  Real volume(int node) const { return domain_.grid.node_weight(node) * domain_.grid.jacobian(batch_, node); }

  // The Lobatto points of twice the degree: they lie between the nodes, and on the faces and corners.
  template <int Dimension>
  void include_lattice(const Real* values, Extremes& places) const {
    constexpr int size = integer_power(E::count, Dimension - 1);
    for (int point = 0; point < 2 * E::count - 1; ++point) {
      std::array<Real, size> slice{};
#pragma GCC unroll 5
      for (int j = 0; j < E::count; ++j) {
        const double weight = matrices_.to_lattice(point, j);
#pragma GCC unroll 5
        for (int i = 0; i < size; ++i) slice[i] += weight * values[j * size + i];
      }
      if constexpr (Dimension == 1) {
        places.include(slice[0]);
      } else {
        include_lattice<Dimension - 1>(slice.data(), places);
      }
    }
  }

  // A node's place is 0 on the light isentrope and 1 on the heavy one. A side without a bound gets a factor
  // of ten, which keeps the density positive.
  void find_places(const Nodal& pressure) {
    Real mean{};
    for (int node = 0; node < E::nodes && (band_.light.count == 0 || band_.heavy.count == 0); ++node)
      mean += domain_.grid.node_weight(node) * density_[node];
    for (int node = 0; node < E::nodes; ++node) {
      const Real x =
          (domain_.rest(batch_)[node].pressure - band_.centre + pressure[node]) * band_.inverse_half_width;
      const Real light = band_.light.count > 0 ? evaluate(band_.light, x) : 0.1 * mean;
      width_[node] = (band_.heavy.count > 0 ? evaluate(band_.heavy, x) : 10 * mean) - light;
      place_[node] = (density_[node] - light) / width_[node];
    }
  }

  /// A cell's places, and their range at its nodes and on its lattice.
  struct Profile {
    Nodal places;
    Extremes range;

    Real excess() const { return max(range.most - 1, -range.least); }
  };

  // The first point that fits on the way from `rough` to `smooth`, or else that way's end.
  static Nodal first_fit(const Profile& rough, const Profile& smooth) {
    const Extremes& from = rough.range;
    const Extremes& to = smooth.range;
    const Real above = from.most > 1 ? (1 - to.most) / (from.most - to.most) : broadcast(1);
    const Real below = from.least < 0 ? to.least / (to.least - from.least) : broadcast(1);
    const Real kept = smooth.excess() > 0 ? Real{} : min(above, below);
    Nodal fit;
    for (int node = 0; node < E::nodes; ++node)
      fit[node] = smooth.places[node] + kept * (rough.places[node] - smooth.places[node]);
    return fit;
  }

  // The way leads through ever stronger filters to `flat`.
  Nodal smoothed_fit(Profile rough, const Profile& flat, Real excess) const {
    Nodal result = rough.places;
    for (std::size_t level = 0; lane_max(excess) > 0; ++level) {
      const bool is_last = level == matrices_.filters.size();
      const Profile smooth = is_last ? flat : filtered(matrices_.filters[level]);
      const Nodal fit = first_fit(rough, smooth);
      for (int node = 0; node < E::nodes; ++node) result[node] = excess > 0 ? fit[node] : result[node];
      excess = is_last ? Real{} : min(excess, smooth.excess());
      rough = smooth;
    }
    return result;
  }

  // Scaling towards the mean (Zhang and Shu, 2010) suits the foot of a slope, but flattens a front as much as
  // its ripples. Smoothing does the opposite. Every blend of the two fits, so this is the nearest one.
  Nodal nearest_fit(const Extremes& range, Real excess) const {
    const Profile rough{place_, range};
    const Real level = weighted_mean([&](int node) { return place_[node]; });
    Profile flat;
    flat.places.fill(level);
    flat.range.include(level);
    const Nodal scaled = first_fit(rough, flat);
    Nodal fit = smoothed_fit(rough, flat, excess);
    const auto way = [&](int node) { return scaled[node] - fit[node]; };
    const Real along = weighted_mean([&](int node) { return way(node) * (place_[node] - fit[node]); });
    const Real length = weighted_mean([&](int node) { return way(node) * way(node); });
    const Real share = length > 0 ? max(min(along / length, broadcast(1)), Real{}) : Real{};
    for (int node = 0; node < E::nodes; ++node) fit[node] += share * way(node);
    return fit;
  }

  // A constant restores the cell's mass.
  Profile filtered(const Basis<double>::Matrix& filter) const {
    Profile smooth{place_, {}};
    E::transform(filter, smooth.places);
    const Real shift = weighted_mean([&](int node) { return place_[node] - smooth.places[node]; });
    for (Real& place : smooth.places) smooth.range.include(place += shift);
    include_lattice<E::dimension>(smooth.places.data(), smooth.range);
    return smooth;
  }

  // Each node counts by the mass that a unit of its place stands for.
  template <class Value>
  Real weighted_mean(const Value& value) const {
    Real room{};
    Real sum{};
    for (int node = 0; node < E::nodes; ++node) {
      room += volume(node) * width_[node];
      sum += volume(node) * width_[node] * value(node);
    }
    return sum / room;
  }

  void draw_in(const Extremes& places, Real excess) {
    Nodal change = nearest_fit(places, excess);
    Real mass{};
    for (int node = 0; node < E::nodes; ++node) {
      density_[node] =
          domain_.rest(batch_)[node].density + state_.density[node];  // that which the momentum has
      mass += volume(node) * density_[node];
      change[node] = excess > 0 ? (change[node] - place_[node]) * width_[node] : Real{};
      state_.density[node] += change[node];
    }
    for (Nodal& momentum : state_.momentum) keep_velocity(change, mass, momentum);
  }

  // Each node keeps its velocity, but for a constant that restores the cell's momentum. A node that had
  // next to no mass has no velocity worth keeping, and takes the cell's.
  void keep_velocity(const Nodal& change, Real mass, Nodal& momentum) const {
    Real mean{};
    for (int node = 0; node < E::nodes; ++node) mean += volume(node) * momentum[node];
    mean /= mass;
    Real gain{};
    for (int node = 0; node < E::nodes; ++node) {
      const Real trusted = max(density_[node], 0.5 * (density_[node] + change[node]));
      const Real added = change[node] * (mean + (momentum[node] - mean * density_[node]) / trusted);
      momentum[node] += added;
      gain += volume(node) * added;
    }
    gain /= mass;
    for (int node = 0; node < E::nodes; ++node) momentum[node] -= gain * (density_[node] + change[node]);
  }

  const Domain& domain_;
  const DensityBound::Band& band_;
  const DensityBound::Matrices& matrices_;
  std::size_t batch_;
  StateBlock<E>& state_;
  Nodal density_;
  Nodal width_;
  Nodal place_;
};

}  // namespace

DensityBound::DensityBound(const Discretisation& domain)
    : domain_(domain),
      matrices_{lagrange_values(gauss_legendre(domain.grid.degree + 1).points,
                                lobatto_points(2 * domain.grid.degree + 1)),
                cell_filters(domain.grid.degree)} {}

void DensityBound::include_boundaries(Interval& entropy, const Interval& pressure) const {
  const Boundaries::Extremes& given = domain_.boundaries.extremes();
  entropy.include(given.entering_entropy);
  if (domain_.sources.heating().most > 0) entropy.most = Interval::endless;
  if (domain_.sources.heating().least < 0) entropy.least = -Interval::endless;
  if (!domain_.settings.fluid.conducts()) return;
  if (given.heat_flux.most > 0) entropy.most = Interval::endless;
  if (given.heat_flux.least < 0) entropy.least = -Interval::endless;
  if (given.wall_temperature.is_empty()) return;
  const auto include = [&](double at, double temperature) {
    entropy.include(domain_.law.state_at(domain_.law.density(at, temperature), at).entropy);
  };
  include(pressure.most, given.wall_temperature.least);
  include(pressure.least, given.wall_temperature.most);
}

void DensityBound::aim(Interval& entropy, const FlowView& view, const Measures& measures, double time) {
  const PhaseTimes::Scope scope(domain_.times, Work::limiter);
  const Grid& grid = domain_.grid;
  const auto pressures =
      parallel_sum<Pressures>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Pressures& found) {
        const Real* stored = view.pressure_of(grid, batch);
        for (int node = 0; node < grid.nodes; ++node) {
          found.stored.include(stored[node]);
          found.whole.include(domain_.rest(batch)[node].pressure + stored[node]);
        }
      });
  const Interval pressure = pressures.whole.interval();
  include_boundaries(entropy, pressure);

  // Conduction evens out the temperature, not the entropy: it can undo the compression within its reach.
  const double pressure_margin = overshoot * pressures.stored.interval().width();
  double undone = 0;
  if (domain_.settings.fluid.conducts()) {
    const double reach = 2 * std::sqrt(measures.diffusivity * time);
    const Point& gravity = domain_.settings.gravity;
    undone = pressures.stored.interval().width() +
             std::min(pressure.width(), measures.density[1] * std::sqrt(dot(gravity, gravity)) * reach);
  }

  // The terms of the series fall by about this factor each.
  const double ratio = pressure.width() / (2 * measures.density[0] * std::pow(measures.sound_speed[0], 2));
  const int count = static_cast<int>(std::clamp(
      std::ceil(std::log(fit_error) / std::log(std::min(ratio, 0.5))), 1.0, 1.0 * Curve::most_terms));
  band_ = {
      {}, {}, (pressure.least + pressure.most) / 2, count > 1 ? 2 / pressure.width() : 0, Interval::endless};
  std::array<std::array<double, Curve::most_terms>, 2> densities{};
  std::array guesses = measures.density;
  std::array bounded{true, true};
  for (int point = 0; point < count; ++point) {
    const double at =
        band_.centre + pressure.width() / 2 * std::cos(std::numbers::pi * (point + 0.5) / count);
    for (int side = 0; side < 2; ++side) {
      const auto gas = bounded[side] ? on_isentrope(domain_.law, side == 0 ? entropy.most : entropy.least, at,
                                                    guesses[side])
                                     : std::nullopt;
      bounded[side] = gas.has_value();
      ends_[side] = gas.value_or(
          GasState{.density = measures.density[side], .temperature = measures.temperature[1 - side]});
      guesses[side] = ends_[side].density;
    }
    for (int side = 0; side < 2; ++side) {
      if (!bounded[side]) continue;
      const GasState& gas = ends_[side];
      const double range =
          std::min(std::abs(ends_[1].density - ends_[0].density),
                   gas.density * expansivity(gas) * std::abs(ends_[0].temperature - ends_[1].temperature));
      const double ratio_of_heats = gas.cp / gas.cv;
      const double margin =
          overshoot * range +
          (pressure_margin * ratio_of_heats + undone * (ratio_of_heats - 1)) / std::pow(gas.sound_speed, 2) +
          stage_error * gas.density;
      densities[side][point] =
          side == 0 ? std::max(gas.density - margin, 0.1 * gas.density) : gas.density + margin;
      band_.least_margin = std::min(band_.least_margin, margin);
    }
  }
  for (int side = 0; side < 2; ++side) {
    Curve& curve = side == 0 ? band_.light : band_.heavy;
    if (bounded[side]) curve = chebyshev_fit(densities[side], count);
    if (curve.count == Curve::most_terms)
      curve.terms[0] += (side == 0 ? -2 : 2) * std::abs(curve.terms.back());
  }
  if (!bounded[0] && !bounded[1]) band_.least_margin = overshoot * measures.density[0];
}

void DensityBound::apply(Real* state, const FlowView& view, const Real* softness, const Real* spared) const {
  const PhaseTimes::Scope scope(domain_.times, Work::limiter);
  const Grid& grid = domain_.grid;
  with_element(grid, [&]<class E>(E) {
    using Nodal = typename E::Nodal;
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      BatchBound<E>(domain_, band_, matrices_, batch, block_at<StateBlock<E>>(state, batch))
          .apply(block_at<Nodal>(view.pressure_of(grid, batch), 0),
                 softness != nullptr ? &block_at<Nodal>(softness, batch) : nullptr,
                 spared != nullptr ? spared[batch] : Real{});
    });
  });
}

// At fixed density, ds = cv dT / T and dp = rho beta c^2 (cv / cp) dT.
void DensityBound::shift(Interval& entropy, double pressure_change) const {
  const auto change = [&](const GasState& gas) {
    const double value = pressure_change * gas.cp /
                         (gas.temperature * gas.density * expansivity(gas) * std::pow(gas.sound_speed, 2));
    return std::isfinite(value) ? value : 0;
  };
  entropy.most += change(ends_[0]);
  entropy.least += change(ends_[1]);
}

}  // namespace brezza

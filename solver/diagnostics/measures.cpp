#include "solver/diagnostics/measures.hpp"

#include <limits>

#include "solver/base/parallel.hpp"
#include "solver/flow/interval.hpp"
#include "solver/terms/gravity.hpp"

namespace brezza {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// See Measures::stepping_rate.
constexpr double slow_mach = 0.17;
constexpr double fast_mach = 0.22;

enum Integral {
  mass,
  momentum,
  energy = momentum + 3,
  kinetic,
  stiffness,
  whole_mass,
  density_square,
  energy_size,
  heat_capacity,
  motion_noise,
  pushed_noise,
  heat_noise,
  conducted_noise,
  prandtl,
  integral_count
};
enum Peak {
  crossing,
  stepping,
  sound_crossing,
  acceleration_rate,
  gravity_rate,
  acceleration,
  viscosity,
  diffusivity,
  heat_capacity_ratio,
  viscous_rate,
  thermal_rate,
  peak_count
};
enum Spread {
  speed_squared,
  density,
  pressure,
  gauge_pressure,
  stored_pressure,
  temperature,
  sound_speed,
  spread_count
};

struct Survey {
  Fault fault;
  std::array<Real, integral_count> integrals{};
  std::array<Real, peak_count> peaks{};
  std::array<Extremes, spread_count> spreads;

  void raise(Peak peak, Real value) { peaks[peak] = max(value, peaks[peak]); }
  void operator+=(const Survey& other) {
    fault += other.fault;
    for (int i = 0; i < integral_count; ++i) integrals[i] += other.integrals[i];
    for (int i = 0; i < peak_count; ++i) peaks[i] = max(other.peaks[i], peaks[i]);
    for (int i = 0; i < spread_count; ++i) spreads[i] += other.spreads[i];
  }
};

/// grad(xi_k) at a node: the inverse of the cell's widths.
template <int Dimension>
struct InverseWidths {
  void load(const Grid& grid, std::size_t batch, int node) {
    const Real inverse = 1 / grid.jacobian(batch, node);
    sum = Real{};
    square_sum = Real{};
    for (int k = 0; k < Dimension; ++k) {
      Real square{};
      for (int i = 0; i < Dimension; ++i) {
        gradients[k][i] = grid.area_vector(batch, node, k, i) * inverse;
        square += gradients[k][i] * gradients[k][i];
      }
      sum += sqrt(square);
      square_sum += square;
    }
  }

  Real rate(const std::array<Real, Dimension>& vector) const {
    Real total{};
    unrolled<Dimension>([&](auto k) {
      Real component{};
      unrolled<Dimension>([&](auto i) { component += gradients[k][i] * vector[i]; });
      total += abs(component);
    });
    return total;
  }

  std::array<std::array<Real, Dimension>, Dimension> gradients{};
  Real sum{};
  Real square_sum{};
};

/// Adds one batch to a survey.
template <int Dimension>
class BatchSurvey {
 public:
  static void add(const Domain& domain, const FlowState& flow, std::size_t batch, Survey& survey) {
    BatchSurvey own(domain, flow, batch, survey);
    own.add_nodes();
  }

 private:
  BatchSurvey(const Domain& domain, const FlowState& flow, std::size_t batch, Survey& survey)
      : domain_(domain),
        grid_(domain.grid),
        batch_(batch),
        state_(domain.part(flow.state.data(), batch, 0)),
        energy_(flow.energy.empty() ? nullptr : &flow.energy[batch * grid_.nodes]),
        survey_(survey),
        gas_(domain.law, grid_.nodes) {
    domain.evaluate_gas(batch, flow.state.data(), gas_);
  }

  void add_nodes() {
    const double least_pressure = domain_.law.allows_tension() ? -infinity : 0;
    GasBatch::Values margins;
    for (int node = 0; node < grid_.nodes; ++node) {
      if (node == 0 || grid_.curved) widths_.load(grid_, batch_, node);
      volume_ = grid_.volume(batch_, node);
      specific_volume_ = 1 / gas_.density[node];
      // 0 * x is NaN for any x that is not finite.
      Real finite = 0 * add_flow(node);
      if (domain_.has_gravity) add_gravity(node);
      if (domain_.diffusive) finite += 0 * add_diffusion(node);
      margins[node] =
          min(min(gas_.density[node], gas_.temperature[node]), gas_.pressure[node] - least_pressure) + finite;
    }
    survey_.fault.look(grid_.rank, batch_, grid_.nodes, gas_, [&](int node) { return margins[node]; });
  }

  Real value(int component, int node) const { return state_[component * grid_.nodes + node]; }
  void integrate(int which, Real integrand) { survey_.integrals[which] += volume_ * integrand; }

  Real add_flow(int node) {
    const Domain::Rest& rest = domain_.rest(batch_)[node];
    std::array<Real, Dimension> velocity;
    Real square{};
    unrolled<Dimension>([&](auto i) {
      integrate(momentum + i, value(Layout::momentum(i), node));
      velocity[i] = value(Layout::momentum(i), node) * specific_volume_;
      square += velocity[i] * velocity[i];
    });
    const Real rho = gas_.density[node];
    const Real difference = value(Layout::density, node);
    const Real gauge = value(Layout{Dimension}.pressure(), node);
    const Real stored = energy_ != nullptr ? energy_[node]
                                           : gas_.energy[node] - rest.energy + 0.5 * rho * square +
                                                 difference * rest.potential;
    const Real enthalpy =
        (gas_.energy[node] + gas_.pressure[node]) * specific_volume_ - gas_.energy_by_density[node];
    const Real sound = sqrt(enthalpy / gas_.energy_by_pressure[node]);
    const Real magnitude =
        abs(gas_.energy[node]) + abs(gas_.pressure[node]) + rho * abs(gas_.energy_by_density[node]);
    const Real noise_speed = magnitude * sound * specific_volume_ / enthalpy;
    integrate(mass, difference);
    integrate(whole_mass, rho);
    integrate(density_square, difference * difference);
    integrate(energy, stored);
    integrate(energy_size, abs(gas_.energy[node]) + abs(stored));
    integrate(kinetic, 0.5 * rho * square);
    integrate(stiffness, rho * enthalpy);
    integrate(motion_noise, rho * noise_speed * noise_speed);
    integrate(pushed_noise, gauge * gauge * specific_volume_ * widths_.square_sum);
    survey_.spreads[density].include(rho);
    survey_.spreads[pressure].include(gas_.pressure[node]);
    survey_.spreads[gauge_pressure].include(gauge + domain_.gauge_offset(rest));
    survey_.spreads[stored_pressure].include(gauge);
    survey_.spreads[temperature].include(gas_.temperature[node]);
    survey_.spreads[sound_speed].include(sound);
    survey_.spreads[speed_squared].include(square);
    const Real rate = widths_.rate(velocity);
    survey_.raise(crossing, rate);
    const Real with_sound = rate + sound * widths_.sum;
    survey_.raise(sound_crossing, with_sound);
    const Real fast = (sqrt(square) / sound - slow_mach) * (1 / (fast_mach - slow_mach));
    survey_.raise(stepping, min(rate * (1 + max(min(fast, broadcast(1)), Real{})), with_sound));
    return stored + square + sound + gas_.temperature[node];
  }

  void add_gravity(int node) {
    const Weight weight(domain_);
    std::array<Real, Dimension> pull;
    unrolled<Dimension>([&](auto k) {
      pull[k] = weight.along(k, domain_.rest(batch_)[node], value(Layout::density, node)) * specific_volume_;
      survey_.raise(acceleration, abs(pull[k]));
    });
    survey_.raise(acceleration_rate, widths_.rate(pull));
    if (node > 0 && !grid_.curved) return;
    for (int k = 0; k < Dimension; ++k) pull[k] = broadcast(domain_.settings.gravity[k]);
    survey_.raise(gravity_rate, widths_.rate(pull));
  }

  Real add_diffusion(int node) {
    const auto [dynamic, conductivity] = domain_.transport.at(gas_, node);
    const Real cp = gas_.cp(node);
    const Real inverse_cv = 1 / gas_.cv(node);
    const Real noise = gas_.temperature[node] + abs(gas_.density[node] * gas_.temperature_by_density[node]);
    integrate(heat_capacity, gas_.density[node] * abs(cp));
    integrate(heat_noise, gas_.density[node] * abs(cp) * noise * noise);
    integrate(conducted_noise, conductivity * noise * noise * widths_.square_sum);
    integrate(prandtl, dynamic * cp / conductivity);
    survey_.raise(viscosity, dynamic * specific_volume_);
    survey_.raise(diffusivity, conductivity * specific_volume_ / cp);
    survey_.raise(heat_capacity_ratio, cp * inverse_cv);
    survey_.raise(viscous_rate, dynamic * specific_volume_ * widths_.square_sum);
    survey_.raise(thermal_rate, conductivity * specific_volume_ * inverse_cv * widths_.square_sum);
    return sqrt(min(dynamic, conductivity) + 0 * (dynamic + conductivity));
  }

  const Domain& domain_;
  const Grid& grid_;
  std::size_t batch_;
  const Real* state_;
  const Real* energy_;
  Survey& survey_;
  GasBatch gas_;
  InverseWidths<Dimension> widths_;
  Real volume_{};
  Real specific_volume_{};
};

}  // namespace

Measures measure(const Domain& domain, const FlowState& flow) {
  const PhaseTimes::Scope scope(domain.times, Work::diagnostics);
  const Grid& grid = domain.grid;
  const auto add =
      std::array{BatchSurvey<1>::add, BatchSurvey<2>::add, BatchSurvey<3>::add}[grid.dimension - 1];
  const auto survey =
      parallel_sum<Survey>(grid.batches, grid.batch_weight(),
                           [&](std::size_t batch, Survey& sums) { add(domain, flow, batch, sums); });
  const auto integral = [&](int which) { return lane_sum(survey.integrals[which]); };
  const auto mean = [&](int which) { return integral(which) / grid.volume(); };
  const auto peak = [&](Peak which) { return lane_max(survey.peaks[which]); };
  const auto range = [&](Spread which) {
    const Interval interval = survey.spreads[which].interval();
    return Range{interval.least, interval.most};
  };
  const auto rounding = [&](Integral which) {
    return std::numeric_limits<double>::epsilon() * std::sqrt(integral(which));
  };
  const double points = (grid.degree + 1) * (grid.degree + 1);
  return {
      .fault = survey.fault,
      .totals = {integral(mass),
                 {integral(momentum), grid.axisymmetric ? 0 : integral(momentum + 1), integral(momentum + 2)},
                 integral(energy),
                 integral(kinetic)},
      .density = range(density),
      .pressure = range(pressure),
      .gauge_pressure = range(gauge_pressure),
      .stored_pressure = range(stored_pressure),
      .temperature = range(temperature),
      .sound_speed = range(sound_speed),
      .least_speed = std::sqrt(range(speed_squared)[0]),
      .speed = std::sqrt(range(speed_squared)[1]),
      .crossing_rate = peak(crossing),
      .stepping_rate = peak(stepping),
      .sound_crossing_rate = peak(sound_crossing),
      .acceleration_rate = peak(acceleration_rate),
      .gravity_rate = peak(gravity_rate),
      .acceleration = peak(acceleration),
      .kinematic_viscosity = peak(viscosity),
      .diffusivity = peak(diffusivity),
      .viscous_rate = peak(viscous_rate),
      .thermal_rate = peak(thermal_rate),
      .heat_capacity_ratio = peak(heat_capacity_ratio),
      .prandtl = mean(prandtl),
      .heat_capacity = integral(heat_capacity),
      .mass = integral(whole_mass),
      .stiffness = mean(stiffness),
      .energy_size = integral(energy_size),
      .density_variation = std::sqrt(std::max(0.0, mean(density_square) - mean(mass) * mean(mass))),
      .round_off = {rounding(motion_noise), points * rounding(pushed_noise), rounding(heat_noise),
                    points * rounding(conducted_noise)}};
}

StoredTotals stored_totals(const Domain& domain, const Field& state) {
  const Grid& grid = domain.grid;
  const auto sums =
      parallel_sum<Sums<3>>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Sums<3>& sum) {
        const Real* flow = domain.part(state.data(), batch, 0);
        GasBatch gas(domain.law, grid.nodes);
        domain.evaluate_gas(batch, state.data(), gas);
        for (int node = 0; node < grid.nodes; ++node) {
          const Real volume = grid.volume(batch, node);
          sum += {{volume * flow[node], volume * domain.stored_energy(batch, flow, gas, node),
                   volume * gas.energy_by_pressure[node]}};
        }
      });
  return {lane_sum(sums.values[0]), lane_sum(sums.values[1]), lane_sum(sums.values[2])};
}

double periodic_work(const Domain& domain, const Real* state) {
  const Grid& grid = domain.grid;
  const Point& gravity = domain.background.periodic_gravity();
  if (gravity == Point{}) return 0;
  return lane_sum(parallel_sum<Real>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Real& sum) {
    for (int k = 0; k < grid.dimension; ++k) {
      const Real* momenta = domain.part(state, batch, Layout::momentum(k));
      for (int node = 0; node < grid.nodes; ++node)
        sum += gravity[k] * grid.volume(batch, node) * momenta[node];
    }
  }));
}

Totals background_totals(const Domain& domain) {
  const Grid& grid = domain.grid;
  long double total_mass = 0;
  long double total_energy = 0;
  for (std::size_t batch = 0; batch < grid.batches; ++batch) {
    for (int node = 0; node < grid.nodes; ++node) {
      const Domain::Rest& rest = domain.rest(batch)[node];
      const Real volume = grid.volume(batch, node);
      total_mass += lane_sum(volume * rest.density);
      total_energy += lane_sum(volume * (rest.energy + rest.density * rest.potential));
    }
  }
  return {
      static_cast<double>(ranks::total(total_mass)), {}, static_cast<double>(ranks::total(total_energy)), 0};
}

}  // namespace brezza

#include "solver/flow/measures.hpp"

#include <limits>

#include "solver/base/parallel.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

struct Extremes {
  Real least = broadcast(infinity);
  Real most = broadcast(-infinity);

  void include(Real value) { *this += {value, value}; }
  void operator+=(const Extremes& other) {
    least = min(other.least, least);
    most = max(other.most, most);
  }
  Range range() const { return {lane_min(least), lane_max(most)}; }
};

enum Integral {
  mass,
  momentum,
  energy = momentum + 3,
  kinetic,
  stiffness,
  thermal_scale,
  noise,
  prandtl,
  integral_count
};
enum Peak {
  crossing,
  sound_crossing,
  acceleration_rate,
  gravity_rate,
  acceleration,
  viscosity,
  viscous_rate,
  thermal_rate,
  peak_count
};
enum Spread { speed_squared, density, pressure, gauge_pressure, temperature, sound_speed, spread_count };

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

template <int Dimension>
void survey_batch(Domain& domain, std::size_t batch, const Real* state, const Real* gauge,
                  double least_pressure, GasBatch& gas, Survey& survey) {
  const Grid& grid = domain.grid;
  const int nodes = grid.nodes;
  domain.evaluate_gas(batch, state, gauge, gas);
  InverseWidths<Dimension> widths;
  GasBatch::Values margins;
  for (int node = 0; node < nodes; ++node) {
    if (node == 0 || grid.curved) widths.load(grid, batch, node);
    const Domain::Rest& rest = domain.rest(batch)[node];
    const Real volume = grid.node_weight(node) * grid.jacobian(batch, node) * grid.shape(batch).counted;
    const Real specific_volume = 1 / gas.density[node];
    std::array<Real, Dimension> velocity;
    Real square{};
    unrolled<Dimension>([&](auto i) {
      survey.integrals[momentum + i] += volume * state[(1 + i) * nodes + node];
      velocity[i] = state[(1 + i) * nodes + node] * specific_volume;
      square += velocity[i] * velocity[i];
    });
    const Real stored = state[(Dimension + 1) * nodes + node];
    const Real enthalpy =
        (gas.energy[node] + gas.pressure[node]) * specific_volume - gas.energy_by_density[node];
    const Real sound = sqrt(enthalpy / gas.energy_by_pressure[node]);
    const Real magnitude = abs(gas.energy[node]) + abs(gas.pressure[node]) +
                           gas.density[node] * abs(gas.energy_by_density[node]);
    const Real noise_speed = magnitude * sound * specific_volume / enthalpy;
    domain.shift[batch * nodes + node] = gas.energy_by_density[node] + rest.potential;
    survey.integrals[mass] += volume * state[node];
    survey.integrals[energy] += volume * stored;
    survey.integrals[kinetic] += 0.5 * volume * gas.density[node] * square;
    survey.integrals[stiffness] += volume * gas.density[node] * enthalpy;
    survey.integrals[noise] += volume * gas.density[node] * noise_speed * noise_speed;
    survey.spreads[density].include(gas.density[node]);
    survey.spreads[pressure].include(gas.pressure[node]);
    survey.spreads[gauge_pressure].include(gauge[node]);
    survey.spreads[temperature].include(gas.temperature[node]);
    survey.spreads[sound_speed].include(sound);
    const Real rate = widths.rate(velocity);
    survey.spreads[speed_squared].include(square);
    survey.raise(crossing, rate);
    survey.raise(sound_crossing, rate + sound * widths.sum);
    // 0 * x is NaN for any x that is not finite.
    Real finite = 0 * (stored + square + sound + gas.temperature[node]);

    if (domain.has_gravity) {
      std::array<Real, Dimension> weight;
      unrolled<Dimension>([&](auto k) {
        weight[k] = domain.weight(rest, state[node], k) * specific_volume;
        survey.raise(acceleration, abs(weight[k]));
      });
      survey.raise(acceleration_rate, widths.rate(weight));
      if (node == 0 || grid.curved) {
        for (int k = 0; k < Dimension; ++k) weight[k] = broadcast(domain.settings.gravity[k]);
        survey.raise(gravity_rate, widths.rate(weight));
      }
    }
    if (domain.diffusive) {
      const Real dynamic = domain.transport.viscosity(gas, node);
      const Real conductivity = domain.transport.conductivity(gas, node, dynamic);
      const Real cp = gas.cp(node);
      survey.integrals[thermal_scale] += volume * cp * gas.temperature[node] * gas.temperature[node];
      survey.integrals[prandtl] += volume * dynamic * cp / conductivity;
      survey.raise(viscosity, dynamic * specific_volume);
      survey.raise(viscous_rate, dynamic * specific_volume * widths.square_sum);
      survey.raise(thermal_rate, conductivity * specific_volume / gas.cv(node) * widths.square_sum);
      finite += 0 * sqrt(min(dynamic, conductivity) + 0 * (dynamic + conductivity));
    }
    margins[node] =
        min(min(gas.density[node], gas.temperature[node]), gas.pressure[node] - least_pressure) + finite;
  }
  survey.fault.look(batch, nodes, gas, [&](int node) { return margins[node]; });
}

}  // namespace

Measures measure(Domain& domain, const Field& state, Field& gauge, bool from_energy) {
  const PhaseTimes::Scope scope(domain.times, Work::diagnostics);
  const Grid& grid = domain.grid;
  const double least_pressure = allows_tension(domain.law) ? -infinity : 0;
  const auto visit = std::array{survey_batch<1>, survey_batch<2>, survey_batch<3>}[grid.dimension - 1];
  const auto survey =
      parallel_sum<Survey>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Survey& sums) {
        GasBatch gas(domain.law, grid.nodes);
        const Real* own = &state[batch * domain.components * grid.nodes];
        if (from_energy) domain.find_pressure(batch, own, &gauge[batch * grid.nodes], gas);
        visit(domain, batch, own, &gauge[batch * grid.nodes], least_pressure, gas, sums);
      });
  const auto integral = [&](int which) { return lane_sum(survey.integrals[which]); };
  const auto peak = [&](Peak which) { return lane_max(survey.peaks[which]); };
  return {.fault = survey.fault,
          .totals = {integral(mass),
                     {integral(momentum), integral(momentum + 1), integral(momentum + 2)},
                     integral(energy),
                     integral(kinetic)},
          .density = survey.spreads[density].range(),
          .pressure = survey.spreads[pressure].range(),
          .gauge_pressure = survey.spreads[gauge_pressure].range(),
          .temperature = survey.spreads[temperature].range(),
          .sound_speed = survey.spreads[sound_speed].range(),
          .least_speed = std::sqrt(survey.spreads[speed_squared].range()[0]),
          .speed = std::sqrt(survey.spreads[speed_squared].range()[1]),
          .crossing_rate = peak(crossing),
          .sound_crossing_rate = peak(sound_crossing),
          .acceleration_rate = peak(acceleration_rate),
          .gravity_rate = peak(gravity_rate),
          .acceleration = peak(acceleration),
          .kinematic_viscosity = peak(viscosity),
          .viscous_rate = peak(viscous_rate),
          .thermal_rate = peak(thermal_rate),
          .prandtl = integral(prandtl) / grid.volume(),
          .stiffness = integral(stiffness) / grid.volume(),
          .thermal_scale = integral(thermal_scale) / grid.volume(),
          .round_off = std::numeric_limits<double>::epsilon() * std::sqrt(integral(noise))};
}

void find_boundary_flows(Domain& domain, const Field& state, const Field& gauge, BoundaryFlows& flows) {
  const Grid& grid = domain.grid;
  Boundaries& boundaries = domain.boundaries;
  boundaries.update_inflow(gauge.data(), 1);
  for (std::size_t index = flows.loads.size(); index < boundaries.names().size(); ++index)
    flows.loads.push_back({boundaries.names()[index]});
  for (BoundaryLoad& load : flows.loads) load = {std::move(load.name)};
  flows.net_volume_flow = 0;
  flows.outflow_area = 0;
  for (std::size_t index = 0; index < grid.exchange.slots().size(); ++index) {
    const FaceExchange::BoundarySlot& where = grid.exchange.slots()[index];
    const Boundaries::Slot& slot = boundaries.slot(index);
    const std::size_t batch = where.batch;
    const Real* flow = &state[batch * domain.components * grid.nodes];
    std::array<Real, 3> force = slot.viscous_force;
    Real mass_flow = slot.penalty_flow;
    Real volume_flow{};
    Real area{};
    for (int point = 0; point < grid.face_points; ++point) {
      const Boundaries::FacePoint& given = boundaries.point(index, point);
      const double weight = grid.face_weight(point);
      const Real inside =
          grid.on_face(where.face, point, [&](int node) { return gauge[batch * grid.nodes + node]; });
      const Real on_face = slot.outflow > 0 ? given.gauge_pressure + boundaries.outflow_offset : inside;
      for (int i = 0; i < grid.dimension; ++i) force[i] += weight * on_face * given.area * given.normal[i];
      if (!slot.open) continue;
      const Real leaving =
          slot.outflow * (where.face % 2 == 0 ? -1.0 : 1.0) * grid.on_face(where.face, point, [&](int node) {
            Real sum{};
            for (int i = 0; i < grid.dimension; ++i)
              sum += grid.area_vector(batch, node, where.face / 2, i) * flow[(1 + i) * grid.nodes + node];
            return sum;
          });
      mass_flow += weight * (given.mass_flow + leaving);
      volume_flow += weight * leaving / grid.on_face(where.face, point, [&](int node) {
        return domain.rest(batch)[node].density + flow[node];
      });
      for (int i = 0; i < grid.dimension; ++i)
        volume_flow += weight * slot.inflow * given.area * given.velocity[i] * given.normal[i];
      area += weight * slot.outflow * given.area;
    }
    for (int lane = 0; lane < lanes; ++lane) {
      if (where.boundary[lane] < 0 || grid.shape(batch).counted[lane] == 0) continue;
      BoundaryLoad& load = flows.loads[where.boundary[lane]];
      for (int i = 0; i < grid.dimension; ++i) load.force[i] += force[i][lane];
      load.heat_flow += slot.heat_flow[lane];
      load.mass_flow += mass_flow[lane];
      flows.net_volume_flow += volume_flow[lane];
      flows.outflow_area += area[lane];
    }
  }
}

Totals background_totals(const Domain& domain) {
  const Grid& grid = domain.grid;
  long double total_mass = 0;
  long double total_energy = 0;
  for (std::size_t batch = 0; batch < grid.batches; ++batch) {
    for (int node = 0; node < grid.nodes; ++node) {
      const Domain::Rest& rest = domain.rest(batch)[node];
      const Real volume = grid.node_weight(node) * grid.jacobian(batch, node) * grid.shape(batch).counted;
      total_mass += lane_sum(volume * rest.density);
      total_energy += lane_sum(volume * (rest.energy + rest.density * rest.potential));
    }
  }
  return {static_cast<double>(total_mass), {}, static_cast<double>(total_energy), 0};
}

}  // namespace brezza

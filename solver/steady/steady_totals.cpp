#include "solver/steady/steady_totals.hpp"

namespace brezza {
namespace {

bool has_sponge(const Case& settings) {
  return !settings.source.sponge.value_or(0).is_zero();
}

bool holds_temperature(const Discretisation& domain) {
  const Formula heat = domain.settings.source.heat.value_or(0);
  return (domain.settings.fluid.conducts() && domain.boundaries.any(&BoundaryRule::holds_temperature)) ||
         heat.depends_on_temperature || heat.depends_on_density;
}

}  // namespace

SteadyTotals::SteadyTotals(Discretisation& domain, const ScalarStep* scalar_step, const FlowState& flow)
    : domain_(domain),
      scalar_step_(scalar_step),
      is_floating_(!domain.boundaries.any(&BoundaryRule::gives_pressure) && !has_sponge(domain.settings)),
      is_sealed_(is_floating_ && domain.boundaries.is_closed()),
      is_insulated_(is_sealed_ && !holds_temperature(domain)),
      totals_(stored_totals(domain, flow.state)) {
  for (const Field& scalar : flow.scalars) {
    const ScalarTotals totals = scalar_totals(domain, flow.state, scalar);
    scalar_means_.push_back(totals.scalar / totals.mass);
  }
}

double SteadyTotals::scalar_range(std::size_t scalar) const {
  const double width = scalar_step_->bounds(scalar).width();
  return width > 0 ? width : 1;
}

// What is taken out is the heat of friction, and the mass of inflows that do not balance.
double SteadyTotals::close(const SteadyRates& evaluated, const Field& unknowns, double frequency,
                           Field& rates) const {
  const std::optional<Point>& bulk = domain_.settings.bulk_velocity;
  if (!is_floating_ && !bulk) return 0;
  const Grid& grid = domain_.grid;
  const std::size_t nodes = grid.nodes;
  const std::size_t size = evaluated.components() * nodes;
  const std::size_t last = domain_.layout.pressure() * nodes;
  const Field& density = evaluated.gas().density;
  enum Sum { mass, squeeze, enthalpy, heat, force, velocity = force + 3, count = velocity + 3 };
  const auto add = [&](std::size_t batch, Sums<count>& sums) {
    for (std::size_t node = 0; node < nodes; ++node) {
      const std::size_t at = batch * size + node;
      const Real volume = grid.volume(batch, static_cast<int>(node));
      const Real own = volume * density[batch * nodes + node];
      const Real warmth = own * evaluated.enthalpy()[batch * nodes + node];
      sums.values[mass] += own;
      sums.values[squeeze] += own * rates[at + last];
      sums.values[enthalpy] += warmth;
      sums.values[heat] += warmth * rates[at];
      for (int k = 0; bulk && k < grid.dimension; ++k) {
        sums.values[force + k] += own * rates[at + Layout::momentum(k) * nodes];
        sums.values[velocity + k] += volume * unknowns[at + Layout::momentum(k) * nodes];
      }
    }
  };
  const auto sums = parallel_sum<Sums<count>>(grid.batches, grid.batch_weight(), add);
  const auto total = [&](int which) { return lane_sum(sums.values[which]); };
  const double vent = is_floating_ ? total(squeeze) / total(mass) : 0;
  const double heating = is_insulated_ ? total(heat) / total(enthalpy) : 0;
  double power = 0;
  Point drive{};
  for (int k = 0; bulk && k < grid.dimension; ++k) {
    if (!domain_.settings.mesh.periodic[k]) continue;
    const double shortfall = (*bulk)[k] - total(velocity + k) / grid.volume();
    drive[k] = (frequency * total(mass) * shortfall - total(force + k)) / grid.volume();
    power += drive[k] * total(velocity + k);
  }
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    for (std::size_t node = 0; node < nodes; ++node) {
      const std::size_t at = batch * size + node;
      rates[at] -= heating;
      rates[at + last] -= vent;
      for (int k = 0; bulk && k < grid.dimension; ++k)
        rates[at + Layout::momentum(k) * nodes] += drive[k] / density[batch * nodes + node];
    }
  });
  return power;
}

void SteadyTotals::press(double rise, Field& state) const {
  const Grid& grid = domain_.grid;
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    GasBatch gas(domain_.law, grid.nodes);
    domain_.evaluate_gas(batch, state.data(), gas);
    for (int node = 0; node < grid.nodes; ++node)
      domain_.part(state.data(), batch, Layout::density)[node] -=
          rise * gas.temperature_by_pressure[node] / gas.temperature_by_density[node];
  });
  domain_.set_pressure_level(domain_.pressure_level() + rise);
}

// Newton's method, with steps that change no density by more than a fifth.
void SteadyTotals::restore_mass(Field& state) const {
  struct Yield {
    Real mass{};
    Largest share;
    void operator+=(const Yield& other) {
      mass += other.mass;
      share += other.share;
    }
  };
  const Grid& grid = domain_.grid;
  for (int pass = 0; pass < 20; ++pass) {
    const auto yield =
        parallel_sum<Yield>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Yield& sum) {
          GasBatch gas(domain_.law, grid.nodes);
          domain_.evaluate_gas(batch, state.data(), gas);
          for (int node = 0; node < grid.nodes; ++node) {
            const Real gain = -gas.temperature_by_pressure[node] / gas.temperature_by_density[node];
            sum += {grid.volume(batch, node) * gain, {gain / gas.density[node]}};
          }
        });
    const double rise = (totals_.mass - stored_totals(domain_, state).mass) / lane_sum(yield.mass);
    const double strain = std::abs(rise) * lane_max(yield.share.value);
    if (!(strain > 1e-15)) return;
    press(rise * std::min(1.0, 0.2 / strain), state);
  }
}

void SteadyTotals::restore_mass_and_energy(Field& state) const {
  const double mass = stored_totals(domain_, state).mass;
  const double share = (totals_.mass - mass) / (mass + background_totals(domain_).mass);
  const std::size_t nodes = domain_.grid.nodes;
  for_each_node(domain_, [&](std::size_t index, std::size_t entry) {
    state[entry] += share * (domain_.rest(index / nodes)[index % nodes].density + state[entry]);
  });
  for (int pass = 0; pass < 3; ++pass) {
    const StoredTotals totals = stored_totals(domain_, state);
    const double rise = (totals_.energy - totals.energy) / totals.energy_by_pressure;
    if (std::isfinite(rise)) domain_.set_pressure_level(domain_.pressure_level() + rise);
  }
}

void SteadyTotals::restore(FlowState& flow) const {
  const std::size_t last = static_cast<std::size_t>(domain_.layout.pressure()) * domain_.grid.nodes;
  const auto [least, most] = measure(domain_, flow).stored_pressure;
  const double level = domain_.pressure_level() + (least + most) / 2;
  if (const double rise = level - domain_.pressure_level(); std::abs(rise) > most - least) {
    domain_.set_pressure_level(level);
    for_each_node(domain_, [&](std::size_t, std::size_t entry) { flow.state[entry + last] -= rise; });
  }
  if (!is_sealed_) return;
  is_insulated_ ? restore_mass_and_energy(flow.state) : restore_mass(flow.state);
  for (std::size_t scalar = 0; scalar < flow.scalars.size(); ++scalar) {
    if (scalar_step_->is_held(scalar)) continue;
    Field& values = flow.scalars[scalar];
    const ScalarTotals totals = scalar_totals(domain_, flow.state, values);
    for (std::size_t index = 0; index < values.size(); ++index)
      values[index] += scalar_means_[scalar] - totals.scalar / totals.mass;
  }
}

std::vector<double*> SteadyTotals::entries() {
  std::vector<double*> all{&totals_.mass, &totals_.energy};
  for (double& mean : scalar_means_) all.push_back(&mean);
  return all;
}

}  // namespace brezza

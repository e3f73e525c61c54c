#include "solver/steady/scaled_system.hpp"

#include <numbers>
#include <numeric>

namespace brezza {

ScaledSystem::ScaledSystem(Discretisation& domain, SteadyRates& rates, const SteadyTotals& totals)
    : state(rates.make_unknowns()),
      domain_(domain),
      grid_(domain.grid),
      rates_(rates),
      totals_(totals),
      places_(grid_.nodes),
      per_mass_(grid_.make_field()),
      per_heat_(grid_.make_field()),
      cells_(grid_.batches),
      trial_(rates.make_unknowns()),
      work_(rates.make_unknowns()) {
  time_entries_ = {{Layout::density, domain.layout.pressure()}, {domain.layout.pressure(), Layout::density}};
  for (int component = 0; component < components(); ++component)
    time_entries_.push_back({component, component});
  const int count = grid_.degree + 1;
  for (int node = 0; node < count; ++node) {
    for (int mode = 0; mode < count; ++mode) {
      synthesis_[node][mode] =
          std::sqrt(2 * mode + 1) * std::legendre(mode, 2 * grid_.basis.points[node] - 1);
      analysis_[mode][node] = grid_.basis.weights[node] * synthesis_[node][mode];
    }
  }
  std::vector<int> modes(grid_.nodes);
  std::iota(modes.begin(), modes.end(), 0);
  std::ranges::stable_sort(modes, {}, [=](int mode) {
    return std::max({mode % count, mode / count % count, mode / count / count});
  });
  for (int place = 0; place < grid_.nodes; ++place) places_[modes[place]] = place;
}

// A row's weight is the time in which its own terms act within the cell.
void ScaledSystem::rescale(const Scales& scales) {
  scales_ = scales;
  rates_.evaluate(state, form, work_);
  const TransportFields& gas = rates_.gas();
  const int count = grid_.degree + 1;
  const double length = grid_.length();
  const double speed = scales.speed;
  double least_diffusivity = speed * length;
  for (std::size_t batch = 0; batch < grid_.batches; ++batch) {
    Cell& cell = cells_[batch] = Cell();
    Real viscosity{};
    Real diffusivity{};
    Real crossing{};
    Real volume{};
    for (int node = 0; node < grid_.nodes; ++node)
      volume += grid_.node_weight(node) * grid_.jacobian(batch, node);
    for (int node = 0; node < grid_.nodes; ++node) {
      const std::size_t index = batch * grid_.nodes + node;
      const double share = grid_.node_weight(node);
      per_mass_[index] = grid_.jacobian(batch, node) / (volume * gas.density[index]);
      per_heat_[index] = per_mass_[index] / rates_.enthalpy()[index];
      cell.density += share * gas.density[index];
      cell.stiffness += share * rates_.stiffness()[index];
      viscosity += share * gas.viscosity[index] / gas.density[index];
      diffusivity += share * gas.conductivity[index] / rates_.heat_capacity()[index];
      for (int k = 0; k < grid_.dimension; ++k) {
        Real flow{};
        for (int i = 0; i < grid_.dimension; ++i)
          flow += grid_.area_vector(batch, node, k, i) *
                  state[(batch * components() + Layout::momentum(i)) * grid_.nodes + node];
        crossing += share * abs(flow) / grid_.jacobian(batch, node);
      }
    }
    Real wave_number{};
    for (int face = 0; face < 2 * grid_.dimension; ++face)
      wave_number = max(grid_.face_shape(batch, face).inverse_width / count, wave_number);
    const Real sound = form.is_fast ? sqrt(cell.stiffness / cell.density) : Real{};
    const Real diffusion = count * wave_number * wave_number;
    cell.rate = count * (crossing +
                         (speed + sound + (viscosity + diffusivity) / length) / grid_.shape(batch).diameter);
    const Real rate = cell.rate + sound * wave_number;
    cell.pressure_scale =
        min(cell.density * speed * (speed + 10 * viscosity / grid_.least_extent()), cell.stiffness);
    cell.density_weight = 1 / (scales.variation * (rate + diffusivity * diffusion));
    cell.velocity_weight = 1 / (speed * (rate + viscosity * diffusion));
    cell.pressure_weight = 1 / (speed * wave_number);
    if (!form.is_fast && lane_min(diffusivity) > 0)
      least_diffusivity = std::min(
          {least_diffusivity, lane_min(diffusivity), lane_min(viscosity > 0 ? viscosity : diffusivity)});
  }
  // Some changes leave a steady state steady. Finite steps keep those at zero, and slow no other.
  slowest_rate_ = 0.01 * least_diffusivity / (length * length);
  resistance_ = std::numbers::pi * speed / length + 12 * form.viscosity / std::pow(grid_.least_extent(), 2);
}

// Where nothing holds the level of the pressure, it yields a hundredth as much as the smoothest wave does.
Real ScaledSystem::pressure_yield(std::size_t batch) const {
  const Real own = frequency(batch) / cells_[batch].stiffness;
  if (!totals_.is_floating()) return own;
  const double wave_number = std::numbers::pi / grid_.length();
  return max(own,
             0.01 * wave_number * wave_number / (cells_[batch].density * (frequency(batch) + resistance_)));
}

Real ScaledSystem::scale(std::size_t batch, int component) const {
  const int last = domain_.layout.pressure();
  if (component == Layout::density) return scales_.variation * cells_[batch].density;
  if (component == last) return cells_[batch].pressure_scale;
  return broadcast(component < last ? scales_.speed : totals_.scalar_range(component - last - 1));
}

Real ScaledSystem::weight(std::size_t batch, int component) const {
  const Cell& cell = cells_[batch];
  const int last = domain_.layout.pressure();
  if (component == Layout::density) return cell.density_weight;
  if (component <= last) return component == last ? cell.pressure_weight : cell.velocity_weight;
  const Real wave_number = (grid_.degree + 1) / grid_.shape(batch).diameter;
  const double diffusivity = domain_.settings.scalars[component - last - 1].diffusivity;
  return 1 / (scale(batch, component) *
              (cell.rate + (grid_.degree + 1) * diffusivity * wave_number * wave_number));
}

// A slow flow does not expand as it warms in pseudo-time: that would only stir it.
Real ScaledSystem::time_term(std::size_t batch, const std::array<int, 2>& entry) const {
  const auto [row, column] = entry;
  Real rate = frequency(batch);
  const int last = domain_.layout.pressure();
  if (column == Layout::density) rate = row == last && !form.is_fast ? Real{} : rate / cells_[batch].density;
  if (column == last) {
    const Real sound = row == last && !form.is_fast ? Real{} : rate / cells_[batch].stiffness;
    rate = (row == last ? pressure_yield(batch) : Real{}) - sound;
  }
  return weight(batch, row) * scale(batch, column) * rate;
}

void ScaledSystem::add_time_terms(std::size_t batch, const Real* change, Real* result) const {
  for (const auto& entry : time_entries_) {
    const Real term = time_term(batch, entry);
    for (int first = 0; first < block_size(); first += components())
      result[first + entry[0]] += term * change[first + entry[1]];
  }
}

// A step may be linear in the density or in the temperature. At each node it takes whichever is the gentler,
// so that hot gas is not emptied, and water is not cooled past its densest.
void ScaledSystem::temper_density() {
  const int nodes = grid_.nodes;
  parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
    const Real* before = &state[batch * block_size()];
    Real* after = &trial_[batch * block_size()];
    const int last = domain_.layout.pressure() * nodes;
    GasBatch gas(domain_.law, nodes);
    GasBatch::Values wanted;
    GasBatch::Values found;
    domain_.evaluate_gas(batch, before, before + last, gas);
    for (int node = 0; node < nodes; ++node) {
      wanted[node] = gas.temperature[node] + gas.temperature_by_density[node] * (after[node] - before[node]) +
                     gas.temperature_by_pressure[node] * (after[last + node] - before[last + node]);
      found[node] = before[node];
    }
    for (int pass = 0; pass < 8; ++pass) {
      domain_.evaluate_gas(batch, found.data(), after + last, gas);
      for (int node = 0; node < nodes; ++node) {
        const Real step = (wanted[node] - gas.temperature[node]) / gas.temperature_by_density[node];
        const Real next = found[node] + max(min(step, 0.3 * gas.density[node]), -0.3 * gas.density[node]);
        found[node] = max(min(next, max(before[node], after[node])), min(before[node], after[node]));
      }
    }
    for (int node = 0; node < nodes; ++node)
      after[node] = abs(after[node] - before[node]) > 1e-4 * gas.density[node] ? found[node] : after[node];
  });
}

template <class E, class Factor>
void ScaledSystem::to_nodes(const Real* modal, const Factor& factor, const Real* start, Real* nodal) const {
  const int count = components();
  for (int component = 0; component < count; ++component) {
    typename E::Nodal values;
    const Real size = factor(component);
    for (int mode = 0; mode < E::nodes; ++mode)
      values[mode] = size * modal[places_[mode] * count + component];
    unrolled<E::dimension>([&](auto k) { E::template multiply<k, false>(synthesis_, values, values); });
    for (int node = 0; node < E::nodes; ++node) {
      const int at = component * E::nodes + node;
      nodal[at] = start != nullptr ? start[at] + values[node] : values[node];
    }
  }
}

template <class E, class Factor>
void ScaledSystem::to_modes(const Real* nodal, const Factor& factor, Real* modal) const {
  const int count = components();
  for (int component = 0; component < count; ++component) {
    typename E::Nodal values = block_at<typename E::Nodal>(nodal, component);
    unrolled<E::dimension>([&](auto k) { E::template multiply<k, false>(analysis_, values, values); });
    const Real size = factor(component);
    for (int mode = 0; mode < E::nodes; ++mode)
      modal[places_[mode] * count + component] = size * values[mode];
  }
}

bool ScaledSystem::evaluate(const Real* change, Reach reach, Real* result) {
  const std::size_t size = block_size();
  return with_element(grid_, [&]<class E>(E) {
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      const std::size_t first = batch * size;
      if (change == nullptr) return static_cast<void>(std::copy_n(&state[first], size, &trial_[first]));
      to_nodes<E>(
          change + first, [&](int component) { return scale(batch, component); }, &state[first],
          &trial_[first]);
    });
    grid_.fill_repeats(trial_.data(), components());
    if (reach == Reach::finite) temper_density();
    fault_ = rates_.evaluate(trial_, form, work_);
    if (fault_.found) return false;
    if (reach != Reach::local) supplied_power_ = totals_.close(rates_, trial_, 10 * resistance_, work_);
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      const std::size_t first = batch * size;
      for (int node = 0; node < E::nodes; ++node) {
        const std::size_t index = batch * E::nodes + node;
        const Real density = rates_.gas().density[index];
        Real* rows = &work_[first + node];
        rows[0] *= density * rates_.enthalpy()[index] * per_heat_[index];
        for (std::size_t at = E::nodes; at < size; at += E::nodes) rows[at] *= density * per_mass_[index];
      }
      to_modes<E>(
          &work_[first],
          [&](int component) { return -grid_.shape(batch).counted * weight(batch, component); },
          result + first);
      if (reach != Reach::local && change != nullptr) add_time_terms(batch, change + first, result + first);
    });
    return true;
  });
}

double ScaledSystem::strain() const {
  const std::size_t nodes = grid_.nodes;
  const auto look = [&](std::size_t batch, Largest& largest) {
    for (std::size_t node = 0; node < nodes; ++node) {
      const std::size_t at = batch * block_size() + node;
      const std::size_t last = at + domain_.layout.pressure() * nodes;
      const Real density = domain_.rest(batch)[node].density + min(state[at], trial_[at]);
      largest += {abs(trial_[at] - state[at]) / density};
      largest += {abs(trial_[last] - state[last]) / rates_.stiffness()[batch * nodes + node]};
    }
  };
  return lane_max(parallel_sum<Largest>(grid_.batches, grid_.batch_weight(), look).value);
}

double ScaledSystem::norm(const Real* vector) const {
  const auto add = [=](std::size_t i, Real& sum) { sum += vector[i] * vector[i]; };
  return std::sqrt(lane_sum(parallel_sum<Real>(state.size(), 2, add)) / grid_.cell_count() / components());
}

void ScaledSystem::to_rates(const Real* vector, Field& rates) const {
  const std::size_t size = block_size();
  with_element(grid_, [&]<class E>(E) {
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      to_nodes<E>(
          vector + batch * size, [&](int component) { return 1 / weight(batch, component); }, nullptr,
          &rates[batch * size]);
      for (std::size_t at = 0; at < size; ++at) {
        const std::size_t index = batch * E::nodes + at % E::nodes;
        rates[batch * size + at] /=
            rates_.gas().density[index] *
            (at < E::nodes ? per_heat_[index] * rates_.enthalpy()[index] : per_mass_[index]);
      }
    });
  });
  grid_.fill_repeats(rates.data(), components());
}

void ScaledSystem::from_changes(const Field& changes, Real* vector) const {
  const std::size_t size = block_size();
  with_element(grid_, [&]<class E>(E) {
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      to_modes<E>(
          &changes[batch * size],
          [&](int component) { return grid_.shape(batch).counted / scale(batch, component); },
          vector + batch * size);
    });
  });
}

}  // namespace brezza

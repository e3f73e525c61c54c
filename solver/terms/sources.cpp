#include "solver/terms/sources.hpp"

#include <numbers>

#include "solver/base/text.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

template <class Result, class Body>
Result sum_batches(const Domain& domain, const Body& body) {
  return parallel_sum<Result>(domain.grid.batches, domain.grid.batch_weight(), body);
}

void evaluate_gas(const Domain& domain, const FlowView& view, std::size_t batch, GasBatch& gas) {
  domain.evaluate_gas(batch, domain.part(view.flow, batch, Layout::density),
                      view.pressure_of(domain.grid, batch), gas);
}

}  // namespace

NodalFormula::NodalFormula(const Domain& domain, Formula formula)
    : domain_(domain), formula_(std::move(formula)), values_(domain.grid.make_field()) {
  if (!depends_on_state() && !formula_.depends_on_time()) return;
  const Grid& grid = domain.grid;
  inputs_.reserve(grid.node_count());
  for (int cell = 0; cell < grid.cell_count(); ++cell) {
    for (int node = 0; node < grid.nodes; ++node)
      inputs_.push_back(domain.background.at(grid.position(cell, node)));
  }
  if (formula_.depends_on_time()) choose_samples();
}

// The nodes at which it is strongest at a few times, and some that are spread over the mesh.
void NodalFormula::choose_samples() {
  constexpr int count = 6;
  for (int index = 1; index <= count; ++index) {
    const double share = std::fmod(index * std::numbers::phi, 1.0);
    const auto ready = [&](FormulaInputs inputs) {
      inputs.time = share * domain_.settings.time.end;
      inputs.temperature = inputs.background_temperature;
      inputs.density = inputs.background_density;
      return inputs;
    };
    std::pair<double, std::size_t> strongest{};
    for (std::size_t node = 0; node < inputs_.size(); node += 1 + inputs_.size() / 20000)
      strongest = std::max(strongest, {std::abs(formula_(ready(inputs_[node]))), node});
    samples_.push_back(ready(inputs_[strongest.second]));
    samples_.push_back(ready(inputs_[static_cast<std::size_t>(share * static_cast<double>(inputs_.size()))]));
  }
}

void NodalFormula::sample(double time, std::vector<double>& values) const {
  for (FormulaInputs inputs : samples_) {
    inputs.time = time;
    values.push_back(formula_(inputs));
  }
}

const Field& NodalFormula::at(double time, const FlowView& view, double warming) {
  if (time_ && !depends_on_state() && (*time_ == time || !formula_.depends_on_time())) return values_;
  ranks::together([&] { evaluate(time, view, warming); });
  time_ = time;
  return values_;
}

void NodalFormula::evaluate(double time, const FlowView& view, double warming) {
  const Grid& grid = domain_.grid;
  GasBatch gas(domain_.law, grid.nodes);
  for (std::size_t batch = 0; batch < grid.batches; ++batch) {
    if (depends_on_state()) evaluate_gas(domain_, view, batch, gas);
    for (int lane = 0; lane < lanes; ++lane) {
      const int cell = grid.cell_at(batch, lane);
      for (int node = 0; node < grid.nodes; ++node) {
        FormulaInputs inputs = inputs_.empty() ? domain_.background.at(grid.position(cell, node))
                                               : inputs_[static_cast<std::size_t>(cell) * grid.nodes + node];
        inputs.time = time;
        if (depends_on_state()) {
          const double rise = warming * gas.temperature[node][lane];
          inputs.temperature = gas.temperature[node][lane] + rise;
          inputs.density = gas.density[node][lane] + rise / gas.temperature_by_density[node][lane];
        }
        // An impossible state is the step's fault, not the formula's.
        const bool is_sound = !depends_on_state() || (inputs.temperature > 0 && inputs.density > 0);
        values_[batch * grid.nodes + node][lane] =
            is_sound ? checked_value(formula_, inputs, grid.dimension) : 0;
      }
    }
  }
}

Sources::Sources(const Domain& domain) : domain_(domain) {
  const SourceSettings& settings = domain.settings.source;
  if (settings.heat && !settings.heat->is_zero()) heat_.emplace(domain, *settings.heat);
  depends_on_time_ = heat_depends_on_time();
  for (int k = 0; settings.force && k < domain.grid.dimension; ++k) {
    force_.emplace_back(domain, (*settings.force)[k]);
    depends_on_time_ = depends_on_time_ || (*settings.force)[k].depends_on_time();
  }
  if (!settings.sponge || settings.sponge->is_zero()) return;
  const Field& rates = sponge_.emplace(domain, *settings.sponge).at(0, {});
  sponge_rates_ = parallel_sum<Extremes>(rates.size(), 2, [&](std::size_t index, Extremes& range) {
                    range.include(rates[index]);
                  }).interval();
  if (sponge_rates_.least < 0)
    throw InputError(settings.sponge->origin,
                     "must not be negative, but falls to " + short_text(sponge_rates_.least));
  convert(domain, initial_flow(domain), target_.emplace(domain));
}

const Field* Sources::sponge() {
  return sponge_ ? &sponge_->at(0, {}) : nullptr;
}

double Sources::add_heat(double time, const FlowView& view, Real* rates, double factor) {
  if (!heat_) return 0;
  struct Released {
    Real power{};
    Extremes range;
    void operator+=(const Released& other) {
      power += other.power;
      range += other.range;
    }
  };
  const Grid& grid = domain_.grid;
  const Field& heat = heat_->at(time, view);
  const auto released = sum_batches<Released>(domain_, [&](std::size_t batch, Released& sum) {
    for (int node = 0; node < grid.nodes; ++node) {
      const Real value = heat[batch * grid.nodes + node];
      domain_.part(rates, batch, domain_.layout.energy())[node] += factor * value;
      sum += {grid.volume(batch, node) * value, {value, value}};
    }
  });
  heating_.include(released.range.interval());
  return lane_sum(released.power);
}

double Sources::add_force(Form form, double time, const FlowView& view, Real* rates, double factor) {
  const Grid& grid = domain_.grid;
  double power = 0;
  for (int k = 0; k < grid.dimension; ++k) {
    if (force_.empty() && drive[k] == 0) continue;
    const Real* given = force_.empty() ? nullptr : force_[k].at(time, view).data();
    power += lane_sum(sum_batches<Real>(domain_, [&](std::size_t batch, Real& sum) {
      const Real* density = domain_.part(view.flow, batch, Layout::density);
      for (int node = 0; node < grid.nodes; ++node) {
        const Real force = drive[k] + (given != nullptr ? given[batch * grid.nodes + node] : Real{});
        const Real work = force * domain_.part(view.flow, batch, Layout::momentum(k))[node] /
                          (domain_.rest(batch)[node].density + density[node]);
        domain_.part(rates, batch, Layout::momentum(k))[node] += factor * force;
        if (form == Form::energy) domain_.part(rates, batch, domain_.layout.energy())[node] += factor * work;
        sum += grid.volume(batch, node) * work;
      }
    }));
  }
  return power;
}

Sources::Supply Sources::add_sponge(Form form, const FlowView& view, Real* rates, double factor) {
  if (!target_) return {};
  const Grid& grid = domain_.grid;
  const ConservedFlow& target = *target_;
  const Field& strength = *sponge();
  const int last = domain_.layout.pressure();
  const auto sums = sum_batches<Sums<2>>(domain_, [&](std::size_t batch, Sums<2>& sum) {
    GasBatch gas(domain_.law, grid.nodes);
    if (form == Form::pressure) evaluate_gas(domain_, view, batch, gas);
    for (int node = 0; node < grid.nodes; ++node) {
      std::array<Real, most_components> changes{};
      for (int component = 0; component <= last; ++component) {
        const Real wanted = component == last && form == Form::pressure
                                ? target.pressure[batch * grid.nodes + node] - domain_.pressure_level()
                                : domain_.part(target.state.data(), batch, component)[node];
        changes[component] =
            strength[batch * grid.nodes + node] * (wanted - domain_.part(view.flow, batch, component)[node]);
        domain_.part(rates, batch, component)[node] += factor * changes[component];
      }
      Real energy = changes[last];
      if (form == Form::pressure) {
        energy =
            gas.energy_by_pressure[node] * energy +
            (gas.energy_by_density[node] + domain_.rest(batch)[node].potential) * changes[Layout::density];
        for (int k = 0; k < grid.dimension; ++k) {
          const Real velocity = domain_.part(view.flow, batch, Layout::momentum(k))[node] / gas.density[node];
          energy += velocity * (changes[Layout::momentum(k)] - 0.5 * velocity * changes[Layout::density]);
        }
      }
      sum += {{grid.volume(batch, node) * changes[Layout::density], grid.volume(batch, node) * energy}};
    }
  });
  return {lane_sum(sums.values[0]), lane_sum(sums.values[1])};
}

Sources::Supply Sources::add_rates(Form form, double time, const FlowView& view, Real* rates, double factor) {
  if (!exist()) return {};
  const PhaseTimes::Scope scope(domain_.times, Work::explicit_terms);
  Supply supply = add_sponge(form, view, rates, factor);
  supply.energy += add_force(form, time, view, rates, factor);
  if (form == Form::energy) supply.energy += add_heat(time, view, rates, factor);
  return supply;
}

// In a step, heat may change the density or the temperature by a tenth, and itself by a fifth.
double Sources::heat_rate(double time, const FlowView& view) {
  if (!heat_) return 0;
  constexpr double warming = 1e-6;
  const Grid& grid = domain_.grid;
  Field warmer = grid.make_field();
  std::copy_n(heat_->at(time, view, warming).data(), warmer.size(), warmer.data());
  const Field& heat = heat_->at(time, view);
  return lane_max(sum_batches<Largest>(domain_, [&](std::size_t batch, Largest& largest) {
                    GasBatch gas(domain_.law, grid.nodes);
                    evaluate_gas(domain_, view, batch, gas);
                    for (int node = 0; node < grid.nodes; ++node) {
                      const std::size_t index = batch * grid.nodes + node;
                      const Real warmth = gas.density[node] * gas.cv(node) * gas.temperature[node];
                      largest += {10 * abs(heat[index]) /
                                  min(warmth, gas.density[node] * gas.acoustic_enthalpy(node))};
                      largest += {5 * abs(warmer[index] - heat[index]) / (warming * warmth)};
                    }
                  }).value);
}

Sources::Pace Sources::pace(double time, const FlowView& view) {
  const Grid& grid = domain_.grid;
  Pace pace{std::max(heat_rate(time, view), sponge_rates_.most)};
  if (force_.empty()) return pace;
  std::array<const Real*, 3> forces{};
  for (int k = 0; k < grid.dimension; ++k) forces[k] = force_[k].at(time, view).data();
  pace.acceleration_rate =
      lane_max(sum_batches<Largest>(domain_, [&](std::size_t batch, Largest& largest) {
                 for (int node = 0; node < grid.nodes; ++node) {
                   Real sum{};
                   for (int k = 0; k < grid.dimension; ++k) {
                     Real across{};
                     for (int i = 0; i < grid.dimension; ++i)
                       across += grid.area_vector(batch, node, k, i) * forces[i][batch * grid.nodes + node];
                     sum += abs(across);
                   }
                   const Real density = domain_.rest(batch)[node].density +
                                        domain_.part(view.flow, batch, Layout::density)[node];
                   largest += {sum / (grid.jacobian(batch, node) * density)};
                 }
               }).value);
  return pace;
}

void Sources::sample(double time, std::vector<double>& heats, std::vector<double>& forces) const {
  if (heat_) heat_->sample(time, heats);
  for (const NodalFormula& component : force_) component.sample(time, forces);
}

}  // namespace brezza

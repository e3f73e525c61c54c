#include "solver/steady/steady_rates.hpp"

#include "solver/terms/advection.hpp"
#include "solver/terms/conservation_fluxes.hpp"
#include "solver/terms/expansion.hpp"
#include "solver/terms/shock_damping.hpp"

namespace brezza {

class SteadyRates::Expansion final : public ExpansionTask {
 public:
  explicit Expansion(SteadyRates& owner) : owner_(owner), domain_(owner.domain_) {}

  void move(std::size_t batch, const Real* gradient, Real* volume, Real* velocity,
            Fault& fault) const override {
    const int nodes = domain_.grid.nodes;
    const Real* state = domain_.part(owner_.flow_.state.data(), batch, 0);
    Real* changes = domain_.part(owner_.changes_.data(), batch, 0);
    GasBatch gas(domain_.law, nodes);
    domain_.evaluate_gas(batch, owner_.flow_.state.data(), gas);
    owner_.keep_gas(batch, gas, fault);
    for (int node = 0; node < nodes; ++node) {
      volume[node] = 1 / gas.density[node];
      owner_.carried_pressure_[batch * nodes + node] =
          std::exchange(changes[domain_.layout.pressure() * nodes + node], Real{});
      for (int k = 0; k < domain_.grid.dimension; ++k) {
        velocity[k * nodes + node] = state[Layout::momentum(k) * nodes + node] * volume[node];
        changes[Layout::momentum(k) * nodes + node] -= gradient[k * nodes + node];
      }
    }
  }

  void expand(std::size_t /*batch*/, Real* /*expansion*/, StateSums& /*sums*/) const override {}

 private:
  SteadyRates& owner_;
  const Domain& domain_;
};

SteadyRates::SteadyRates(Workshop& workshop, ScalarStep* scalar_step)
    : domain_(workshop.domain),
      flows_(workshop.flows.data()),
      scalar_step_(scalar_step),
      flow_{domain_.make_state(), {}},
      changes_(domain_.make_state()),
      gas_(domain_.grid) {
  for (Field* field : {&stiffness_, &enthalpy_, &heat_capacity_, &carried_pressure_, &expansion_})
    *field = domain_.grid.make_field();
  flow_.scalars.resize(domain_.settings.scalars.size());
  for (Field& scalar : flow_.scalars) scalar = domain_.grid.make_field();
}

void SteadyRates::read(const FlowState& flow, Field& unknowns) const {
  const std::size_t nodes = domain_.grid.nodes;
  const int last = domain_.layout.pressure();
  for_each_node(domain_, [&](std::size_t index, std::size_t entry) {
    Real* own = &unknowns[index / nodes * components() * nodes + index % nodes];
    const Real density = domain_.rest(index / nodes)[index % nodes].density + flow.state[entry];
    for (int component = 0; component <= last; ++component) {
      const Real value = flow.state[entry + component * nodes];
      own[component * nodes] = component == Layout::density || component == last ? value : value / density;
    }
    for (std::size_t scalar = 0; scalar < flow.scalars.size(); ++scalar)
      own[(last + 1 + scalar) * nodes] = flow.scalars[scalar][index];
  });
}

void SteadyRates::write(const Field& unknowns, FlowState& flow) const {
  const Grid& grid = domain_.grid;
  const int nodes = grid.nodes;
  const int last = domain_.layout.pressure();
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    const Real* own = &unknowns[batch * components() * nodes];
    Real* state = domain_.part(flow.state.data(), batch, 0);
    for (int node = 0; node < nodes; ++node) {
      const Real density = domain_.rest(batch)[node].density + own[node];
      state[node] = own[node];
      state[last * nodes + node] = own[last * nodes + node];
      for (int component = 1; component < last; ++component)
        state[component * nodes + node] = density * own[component * nodes + node];
    }
    for (std::size_t scalar = 0; scalar < flow.scalars.size(); ++scalar)
      std::copy_n(own + (last + 1 + scalar) * nodes, nodes, &flow.scalars[scalar][batch * nodes]);
  });
}

void SteadyRates::keep_gas(std::size_t batch, const GasBatch& gas, Fault& fault) {
  const int nodes = domain_.grid.nodes;
  if (!holds_transport) gas_.fill(domain_, batch, gas);
  for (int node = 0; node < nodes; ++node) {
    const std::size_t index = batch * nodes + node;
    gas_.density[index] = gas.density[node];
    gas_.temperature[index] = gas.temperature[node];
    enthalpy_[index] = gas.acoustic_enthalpy(node);
    stiffness_[index] = gas.density[node] * enthalpy_[index] / gas.energy_by_pressure[node];
    heat_capacity_[index] = -enthalpy_[index] / gas.temperature_by_density[node];
  }
  fault.look(domain_.grid.rank, batch, nodes, gas, [&](int node) {
    return min(gas.density[node], min(gas.temperature[node], stiffness_[batch * nodes + node]));
  });
}

Fault SteadyRates::evaluate_slow(const Form& form, Field& rates) {
  const Grid& grid = domain_.grid;
  const Real* state = flow_.state.data();
  const FlowView view = FlowView::of(domain_, state);
  const PressurePenalty penalty{.strength = domain_.settings.numerics.pressure_penalty.value_or(0.25),
                                .speed = form.speed,
                                .viscosity = form.viscosity};
  domain_.boundaries.follow(view);
  evaluate_advection(domain_, {state, changes_.data(), penalty, flows_});
  supply_ = domain_.sources.add_rates(Sources::Form::pressure, steady_time, view, changes_.data());
  const Fault fault = evaluate_expansion(domain_, view, penalty, Expansion(*this), expansion_, flows_).fault;
  if (fault.found) return fault;
  if (domain_.diffusive)
    evaluate_diffusion(domain_, {state, gas_, flows_, changes_.data(), 1, DiffusionTask::Energy::heating});
  supply_.energy += domain_.sources.add_heat(steady_time, view, changes_.data());

  const int nodes = grid.nodes;
  const int last = domain_.layout.pressure() * nodes;
  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    const Real* changes = domain_.part(changes_.data(), batch, 0);
    const Real* own = domain_.part(state, batch, 0);
    Real* rows = &rates[batch * components() * nodes];
    for (int node = 0; node < nodes; ++node) {
      const std::size_t index = batch * nodes + node;
      const Real volume = 1 / gas_.density[index];
      const Real squeeze =
          carried_pressure_[index] / stiffness_[index] + changes[last + node] * volume / enthalpy_[index];
      rows[node] = changes[node] * volume - squeeze;
      rows[last + node] = changes[node] * volume - expansion_[index];
      for (int at = nodes + node; at < last; at += nodes)
        rows[at] = (changes[at] - own[at] * volume * changes[node]) * volume;
    }
  });
  return {};
}

Fault SteadyRates::evaluate_fast(double damping, Field& rates) {
  const Grid& grid = domain_.grid;
  const int nodes = grid.nodes;
  const int last = domain_.layout.pressure() * nodes;
  if (!conserved_) {
    conserved_.emplace(domain_);
    static_energy_ = make_static_energy(domain_);
    energy_by_density_ = grid.make_field();
  }
  const auto prepare = [&](std::size_t batch, Fault& fault) {
    const Real* own = domain_.part(flow_.state.data(), batch, 0);
    Real* conserved = domain_.part(conserved_->state.data(), batch, 0);
    GasBatch gas(domain_.law, nodes);
    domain_.evaluate_gas(batch, flow_.state.data(), gas);
    keep_gas(batch, gas, fault);
    std::copy_n(own, last, conserved);
    for (int node = 0; node < nodes; ++node) {
      conserved[last + node] = domain_.stored_energy(batch, own, gas, node);
      conserved_->pressure[batch * nodes + node] = own[last + node];
      energy_by_density_[batch * nodes + node] =
          gas.energy_by_density[node] + domain_.rest(batch)[node].potential -
          domain_.kinetic_energy(own, gas.density[node], node) / gas.density[node];
    }
  };
  if (const auto fault = parallel_sum<Fault>(grid.batches, grid.batch_weight(), prepare); fault.found)
    return fault;
  evaluate_conservation_fluxes(domain_,
                               {.view = conserved_->view(),
                                .result = changes_.data(),
                                .flux = Flux::llf,
                                .momentum_flux = MomentumFlux::plain,
                                .static_energy = static_energy_.empty() ? nullptr : static_energy_.data(),
                                .flows = flows_,
                                .knows_pressure = true});
  supply_ =
      domain_.sources.add_rates(Sources::Form::energy, steady_time, conserved_->view(), changes_.data());
  add_shock_damping(domain_, {conserved_->state, gas_.density, stiffness_, damping}, changes_);
  if (domain_.diffusive) evaluate_diffusion(domain_, {flow_.state.data(), gas_, flows_, changes_.data()});
  for (std::size_t slot = 0; slot < grid.exchange.slots().size(); ++slot)
    flows_[slot].penalty_mass_flow = Real{};

  parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
    const Real* changes = domain_.part(changes_.data(), batch, 0);
    const Real* own = domain_.part(flow_.state.data(), batch, 0);
    Real* rows = &rates[batch * components() * nodes];
    for (int node = 0; node < nodes; ++node) {
      const std::size_t index = batch * nodes + node;
      const Real volume = 1 / gas_.density[index];
      Real internal = changes[last + node] - energy_by_density_[index] * changes[node];
      for (int at = nodes + node; at < last; at += nodes) {
        rows[at] = (changes[at] - own[at] * volume * changes[node]) * volume;
        internal -= own[at] * volume * changes[at];
      }
      rows[last + node] = changes[node] * volume;
      rows[node] = (changes[node] - internal / enthalpy_[index]) * volume;
    }
  });
  return {};
}

Fault SteadyRates::evaluate(const Field& unknowns, const Form& form, Field& rates) {
  write(unknowns, flow_);
  const Fault fault = form.is_fast ? evaluate_fast(form.damping, rates) : evaluate_slow(form, rates);
  const std::size_t nodes = domain_.grid.nodes;
  for (std::size_t scalar = 0; !fault.found && scalar < flow_.scalars.size(); ++scalar) {
    scalar_step_->find_rates(scalar, flow_, expansion_);
    for (std::size_t batch = 0; batch < domain_.grid.batches; ++batch)
      std::copy_n(&expansion_[batch * nodes], nodes,
                  &rates[(batch * components() + domain_.layout.components() + scalar) * nodes]);
  }
  return fault;
}

Exchange SteadyRates::exchange() const {
  Exchange exchange = advected_exchange(domain_, flows_);
  if (domain_.diffusive) exchange.add(1, diffused_exchange(domain_, flows_));
  return exchange.supply(periodic_work(domain_, flow_.state.data())).supply(supply_);
}

}  // namespace brezza

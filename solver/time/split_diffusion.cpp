#include "solver/time/split_diffusion.hpp"

#include "solver/terms/diffusion.hpp"

namespace brezza {
namespace {

class SplitDiffusion final : public SplitEquations {
 public:
  SplitDiffusion(Discretisation& domain, Field& pressure, SlotFlows* flows)
      : domain_(domain),
        nodes_(domain.grid.nodes),
        last_(domain.layout.energy() * nodes_),
        pressure_(pressure),
        flows_(flows),
        gas_(domain.grid),
        heat_capacity_(domain.grid.make_field()),
        response_(domain.grid.make_field()),
        energy_(domain.grid.make_field()),
        correction_(domain.grid.make_field()) {}

  Unknowns unknowns() const override { return Unknowns::state; }
  bool has_explicit_part() const override { return false; }
  void begin_step(const StageSetup& setup, const Real* /*state*/) override { theta_ = setup.theta; }
  Exchange explicit_rates(const Real* /*state*/, Real* /*rates*/) override { return {}; }
  Exchange implicit_exchange() const override { return diffused_exchange(domain_, flows_); }

  Fault implicit_rates(const Real* state, Real* rates) override {
    return evaluate({state, pressure_.data()}, rates);
  }

  Fault correct(const Stage& stage, Sweep& sweep, Real* next) override {
    if (const Fault fault = evaluate(FlowView::of(domain_, stage.iterate), stage.rates); fault.found)
      return fault;
    correct_temperature(stage, sweep, next);
    correct_velocity(stage, sweep, next);
    return {};
  }

  // The energy is closed in flux form. A stiff stress would magnify the iteration's error, so the momentum is
  // the iterate's.
  void end_stage(const Stage& stage) override {
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      pressure_[index] = stage.iterate[entry + last_];
      for (std::size_t at = entry + Layout::momentum(0) * nodes_; at < entry + last_; at += nodes_)
        stage.rates[at] = (stage.iterate[at] - stage.known[at]) * (1 / theta_);
    });
  }

 private:
  Fault evaluate(const FlowView& view, Real* rates) {
    const PhaseTimes::Scope scope(domain_.times, Work::implicit_terms);
    const Grid& grid = domain_.grid;
    domain_.boundaries.follow({nullptr, view.pressure, view.pressure_components});
    const auto fault =
        parallel_sum<Fault>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Fault& first) {
          const Real* flow = domain_.part(view.flow, batch, 0);
          GasBatch gas(domain_.law, grid.nodes);
          domain_.evaluate_gas(batch, flow, view.pressure_of(grid, batch), gas);
          gas_.fill(domain_, batch, gas);
          for (int node = 0; node < grid.nodes; ++node) {
            const std::size_t index = batch * nodes_ + node;
            response_[index] = 1 / gas.temperature_by_pressure[node];
            heat_capacity_[index] = response_[index] * gas.energy_by_pressure[node];
            energy_[index] = domain_.stored_energy(batch, flow, gas, node);
          }
          std::fill_n(domain_.part(rates, batch, 0), last_ + nodes_, Real{});
          first.look(domain_.grid.rank, batch, grid.nodes, gas,
                     [&](int node) { return min(gas.density[node], gas.temperature[node]); });
        });
    if (!fault.found) evaluate_diffusion(domain_, {view.flow, gas_, flows_, rates});
    return fault;
  }

  Real defect(const Stage& stage, std::size_t entry) const {
    return stage.known[entry] - stage.iterate[entry] + theta_ * stage.rates[entry];
  }

  // (rho cv - theta div k grad) dT = the defect of energy, less what the kinetic energy will take up.
  void correct_temperature(const Stage& stage, Sweep& sweep, Real* next) {
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      Real power{};
      for (std::size_t at = entry + Layout::momentum(0) * nodes_; at < entry + last_; at += nodes_)
        power += stage.iterate[at] * defect(stage, at);
      correction_[index] = stage.known[entry + last_] - energy_[index] + theta_ * stage.rates[entry + last_] -
                           power / gas_.density[index];
    });
    const bool changed = sweep.solve_temperature({heat_capacity_, gas_.conductivity}, correction_);
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      next[entry] = stage.iterate[entry];
      next[entry + last_] =
          stage.iterate[entry + last_] + (changed ? response_[index] * correction_[index] : Real{});
    });
  }

  void correct_velocity(const Stage& stage, Sweep& sweep, Real* next) {
    const auto momentum_defect = [=, this](std::size_t, std::size_t entry, int k) {
      return defect(stage, entry + Layout::momentum(k) * nodes_);
    };
    sweep.solve_velocity(domain_, {gas_.density, gas_.viscosity}, momentum_defect, correction_, next);
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      for (std::size_t at = entry + Layout::momentum(0) * nodes_; at < entry + last_; at += nodes_)
        next[at] = stage.iterate[at] + gas_.density[index] * next[at];
    });
  }

  Discretisation& domain_;
  const std::size_t nodes_;
  const std::size_t last_;  ///< from a node's density to its last component, in a state
  Field& pressure_;
  SlotFlows* flows_;
  TransportFields gas_;
  Field heat_capacity_;  ///< rho cv
  Field response_;       ///< dp/dT at fixed density
  Field energy_;
  Field correction_;
  double theta_ = 0;
};

}  // namespace

std::unique_ptr<SplitEquations> make_split_diffusion(Discretisation& domain, Field& pressure,
                                                     SlotFlows* flows) {
  return std::make_unique<SplitDiffusion>(domain, pressure, flows);
}

}  // namespace brezza

#include "solver/terms/expansion.hpp"
#include "solver/time/low_mach_equations.hpp"

namespace brezza {
namespace {

/// Without diffusion a stage's pressure gives all else: the density moves along an isentrope, and the momentum
/// by -theta G p. What is left is the mass equation, whose defect the pressure equation corrects.
class InviscidEquations final : public LowMachEquations {
 public:
  InviscidEquations(Discretisation& domain, SlotFlows* flows) : LowMachEquations(domain, flows) {}

  Unknowns unknowns() const override { return Unknowns::pressure; }
  Exchange implicit_exchange() const override { return {}; }

  Fault implicit_rates(const Real* state, Real* rates) override {
    if (rates == nullptr) return find_coefficients(state);
    const Evaluation evaluation(*this, state, nullptr, rates);
    return evaluate_expansion(domain_, FlowView::of(domain_, state), penalty_, evaluation, work_, flows_).fault;
  }

  Fault correct(const Stage& stage, Sweep& sweep, Real* next) override {
    const Evaluation evaluation(*this, stage.known, stage.iterate, stage.rates);
    const auto [fault, missing] = evaluate_expansion(domain_, view_of(stage), penalty_, evaluation, work_, flows_);
    if (fault.found) return fault;
    missing_mass_ = missing;
    const bool changed = sweep.solve_pressure({compressibility_, volume_, penalty_share(setup_)}, work_, work_);
    parallel_for(work_.size(), 2, [=, change = work_.data()](std::size_t i) {
      next[i] = changed ? stage.iterate[i] + change[i] : stage.iterate[i];
    });
    return {};
  }

  void end_stage(const Stage& stage) override { close_mass(missing_mass_, stage.rates); }

 private:
  /// Of a state as it stands, or with `pressure`, of the stage whose known part it is.
  class Evaluation final : public ExpansionTask {
   public:
    Evaluation(InviscidEquations& equations, const Real* state, const Real* pressure, Real* rates)
        : equations_(equations), domain_(equations.domain_), state_(state), pressure_(pressure), rates_(rates),
          theta_(pressure != nullptr ? equations.setup_.theta : 0) {}

    void move(std::size_t batch, const Real* gradient, Real* volume, Real* velocity, Fault& fault) const override {
      const int nodes = domain_.grid.nodes;
      const Real* state = domain_.part(state_, batch, 0);
      Real* rates = domain_.part(rates_, batch, 0);
      GasBatch gas(domain_.law, nodes);
      if (pressure_ == nullptr) {
        domain_.evaluate_gas(batch, state_, gas);
      } else {
        compress(batch, state, rates, gas);
      }
      equations_.keep_coefficients(batch, gas, fault);
      std::copy_n(&equations_.volume_[batch * nodes], nodes, volume);
      for (int k = 0; k < domain_.grid.dimension; ++k) {
        const int offset = Layout::momentum(k) * nodes;
        for (int node = 0; node < nodes; ++node) {
          const Real push = -gradient[k * nodes + node];
          rates[offset + node] = push;
          velocity[k * nodes + node] = (state[offset + node] + theta_ * push) * volume[node];
        }
      }
    }

    Real expand(std::size_t batch, Real* expansion) const override {
      const Grid& grid = domain_.grid;
      const Real* volume = &equations_.volume_[batch * grid.nodes];
      Real* density_rate = domain_.part(rates_, batch, Layout::density);
      Real* pressure_rate = domain_.part(rates_, batch, domain_.layout.pressure());
      Real missing{};
      for (int node = 0; node < grid.nodes; ++node) {
        const Real rate = -expansion[node] / volume[node];
        if (pressure_ == nullptr) {
          density_rate[node] = rate;
          pressure_rate[node] = rate / equations_.softness_[batch * grid.nodes + node];
          continue;
        }
        missing += grid.node_weight(node) * grid.jacobian(batch, node) * (rate - density_rate[node]);
        expansion[node] = theta_ * volume[node] * (rate - density_rate[node]);
      }
      return missing * grid.shape(batch).counted;
    }

   private:
    // d(rho) = dp / c^2, with the sound speed of the evaluation before.
    void compress(std::size_t batch, const Real* known, Real* rates, GasBatch& gas) const {
      const int nodes = domain_.grid.nodes;
      const int last = domain_.layout.pressure() * nodes;
      const Domain::Rest* rest = domain_.rest(batch);
      const Real* pressure = pressure_ + batch * nodes;
      const Real* softness = &equations_.softness_[batch * nodes];
      const double frequency = 1 / theta_;
      for (int node = 0; node < nodes; ++node) {
        const Real rise = pressure[node] - known[last + node];
        rates[last + node] = frequency * rise;
        rates[node] = frequency * rise * softness[node];
        gas.density[node] = rest[node].density + (known[node] + rise * softness[node]);
        gas.pressure[node] = rest[node].pressure + pressure[node];
      }
      gas.evaluate();
    }

    InviscidEquations& equations_;
    const Domain& domain_;
    const Real* state_;
    const Real* pressure_;
    Real* rates_;
    double theta_;
  };

  double missing_mass_ = 0;
};

}  // namespace

std::unique_ptr<LowMachEquations> make_inviscid_equations(Discretisation& domain, SlotFlows* flows) {
  return std::make_unique<InviscidEquations>(domain, flows);
}

}  // namespace brezza

#include "solver/time/low_mach_equations.hpp"

namespace brezza {
namespace {

/// Without diffusion a stage's pressure gives all else: the density moves along an isentrope, and the
/// velocity by -theta G p / rho. What is left is the mass equation, whose defect the pressure equation
/// corrects.
class InviscidEquations final : public LowMachEquations {
 public:
  InviscidEquations(Discretisation& domain, SlotFlows* flows) : LowMachEquations(domain, flows) {}

  Unknowns unknowns() const override { return Unknowns::pressure; }
  Exchange implicit_exchange() const override { return vented(); }

  Fault implicit_rates(const Real* state, Real* rates) override {
    const Evaluation evaluation(*this, state, nullptr, rates);
    return evaluate_expansion(domain_, FlowView::of(domain_, state), penalty_, evaluation, work_, flows_)
        .fault;
  }

  Fault correct(const Stage& stage, Sweep& sweep, Real* next) override {
    const Evaluation evaluation(*this, stage.known, stage.iterate, stage.rates);
    const auto [fault, missing] =
        evaluate_expansion(domain_, view_of(stage), penalty_, evaluation, work_, flows_);
    if (fault.found) return fault;
    missing_ = missing;
    const bool changed =
        sweep.solve_pressure({compressibility_, volume_, penalty_share(setup_)}, work_, work_);
    parallel_for(work_.size(), 2, [=, change = work_.data()](std::size_t i) {
      next[i] = changed ? stage.iterate[i] + change[i] : stage.iterate[i];
    });
    return {};
  }

  void end_stage(const Stage& stage) override { close_totals(stage.rates); }

 private:
  /// Of a state as it stands, or with `pressure`, of the stage whose known part it is.
  class Evaluation final : public ExpansionTask {
   public:
    Evaluation(InviscidEquations& equations, const Real* state, const Real* pressure, Real* rates)
        : equations_(equations),
          domain_(equations.domain_),
          state_(state),
          pressure_(pressure),
          rates_(rates),
          theta_(pressure != nullptr ? equations.setup_.theta : 0) {}

    void move(std::size_t batch, const Real* gradient, Real* volume, Real* velocity,
              Fault& fault) const override {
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
      // The density's implicit change leaves the velocity alone, so the pressure pushes the known density.
      const Domain::Rest* rest = domain_.rest(batch);
      for (int node = 0; node < nodes; ++node) {
        const Real inertia = rest[node].density + state[node];
        const Real mobility = inertia > 0 ? 1 / inertia : broadcast(std::nan(""));
        for (int k = 0; k < domain_.grid.dimension; ++k) {
          const int at = Layout::momentum(k) * nodes + node;
          const Real push = -gradient[k * nodes + node];
          const Real speed = velocity[k * nodes + node] = (state[at] + theta_ * push) * mobility;
          rates[at] = pressure_ != nullptr ? push + speed * rates[node] : push;
        }
      }
    }

    void expand(std::size_t batch, Real* expansion, StateSums& missing) const override {
      if (pressure_ == nullptr) {
        add_rates(batch, expansion);
      } else {
        find_defects(batch, expansion, missing);
      }
    }

   private:
    void add_rates(std::size_t batch, const Real* expansion) const {
      const int nodes = domain_.grid.nodes;
      const Real* state = domain_.part(state_, batch, 0);
      Real* rates = domain_.part(rates_, batch, 0);
      for (int node = 0; node < nodes; ++node) {
        rates[node] = -expansion[node] * (domain_.rest(batch)[node].density + state[node]);
        for (int k = 0; k < domain_.grid.dimension; ++k)
          rates[Layout::momentum(k) * nodes + node] -=
              expansion[node] * state[Layout::momentum(k) * nodes + node];
        rates[domain_.layout.pressure() * nodes + node] =
            -expansion[node] / equations_.compressibility_[batch * nodes + node];
      }
    }

    // Turns the expansion into the defect of the pressure's equation, over rho c^2.
    void find_defects(std::size_t batch, Real* expansion, StateSums& missing) const {
      const Grid& grid = domain_.grid;
      const int nodes = grid.nodes;
      const Real* known = domain_.part(state_, batch, 0);
      const Real* rates = domain_.part(rates_, batch, 0);
      const Real* volume = &equations_.volume_[batch * nodes];
      const Real* compressibility = &equations_.compressibility_[batch * nodes];
      const auto& periodic = domain_.settings.mesh.periodic;
      for (int node = 0; node < nodes; ++node) {
        const Real lost = grid.volume(batch, node) * (expansion[node] + rates[node] * volume[node]);
        missing.values[Layout::density] -=
            lost * (domain_.rest(batch)[node].density + known[node] + theta_ * rates[node]);
        for (int k = 0; k < grid.dimension; ++k) {
          const int at = Layout::momentum(k) * nodes + node;
          if (periodic[k]) missing.values[Layout::momentum(k)] -= lost * (known[at] + theta_ * rates[at]);
        }
        expansion[node] = -theta_ * (expansion[node] +
                                     rates[domain_.layout.pressure() * nodes + node] * compressibility[node]);
      }
    }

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
};

}  // namespace

std::unique_ptr<LowMachEquations> make_inviscid_equations(Discretisation& domain, SlotFlows* flows) {
  return std::make_unique<InviscidEquations>(domain, flows);
}

}  // namespace brezza

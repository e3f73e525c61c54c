#include "solver/limiters/entropy_range.hpp"
#include "solver/time/ark_stepper.hpp"
#include "solver/time/low_mach_equations.hpp"
#include "solver/time/stability.hpp"

namespace brezza {
namespace {

/// An IMEX step of density, momentum and pressure; then the bound on the density; then, in a closed domain,
/// the totals.
class LowMachScheme final : public Scheme {
 public:
  explicit LowMachScheme(Workshop& workshop)
      : workshop_(workshop),
        domain_(workshop.domain),
        equations_((domain_.diffusive ? make_diffusive_equations : make_inviscid_equations)(
            domain_, workshop.flows.data())) {}

  void advance(const Step& step, FlowState& from, FlowState& to, Accounts& accounts,
               StepReport& report) override {
    if (accounts.entropy.is_empty()) accounts.entropy = entropy_range(domain_, from);
    narrow_range(step, from, accounts.entropy);
    equations_->use_range(accounts.entropy);
    double done = 0;
    for (const double end : part_ends(step, from.state)) {
      Field& start = done == 0 ? from.state : to.state;
      report.exchange = {};
      stepper().step({step.time + done, end - done, step.measures}, start,
                     FlowView::of(domain_, start.data()), to.state, report);
      if (report.failed) return;
      accounts.budget.pay(report.exchange);
      finish(step.time + end, step.measures, to, accounts);
      done = end;
    }
  }

  void adopt(double time, const Measures& measures, FlowState& flow, Accounts& accounts) override {
    if (time == 0) {
      accounts.entropy = initial_entropy_range(domain_, flow);
      // Bounding mixes the fluid. Once the budget is open, that would change a closed real gas's pressure.
      if (!domain_.settings.time.steady) bound(time, measures, flow, accounts);
    } else if (!accounts.entropy.is_empty()) {
      finish(time, measures, flow, accounts);
    }
  }

  void forget_guesses() override { stepper().stages().forget_guesses(); }

  void save(SavedState& saved) const override {
    if (stepper_) stepper_->stages().save(name(), saved);
  }

  void restore(const SavedState& saved) override {
    if (StageSolver::is_saved(name(), saved)) stepper().stages().restore(name(), saved);
  }

 private:
  // A step whose size the case fixes may be taken in parts. A boundary may not match the initial state, and
  // one long first step would mirror that jump rather than smooth it. And ARK2 with a32 far from 1/2 has a
  // stiff limit below its advective one.
  const std::vector<double>& part_ends(const Step& step, const Field& state) {
    constexpr double growth = 1.5;
    const Boundaries::Extremes& given = domain_.boundaries.extremes();
    const int count = static_cast<int>(
        std::clamp(std::ceil(step.size * step.measures.crossing_rate / stiff_courant_), 1.0, 4.0));
    part_ends_.clear();
    for (int part = count; part > 0; --part)
      part_ends_.push_back(part == count ? step.size : step.size * part / count);
    if (step.time == 0) {
      double first = step.size;
      if (given.speed > 0 || !given.temperature.is_empty())
        first = first_diffusion_step(step.measures, domain_.grid.degree);
      domain_.boundaries.follow(FlowView::of(domain_, state.data()));
      if (domain_.boundaries.has_pressure_jump())
        first = std::min(first, 0.2 / step.measures.sound_crossing_rate);
      while (part_ends_.back() > growth * first) part_ends_.push_back(part_ends_.back() / growth);
    }
    std::ranges::reverse(part_ends_);
    return part_ends_;
  }

  // While the sound of a start lasts, a wall stands for a wider range of entropy than it does later. So each
  // time that the run's age doubles, the range gives up what the flow no longer holds.
  void narrow_range(const Step& step, const FlowState& flow, Interval& range) const {
    if (step.time == 0 || std::ilogb(step.time) == std::ilogb(step.time + step.size) ||
        domain_.boundaries.extremes().wall_temperature.is_empty() || !domain_.settings.fluid.conducts())
      return;
    const Interval held = entropy_range(domain_, flow);
    if (range.least > -Interval::endless) range.least = std::max(range.least, held.least);
    if (range.most < Interval::endless) range.most = std::min(range.most, held.most);
  }

  const char* name() const { return domain_.diffusive ? "sound_and_diffusion" : "sound"; }

  ArkStepper& stepper() {
    if (!stepper_) stepper_ = std::make_unique<ArkStepper>(workshop_, *equations_);
    return *stepper_;
  }

  void bound(double time, const Measures& measures, FlowState& flow, Accounts& accounts) {
    flow.energy = {};
    equations_->use_range(accounts.entropy);
    equations_->bound(flow.state.data(), measures, time);
  }

  void finish(double time, const Measures& measures, FlowState& flow, Accounts& accounts) {
    bound(time, measures, flow, accounts);
    if (domain_.boundaries.is_closed()) restore_totals(measures, flow.state, accounts);
  }

  // Stepping the pressure conserves energy only to the truncation error; a uniform change of pressure
  // restores it and sets nothing in motion. The mass is restored too, lest its round-off add up.
  void restore_totals(const Measures& measures, Field& state, Accounts& accounts) const {
    const PhaseTimes::Scope scope(domain_.times, Work::diagnostics);
    const int nodes = domain_.grid.nodes;
    const auto change_each_node = [&](int component, const auto& change) {
      parallel_for(domain_.grid.batches, domain_.grid.batch_weight(), [&](std::size_t batch) {
        Real* values = domain_.part(state.data(), batch, component);
        for (int node = 0; node < nodes; ++node)
          values[node] += change(domain_.rest(batch)[node], values[node]);
      });
    };
    Budget& budget = accounts.budget;
    StoredTotals totals = stored_totals(domain_, state);
    if (const double share = budget.mass.book(totals.mass) / measures.mass; share != 0) {
      change_each_node(Layout::density, [=](const Domain::Rest& rest, Real value) {
        return -share / (1 + share) * (rest.density + value);
      });
      totals = stored_totals(domain_, state);
    }
    // Newton's method. What a step leaves is of the order of its square.
    const double stiffness = measures.density[0] * std::pow(measures.sound_speed[0], 2);
    double excess = budget.energy.book(totals.energy);
    for (int pass = 0; pass < 5 && excess != 0 && std::isfinite(excess); ++pass) {
      const double rise = -excess / totals.energy_by_pressure;
      change_each_node(domain_.layout.pressure(), [=](const Domain::Rest&, Real) { return rise; });
      equations_->density_bound().shift(accounts.entropy, rise);
      if (!(std::abs(rise) > 1e-9 * stiffness)) break;
      totals = stored_totals(domain_, state);
      excess = totals.energy - budget.energy.expected;
    }
  }

  Workshop& workshop_;
  Discretisation& domain_;
  std::unique_ptr<LowMachEquations> equations_;
  std::unique_ptr<ArkStepper> stepper_;
  const double stiff_courant_ =
      stiff_courant(domain_.settings.time.method, domain_.settings.time.a32, domain_.grid.degree);
  std::vector<double> part_ends_;
};

}  // namespace

std::unique_ptr<Scheme> make_low_mach_scheme(Workshop& workshop) {
  return std::make_unique<LowMachScheme>(workshop);
}

}  // namespace brezza

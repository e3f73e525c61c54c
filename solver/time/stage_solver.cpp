#include "solver/time/stage_solver.hpp"

#include <kinsol/kinsol.h>

#include <limits>

#include "solver/base/parallel.hpp"
#include "solver/time/saved_fields.hpp"

namespace brezza {

StageSolver::StageSolver(Domain& domain, Corrections& corrections, ImplicitPart part, int stages, int order,
                         const SundialsContext& context)
    : domain_(domain),
      sweep_(domain, corrections, part),
      tolerance_(domain.settings.numerics.tolerance.value_or(order > 2 ? 1e-4 : 1e-3)),
      layout_{domain.grid.batches, sweep_.components(), domain.grid.nodes},
      iterate_(make_vector(layout_, context)),
      ones_(make_vector(layout_, context)),
      kinsol_(KINCreate(context.get())) {
  if (kinsol_ == nullptr) throw std::bad_alloc();
  for (int stage = 1; stage < stages; ++stage)
    increments_.push_back(domain.grid.make_field(layout_.components));
  N_VConst(1, ones_.get());
  check_sundials(KINSetErrFile(kinsol_, nullptr), "KINSetErrFile");
  check_sundials(KINSetNumMaxIters(kinsol_, domain.settings.numerics.max_sweeps + 1), "KINSetNumMaxIters");
  // Anderson acceleration pays only once diffusion has made the sweeps slow.
  if (part != ImplicitPart::sound) {
    check_sundials(KINSetMAA(kinsol_, 3), "KINSetMAA");
    check_sundials(KINSetDelayAA(kinsol_, 4), "KINSetDelayAA");
  }
  const auto callback = [](N_Vector iterate, N_Vector next, void* data) {
    auto& self = *static_cast<StageSolver*>(data);
    return self.callbacks_.guard([&] { return self.sweep(packs_of(iterate), packs_of(next)); });
  };
  check_sundials(KINInit(kinsol_, callback, iterate_.get()), "KINInit");
  check_sundials(KINSetUserData(kinsol_, this), "KINSetUserData");
  // A sweep judges its own error, in an energy norm, and returns the iterate unchanged once that is small.
  check_sundials(KINSetFuncNormTol(kinsol_, std::numeric_limits<double>::min()), "KINSetFuncNormTol");
}

StageSolver::~StageSolver() {
  KINFree(&kinsol_);
}

void StageSolver::begin_step(const Field& state, const Field& pressure, const StageSetup& setup,
                             StepReport& report) {
  report_ = &report;
  increment_scale_ = setup.theta < 2 * theta_ ? setup.theta / theta_ : 0;
  theta_ = setup.theta;
  sweep_.begin_step(setup);
  layout_.weights = sweep_.weights();
  // Errors this small add up to a hundredth of the tolerance while the flow crosses the domain.
  const Measures& measures = setup.measures;
  const double progress = theta_ * measures.speed / domain_.grid.length();

  least_error_ = std::max(30 * measures.round_off,
                          0.01 * tolerance_ * progress * std::sqrt(2 * measures.totals.kinetic_energy));

  const std::size_t nodes = layout_.nodes;
  const std::size_t flow_values = (layout_.components - 1) * nodes;
  parallel_for(layout_.batches, domain_.grid.batch_weight(),
               [&, packs = packs_of(iterate_.get())](std::size_t batch) {
                 Real* iterate = packs + batch * (flow_values + nodes);
                 for (std::size_t i = 0; i < flow_values; ++i)
                   iterate[i] = state[batch * (flow_values + nodes) + i];
                 for (std::size_t node = 0; node < nodes; ++node)
                   iterate[flow_values + node] = pressure[batch * nodes + node];
               });
}

bool StageSolver::evaluate(const FlowView& view, Real* rates) {
  report_->fault += sweep_.evaluate(view, rates);
  return !report_->fault.found;
}

bool StageSolver::sweep(Real* iterate, Real* next) {
  // A linear solve gains about as much as the sweep around it can.
  constexpr double reduction = 0.005;
  // The first sweep always corrects: an implicit step must never degrade into an explicit one.
  const Helmholtz::Tolerance tolerance{sweeps_ == 0 ? 0 : target_, (sweeps_ < 3 ? 0.5 : 0.1) * target_,
                                       reduction};
  const Sweep::Result result = sweep_.run(known_, iterate, rates_, next, tolerance, sweeps_ != 1);
  report_->fault += result.fault;
  report_->pressure_iterations += result.pressure_iterations;
  if (sweeps_++ == 0) {
    first_size_ = result.size;
    // A guess that is not extrapolated has an error of lower order, so more of it must go.
    target_ = std::max(target_, (increment_scale_ == 0 ? 0.03 : 1) * tolerance_ * result.size);
  }
  if (result.changed) ++report_->sweeps;
  return !result.fault.found && result.size <= 1e3 * std::max(first_size_, target_);
}

bool StageSolver::solve(int stage, const Real* known, Real* rates, Field& pressure) {
  Real* iterate = packs_of(iterate_.get());
  Real* increment = increments_[stage - 1].data();
  parallel_for(layout_.packs(), 2, [=, scale = increment_scale_](std::size_t i) {
    const Real previous = iterate[i];
    if (scale != 0) iterate[i] += scale * increment[i];
    increment[i] = -previous;
  });
  known_ = known;
  rates_ = rates;
  sweeps_ = 0;
  target_ = least_error_;
  const int flag = KINSol(kinsol_, iterate_.get(), KIN_FP, ones_.get(), ones_.get());
  callbacks_.rethrow();
  if (flag < 0) return false;
  ++report_->stages;

  const std::size_t nodes = layout_.nodes;
  const std::size_t values = layout_.components * nodes;
  parallel_for(layout_.batches, domain_.grid.batch_weight(), [&](std::size_t batch) {
    const std::size_t first = batch * values;
    for (std::size_t i = first; i < first + values; ++i) increment[i] += iterate[i];
    for (std::size_t node = 0; node < nodes; ++node)
      pressure[batch * nodes + node] = iterate[first + values - nodes + node];
    // A stiff stress would magnify the iteration's error, so a viscous momentum is taken from the iterate.
    for (std::size_t i = first + nodes; i < first + values - nodes; ++i)
      rates[i] = (iterate[i] - known[i]) * (1 / theta_);
  });
  return true;
}

void StageSolver::forget_guesses() {
  theta_ = 0;
}

void StageSolver::save(const std::string& prefix, SavedState& saved) const {
  saved[prefix + ".theta"] = {theta_};
  for (std::size_t stage = 0; stage < increments_.size(); ++stage) {
    saved[prefix + ".increment." + std::to_string(stage)] = field_values(domain_.grid, increments_[stage]);
  }
}

void StageSolver::restore(const std::string& prefix, const SavedState& saved) {
  theta_ = saved_values(saved, prefix + ".theta", 1)[0];
  for (std::size_t stage = 0; stage < increments_.size(); ++stage) {
    restore_field(domain_.grid, saved, prefix + ".increment." + std::to_string(stage), increments_[stage]);
  }
}

}  // namespace brezza

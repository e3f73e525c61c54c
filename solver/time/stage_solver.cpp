#include "solver/time/stage_solver.hpp"

#include <kinsol/kinsol.h>

#include <limits>

#include "solver/base/parallel.hpp"
#include "solver/time/saved_fields.hpp"

namespace brezza {

StageSolver::StageSolver(Workshop& workshop, SplitEquations& equations, int stages, int order,
                         const SundialsContext& context)
    : domain_(workshop.domain),
      corrections_(workshop.corrections()),
      equations_(equations),
      tolerance_(domain_.settings.numerics.tolerance.value_or(order > 2 ? 1e-4 : 1e-3)),
      layout_{domain_.grid.batches,
              equations.unknowns() == SplitEquations::Unknowns::state ? domain_.layout.components() : 1,
              domain_.grid.nodes},
      iterate_(make_vector(layout_, context)),
      ones_(make_vector(layout_, context)),
      kinsol_(KINCreate(context.get())) {
  if (kinsol_ == nullptr) throw std::bad_alloc();
  for (int stage = 1; stage < stages; ++stage)
    increments_.push_back(domain_.grid.make_field(layout_.components));
  N_VConst(1, ones_.get());
  check_sundials(BREZZA_SILENCE(KIN, kinsol_), "KINSetErrFile");
  check_sundials(KINSetNumMaxIters(kinsol_, domain_.settings.numerics.max_sweeps + 1), "KINSetNumMaxIters");
  // Anderson acceleration pays only once diffusion has made the sweeps slow.
  if (layout_.components > 1) {
    check_sundials(KINSetMAA(kinsol_, 3), "KINSetMAA");
    check_sundials(KINSetDelayAA(kinsol_, 4), "KINSetDelayAA");
  }
  const auto callback = [](N_Vector iterate, N_Vector next, void* data) {
    auto& self = *static_cast<StageSolver*>(data);
    return self.callbacks_.guard([&] { return self.sweep(values_of(iterate), values_of(next)); });
  };
  check_sundials(KINInit(kinsol_, callback, iterate_.get()), "KINInit");
  check_sundials(KINSetUserData(kinsol_, this), "KINSetUserData");
  // A sweep judges its own error, in an energy norm, and returns the iterate unchanged once that is small.
  check_sundials(KINSetFuncNormTol(kinsol_, std::numeric_limits<double>::min()), "KINSetFuncNormTol");
}

StageSolver::~StageSolver() {
  KINFree(&kinsol_);
}

// Below these, errors are round-off, or add up to a hundredth of the tolerance while the flow or the heat
// crosses the domain.
void StageSolver::find_least_errors(const Measures& measures) {
  constexpr double roundings = 30;
  const double length = domain_.grid.length();
  const double share = 0.01 * tolerance_ * theta_ * measures.speed / length;
  const double thermal_share =
      std::min(tolerance_, tolerance_ * theta_ * (measures.speed + measures.diffusivity / length) / length);
  const Measures::RoundOff& noise = measures.round_off;
  least_errors_[Sweep::motion] = std::max(std::hypot(roundings * noise.motion, theta_ * noise.pushed),
                                          share * std::sqrt(2 * measures.totals.kinetic_energy));
  least_errors_[Sweep::heat] =
      std::max(std::hypot(roundings * noise.heat, 4 * std::sqrt(theta_) * noise.conducted),
               0.01 * thermal_share * (measures.temperature[1] - measures.temperature[0]) *
                   std::sqrt(measures.heat_capacity));
}

// For Anderson acceleration: the momentum that a unit of each of the iterate's components amounts to.
void StageSolver::find_weights(const Measures& measures) {
  const Grid& grid = domain_.grid;
  const double wave_number = 2 * (grid.degree + 1) / grid.least_diameter();
  const double slowness =
      theta_ * wave_number / (1 + theta_ * measures.kinematic_viscosity * wave_number * wave_number);
  layout_.weights.fill(1);
  layout_.weights[Layout::density] = 1 / (theta_ * wave_number);
  layout_.weights[layout_.components - 1] =
      1 / measures.sound_speed[1] + (equations_.has_explicit_part() ? slowness : 0);
}

void StageSolver::begin_step(const FlowView& start, const StageSetup& setup, StepReport& report) {
  report_ = &report;
  increment_scale_ = setup.theta < 2 * theta_ ? setup.theta / theta_ : 0;
  theta_ = setup.theta;
  find_least_errors(setup.measures);
  find_weights(setup.measures);

  const std::size_t nodes = layout_.nodes;
  const std::size_t flow_values = (layout_.components - 1) * nodes;
  parallel_for(layout_.batches, domain_.grid.batch_weight(),
               [&, packs = values_of(iterate_.get()).overwrite()](std::size_t batch) {
                 Real* iterate = packs + batch * (flow_values + nodes);
                 const Real* pressure = start.pressure_of(domain_.grid, batch);
                 for (std::size_t i = 0; i < flow_values; ++i)
                   iterate[i] = start.flow[batch * (flow_values + nodes) + i];
                 for (std::size_t node = 0; node < nodes; ++node)
                   iterate[flow_values + node] = pressure[node];
               });
}

bool StageSolver::sweep(LazyVector& iterate, LazyVector& next) {
  constexpr double divergence = 1e3;
  Sweep sweep(corrections_, domain_.times, theta_, sweeps_++, targets_);
  stage_.iterate = iterate.read();
  const Fault fault = equations_.correct(stage_, sweep, next.overwrite());
  report_->fault += fault;
  report_->pressure_iterations += sweep.pressure_iterations();
  if (sweep.changed()) ++report_->sweeps;
  if (sweep.is_first()) first_sizes_ = sweep.sizes();
  // A guess that is not extrapolated has an error of lower order, so more of it must go.
  const double reduction = (increment_scale_ == 0 ? 0.03 : 1) * tolerance_;
  bool converging = false;
  for (int kind = 0; kind < Sweep::kinds; ++kind) {
    // One kind of correction may only be called for by the other's first.
    if (sweeps_ == 2) first_sizes_[kind] = std::max(first_sizes_[kind], sweep.sizes()[kind]);
    targets_[kind] = std::max(least_errors_[kind], reduction * first_sizes_[kind]);
    const double size = sweep.sizes()[kind];
    if (std::isnan(size)) return false;
    converging =
        (kind == 0 || converging) && size <= divergence * std::max(first_sizes_[kind], targets_[kind]);
  }
  return !fault.found && converging;
}

bool StageSolver::solve(int stage, Real* known, Real* rates) {
  LazyVector& values = values_of(iterate_.get());
  const Real* before = values.read();
  Real* iterate = values.overwrite();
  Real* increment = increments_[stage - 1].data();
  parallel_for(layout_.packs(), 2, [=, scale = increment_scale_](std::size_t i) {
    const Real previous = before[i];
    iterate[i] = scale != 0 ? previous + scale * increment[i] : previous;
    increment[i] = -previous;
  });
  stage_ = {known, iterate, rates};
  sweeps_ = 0;
  targets_ = least_errors_;
  equations_.begin_stage(stage_, iterate);
  const int flag = KINSol(kinsol_, iterate_.get(), KIN_FP, ones_.get(), ones_.get());
  callbacks_.rethrow();
  if (flag < 0) return false;
  ++report_->stages;
  stage_.iterate = values.read();
  parallel_for(layout_.packs(), 2, [=, found = stage_.iterate](std::size_t i) { increment[i] += found[i]; });
  equations_.end_stage(stage_);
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
  // After a change of method, the guesses are of another tableau's stages.
  const auto has_stage = [&](std::size_t stage) {
    return saved.contains(prefix + ".increment." + std::to_string(stage));
  };
  if (!has_stage(increments_.size() - 1) || has_stage(increments_.size())) return;
  theta_ = saved_values(saved, prefix + ".theta", 1)[0];
  for (std::size_t stage = 0; stage < increments_.size(); ++stage) {
    restore_field(domain_.grid, saved, prefix + ".increment." + std::to_string(stage), increments_[stage]);
  }
}

}  // namespace brezza

#pragma once

#include "solver/flow/flow_state.hpp"
#include "solver/time/sundials.hpp"
#include "solver/time/sweep.hpp"

namespace brezza {

/// The work of a step, or why it failed.
struct StepReport {
  int stages = 0;
  int sweeps = 0;
  int pressure_iterations = 0;
  Fault fault;
  bool failed = false;
};

/// Solves the implicit stages of a step with KINSOL's fixed-point iteration on the sweep.
class StageSolver {
 public:
  StageSolver(Domain& domain, Corrections& corrections, ImplicitPart part, int stages, int order,
              const SundialsContext& context);
  ~StageSolver();
  StageSolver(const StageSolver&) = delete;
  StageSolver& operator=(const StageSolver&) = delete;

  void begin_step(const Field& state, const Field& pressure, const StageSetup& setup, StepReport& report);
  /// rates = f at the start of the step.
  bool evaluate(const FlowView& view, Real* rates);
  /// Solves z = known + theta f(z), and leaves (z - known) / theta in `rates` and z's pressure in `pressure`.
  /// Mass and energy are closed in flux form, so they are conserved however loosely the iteration stops.
  bool solve(int stage, const Real* known, Real* rates, Field& pressure);

  /// A stage's first guess adds to the stage before what that stage added in the last step.
  void forget_guesses();
  void save(const std::string& prefix, SavedState& saved) const;
  void restore(const std::string& prefix, const SavedState& saved);

 private:
  bool sweep(Real* iterate, Real* next);

  Domain& domain_;
  Sweep sweep_;
  double tolerance_;
  VectorLayout layout_;
  VectorHandle iterate_;
  VectorHandle ones_;
  void* kinsol_ = nullptr;
  CallbackGuard callbacks_;
  std::vector<Field> increments_;
  double theta_ = 0;
  double increment_scale_ = 0;

  StepReport* report_ = nullptr;
  double least_error_ = 0;
  const Real* known_ = nullptr;
  Real* rates_ = nullptr;
  int sweeps_ = 0;
  double first_size_ = 0;
  double target_ = 0;
};

}  // namespace brezza

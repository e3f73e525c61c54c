#pragma once

#include <sundials/sundials_nonlinearsolver.h>

#include "solver/time/stage_solver.hpp"
#include "solver/time/tableau.hpp"

namespace brezza {

/// Takes IMEX steps with ARKODE's ARKStep, which hands each implicit stage to a StageSolver.
class ArkStepper {
 public:
  ArkStepper(Domain& domain, Corrections& corrections, Tableau tableau, ImplicitPart part);
  ~ArkStepper();
  ArkStepper(const ArkStepper&) = delete;
  ArkStepper& operator=(const ArkStepper&) = delete;

  /// Advances `state` into `result.state`, which may be the same. `result.pressure` holds the state's
  /// pressure on entry, and the last stage's on return. `measures` are the state's.
  void step(double time, double size, Field& state, const Measures& measures, FlowState& result,
            StepReport& report);

  StageSolver& stages() { return stages_; }
  const StageSolver& stages() const { return stages_; }

 private:
  void configure();
  bool is_used(const std::vector<double>& matrix, const std::vector<double>& weights) const;
  bool explicit_rates(N_Vector state, N_Vector rates);
  bool implicit_rates(N_Vector state, N_Vector rates);
  bool solve_stage(N_Vector correction);

  Domain& domain_;
  Tableau tableau_;
  ImplicitPart part_;
  SundialsContext context_;
  VectorLayout layout_;
  VectorHandle state_;
  StageSolver stages_;
  void* arkode_ = nullptr;
  SUNNonlinearSolver nonlinear_solver_ = nullptr;
  CallbackGuard callbacks_;

  // The step in progress.
  double time_ = 0;
  double size_ = 0;
  int stage_ = 0;
  bool implicit_continuity_ = false;
  Field* pressure_ = nullptr;
};

}  // namespace brezza

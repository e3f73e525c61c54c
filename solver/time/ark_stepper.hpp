#pragma once

#include <sundials/sundials_nonlinearsolver.h>

#include "solver/time/stage_solver.hpp"
#include "solver/time/tableau.hpp"

namespace brezza {

/// Takes IMEX steps of some equations with ARKODE's ARKStep, which hands each implicit stage to a
/// StageSolver.
class ArkStepper {
 public:
  /// The tableau is the case's.
  ArkStepper(Workshop& workshop, SplitEquations& equations);
  ~ArkStepper();
  ArkStepper(const ArkStepper&) = delete;
  ArkStepper& operator=(const ArkStepper&) = delete;

  /// Advances `state` into `result`, which may be the same. `view` adds the state's pressure.
  void step(const Scheme::Step& step, Field& state, const FlowView& view, Field& result, StepReport& report);

  StageSolver& stages() { return stages_; }
  const StageSolver& stages() const { return stages_; }

 private:
  void configure();
  bool explicit_rates(N_Vector state, N_Vector rates);
  bool implicit_rates(N_Vector state, N_Vector rates);
  bool solve_stage(N_Vector correction);

  Discretisation& domain_;
  SplitEquations& equations_;
  Tableau tableau_;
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
  StepReport* report_ = nullptr;
  /// Where this stage's rates have been put. After a reset ARKODE asks twice for those of the first stage.
  N_Vector explicit_rates_ = nullptr;
  N_Vector implicit_rates_ = nullptr;
};

}  // namespace brezza

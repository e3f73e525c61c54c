#pragma once

#include "solver/time/scheme.hpp"
#include "solver/time/split_equations.hpp"
#include "solver/time/sundials.hpp"

namespace brezza {

/// Solves the implicit stages of a step with KINSOL's fixed-point iteration on the equations' sweep.
class StageSolver {
 public:
  StageSolver(Workshop& workshop, SplitEquations& equations, int stages, int order,
              const SundialsContext& context);
  ~StageSolver();
  StageSolver(const StageSolver&) = delete;
  StageSolver& operator=(const StageSolver&) = delete;

  void begin_step(const FlowView& start, const StageSetup& setup, StepReport& report);
  /// Solves z = known + theta f(z), and leaves (z - known) / theta in `rates`. The equations may change
  /// `known`.
  bool solve(int stage, Real* known, Real* rates);

  /// A stage's first guess adds to the stage before what that stage added in the last step.
  void forget_guesses();
  void save(const std::string& prefix, SavedState& saved) const;
  static bool is_saved(const std::string& prefix, const SavedState& saved) {
    return saved.contains(prefix + ".theta");
  }
  void restore(const std::string& prefix, const SavedState& saved);

 private:
  void find_least_errors(const Measures& measures);
  void find_weights(const Measures& measures);
  bool sweep(LazyVector& iterate, LazyVector& next);

  Discretisation& domain_;
  Corrections& corrections_;
  SplitEquations& equations_;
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
  Sweep::Sizes least_errors_{};
  Stage stage_{};
  int sweeps_ = 0;
  Sweep::Sizes first_sizes_{};
  Sweep::Sizes targets_{};
};

}  // namespace brezza

#pragma once

#include "solver/diagnostics/budget.hpp"
#include "solver/time/sweep.hpp"

namespace brezza {

/// What stays fixed over the stages of one step.
struct StageSetup {
  double time = 0;
  double size = 0;
  double theta = 0;  ///< the size times the tableau's diagonal
  Measures measures;
};

/// The arrays of an implicit stage z = known + theta f(z).
struct Stage {
  Real* known;
  const Real* iterate;  ///< the pressure alone, or a whole state with its pressure
  Real* rates;          ///< f(z), once the stage has ended
};

/// Equations that ARKODE can step: an explicit part, and an implicit part with the sweep that solves it.
class SplitEquations {
 public:
  enum class Unknowns { pressure, state };

  virtual ~SplitEquations() = default;

  virtual Unknowns unknowns() const = 0;
  virtual bool has_explicit_part() const { return true; }
  virtual void begin_step(const StageSetup& setup, const Real* state) = 0;

  /// Each part returns what it sends out of the domain.
  virtual Exchange explicit_rates(const Real* state, Real* rates) = 0;
  /// Only for the state at the start of a step.
  virtual Fault implicit_rates(const Real* state, Real* rates) = 0;
  /// That of the last evaluation of the implicit part.
  virtual Exchange implicit_exchange() const = 0;

  /// May change the known part and the first guess.
  virtual void begin_stage(const Stage& /*stage*/, Real* /*iterate*/) {}
  /// Evaluates the stage's equations at the iterate, and leaves the corrected iterate in `next`.
  virtual Fault correct(const Stage& stage, Sweep& sweep, Real* next) = 0;
  /// The last sweep has left the iterate as it was.
  virtual void end_stage(const Stage& stage) = 0;
};

/// The share of the pressure penalty that a step needs. It has all of it if it outruns sound. Below that the
/// share fades as theta^2, or the penalty's own factor theta would add an error of first order in time.
inline double penalty_share(const StageSetup& setup) {
  return std::min(1.0, std::pow(2 * setup.theta * setup.measures.sound_crossing_rate, 2));
}

}  // namespace brezza

#pragma once

#include "solver/adaptive_flow.hpp"
#include "solver/steady/steady_solver.hpp"

namespace brezza {

/// The course of a run with `time.steady`: it solves, refines and solves again, and knows when to give up.
class SteadySearch {
 public:
  /// Throws InputError for a case that has no steady state, or no single one.
  SteadySearch(AdaptiveFlow& flow, const SavedState* saved);

  bool wants_refinement() const;
  /// Says whether the mesh has changed.
  bool refine(double time);
  StepReport iterate();
  bool has_converged() const { return is_done_ != 0; }
  double residual() const { return course_.residual; }
  double passage_time() const { return solver_->passage_time(); }
  /// If it is time to give up, this goes back to the best state and says why. A restart then tries as long
  /// again.
  std::optional<std::string> give_up(const StepReport& last);

  void save(SavedState& saved) const;

 private:
  std::vector<double*> entries();
  void refuse_unsolvable() const;
  double tolerance() const;

  AdaptiveFlow& flow_;
  const Case& settings_;
  SteadySolver::Course course_;
  std::unique_ptr<SteadySolver> solver_;
  double is_done_ = 0;
  double refinements_ = 0;
  double iterations_ = 0;            ///< on this mesh, since the last start
  double stalled_ = 0;               ///< the iterations since the residual last halved
  double mark_ = Interval::endless;  ///< the residual then
};

}  // namespace brezza

#pragma once

#include "solver/diagnostics/averages.hpp"
#include "solver/forest/forest.hpp"
#include "solver/time/integrator.hpp"

namespace brezza {

/// The mesh and the flow on it. Everything that depends on the mesh is made anew when it changes.
class AdaptiveFlow {
 public:
  /// The initial state, on the initial mesh; or the saved state on its own.
  AdaptiveFlow(const Case& settings, const SavedState* saved, PhaseTimes& times);

  Discretisation& domain() { return *domain_; }
  const Discretisation& domain() const { return *domain_; }
  Integrator& integrator() { return *integrator_; }
  const Integrator& integrator() const { return *integrator_; }
  const Background& background() const { return *background_; }
  long budget() const { return budget_; }
  /// True once refinement has been held back by the budget.
  bool met_budget() const { return met_budget_; }

  /// Adapts the mesh for the next `horizon` of time, and says whether it changed. At time 0 the initial state
  /// is evaluated afresh; later the flow is carried over.
  bool adapt(double time, double horizon);
  /// Adds the step that the integrator has just taken to the time averages.
  void average(double time, double size);
  /// With the averages and the surfaces.
  std::shared_ptr<Snapshot> snapshot() const;
  void save(SavedState& saved) const;

 private:
  std::unique_ptr<Grid> make_grid();
  std::unique_ptr<Discretisation> make_domain(std::unique_ptr<Grid> grid);
  void install(std::unique_ptr<Discretisation> domain, FlowState flow);
  void start(std::unique_ptr<Discretisation> domain);
  void restore_flow(const SavedState& saved, std::unique_ptr<Discretisation> domain);
  void restore(const SavedState& saved, std::unique_ptr<Grid> initial_grid);

  const Case& settings_;
  PhaseTimes& times_;
  long budget_;
  bool met_budget_ = false;
  Mapping mapping_;
  Transport transport_;
  std::unique_ptr<Forest> forest_;
  std::unique_ptr<Background> background_;
  std::unique_ptr<Discretisation> domain_;
  std::unique_ptr<Integrator> integrator_;
  std::unique_ptr<Averages> averages_;  ///< null until they start
};

}  // namespace brezza

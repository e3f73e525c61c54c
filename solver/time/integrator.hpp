#pragma once

#include "solver/diagnostics/boundary_loads.hpp"
#include "solver/limiters/troubled_cells.hpp"
#include "solver/terms/diffusion.hpp"
#include "solver/time/scalar_step.hpp"
#include "solver/time/step_control.hpp"

namespace brezza {

/// Holds the flow on one mesh, and advances it by the scheme that the case and the flow call for.
class Integrator {
 public:
  /// Check `measures().fault` afterwards.
  Integrator(Discretisation& domain, const Mapping& mapping, FlowState flow);

  /// Each makes fit a state that no step made: the initial one, or one carried from another mesh.
  void start();
  void continue_from(const Integrator& earlier, double time);

  const FlowState& flow() const { return flow_; }
  /// The state before the last step, right after that step.
  const Field& earlier_state() const { return next_.state; }
  const Measures& measures() const { return measures_; }
  const Budget& budget() const { return accounts_.budget; }
  /// That of the next step.
  SchemeKind scheme_kind() const { return kind_; }
  /// The cell with the strongest shock, if the flow has one.
  std::optional<Point> find_shock(TroubledCells::Proof proof);

  /// If the step fails, the flow stays as it was.
  StepReport attempt(double time, const StepControl::Step& step);
  /// For a steady run: takes a copy of a flow that no step made, and a budget with just this exchange.
  void take(const FlowState& flow);
  void restart_budget(const Exchange& passed);
  Workshop& workshop() { return workshop_; }
  ScalarStep* scalar_step() { return scalar_step_ ? &*scalar_step_ : nullptr; }

  void find_loads(BoundaryLoads& loads);
  /// What `find_loads` last used.
  const SlotFlows* boundary_flows() const { return workshop_.flows.data(); }

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  Scheme& scheme(SchemeKind kind);
  void choose_scheme();
  void heed_surroundings();
  void level_pressure(double step_size);
  void adopt(double time, const Measures& earlier);

  Discretisation& domain_;
  Workshop workshop_;
  FlowState flow_;
  FlowState next_;
  Measures measures_;
  Accounts accounts_;
  SchemeKind kind_;
  std::map<SchemeKind, std::unique_ptr<Scheme>> schemes_;  ///< made when first needed
  std::optional<ScalarStep> scalar_step_;
  std::optional<TroubledCells> troubled_cells_;
  std::optional<TransportFields> wall_gas_;
  bool has_wall_loads_ = false;  ///< the last evaluation of diffusion was at the flow's own time
};

}  // namespace brezza

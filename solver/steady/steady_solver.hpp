#pragma once

#include "solver/steady/flow_scales.hpp"
#include "solver/steady/newton_step.hpp"
#include "solver/time/integrator.hpp"

namespace brezza {

/// Seeks the steady state on one mesh by implicit steps in pseudo-time, which grow until they are Newton's.
class SteadySolver {
 public:
  /// What goes on from mesh to mesh, and into a checkpoint.
  struct Course {
    double courant = 0;
    Drive drive;
    double drive_share = 1;  ///< of its speed, which counts until the flow has its own
    double is_fast = 0;
    double damping = 0;
    double residual = 0;
    double change = 1;  ///< of the last step, in the flow's scales

    std::vector<double*> entries() {
      return {&courant, &drive.speed, &drive.variation, &drive_share, &is_fast, &damping, &residual, &change};
    }
  };

  /// With no Courant number in `course`, it makes a new start from the integrator's flow.
  SteadySolver(Integrator& integrator, Course& course);

  /// Takes a step, and hands the flow to the integrator. One that fails leaves the flow as it was, and makes
  /// the next shorter.
  StepReport step();
  bool has_converged(double tolerance) const;
  /// Hands the integrator the flow with the least residual so far.
  void take_best();
  /// With its scalars within their bounds.
  void finish();
  const SteadyTotals& totals() const { return totals_; }
  /// The rates at which mass and energy leave, sources included.
  const Exchange& exchange() const { return exchange_; }
  /// The time in which the flow or the heat crosses the domain.
  double passage_time() const;

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  /// A state, with all else that its rates depend on.
  struct Moment {
    Field state;
    double pressure_level = 0;
    SteadyRates::Form form;
    Scales scales;
    double holds_transport = 0;

    std::vector<double*> entries() {
      return {&pressure_level, &form.speed,       &form.viscosity, &form.damping,
              &scales.speed,   &scales.variation, &holds_transport};
    }
  };

  void begin();
  bool is_far() const;
  Scales follow_flow();
  void keep(Moment& moment, const Scales& scales) const;
  void linearise();
  void settle();
  void withdraw_aids();
  void adjust_courant(const NewtonStep::Result& result);

  Integrator& integrator_;
  Discretisation& domain_;
  Course& course_;
  SteadyRates rates_;
  SteadyTotals totals_;
  ScaledSystem system_;
  FlowState flow_;
  Exchange exchange_;
  Field residuals_;

  std::unique_ptr<Preconditioner> preconditioner_;
  std::unique_ptr<NewtonStep> newton_;
  Moment linearised_;             ///< its state is empty if a new one is due
  double fresh_iterations_ = 0;   ///< of the first step since
  double wasted_iterations_ = 0;  ///< beyond those, in the later ones

  Moment best_;
  double best_residual_ = Interval::endless;
};

}  // namespace brezza

#pragma once

#include "solver/flow/limiter.hpp"
#include "solver/time/ark_stepper.hpp"
#include "solver/time/step_control.hpp"

namespace brezza {

/// Holds the flow on one mesh, and advances it by the scheme that the case and the flow call for.
class Integrator {
 public:
  /// Check `measures().fault` afterwards.
  Integrator(Domain& domain, const Mapping& mapping, FlowState flow);

  const FlowState& flow() const { return flow_; }
  const Measures& measures() const { return measures_; }
  /// True if the next step is explicit: by the case's method, or because there is a shock, whose steps must
  /// resolve sound in any case.
  bool resolves_sound() const { return resolves_sound_; }

  /// Limits a state that no step made: the initial one, or one carried to a new mesh.
  void limit();
  /// If the step fails, the flow stays as it was.
  StepReport attempt(double time, const StepControl::Step& step);
  /// Brings the boundaries' viscous forces and heat flows up to date.
  void evaluate_wall_loads();

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  ArkStepper& stepper(ImplicitPart part);
  Corrections& corrections();
  void measure_flow(bool from_energy);
  void choose_scheme();
  bool splits_diffusion() const;
  void explicit_step(double time, double size, Field& start, bool with_diffusion);

  Domain& domain_;
  const Mapping& mapping_;
  const Case& settings_;
  FlowState flow_;
  FlowState next_;
  Measures measures_;
  bool resolves_sound_ = false;
  std::unique_ptr<SlopeLimiter> limiter_;
  std::unique_ptr<Corrections> corrections_;
  std::array<std::unique_ptr<ArkStepper>, 3> steppers_;  ///< by ImplicitPart, made when first needed
  std::array<Field, 2> explicit_stages_;
  Field spare_pressure_;
};

}  // namespace brezza

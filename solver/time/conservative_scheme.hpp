#pragma once

#include "solver/limiters/slope_limiter.hpp"
#include "solver/terms/conservation_fluxes.hpp"
#include "solver/time/ark_stepper.hpp"

namespace brezza {

/// What the schemes in conservation form share: they step the total energy, may limit slopes, and split
/// diffusion off unless it is explicit.
class ConservativeScheme : public Scheme {
 public:
  void advance(const Step& step, FlowState& from, FlowState& to, Accounts& accounts,
               StepReport& report) final;
  void adopt(double time, const Measures& measures, FlowState& flow, Accounts& accounts) final;
  void forget_guesses() override;
  void save(SavedState& saved) const override;
  void restore(const SavedState& saved) override;

 protected:
  /// `name` is that of its diffusion in a checkpoint.
  ConservativeScheme(Workshop& workshop, const char* name);

  /// Advances `flow_` by all but split diffusion.
  virtual void advance_waves(const Step& step, StepReport& report) = 0;
  /// If it does not, the pressure that the energy implies would magnify each error in the divergence by
  /// 1 / Mach^2, and the last stage's is kept instead.
  virtual bool resolves_sound(const Step& step) const = 0;
  void limit(Field& state);
  /// With the members that all explicit terms share.
  ConservationTask explicit_task(const FlowView& view, Real* result) const;

  Workshop& workshop_;
  Discretisation& domain_;
  ConservedFlow flow_;

 private:
  ArkStepper& diffusion_stepper();
  void diffuse(const Step& whole, double time, double size, StepReport& report);

  const char* diffusion_name_;
  Field static_energy_;
  std::optional<SlopeLimiter> limiter_;
  Field diffused_pressure_;
  std::unique_ptr<SplitEquations> diffusion_;
  std::unique_ptr<ArkStepper> diffusion_stepper_;
};

}  // namespace brezza

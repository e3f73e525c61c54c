#include "solver/time/conservative_scheme.hpp"

#include "solver/time/split_diffusion.hpp"

namespace brezza {

ConservativeScheme::ConservativeScheme(Workshop& workshop, const char* name)
    : workshop_(workshop),
      domain_(workshop.domain),
      flow_(domain_),
      diffusion_name_(name),
      static_energy_(make_static_energy(domain_)) {
  if (domain_.settings.numerics.limiter != Limiter::none) limiter_.emplace(domain_);
}

ConservationTask ConservativeScheme::explicit_task(const FlowView& view, Real* result) const {
  const NumericsSettings& numerics = domain_.settings.numerics;
  return {.view = view,
          .result = result,
          .flux = numerics.flux,
          .momentum_flux = numerics.paper ? MomentumFlux::plain : MomentumFlux::split,
          .static_energy = static_energy_.empty() ? nullptr : static_energy_.data(),
          .flows = workshop_.flows.data()};
}

void ConservativeScheme::limit(Field& state) {
  if (limiter_) limiter_->apply(state);
}

ArkStepper& ConservativeScheme::diffusion_stepper() {
  if (!diffusion_stepper_) {
    diffused_pressure_ = domain_.grid.make_field();
    diffusion_ = make_split_diffusion(domain_, diffused_pressure_, workshop_.flows.data());
    diffusion_stepper_ = std::make_unique<ArkStepper>(workshop_, *diffusion_);
  }
  return *diffusion_stepper_;
}

// Diffusion at fixed density works with the pressure of the energy.
void ConservativeScheme::diffuse(const Step& whole, double time, double size, StepReport& report) {
  if (report.failed) return;
  ArkStepper& stepper = diffusion_stepper();
  std::copy_n(flow_.pressure.data(), flow_.pressure.size(), diffused_pressure_.data());
  domain_.find_pressure(flow_.state, diffused_pressure_);
  stepper.step({time, size, whole.measures}, flow_.state, {flow_.state.data(), diffused_pressure_.data()},
               flow_.state, report);
  if (resolves_sound(whole)) std::swap(flow_.pressure, diffused_pressure_);
}

// Strang's splitting, or the paper's of first order.
void ConservativeScheme::advance(const Step& step, FlowState& from, FlowState& to, Accounts& accounts,
                                 StepReport& report) {
  const FluidSettings& fluid = domain_.settings.fluid;
  const bool splits =
      (fluid.is_viscous() || fluid.conducts()) && !treats_diffusion_explicitly(domain_.settings);
  const double lead = splits && !domain_.settings.numerics.paper ? step.size / 2 : 0;
  convert(domain_, from, flow_);
  if (lead > 0) diffuse(step, step.time, lead, report);
  if (!report.failed) advance_waves(step, report);
  if (splits) diffuse(step, step.time + lead, step.size - lead, report);
  if (report.failed) return;
  if (resolves_sound(step)) domain_.find_pressure(flow_.state, flow_.pressure);
  convert(domain_, flow_, to);
  accounts.budget.pay(report.exchange);
  accounts.entropy = {};
}

void ConservativeScheme::adopt(double /*time*/, const Measures& /*measures*/, FlowState& flow,
                               Accounts& accounts) {
  accounts.entropy = {};
  if (domain_.settings.numerics.limiter != Limiter::shock) return;
  convert(domain_, flow, flow_);
  limit(flow_.state);
  domain_.find_pressure(flow_.state, flow_.pressure);
  convert(domain_, flow_, flow);
}

void ConservativeScheme::forget_guesses() {
  if (diffusion_stepper_) diffusion_stepper_->stages().forget_guesses();
}

void ConservativeScheme::save(SavedState& saved) const {
  if (diffusion_stepper_) diffusion_stepper_->stages().save(diffusion_name_, saved);
}

void ConservativeScheme::restore(const SavedState& saved) {
  if (domain_.diffusive && StageSolver::is_saved(diffusion_name_, saved))
    diffusion_stepper().stages().restore(diffusion_name_, saved);
}

}  // namespace brezza

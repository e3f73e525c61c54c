#include "solver/time/integrator.hpp"

#include "solver/flow/advection.hpp"
#include "solver/flow/diffusion.hpp"

namespace brezza {
namespace {

constexpr std::array stepper_names{"sound", "sound_and_diffusion", "diffusion"};

}  // namespace

Integrator::Integrator(Domain& domain, const Mapping& mapping, FlowState flow)
    : domain_(domain),
      mapping_(mapping),
      settings_(domain.settings),
      flow_(std::move(flow)),
      next_{domain.make_state(), domain.grid.make_field()} {
  if (settings_.numerics.limiter != Limiter::none) limiter_ = std::make_unique<SlopeLimiter>(domain);
  measure_flow(false);
}

void Integrator::measure_flow(bool from_energy) {
  measures_ = measure(domain_, flow_.state, flow_.pressure, from_energy);
  choose_scheme();
}

void Integrator::choose_scheme() {
  resolves_sound_ = settings_.time.method == Method::ssp3;
  if (resolves_sound_ || settings_.numerics.limiter != Limiter::shock) return;
  // A real gas's energy also jumps at a slow contact, which is no reason to give up the large step.
  const double sound_speed = measures_.sound_speed[0];
  const double pressure_range = measures_.gauge_pressure[1] - measures_.gauge_pressure[0];
  const bool strong = std::max(measures_.speed / sound_speed,
                               pressure_range / (measures_.density[0] * sound_speed * sound_speed)) > 1e-2;
  resolves_sound_ = strong && limiter_->finds_shock(flow_.state);
}

void Integrator::limit() {
  if (settings_.numerics.limiter != Limiter::shock) return;
  limiter_->apply(flow_.state);
  measure_flow(resolves_sound_ || measures_.fault.found);
}

Corrections& Integrator::corrections() {
  if (!corrections_) corrections_ = std::make_unique<Corrections>(domain_, mapping_);
  return *corrections_;
}

ArkStepper& Integrator::stepper(ImplicitPart part) {
  auto& stepper = steppers_[static_cast<std::size_t>(part)];
  if (!stepper) {
    const PhaseTimes::Scope scope(domain_.times, Work::multigrid_setup);
    const Method method = settings_.time.method == Method::ssp3 ? Method::ark2 : settings_.time.method;
    stepper = std::make_unique<ArkStepper>(
        domain_, corrections(), make_tableau(method, settings_.time.a32, settings_.numerics.paper), part);
  }
  return *stepper;
}

bool Integrator::splits_diffusion() const {
  if (!domain_.diffusive) return false;
  const Diffusion choice = settings_.time.diffusion;
  if (settings_.time.method == Method::ssp3) return choice == Diffusion::split;
  if (resolves_sound_) return true;
  return choice == Diffusion::automatic ? settings_.numerics.paper : choice == Diffusion::split;
}

// SSP-RK3 in Shu and Osher's form, so that each stage can be limited. The result goes to `next_`.
void Integrator::explicit_step(double time, double size, Field& start, bool with_diffusion) {
  if (explicit_stages_[0].empty()) explicit_stages_ = {domain_.make_state(), domain_.make_state()};
  const NumericsSettings& numerics = settings_.numerics;
  const bool shocks = numerics.limiter == Limiter::shock;
  const std::array<Field*, 4> states{&start, &explicit_stages_[0], &explicit_stages_[1], &next_.state};
  constexpr std::array blends{1.0, 0.25, 2.0 / 3};
  constexpr std::array nodes{0.0, 1.0, 0.5};
  for (int stage = 0; stage < 3; ++stage) {
    Real* input = states[stage]->data();
    Real* output = states[stage + 1]->data();
    domain_.boundaries.set_time(time + nodes[stage] * size);
    if (with_diffusion || domain_.boundaries.has(BoundaryType::inflow))
      domain_.find_pressure(*states[stage], next_.pressure);
    evaluate_advection(domain_, {input, next_.pressure.data(), output, ExplicitPart::everything,
                                 shocks || numerics.flux == Flux::llf, !shocks && !numerics.paper,
                                 start.data(), blends[stage], size});
    if (with_diffusion)
      evaluate_diffusion(domain_, {{input, next_.pressure.data()}, output, blends[stage] * size});
    if (limiter_) limiter_->apply(*states[stage + 1]);
  }
}

StepReport Integrator::attempt(double time, const StepControl::Step& step) {
  const double size = step.size;
  const Grid& grid = domain_.grid;
  StepReport report;
  Field* state = &flow_.state;
  Measures measures = measures_;
  const bool outruns_sound =
      !resolves_sound_ && grid.degree * measures.sound_speed[1] * size >= grid.least_diameter();
  parallel_for(
      flow_.pressure.size(), 2,
      [from = flow_.pressure.data(), to = next_.pressure.data()](std::size_t i) { to[i] = from[i]; });
  const auto remeasure = [&](bool from_energy) {
    state = &next_.state;
    if (report.failed) return;
    measures = measure(domain_, next_.state, next_.pressure, from_energy);
    report.fault += measures.fault;
    report.failed = report.fault.found;
  };
  const auto diffuse = [&](double from, double length) {
    if (report.failed) return;
    // Diffusion at fixed density works with the pressure of the energy. Where that is not to be trusted, the
    // stages' pressure waits aside.
    if (outruns_sound) {
      if (spare_pressure_.empty()) spare_pressure_ = grid.make_field();
      std::copy_n(next_.pressure.data(), spare_pressure_.size(), spare_pressure_.data());
      domain_.find_pressure(*state, next_.pressure);
    }
    stepper(ImplicitPart::diffusion).step(from, length, *state, measures, next_, report);
    if (outruns_sound) std::swap(next_.pressure, spare_pressure_);
    remeasure(false);
  };

  // Strang's splitting, or the paper's of first order.
  const bool split = splits_diffusion();
  const double lead = split && !settings_.numerics.paper ? size / 2 : 0;
  if (lead > 0) diffuse(time, lead);
  if (!report.failed && resolves_sound_) {
    explicit_step(time, size, *state, domain_.diffusive && !split);
  } else if (!report.failed) {
    const bool coupled = domain_.diffusive && !split;
    stepper(coupled ? ImplicitPart::sound_and_diffusion : ImplicitPart::sound)
        .step(time, size, *state, measures, next_, report);
    if (limiter_ && !report.failed) limiter_->apply(next_.state);
  }

  remeasure(!outruns_sound);
  if (split) diffuse(time + lead, size - lead);

  report.failed = report.failed || size * measures.crossing_rate > step.largest_courant;
  if (report.failed) {
    for (const auto& made : steppers_) {
      if (made) made->stages().forget_guesses();
    }
    measure_flow(false);
    return report;
  }
  std::swap(flow_, next_);
  measures_ = measures;
  domain_.boundaries.set_time(step.end);
  if (resolves_sound_ && !split) evaluate_wall_loads();
  choose_scheme();
  return report;
}

void Integrator::evaluate_wall_loads() {
  if (!domain_.diffusive || domain_.boundaries.names().empty()) return;
  domain_.boundaries.update_inflow(flow_.pressure.data(), 1);
  evaluate_diffusion(domain_, {{flow_.state.data(), flow_.pressure.data()}});
}

void Integrator::save(SavedState& saved) const {
  if (corrections_) corrections_->save(saved);
  for (std::size_t part = 0; part < steppers_.size(); ++part) {
    if (steppers_[part]) steppers_[part]->stages().save(stepper_names[part], saved);
  }
}

void Integrator::restore(const SavedState& saved) {
  for (std::size_t part = 0; part < steppers_.size(); ++part) {
    const std::string name = stepper_names[part];
    if (saved.contains(name + ".theta") && (part == 0 || domain_.diffusive))
      stepper(static_cast<ImplicitPart>(part)).stages().restore(name, saved);
  }
  if (corrections_) corrections_->restore(saved);
}

}  // namespace brezza

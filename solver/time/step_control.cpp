#include "solver/time/step_control.hpp"

#include <algorithm>

#include "solver/time/flow_pace.hpp"
#include "solver/time/saved_fields.hpp"
#include "solver/time/stability.hpp"

namespace brezza {
namespace {

constexpr double safety = 0.85;
constexpr double growth = 1.25;

double imex_courant(const Case& settings) {
  const TimeSettings& time = settings.time;
  const double courant =
      std::min(stable_courant(time.method, time.a32, settings.numerics.paper, settings.mesh.degree),
               stiff_courant(time.method, time.a32, settings.mesh.degree));
  // Above 0.45 the stages' fixed point slows by more than the step gains.
  return std::min(0.45, courant);
}

}  // namespace

StepControl::StepControl(Discretisation& domain, const Field& initial, const Measures& measures)
    : settings_(domain.settings),
      pace_(domain, settings_.time.end),
      sound_(domain, initial, measures),
      imex_courant_(imex_courant(settings_)),
      stiff_share_(imex_courant_ /
                   std::min(0.45, stable_courant(settings_.time.method, settings_.time.a32,
                                                 settings_.numerics.paper, domain.grid.degree))),
      explicit_courant_(stable_courant(Method::ssp3, {}, false, domain.grid.degree)) {
  set_domain(domain);
}

void StepControl::set_domain(const Discretisation& domain) {
  domain_ = &domain;
  const Grid& grid = domain.grid;
  wave_frequency_ =
      domain.background.wave_frequency(grid.least_diameter() / (grid.dimension * (grid.degree + 1)));
}

void StepControl::follow(const Roughnesses& roughnesses) {
  accurate_step_ = accurate_step(settings_, roughnesses);
}

// The step that would follow sound on the finest cells.
double StepControl::sound_step(const Measures& measures) const {
  return safety * imex_courant_ / measures.sound_crossing_rate;
}

double StepControl::stable_step(const Measures& measures, SchemeKind scheme) const {
  if (treats_sound_explicitly(scheme)) {
    const double diffusion =
        treats_diffusion_explicitly(settings_) ? diffusion_rate(measures, domain_->grid.degree) : 0;
    // SSP-RK3 reaches 2.5 along the negative real axis.
    return 1 / (measures.sound_crossing_rate / explicit_courant_ + diffusion / 2.5);
  }
  if (settings_.numerics.flux == Flux::llf) return imex_courant_ / measures.sound_crossing_rate;
  const double rate = scheme == SchemeKind::low_mach ? measures.stepping_rate : measures.crossing_rate;
  return imex_courant_ / std::max(rate, domain_->boundaries.extremes().crossing_rate);
}

double StepControl::wanted_step(const Measures& measures, SchemeKind scheme) const {
  const TimeSettings& time = settings_.time;
  const Grid& grid = domain_->grid;
  const double stable = safety * stable_step(measures, scheme);
  const bool resolves_sound = treats_sound_explicitly(scheme);
  const bool shock = scheme == SchemeKind::shock;
  if (time.step) return shock ? std::min(*time.step, stable) : *time.step;

  double step = std::min(stable, time.end / 100);
  const double imbalance = imbalance_speed(measures);
  const double speed = std::max({measures.speed, domain_->boundaries.extremes().speed, imbalance});
  if (time.courant && (speed > 0 || resolves_sound)) {
    const double signal = time.method == Method::ssp3 ? measures.speed + measures.sound_speed[1] : speed;
    step = *time.courant * grid.least_diameter() / (grid.degree * signal);
    // The Courant number does not cover sound or diffusion where those are explicit too.
    if (shock || (resolves_sound ? domain_->diffusive : settings_.numerics.flux == Flux::llf))
      step = std::min(step, stable);
  } else if (!resolves_sound) {
    // Once the pressure acts, the speed that it gives grows no faster than the steps, and limits them itself.
    if (imbalance > 0 && nominal_ == 0)
      step = std::min(step, sound_step(measures) * measures.sound_speed[1] / imbalance);
    step = std::min(step, sound_.longest_step(sound_step(measures)));
    if (scheme == SchemeKind::low_mach) step = std::min(step, accurate_step_);
  }
  // From rest, the fluid may gain in one step no more speed than the step allows; gravity waves are explicit.
  step = std::min({step, std::sqrt(safety * imex_courant_ / measures.acceleration_rate),
                   0.35 / ((grid.degree + 1) * wave_frequency_), 1 / measures.source_rate});
  return nominal_ == 0 ? std::min(step, first_diffusion_step(measures, domain_->grid.degree)) : step;
}

// The step stays as it is while it nearly fits, which keeps guesses and the multigrid valid.
double StepControl::smoothed_step(double wanted) const {
  if (settings_.time.step || nominal_ == 0) return wanted;
  return nominal_ >= 0.95 * wanted && nominal_ <= 1.02 * wanted ? nominal_
                                                                : std::min(wanted, growth * nominal_);
}

double StepControl::paced_step(double time, double step, const Measures& measures) const {
  if (settings_.time.step) return step;
  // The mesh cannot show what is quicker than both sound and diffusion across its finest cells.
  const double least =
      std::max(std::min(sound_step(measures), first_diffusion_step(measures, domain_->grid.degree)) / 4,
               2e-8 * settings_.time.end);
  return pace_.longest_step(*domain_, time, step, least);
}

double StepControl::next_output(double time) const {
  const double end = settings_.time.end;
  if (!settings_.output.interval) return end;
  const double interval = *settings_.output.interval;
  const double next = (std::floor(time / interval + 1e-9) + 1) * interval;
  return next < end - 1e-9 * std::min(interval, end) ? next : end;
}

bool StepControl::is_output_time(double time) const {
  const auto& interval = settings_.output.interval;
  return time == 0 || time >= settings_.time.end ||
         (interval && time == std::round(time / *interval) * *interval);
}

StepControl::Step StepControl::propose(double time, const Measures& measures, SchemeKind scheme) const {
  const double smoothed = smoothed_step(wanted_step(measures, scheme));
  const double nominal = paced_step(time, smoothed, measures);
  const double size = ceiling_ > 0 ? std::min(nominal, ceiling_) : nominal;
  double target = next_output(time);
  const double start = settings_.output.average_from.value_or(0);
  if (start > time && start < target) target = start;
  const double count = std::max(1.0, std::ceil((target - time) / size - 1e-6));
  Step step{(target - time) / count, target, nominal, nominal < smoothed};
  if (count > 1) step.end = time + step.size;
  if (!settings_.time.step && !settings_.time.courant) step.largest_courant = 2 * imex_courant_;
  return step;
}

void StepControl::accept(const Step& step, const Measures& measures) {
  if (step.is_paced &&
      (domain_->boundaries.opening_depends_on_time() || domain_->sources.heat_depends_on_time()))
    sound_.hear_opening(step.nominal, *domain_, measures);
  nominal_ = step.nominal;
  largest_ = std::max(largest_, nominal_);
  ceiling_ *= 1.1;
  if (ceiling_ > nominal_) ceiling_ = 0;
}

bool StepControl::reject(const Step& step, const Measures& measures, SchemeKind scheme) {
  ceiling_ = step.size / 2;
  // A stage that fails although it resolves sound, or is a millionth of the wanted step, will fail at any
  // size.
  const double wanted = wanted_step(measures, scheme);
  return ceiling_ > std::max(std::min(wanted, stable_step(measures, SchemeKind::shock)) / 256,
                             1e-6 * std::min(wanted, stable_step(measures, scheme)));
}

bool StepControl::has_collapsed(const Step& step, double time) const {
  return !(step.end > time) || (nominal_ < 1e-6 * largest_ && nominal_ < 1e-8 * settings_.time.end);
}

double StepControl::instability(double size, const Measures& measures, SchemeKind scheme) const {
  // The low-Mach step divides one that passes its stiff limit.
  return size / stable_step(measures, scheme) * (scheme == SchemeKind::low_mach ? stiff_share_ : 1);
}

std::optional<double> StepControl::lost_sound_step(double size, const Measures& measures) const {
  if (settings_.time.step || settings_.time.courant) return {};
  return sound_.missed_step(size, sound_step(measures), measures, domain_->boundaries.extremes().speed);
}

void StepControl::save(SavedState& saved) const {
  saved["step_control"] = {nominal_, ceiling_, sound_.starts_as_sound ? 1.0 : 0.0, largest_};
  saved["accurate_step"] = {accurate_step_};
  sound_.save(saved);
}

void StepControl::restore(const SavedState& saved) {
  const std::vector<double>& values = saved_values(saved, "step_control", 4);
  nominal_ = std::max(0.0, values[0]);
  ceiling_ = std::max(0.0, values[1]);
  sound_.starts_as_sound = values[2] != 0;
  sound_.restore(saved);
  if (saved.contains("accurate_step")) restore_numbers(saved, "accurate_step", {&accurate_step_});
  if (!(accurate_step_ > 0)) accurate_step_ = Interval::endless;
  largest_ = values[3];
  // New boundary values or sources make a new start.
  if (saved.contains("case_changed")) nominal_ = largest_ = 0;
}

}  // namespace brezza

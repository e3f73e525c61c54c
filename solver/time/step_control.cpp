#include "solver/time/step_control.hpp"

#include <algorithm>

#include "solver/flow/diffusion.hpp"
#include "solver/time/saved_fields.hpp"
#include "solver/time/stability.hpp"

namespace brezza {
namespace {

constexpr double safety = 0.85;
constexpr double growth = 1.25;

// The velocity that the pressure differences would cause as sound.
double imbalance_speed(const Measures& measures, double balanced_pressure = 0) {
  const double range = measures.gauge_pressure[1] - measures.gauge_pressure[0] - balanced_pressure;
  return range / (2 * measures.density[0] * measures.sound_speed[0]);
}

double imex_courant(const Case& settings) {
  const TimeSettings& time = settings.time;
  const double courant = stable_courant(time.method, time.a32, settings.numerics.paper, settings.mesh.degree);
  // Coupled to implicit sound, ARK2 with a large a32 keeps only part of its explicit limit.
  const double a32 = time.a32.value_or(time.method == Method::ark2_giraldo ? 1 : 0.5);
  // Above 0.45 the stages' fixed point slows by more than the step gains.
  return std::min(0.45, a32 > 0.55 ? 0.55 * courant : courant);
}

}  // namespace

StepControl::StepControl(const Domain& domain, const Measures& initial)
    : settings_(domain.settings),
      imex_courant_(imex_courant(settings_)),
      explicit_courant_(stable_courant(Method::ssp3, {}, false, domain.grid.degree)) {
  set_domain(domain);
  const double weight = 2 * initial.acceleration * initial.density[1] * domain.grid.length();
  follows_sound_ =
      imbalance_speed(initial, weight) > std::max(0.25 * initial.speed, 1e-13 * initial.sound_speed[1]);
}

void StepControl::set_domain(const Domain& domain) {
  domain_ = &domain;
  const Grid& grid = domain.grid;
  wave_frequency_ =
      domain.background.wave_frequency(grid.least_diameter() / (grid.dimension * (grid.degree + 1)));
}

double StepControl::stable_step(const Measures& measures, bool resolves_sound) const {
  if (resolves_sound) {
    const bool explicit_diffusion =
        settings_.time.method == Method::ssp3 && settings_.time.diffusion != Diffusion::split;
    const double diffusion = std::max(viscous_penalty * measures.viscous_rate, measures.thermal_rate) *
                             diffusion_eigenvalue(domain_->grid.degree);
    // SSP-RK3 reaches 2.5 along the negative real axis.
    return 1 /
           (measures.sound_crossing_rate / explicit_courant_ + (explicit_diffusion ? diffusion / 2.5 : 0));
  }
  if (settings_.numerics.flux == Flux::llf) return imex_courant_ / measures.sound_crossing_rate;
  return imex_courant_ / std::max(measures.crossing_rate, domain_->boundaries.crossing_rate());
}

double StepControl::wanted_step(const Measures& measures, bool resolves_sound) const {
  const TimeSettings& time = settings_.time;
  const Grid& grid = domain_->grid;
  const double stable = safety * stable_step(measures, resolves_sound);
  const double sound_step = safety * imex_courant_ / measures.sound_crossing_rate;
  const bool shock = resolves_sound && time.method != Method::ssp3;
  if (time.step) return shock ? std::min(*time.step, stable) : *time.step;

  double step = std::min(stable, time.end / 100);
  const double imbalance = imbalance_speed(measures);
  const double speed = std::max({measures.speed, domain_->boundaries.speed(), imbalance});
  if (time.courant && (speed > 0 || resolves_sound)) {
    const double signal = time.method == Method::ssp3 ? measures.speed + measures.sound_speed[1] : speed;
    step = *time.courant * grid.least_diameter() / (grid.degree * signal);
    // The Courant number does not cover sound or diffusion where those are explicit too.
    if (shock || (resolves_sound ? domain_->diffusive : settings_.numerics.flux == Flux::llf))
      step = std::min(step, stable);
  } else if (!resolves_sound) {
    if (imbalance > 0) step = std::min(step, sound_step * measures.sound_speed[1] / imbalance);
    if (follows_sound_) step = std::min(step, std::max(sound_step, time.end / 2000));
  }
  // From rest, the fluid may gain in one step no more speed than the step allows; gravity waves are explicit.
  step = std::min({step, std::sqrt(safety * imex_courant_ / measures.acceleration_rate),
                   0.35 / ((grid.degree + 1) * wave_frequency_)});
  if (nominal_ == 0 && domain_->diffusive && domain_->boundaries.heats()) {
    step = std::min(step, 10 / (measures.thermal_rate * diffusion_eigenvalue(grid.degree)));
  }
  return step;
}

// The step stays as it is while it nearly fits, which keeps guesses and the multigrid valid.
double StepControl::nominal_step(const Measures& measures, bool resolves_sound) const {
  const double wanted = wanted_step(measures, resolves_sound);
  if (nominal_ == 0 || settings_.time.step) return wanted;
  return nominal_ >= 0.95 * wanted && nominal_ <= 1.02 * wanted ? nominal_
                                                                : std::min(wanted, growth * nominal_);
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

StepControl::Step StepControl::propose(double time, const Measures& measures, bool resolves_sound) const {
  double size = nominal_step(measures, resolves_sound);
  if (ceiling_ > 0) size = std::min(size, ceiling_);
  const double target = next_output(time);
  const double count = std::max(1.0, std::ceil((target - time) / size - 1e-6));
  Step step{(target - time) / count, target};
  if (count > 1) step.end = time + step.size;
  if (!settings_.time.step && !settings_.time.courant) step.largest_courant = 2 * imex_courant_;
  return step;
}

void StepControl::accept(const Measures& measures, bool resolves_sound) {
  nominal_ = nominal_step(measures, resolves_sound);
  largest_ = std::max(largest_, nominal_);
  ceiling_ *= 1.1;
  if (ceiling_ > nominal_) ceiling_ = 0;
}

bool StepControl::reject(const Step& step, const Measures& measures, bool resolves_sound) {
  ceiling_ = step.size / 2;
  // A stage that fails although it resolves sound, or is a millionth of the wanted step, will fail at any
  // size.
  const double wanted = wanted_step(measures, resolves_sound);
  return ceiling_ > std::max(std::min(wanted, stable_step(measures, true)) / 256,
                             1e-6 * std::min(wanted, stable_step(measures, resolves_sound)));
}

bool StepControl::has_collapsed(const Step& step, double time) const {
  return !(step.end > time) || (nominal_ < 1e-6 * largest_ && nominal_ < 1e-8 * settings_.time.end);
}

double StepControl::instability(double size, const Measures& measures, bool resolves_sound) const {
  return size / stable_step(measures, resolves_sound);
}

void StepControl::save(SavedState& saved) const {
  saved["step_control"] = {nominal_, ceiling_, follows_sound_ ? 1.0 : 0.0, largest_};
}

void StepControl::restore(const SavedState& saved) {
  const std::vector<double>& values = saved_values(saved, "step_control", 4);
  nominal_ = std::max(0.0, values[0]);
  ceiling_ = std::max(0.0, values[1]);
  follows_sound_ = values[2] != 0;
  largest_ = values[3];
}

}  // namespace brezza

#include "solver/steady/steady_solver.hpp"

#include "solver/time/saved_fields.hpp"

namespace brezza {
namespace {

/// From this Mach number on, shocks may form.
constexpr double fast_mach = 0.75;
/// A crude start bears steps this many times as long as an explicit method's.
constexpr double first_courant = 10;
/// A step that changes the flow by less than this share of its scales is close to the solution.
constexpr double near_change = 0.01;

void copy(const Field& from, Field& to) {
  if (to.size() != from.size()) to = Field(from.size());
  std::copy_n(from.data(), from.size(), to.data());
}

FlowState copy_of(const FlowState& flow) {
  FlowState result;
  copy(flow.state, result.state);
  for (const Field& scalar : flow.scalars) copy(scalar, result.scalars.emplace_back());
  return result;
}

}  // namespace

SteadySolver::SteadySolver(Integrator& integrator, Course& course)
    : integrator_(integrator),
      domain_(integrator.workshop().domain),
      course_(course),
      rates_(integrator.workshop(), integrator.scalar_step()),
      totals_(domain_, integrator.scalar_step(), integrator.flow()),
      system_(domain_, rates_, totals_),
      flow_(copy_of(integrator.flow())),
      residuals_(system_.make_vector()) {
  if (course.courant == 0) begin();
  const Scales scales = follow_flow();
  system_.rescale(scales);
  settle();
}

// A slow flow takes the level of its openings' pressure at once.
void SteadySolver::begin() {
  const Measures& measures = integrator_.measures();
  rates_.read(flow_, system_.state);
  rates_.evaluate(system_.state, {1}, residuals_);
  course_ = {.courant = first_courant, .drive = estimate_drive(domain_, rates_, flow_, measures)};
  const Interval given = given_pressures(domain_.boundaries);
  if (given.is_empty() || std::max(course_.drive.speed, measures.speed) > fast_mach * measures.sound_speed[0])
    return;
  const double middle =
      domain_.pressure_level() + (measures.stored_pressure[0] + measures.stored_pressure[1]) / 2;
  const double rise = std::clamp(middle, given.least, given.most) - middle;
  for (int part = 0; part < 10 && rise != 0; ++part) totals_.press(rise / 10, flow_.state);
  integrator_.take(flow_);
}

bool SteadySolver::is_far() const {
  return course_.change > near_change;
}

Scales SteadySolver::follow_flow() {
  const Measures& measures = integrator_.measures();
  const Scales scales =
      find_scales(domain_, measures, course_.drive, course_.drive_share * course_.drive.speed);
  if (course_.is_fast == 0 && scales.speed > fast_mach * measures.sound_speed[0]) {
    course_.is_fast = 1;
    course_.damping = 2;
    course_.courant = std::min(course_.courant, first_courant);
    newton_.reset();
    linearised_ = {};
  }
  rates_.read(integrator_.flow(), system_.state);
  system_.form = {scales.speed, measures.kinematic_viscosity, course_.is_fast != 0, course_.damping};
  return scales;
}

void SteadySolver::keep(Moment& moment, const Scales& scales) const {
  copy(system_.state, moment.state);
  moment.pressure_level = domain_.pressure_level();
  moment.form = system_.form;
  moment.holds_transport = is_far() ? 1 : 0;
  moment.scales = scales;
}

// It goes back to the moment that was kept, as a restart must.
void SteadySolver::linearise() {
  Moment now;
  keep(now, {});
  const auto visit = [&](Moment& moment) {
    copy(moment.state, system_.state);
    domain_.set_pressure_level(moment.pressure_level);
    system_.form = moment.form;
    system_.form.is_fast = course_.is_fast != 0;
  };
  visit(linearised_);
  system_.rescale(linearised_.scales);
  rates_.holds_transport = linearised_.holds_transport != 0;
  preconditioner_->linearise();
  rates_.holds_transport = false;
  visit(now);
}

double SteadySolver::passage_time() const {
  const double length = domain_.grid.length();
  return length / (system_.form.speed + integrator_.measures().diffusivity / length);
}

// Finds the residual of the integrator's flow, and what passes its boundaries.
void SteadySolver::settle() {
  const bool is_sound = system_.evaluate(nullptr, ScaledSystem::Reach::whole, residuals_.data());
  course_.residual = is_sound ? system_.norm(residuals_.data()) : 1;
  exchange_ = rates_.exchange().supply(system_.supplied_power());
  if (course_.residual < best_residual_) {
    best_residual_ = course_.residual;
    keep(best_, {});
  }
}

// What is left of F after a step is its nonlinearity, which grows as the square of the step.
void SteadySolver::adjust_courant(const NewtonStep::Result& result) {
  double factor = std::clamp(std::sqrt(1 / result.reduction), 0.7, 10.0);
  if (result.change < 1e-3) factor = std::max(factor, 10.0);
  if (result.share < 1) factor = result.reduction < 1 - result.share / 2 ? 0.8 : std::sqrt(result.share);
  if (!result.is_solved && result.reduction > 0.3) factor = std::min(factor, 0.5);
  if (!result.is_taken) factor = 0.1;
  course_.courant = std::clamp(factor * course_.courant, 1e-6, 1e14);
}

// The damping and the estimated speed only help a start, and are gone from the answer.
void SteadySolver::withdraw_aids() {
  if (course_.change < 10 * near_change && course_.courant > 10 * first_courant)
    course_.damping = course_.damping > 0.02 ? course_.damping / 4 : 0;
  course_.drive_share =
      std::max(1e-3, course_.drive_share * (course_.courant > 100 * first_courant ? 0.1 : 0.7));
}

StepReport SteadySolver::step() {
  const Scales scales = follow_flow();
  if (!newton_) {
    preconditioner_ = make_factored_preconditioner(
        domain_, system_, course_.is_fast != 0 || !domain_.settings.fluid.is_viscous());
    if (!preconditioner_)
      preconditioner_ = make_sweep_preconditioner(integrator_.workshop(), rates_, system_);
    newton_ = std::make_unique<NewtonStep>(domain_, system_, *preconditioner_);
    if (!linearised_.state.empty()) linearise();  // after a restart
  }
  const auto differ = [](double first, double second) {
    return std::max(first / second, second / first) > 3;
  };
  // The preconditioner has aged once it has wasted a good part of what a new one costs.
  const bool is_fresh = linearised_.state.empty() ||
                        wasted_iterations_ >= 0.4 * preconditioner_->linearising_cost() ||
                        differ(scales.speed, linearised_.scales.speed) ||
                        differ(scales.variation, linearised_.scales.variation);
  if (is_fresh) {
    keep(linearised_, scales);
    linearise();
  }
  system_.set_courant(course_.courant);
  if (newton_->start() == 0) {
    course_.change = 0;
    course_.courant = 1e14;
    return {};
  }
  preconditioner_->prepare();
  rates_.holds_transport = is_far();
  const NewtonStep::Result result = newton_->take();
  rates_.holds_transport = false;

  if (is_fresh) {
    fresh_iterations_ = std::min(result.iterations, 10);
    wasted_iterations_ = 0;
  }
  wasted_iterations_ += std::max(0.0, result.iterations - fresh_iterations_);
  // An old preconditioner may be all that is wrong.
  if (result.is_solved || is_fresh) adjust_courant(result);
  if (!result.is_solved) linearised_ = {};
  StepReport report{.stages = 1,
                    .sweeps = 1,
                    .pressure_iterations = result.iterations,
                    .exchange = {},
                    .fault = system_.fault(),
                    .failed = !result.is_taken};
  if (report.failed) {
    settle();
    return report;
  }

  const double level = domain_.pressure_level();
  rates_.write(system_.trial(), flow_);
  totals_.restore(flow_);
  report.fault = measure(domain_, flow_).fault;
  report.failed = report.fault.found;
  if (report.failed) {
    domain_.set_pressure_level(level);
    course_.courant = std::max(1e-6, course_.courant / 30);
  } else {
    integrator_.take(flow_);
    course_.change = result.is_solved ? result.change / result.share : std::max(result.change, 1e-3);
    withdraw_aids();
  }
  follow_flow();
  settle();
  return report;
}

// Slow changes hide behind a small residual, but not from a step of Newton's. On the finest cells, round-off
// may keep the residual above the tolerance.
bool SteadySolver::has_converged(double tolerance) const {
  return course_.courant > 1e5 && course_.damping == 0 &&
         ((course_.residual < tolerance && course_.change < 1e4 * tolerance) ||
          (course_.change < tolerance && course_.residual < 100 * tolerance));
}

void SteadySolver::take_best() {
  domain_.set_pressure_level(best_.pressure_level);
  rates_.write(best_.state, flow_);
  integrator_.take(flow_);
  follow_flow();
  settle();
  course_.residual = best_residual_;
  linearised_ = {};
}

void SteadySolver::finish() {
  if (flow_.scalars.empty()) return;
  for (std::size_t scalar = 0; scalar < flow_.scalars.size(); ++scalar)
    bound_scalar(domain_, flow_.state, integrator_.scalar_step()->bounds(scalar), flow_.scalars[scalar]);
  integrator_.take(flow_);
}

void SteadySolver::save(SavedState& saved) const {
  SteadyTotals totals = totals_;
  save_numbers(totals.entries(), "steady.totals", saved);
  if (linearised_.state.empty()) return;
  saved["steady.linearised"] = field_values(domain_.grid, linearised_.state);
  Moment numbers{
      {}, linearised_.pressure_level, linearised_.form, linearised_.scales, linearised_.holds_transport};
  save_numbers(numbers.entries(), "steady.linearised.form", saved);
  saved["steady.iterations"] = {fresh_iterations_, wasted_iterations_};
}

void SteadySolver::restore(const SavedState& saved) {
  restore_numbers(saved, "steady.totals", totals_.entries());
  if (!saved.contains("steady.linearised")) return;
  linearised_.state = system_.make_vector();
  restore_field(domain_.grid, saved, "steady.linearised", linearised_.state);
  restore_numbers(saved, "steady.linearised.form", linearised_.entries());
  restore_numbers(saved, "steady.iterations", {&fresh_iterations_, &wasted_iterations_});
}

}  // namespace brezza

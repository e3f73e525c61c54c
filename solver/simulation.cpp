#include "solver/simulation.hpp"

#include <chrono>

#include "solver/adaptive_flow.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/text.hpp"
#include "solver/diagnostics/advice.hpp"
#include "solver/diagnostics/coefficients.hpp"
#include "solver/diagnostics/error_norms.hpp"
#include "solver/diagnostics/fluid_notices.hpp"
#include "solver/diagnostics/overview.hpp"
#include "solver/diagnostics/set_up.hpp"
#include "solver/diagnostics/surfaces.hpp"
#include "solver/doubts.hpp"
#include "solver/earlier_result.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/steady_search.hpp"
#include "solver/time/outflow_damper.hpp"
#include "solver/time/saved_fields.hpp"
#include "solver/time/thread_governor.hpp"

namespace brezza {
namespace {

/// The numbers that a run carries from step to step besides the flow.
struct Progress {
  double time = 0;
  double steps = 0;
  double step_size = 0;
  double retried_steps = 0;
  double stages = 0;
  double sweeps = 0;
  double pressure_iterations = 0;
  CourantNumbers largest_courant;
  Totals initial;
  Totals background;
  OutflowDamper damper;

  /// In the order in which they are saved: new ones go at the end.
  std::vector<double*> entries() {
    return {&time,
            &steps,
            &step_size,
            &retried_steps,
            &stages,
            &sweeps,
            &pressure_iterations,
            &largest_courant.acoustic,
            &largest_courant.advective,
            &initial.mass,
            &initial.momentum[0],
            &initial.momentum[1],
            &initial.momentum[2],
            &initial.energy,
            &initial.kinetic_energy,
            &background.mass,
            &background.energy,
            &damper.mean_flow,
            &damper.offset};
  }
};

}  // namespace

class Simulation::Implementation {
 public:
  Implementation(Case given, const SavedState* saved, int threads)
      : settings(with_earlier_result(std::move(given))),
        governor_(threads > 0 ? threads : default_thread_count()) {
    const PhaseTimes::Scope scope(times_, Work::setup);
    use_threads(1);
    if (settings.time.steady && ranks::are_several())
      throw InputError(
          settings.origin("time.steady"),
          "a steady state cannot be sought on several ranks yet: run it without mpirun, or march in time");
    if (settings.mesh.file) warnings = settings.mesh.file->notices;
    for (std::string& notice : transport_notices(settings)) warnings.push_back(std::move(notice));
    if (usual_scheme(settings) == SchemeKind::paper && settings.time.diffusion == Diffusion::coupled)
      warnings.emplace_back(
          "the paper's scheme always splits diffusion off, so time.diffusion = \"coupled\" has no effect.");
    flow_ = std::make_unique<AdaptiveFlow>(settings, saved, times_);
    control_ = std::make_unique<StepControl>(flow_->domain(), state().state, measures());
    if (saved != nullptr) {
      restore(*saved);
    } else {
      start();
      if (auto warning = uncovered_warning(settings, *flow_->domain().grid.geometry()))
        warnings.push_back(std::move(*warning));
    }
    locate_probes();
    flow_->integrator().find_loads(flows_);
    for (std::string& warning : check_set_up(flow_->domain(), measures()))
      warnings.push_back(std::move(warning));
    if (settings.time.steady) steady_.emplace(*flow_, saved);
    record.scheme = steady_ ? SchemeKind::steady : flow_->integrator().scheme_kind();
    update_record();
    if (steady_) {
      if (finished()) review_steady_state();
    } else if (saved == nullptr) {
      review(state().state);
    } else {
      doubts_.judge(*flow_, record.time);
    }
  }

  void step() {
    if (finished()) return;
    const PhaseTimes::Scope scope(times_, Work::diagnostics);
    use_threads(governor_.threads());
    try {
      if (steady_) return iterate();
      // Before a step, not after it: the state at which a run ends then does not depend on whether it ends.
      const auto steps = static_cast<long>(progress_.steps);
      if (settings.adapt && steps > 0 && steps % settings.adapt->every == 0 && adapt()) locate_probes();
      const auto begun = std::chrono::steady_clock::now();
      const StepReport report = advance();
      flow_->integrator().find_loads(flows_);
      flow_->average(progress_.time, progress_.step_size);
      doubts_.review_openings(*flow_, flows_.loads, progress_.time, progress_.step_size);
      progress_.damper.update(flow_->domain(), measures(), flows_, progress_.step_size);
      const double work = static_cast<double>(flow_->domain().grid.node_count()) *
                          (8 + 2 * report.sweeps + report.pressure_iterations);
      governor_.record(std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count(), work);
      update_record();
      if (is_review_due() || finished()) review(flow_->integrator().earlier_state());
    } catch (const InputError& error) {
      throw RunError("at t = " + short_text(progress_.time) + ", " + error.what());
    } catch (const std::bad_alloc&) {
      throw RunError("at t = " + short_text(progress_.time) +
                     ", memory ran out: use fewer cells, or lower adapt.max_cells");
    }
  }

  bool finished() const { return steady_ ? steady_->has_converged() : progress_.time >= settings.time.end; }
  bool at_output_time() const {
    return steady_ ? progress_.time == 0 || finished() : control_->is_output_time(progress_.time);
  }

  std::shared_ptr<const Snapshot> snapshot() const {
    auto snapshot = flow_->snapshot();
    snapshot->time = record.time;
    snapshot->step = record.step;
    return snapshot;
  }

  Summary summary() const {
    Summary summary;
    summary.time = record.time;
    summary.steps = record.step;
    summary.retried_steps = static_cast<long>(progress_.retried_steps);
    summary.cells = record.cells;
    summary.nodes = flow_->domain().grid.total_nodes();
    summary.ranks = ranks::count();
    if (const auto [reductions, messages, bytes] = ranks::traffic(); ranks::are_several())
      summary.traffic = {{"reductions", ranks::most(reductions)},
                         {"messages", ranks::most(messages)},
                         {"bytes", ranks::most(bytes)}};
    summary.threads = governor_.most();
    if (settings.exact) {
      summary.errors = relative_errors(*snapshot(), *settings.exact, [&](const Point& position) {
        FormulaInputs inputs = flow_->background().at(position);
        inputs.time = steady_ ? steady_time : record.time;
        return inputs;
      });
    }
    summary.initial = progress_.initial;
    summary.final = record.totals;
    summary.range = {{"density", measures().density},
                     {"speed", {measures().least_speed, measures().speed}},
                     {"pressure", measures().pressure},
                     {"gauge_pressure", measures().gauge_pressure},
                     {"temperature", measures().temperature}};
    summary.courant = progress_.largest_courant;
    summary.fixed_point_per_stage = progress_.sweeps / std::max(1.0, progress_.stages);
    summary.pressure_per_step = progress_.pressure_iterations / std::max(1.0, progress_.steps);
    summary.boundaries = record.boundaries;
    add_boundary_means(flow_->domain(), state().state, summary.boundaries);
    add_coefficients(flow_->domain(), measures(), summary);
    summary.budget = flow_->integrator().budget().defects();
    if (steady_) summary.converged = finished();
    summary.residual = record.residual;
    summary.phase_seconds = times_.by_name();
    return summary;
  }

  Overview overview() const {
    Overview overview = make_overview(flow_->domain(), measures());
    overview.step_size = next_step().size;
    overview.courant = courant_numbers(
        overview.step_size, std::max(measures().speed, flow_->domain().boundaries.extremes().speed));
    return overview;
  }

  SavedState save() const {
    SavedState saved;
    flow_->save(saved);
    control_->save(saved);
    doubts_.save(saved);
    if (steady_) steady_->save(saved);
    Progress copy = progress_;
    save_numbers(copy.entries(), "progress", saved);
    return saved;
  }

  const Case settings;
  StepRecord record;
  std::vector<std::string> warnings;

 private:
  const Measures& measures() const { return flow_->integrator().measures(); }
  const FlowState& state() const { return flow_->integrator().flow(); }
  StepControl::Step next_step() const {
    return control_->propose(progress_.time, measures(), flow_->integrator().scheme_kind());
  }

  CourantNumbers courant_numbers(double step_size, double speed) const {
    const Grid& grid = flow_->domain().grid;
    const double per_speed = grid.degree * step_size / grid.least_diameter();
    return {per_speed * measures().sound_speed[1], per_speed * speed};
  }

  Totals totals() const {
    Totals totals = measures().totals;
    totals.mass += progress_.background.mass;
    totals.energy += progress_.background.energy;
    return totals;
  }

  void start() {
    for (int pass = 0;
         settings.adapt && !settings.time.steady && pass <= settings.adapt->max_level + 1 && adapt();)
      ++pass;
    progress_.background = background_totals(flow_->domain());
    progress_.initial = totals();
    flow_->average(0, 0);
  }

  void restore(const SavedState& saved) {
    restore_numbers(saved, "progress", progress_.entries());
    if (progress_.time < 0 || progress_.steps < 0 || progress_.steps > 1e15)
      throw InputError({"", 0, "progress"}, "the saved time or step is impossible");
    control_->restore(saved);
    doubts_.restore(saved);
    flow_->domain().boundaries.damping = progress_.damper.offset;
  }

  bool adapt() {
    const bool met_budget = flow_->met_budget();
    const int every = settings.adapt ? settings.adapt->every : 0;
    const bool changed =
        steady_ ? steady_->refine(progress_.time) : flow_->adapt(progress_.time, every * next_step().nominal);
    if (changed) control_->set_domain(flow_->domain());
    if (flow_->met_budget() && !met_budget) {
      warnings.push_back(
          "at t = " + short_text(progress_.time) + " refinement reached its budget of " +
          std::to_string(flow_->budget()) +
          " cells, so some cells stay coarser than the indicator asks. adapt.max_cells sets the budget.");
    }
    return changed;
  }

  void iterate() {
    if (steady_->wants_refinement() && adapt()) locate_probes();
    const auto begun = std::chrono::steady_clock::now();
    const StepReport report = steady_->iterate();
    governor_.record(
        std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count(),
        static_cast<double>(flow_->domain().grid.node_count()) * (8 + report.pressure_iterations));
    progress_.retried_steps += report.failed ? 1 : 0;
    count({1, progress_.time + 1, 1, false}, {}, report);
    const std::optional<std::string> failure = steady_->give_up(report);
    flow_->integrator().find_loads(flows_);
    update_record();
    if (failure) throw RunError(*failure);
    if (finished()) review_steady_state();
  }

  void review_steady_state() { doubts_.review_steady_state(*flow_, flows_.loads, steady_->passage_time()); }

  StepReport advance() {
    Integrator& integrator = flow_->integrator();
    flow_->domain().boundaries.damping = progress_.damper.offset;
    const Measures before = measures();
    const SchemeKind scheme = integrator.scheme_kind();
    Fault fault;
    while (true) {
      const StepControl::Step step = next_step();
      if (control_->has_collapsed(step, progress_.time)) throw RunError(blow_up_message(failure(fault)));
      doubts_.review_step(*flow_, *control_, progress_.time, step);
      const CourantNumbers courant = courant_numbers(step.size, before.speed);
      const StepReport report = integrator.attempt(progress_.time, step);
      if (!report.failed) {
        control_->accept(step, before);
        record.scheme = scheme;
        count(step, courant, report);
        return report;
      }
      if (report.fault.found) fault = report.fault;
      ++progress_.retried_steps;
      if (!control_->reject(step, before, scheme)) {
        throw RunError(failure_message(failure(fault)));
      }
    }
  }

  void count(const StepControl::Step& step, const CourantNumbers& courant, const StepReport& report) {
    progress_.time = step.end;
    progress_.step_size = step.size;
    ++progress_.steps;
    progress_.stages += report.stages;
    progress_.sweeps += report.sweeps;
    progress_.pressure_iterations += report.pressure_iterations;
    progress_.largest_courant = {std::max(progress_.largest_courant.acoustic, courant.acoustic),
                                 std::max(progress_.largest_courant.advective, courant.advective)};
    record.courant = courant;
    record.fixed_point_iterations = report.sweeps;
    record.pressure_iterations = report.pressure_iterations;
  }

  void update_record() {
    record.step = static_cast<long>(progress_.steps);
    record.time = progress_.time;
    record.step_size = progress_.step_size;
    record.cells = flow_->domain().grid.total_cells();
    record.totals = totals();
    record.boundaries = flows_.loads;
    record.residual = steady_ ? steady_->residual() : 0;
    record.probes.clear();
    for (const PointLocator::Claim& probe : probes_)
      record.probes.push_back(probe.own ? sample_flow(flow_->domain(), state(), *probe.own) : PointValues{});
    share_samples(record.probes, settings.scalars.size());
  }

  void locate_probes() {
    if (settings.output.probes.empty()) return;
    std::vector<Point> places(settings.output.probes.size());
    std::ranges::transform(settings.output.probes, places.begin(), &ProbeSettings::at);
    probes_ = PointLocator(flow_->domain().grid.geometry()).claim(places);
    for (std::size_t i = 0; i < probes_.size(); ++i) {
      const ProbeSettings& probe = settings.output.probes[i];
      if (!probes_[i].is_inside)
        throw InputError(probe.origin, "the probe at " + point_text(probe.at, settings.mesh.dimension) +
                                           " lies outside the mesh");
    }
  }

  bool is_review_due() const { return record.step % 10 == 0; }

  void review(const Field& earlier) {
    const Roughnesses roughnesses =
        measure_roughness(flow_->domain(), {earlier, state().state, record.step_size}, measures());
    if (is_review_due()) control_->follow(roughnesses);
    doubts_.review(*flow_, roughnesses, record.time, is_review_due());
  }

  Failure failure(const Fault& fault) {
    const bool has_shock = flow_->integrator().find_shock(TroubledCells::Proof::either_jump).has_value();
    return {flow_->domain(),
            state(),
            measures(),
            fault,
            progress_.time,
            has_shock,
            doubts_.saw_unstable_step(),
            flow_->integrator().budget().defects().energy};
  }

  PhaseTimes times_;
  ThreadGovernor governor_;
  std::unique_ptr<AdaptiveFlow> flow_;
  std::unique_ptr<StepControl> control_;
  std::optional<SteadySearch> steady_;
  Progress progress_;
  BoundaryLoads flows_;
  std::vector<PointLocator::Claim> probes_;
  Doubts doubts_{warnings};
};

Simulation::Simulation(const Case& settings, int threads)
    : implementation_(std::make_unique<Implementation>(settings, nullptr, threads)) {}

Simulation::Simulation(const Case& settings, const SavedState& saved, int threads)
    : implementation_(std::make_unique<Implementation>(settings, &saved, threads)) {}

Simulation::~Simulation() = default;

void Simulation::step() {
  implementation_->step();
}

bool Simulation::finished() const {
  return implementation_->finished();
}

bool Simulation::at_output_time() const {
  return implementation_->at_output_time();
}

const Case& Simulation::settings() const {
  return implementation_->settings;
}

const StepRecord& Simulation::record() const {
  return implementation_->record;
}

std::shared_ptr<const Snapshot> Simulation::snapshot() const {
  return implementation_->snapshot();
}

Summary Simulation::summary() const {
  return implementation_->summary();
}

Overview Simulation::overview() const {
  return implementation_->overview();
}

SavedState Simulation::save() const {
  return implementation_->save();
}

std::vector<std::string> Simulation::take_warnings() {
  return std::exchange(implementation_->warnings, {});
}

}  // namespace brezza

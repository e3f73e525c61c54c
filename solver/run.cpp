#include "solver/run.hpp"

#include <chrono>
#include <cmath>
#include <utility>

#include "solver/base/ranks.hpp"
#include "solver/case/edited_case.hpp"
#include "solver/case/geometry_reading.hpp"
#include "solver/case/wording.hpp"
#include "solver/earlier_result.hpp"
#include "solver/geometry/sketch_mesh.hpp"
#include "solver/output/line_file.hpp"
#include "solver/output/output_folder.hpp"
#include "solver/output/state_file.hpp"

namespace brezza {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// Adds its lifetime to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& total) : total_(total) {}
  ~Stopwatch() { total_ += seconds_since(start_); }

 private:
  double& total_;
  Clock::time_point start_ = Clock::now();
};

constexpr std::size_t most_warnings_kept = 50;

/// The earlier result may have moved on, or be gone, by the time of a restart. The run's own copy has not.
/// Likewise, another Gmsh would make another mesh.
Case with_its_start(Case settings, const RunOptions& options) {
  if (settings.mesh.drawn && options.restart && options.output) {
    if (auto kept = kept_mesh(settings.mesh.drawn->sketch, *options.output)) adopt_mesh(kept, settings.mesh);
  }
  std::error_code error;
  if (settings.initial_from && options.restart && options.output &&
      std::filesystem::exists(*options.output / state_file_name, error))
    settings.initial_from = {*options.output / state_file_name};
  return with_earlier_result(std::move(settings));
}

}  // namespace

std::string status_name(RunStatus status) {
  constexpr std::array names{"running", "finished", "failed", "interrupted"};
  return names.at(static_cast<std::size_t>(status));
}

class Run::Implementation {
 public:
  Implementation(const Run& run, Case settings, RunOptions options);

  void start();
  void step();
  void stop();
  void offer_snapshot(bool at_output_time);

  RunStatus status = RunStatus::running;
  RunReport report;
  const RunOptions options;
  std::unique_ptr<Simulation> simulation;

 private:
  void publish(bool after_step);
  void end(RunStatus outcome);
  void write_checkpoint();
  void pass_warnings();
  void warn(const std::string& message);
  const std::shared_ptr<const Snapshot>& snapshot();
  void book_time();

  /// Runs `work`, and notes the first failure of the run.
  template <typename Work>
  bool attempt(const Work& work) {
    std::string failure;
    try {
      work();
      return true;
    } catch (const std::bad_alloc&) {
      failure = "out of memory: use fewer cells or a lower degree";
    } catch (const std::exception& error) {
      failure = error.what();
    }
    ranks::expect_common_failure(failure, 3);
    if (status != RunStatus::failed) report.failure = failure;
    status = RunStatus::failed;
    return false;
  }

  template <typename Work>
  void write(const Work& work) {
    const Stopwatch stopwatch(output_seconds_);
    if (folder_) attempt(work);
  }

  const Run& run_;
  const std::vector<std::string> unwritten_;  ///< keys that the stored case cannot describe
  const Case settings_;
  std::unique_ptr<OutputFolder> folder_;
  std::shared_ptr<const Snapshot> snapshot_;  ///< of the present state, if one was needed
  std::vector<std::string> first_warnings_;
  Clock::time_point unbooked_since_ = Clock::now();
  double output_seconds_ = 0;
  double observer_seconds_ = 0;
  double checkpointed_time_ = 0;
  double ended_earlier_at_ = -1;  ///< the output time from which a restart continues, if it is one
  bool state_is_sound_ = true;
};

Run::Implementation::Implementation(const Run& run, Case settings, RunOptions given)
    : options(std::move(given)),
      run_(run),
      unwritten_(options.output ? describe_edits(settings) : std::vector<std::string>()),
      settings_(with_its_start(std::move(settings), options)) {
  if (options.restart && !options.output)
    throw InputError({}, "a restart needs the output folder of the earlier run");
  if (options.output) {
    using Mode = OutputFolder::Mode;
    const Mode mode = options.restart ? Mode::restart : options.overwrite ? Mode::overwrite : Mode::fresh;
    folder_ = std::make_unique<OutputFolder>(*options.output, settings_, mode, options.threads);
  }
  const std::optional<Checkpoint> none;
  if (const std::optional<Checkpoint>& checkpoint = folder_ ? folder_->checkpoint() : none) {
    simulation = std::make_unique<Simulation>(settings_, checkpoint->state, options.threads);
    report.wall_seconds = checkpoint->wall_seconds;
    if (checkpoint->at_output_time) ended_earlier_at_ = checkpoint->time;
  } else {
    simulation = std::make_unique<Simulation>(settings_, options.threads);
    if (options.restart)
      first_warnings_.emplace_back("the earlier run left no checkpoint, so it starts again from t = 0");
  }
  if (!unwritten_.empty())
    first_warnings_.push_back("case.toml does not describe this run, whose program has its own " +
                              wording::joined(unwritten_, ", "));
  report.title = settings_.title;
  checkpointed_time_ = simulation->record().time;
  if (folder_ && !settings_.output.lines.empty()) {
    for (std::string& warning : check_lines(settings_.output.lines, *snapshot()))
      first_warnings_.push_back(std::move(warning));
  }
  {
    const Stopwatch stopwatch(observer_seconds_);
    for (RunObserver* observer : options.observers) observer->on_prepare(*simulation, options);
  }
  write([&] { folder_->begin(simulation->record()); });
}

const std::shared_ptr<const Snapshot>& Run::Implementation::snapshot() {
  if (!snapshot_) snapshot_ = simulation->snapshot();
  return snapshot_;
}

void Run::Implementation::book_time() {
  report.wall_seconds += seconds_since(std::exchange(unbooked_since_, Clock::now()));
}

void Run::Implementation::warn(const std::string& message) {
  if (report.warnings.size() < most_warnings_kept) report.warnings.push_back(message);
  for (RunObserver* observer : options.observers) observer->on_warning(message);
}

void Run::Implementation::pass_warnings() {
  for (const std::string& warning : simulation->take_warnings()) warn(warning);
  for (RunObserver* observer : options.observers) {
    for (const std::string& warning : observer->take_warnings()) warn(warning);
  }
}

void Run::Implementation::start() {
  for (RunObserver* observer : options.observers) observer->on_start(run_);
  for (const std::string& warning : first_warnings_) warn(warning);
  publish(false);
}

void Run::Implementation::step() {
  if (status != RunStatus::running) return;
  unbooked_since_ = Clock::now();
  snapshot_.reset();
  const bool stepped = attempt([&] {
    try {
      simulation->step();
    } catch (const RunError&) {
      throw;
    } catch (...) {
      state_is_sound_ = false;
      throw;
    }
  });
  if (stepped) {
    publish(true);
  } else {
    end(RunStatus::failed);
  }
}

void Run::Implementation::stop() {
  if (status != RunStatus::running) return;
  unbooked_since_ = Clock::now();
  end(RunStatus::interrupted);
}

void Run::Implementation::offer_snapshot(bool at_output_time) {
  const Stopwatch stopwatch(observer_seconds_);
  for (RunObserver* observer : options.observers) {
    if (observer->wants_snapshot(simulation->record(), at_output_time)) observer->on_snapshot(snapshot());
  }
}

/// Writes and announces the present state. The checkpoint comes last, so that what precedes it is on disk.
void Run::Implementation::publish(bool after_step) {
  const StepRecord& record = simulation->record();
  const bool at_output_time = simulation->at_output_time();
  if (after_step) write([&] { folder_->write_record(record); });
  for (RunObserver* observer : options.observers) observer->on_record(record);
  offer_snapshot(at_output_time);
  pass_warnings();
  if (at_output_time && settings_.output.fields) write([&] { folder_->write_frame(*snapshot()); });

  const std::optional<double>& interval = settings_.output.checkpoint_interval;
  const auto multiples = [](double ratio) { return std::floor(ratio + 1e-9); };
  if (status == RunStatus::running && !simulation->finished() && interval &&
      multiples(record.time / *interval) > multiples(checkpointed_time_ / *interval)) {
    write_checkpoint();
  }
  if (status != RunStatus::running || simulation->finished()) {
    end(RunStatus::finished);
  } else {
    snapshot_.reset();
    book_time();
  }
}

void Run::Implementation::write_checkpoint() {
  book_time();
  const StepRecord& record = simulation->record();
  const bool at_output_time = simulation->at_output_time() || record.time == ended_earlier_at_;
  write([&] { folder_->write_checkpoint(record, at_output_time, report.wall_seconds, simulation->save()); });
  checkpointed_time_ = record.time;
}

/// Each file is tried whether or not those before it could be written.
void Run::Implementation::end(RunStatus outcome) {
  if (status == RunStatus::running) status = outcome;
  if (state_is_sound_) {
    write_checkpoint();
    if (!simulation->at_output_time()) attempt([&] { offer_snapshot(true); });
    if (settings_.output.fields) write([&] { folder_->write_frame(*snapshot()); });
    if (!settings_.output.lines.empty() || !settings_.output.surfaces.empty())
      write([&] { folder_->write_lines(*snapshot()); });
    snapshot_.reset();
    attempt([&] { report.summary = simulation->summary(); });
  } else {
    report.summary.time = simulation->record().time;
    report.summary.steps = simulation->record().step;
  }
  pass_warnings();
  report.summary.phase_seconds["output"] += output_seconds_;
  report.summary.phase_seconds["observers"] += observer_seconds_;
  report.status = status_name(status);
  book_time();
  write([&] { folder_->write_summary(report); });
  for (RunObserver* observer : options.observers) observer->on_end(run_);
  // An observer may learn only now that its last work failed.
  const std::size_t warnings_written = report.warnings.size();
  pass_warnings();
  if (ranks::any(report.warnings.size() > warnings_written)) write([&] { folder_->write_summary(report); });
  folder_.reset();
}

Run::Run(const Case& settings, RunOptions options)
    : implementation_(std::make_unique<Implementation>(*this, settings, std::move(options))) {
  implementation_->start();
}

Run::~Run() {
  try {
    stop();
  } catch (...) {
    // Only an observer can throw here, and a destructor has nobody to tell.
  }
}

void Run::step() {
  implementation_->step();
}

void Run::stop() {
  implementation_->stop();
}

void Run::offer_snapshot() {
  if (status() == RunStatus::running) implementation_->offer_snapshot(false);
}

RunStatus Run::status() const {
  return implementation_->status;
}

const std::string& Run::failure() const {
  return implementation_->report.failure;
}

const Summary& Run::summary() const {
  return implementation_->report.summary;
}

double Run::wall_seconds() const {
  return implementation_->report.wall_seconds;
}

const Simulation& Run::simulation() const {
  return *implementation_->simulation;
}

const RunOptions& Run::options() const {
  return implementation_->options;
}

}  // namespace brezza

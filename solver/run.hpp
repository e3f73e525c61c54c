#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/simulation.hpp"

namespace brezza {

enum class RunStatus { running, finished, failed, interrupted };

/// The word that summary.json uses.
std::string status_name(RunStatus status);

class Run;
struct RunOptions;

/// Follows a run. It is called on the thread that drives the run, for the first state and after each step.
class RunObserver {
 public:
  virtual ~RunObserver() = default;

  /// Called before anything is written. It may throw InputError to refuse the run.
  virtual void on_prepare(const Simulation& /*simulation*/, const RunOptions& /*options*/) {}
  virtual void on_start(const Run& /*run*/) {}
  virtual void on_record(const StepRecord& /*record*/) {}
  virtual void on_warning(const std::string& /*message*/) {}
  /// A snapshot is made only if someone wants it. `at_output_time` also holds for the last state of a run
  /// that failed or was stopped, which is offered again unless it was an output time already.
  virtual bool wants_snapshot(const StepRecord& /*record*/, bool /*at_output_time*/) { return false; }
  virtual void on_snapshot(const std::shared_ptr<const Snapshot>& /*snapshot*/) {}
  /// Called once, when the status has left `running` and the output folder is whole.
  virtual void on_end(const Run& /*run*/) {}
  /// The observer's own warnings since the last call. The run passes them to every observer.
  virtual std::vector<std::string> take_warnings() { return {}; }
};

struct RunOptions {
  std::optional<std::filesystem::path> output;  ///< nothing is written if absent
  bool restart = false;                         ///< continue from the newest checkpoint in `output`
  bool overwrite = false;                       ///< replace earlier results in `output`
  int threads = 0;                              ///< 0 takes OpenMP's default
  std::vector<RunObserver*> observers;          ///< they must outlive the run
};

/// A simulation with its output folder and its observers. One thread at a time may use it.
///
///     Run run(read_case("cold-bubble"), options);
///     while (run.status() == RunStatus::running) interrupted ? run.stop() : run.step();
class Run {
 public:
  /// Throws InputError, leaving earlier results as they were, if the case or the checkpoint is bad, or the
  /// folder is in use, cannot be written or holds results. Otherwise it writes and offers the first state.
  Run(const Case& settings, RunOptions options);
  /// Stops a run that is still going.
  ~Run();
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  /// Takes one step. A failure of the solver or the disk is not thrown: the last good state is written, and
  /// `status()` and `failure()` tell.
  void step();
  /// Ends the run as interrupted, with a checkpoint to continue from.
  void stop();
  /// Offers the present state again. Call it now and then during a pause, for a viewer that joins late.
  void offer_snapshot();

  RunStatus status() const;
  /// Why the run failed.
  const std::string& failure() const;
  /// What summary.json holds, once the run has ended.
  const Summary& summary() const;
  /// Time spent working, without pauses, that before a restart included.
  double wall_seconds() const;
  const Simulation& simulation() const;
  const RunOptions& options() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace brezza

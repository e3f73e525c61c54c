#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "solver/study/answers.hpp"
#include "solver/study/parameter_sweep.hpp"

namespace brezza {

/// A sweep on a thread of its own.
class LiveSweep : RunObserver {
 public:
  struct State {
    std::vector<SweepRow> rows;
    std::vector<Answer> answers;  ///< of a finished run, for their labels and units
    std::filesystem::path folder;
    std::string refusal;
    int running = -1;  ///< the row
    bool has_ended = false;
  };

  /// If the plan's folder is another sweep's, it takes FOLDER-2, FOLDER-3 and so on.
  explicit LiveSweep(SweepPlan plan);
  /// Stops it, and waits for the step in hand.
  ~LiveSweep() override;

  void stop() { is_stopping_ = true; }
  State state() const;
  /// Of the run in hand.
  long step() const { return step_; }

 private:
  void on_record(const StepRecord& record) override { step_ = record.step; }
  void drive(SweepPlan plan);
  void publish(const ParameterSweep& sweep, int running);

  mutable std::mutex mutex_;
  State state_;
  std::atomic<bool> is_stopping_ = false;
  std::atomic<long> step_ = 0;
  std::thread thread_;
};

}  // namespace brezza

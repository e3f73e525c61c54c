#pragma once

#include <chrono>
#include <mutex>
#include <string>

#include "solver/run.hpp"

namespace brezza {

/// "45 s", "3 min 20 s" or "2 h 5 min".
std::string duration_text(double seconds);

/// Shows a run's progress and warnings on the standard error: one line that is redrawn on a terminal, and a
/// new line now and then in a log.
class ProgressLine : public RunObserver {
 public:
  /// A quiet one shows only warnings.
  ProgressLine(double end_time, bool quiet);

  void on_record(const StepRecord& record) override;
  void on_warning(const std::string& message) override;
  void on_end(const Run& run) override;
  /// Prints a line above the progress line. Thread-safe.
  void print(const std::string& line);

 private:
  using Clock = std::chrono::steady_clock;

  std::string text(const StepRecord& record, double seconds) const;
  void erase();

  double end_time_;
  bool quiet_;
  bool is_terminal_;
  std::optional<double> start_time_;  ///< simulated; not 0 after a restart
  Clock::time_point start_;
  double next_seconds_ = 0;
  bool is_drawn_ = false;
  std::mutex mutex_;
};

}  // namespace brezza

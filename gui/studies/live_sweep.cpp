#include "gui/studies/live_sweep.hpp"

#include <algorithm>

namespace brezza {

LiveSweep::LiveSweep(SweepPlan plan) : thread_(&LiveSweep::drive, this, std::move(plan)) {}

LiveSweep::~LiveSweep() {
  stop();
  thread_.join();
}

LiveSweep::State LiveSweep::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

void LiveSweep::publish(const ParameterSweep& sweep, int running) {
  State next{sweep.rows(), state().answers, sweep.plan().folder, {}, running};
  const auto done = std::ranges::find(next.rows, "finished", &SweepRow::status);
  if (next.answers.empty() && done != next.rows.end())
    next.answers = list_answers(sweep.settings(done - next.rows.begin()),
                                read_summary(next.folder / done->folder / "summary.json").summary);
  const std::lock_guard lock(mutex_);
  state_ = std::move(next);
}

void LiveSweep::drive(SweepPlan plan) {
  std::string refusal;
  const std::string base = plan.folder;
  try {
    std::unique_ptr<ParameterSweep> sweep;
    for (int number = 2; !sweep; ++number) {
      try {
        sweep = std::make_unique<ParameterSweep>(plan);
      } catch (const ForeignSweep&) {
        plan.folder = base + "-" + std::to_string(number);
      }
    }
    for (int row = 0; row < std::ssize(sweep->rows()) && !is_stopping_; ++row) {
      publish(*sweep, row);
      RunOptions options;
      options.observers = {this};
      if (sweep->is_due(row)) sweep->run(row, options, [this] { return is_stopping_.load(); });
    }
    publish(*sweep, -1);
  } catch (const std::exception& error) {
    refusal = error.what();
  }
  const std::lock_guard lock(mutex_);
  state_.refusal = refusal;
  state_.has_ended = true;
}

}  // namespace brezza

#pragma once

#include <QObject>
#include <QStringList>
#include <QTimer>
#include <memory>

#include "catalyst/sender.hpp"
#include "gui/base/recording.hpp"

namespace brezza {

/// A run on a thread of its own. That thread leaves its news in a mailbox, which the window's thread empties
/// into the recording, so that neither waits for the other.
class LiveRun : public QObject {
  Q_OBJECT

 public:
  /// Starts at once, with the recording's settings. If `paused`, it takes one step and waits.
  LiveRun(std::shared_ptr<Recording> recording, RunOptions options, CatalystOptions catalyst = {},
          bool paused = false);
  /// Stops the run, and waits for the step in hand.
  ~LiveRun() override;

  void set_paused(bool paused);
  /// Pauses after one more step.
  void step();
  void stop();
  /// Streams to the ParaView at `address`.
  void start_live(const std::string& address);

  const std::shared_ptr<Recording>& recording() const { return recording_; }
  bool active() const { return active_; }
  bool paused() const { return paused_; }
  /// False until the first state exists, and for good if the input is refused.
  bool started() const { return started_; }
  const StepRecord& record() const { return record_; }
  double progress() const;
  /// From the recent pace. Negative while unknown.
  double seconds_left() const;
  const CatalystStatus& catalyst_status() const { return catalyst_status_; }

 signals:
  void advanced();
  void warned(const QString& message);
  void script_printed(const QString& line);
  void catalyst_changed();
  /// Unless `started()`, the recording's failure says why the input was refused.
  void ended();

 private:
  struct News;
  struct Orders;
  class Driver;

  void collect();

  std::shared_ptr<Recording> recording_;
  std::unique_ptr<Driver> driver_;
  QTimer timer_;
  StepRecord record_;
  CatalystStatus catalyst_status_;
  std::vector<std::array<double, 2>> pace_;  ///< recent pairs of wall and simulated time
  bool active_ = true;
  bool paused_;
  bool started_ = false;
};

}  // namespace brezza

#pragma once

#include <QAction>

#include "gui/base/theme.hpp"
#include "gui/runs/live_run.hpp"

namespace brezza {

class CaseModel;
class CatalystPanel;

/// Runs the case that is being edited, one run at a time, each into a folder of its own.
class RunControl : public QObject {
  Q_OBJECT

 public:
  RunControl(CaseModel& model, CatalystPanel& catalyst, QWidget& window);

  /// Starts a run, or resumes a paused one.
  void run();
  void step();
  void pause();
  void stop();
  /// Goes on from a run's checkpoint, and asks for a later end if it needs one. If it `follows_edits`, it
  /// takes those of the open case that a restart may make. The open case itself never changes.
  void continue_run(const std::shared_ptr<Recording>& recording, bool follows_edits);
  /// Runs the case of an earlier run again, on a finer mesh.
  void run_finer(const Recording& recording);

  /// Replaces the usual folder, which is named after the case.
  void set_output_folder(const QString& folder) { output_folder_ = folder; }
  /// The folder that holds the usual ones.
  static QString results_root();

  /// For results of this kind, before any number is added.
  static std::filesystem::path base_folder(const CaseModel& model, const std::string& kind);

  /// The present or the last run. Null before the first.
  LiveRun* live() const { return live_.get(); }
  bool running() const { return live_ && live_->active(); }
  /// True also while a run waits for the case to be checked.
  bool busy() const { return running() || pending_; }

 signals:
  void started(const std::shared_ptr<brezza::Recording>& recording);
  void advanced();
  void ended();
  void state_changed();
  void message(const QString& text, brezza::Tone tone);

 private:
  void when_checked(std::function<void()> action);
  void start_open_case(bool paused);
  void start_new(const std::shared_ptr<Recording>& recording, bool paused);
  /// Empty if the user cancels, or after a message.
  std::optional<Case> with_later_end(const Case& settings, double reached);
  void start(const std::shared_ptr<Recording>& recording, bool restart, bool paused);
  void report_end();

  CaseModel& model_;
  CatalystPanel& catalyst_;
  QWidget& window_;
  QString output_folder_;
  int count_ = 0;
  std::function<void()> pending_;
  std::unique_ptr<LiveRun> live_;
};

}  // namespace brezza

#pragma once

#include <QWidget>

#include "gui/base/worker.hpp"
#include "gui/charts/plot_data.hpp"
#include "gui/lessons/lesson.hpp"
#include "gui/runs/live_run.hpp"

class QBoxLayout;
class QButtonGroup;
class QLabel;
class QProgressBar;
class QPushButton;
class QScrollArea;
class QTreeWidget;

namespace brezza {

class Banner;
class FramePacer;
class Plot;
class Viewer;

/// A lesson: its text, question and controls beside the views, charts and numbers of its runs.
class LessonPage : public QWidget {
  Q_OBJECT

 public:
  explicit LessonPage(Lesson lesson);
  ~LessonPage() override;

  void run();
  void stop();
  bool running() const { return live_ != nullptr; }
  bool busy() const;
  const Lesson& lesson() const { return lesson_; }
  const Recordings& results() const { return results_; }
  const std::vector<Plot*>& plots() const { return plots_; }
  Viewer& viewer() { return *viewer_; }

 signals:
  void running_changed();
  /// The user wants to go on with one of the runs in the workbench.
  void case_chosen(const QString& text, const QString& location);

 private:
  QWidget* make_reading();
  QWidget* make_controls();
  QWidget* make_results();
  void plan();
  void keep_curves();
  void start_next();
  void finish_run();
  void show_results();
  void show_selection();
  void select_typical_runs();
  void reveal_answer();

  Lesson lesson_;
  ControlChoices choices_;
  std::vector<PlannedRun> plan_;
  Recordings results_;
  std::map<std::string, std::vector<Curve>> kept_curves_;  ///< of the last other setting that ran, by title
  ControlChoices kept_choices_;
  ControlChoices run_choices_;  ///< of `results_`
  std::unique_ptr<LiveRun> live_;
  bool stopping_ = false;

  Viewer* viewer_;
  FramePacer* pacer_;
  Banner* banner_;
  QScrollArea* reading_ = nullptr;
  QButtonGroup* answers_ = nullptr;
  Banner* verdict_ = nullptr;
  QLabel* explanation_ = nullptr;
  QWidget* dials_ = nullptr;
  QPushButton* run_button_ = nullptr;
  QProgressBar* progress_ = nullptr;
  QTreeWidget* table_ = nullptr;
  std::vector<Plot*> plots_;
  Worker previewer_;
};

}  // namespace brezza

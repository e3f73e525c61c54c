#pragma once

#include <QMainWindow>

#include "gui/editor/case_model.hpp"
#include "gui/runs/run_control.hpp"
#include "gui/views/frame_pacer.hpp"

class QComboBox;
class QStackedWidget;
class QTabWidget;
class QToolButton;

namespace brezza {

class AnswersPanel;
class Banner;
class CaseForm;
class ChartPanel;
class GasPanel;
class OverviewPanel;
class SweepPanel;

/// The case's editors, the views of its preview and its runs, and the panels that describe them.
class Workbench : public QMainWindow {
  Q_OBJECT

 public:
  explicit Workbench(QAction* open_in_paraview);
  ~Workbench() override;

  /// Adds an output folder to the runs, and shows it alone or beside the run on view.
  void add_results(const std::shared_ptr<Recording>& recording, bool beside);
  /// Null while the preview is on view.
  std::shared_ptr<Recording> shown_run() const;
  void say(const QString& text, Tone tone);
  bool busy() const;
  bool sweeps() const;
  void continue_shown_run();

  CaseModel& model() { return model_; }
  RunControl& control() { return *control_; }
  Viewer& viewer() { return *viewer_; }
  FramePacer& pacer() { return *pacer_; }
  ChartPanel& charts() { return *charts_; }

 signals:
  /// The run on view, or its progress, has changed.
  void status_changed();
  void comparison_wanted();

 private:
  QWidget* make_centre();
  void add_dock(const QString& title, QWidget* content, Qt::DockWidgetArea area);
  void connect_clicks();
  void show_sketch(bool on);
  void edit_boundary(const QString& name);
  void put_probe(const Point& place);
  void show_outcome();
  void take_preview();
  void take_run(const std::shared_ptr<Recording>& recording);
  void choose(std::shared_ptr<Recording> shown, std::shared_ptr<Recording> beside);
  void list_choices();
  void update_panels();

  CaseModel model_;
  Viewer* viewer_;
  Banner* banner_;
  ChartPanel* charts_;
  OverviewPanel* overview_;
  GasPanel* gas_;
  AnswersPanel* answers_;
  SweepPanel* sweep_;
  CaseForm* form_;
  QTabWidget* editors_;
  QTabWidget* panels_;
  QComboBox* shown_list_;
  QComboBox* beside_list_;
  QStackedWidget* stack_ = nullptr;  ///< the viewer, and the sketcher
  QToolButton* sketch_button_ = nullptr;
  std::unique_ptr<RunControl> control_;
  std::unique_ptr<FramePacer> pacer_;

  std::shared_ptr<Recording> preview_;
  std::vector<std::shared_ptr<Recording>> runs_;  ///< newest first
  std::shared_ptr<Recording> shown_;
  std::shared_ptr<Recording> beside_;
  std::shared_ptr<Recording> coarser_;  ///< the run that the one now starting checks
  bool fresh_case_ = true;              ///< the view has yet to be set up for it
};

}  // namespace brezza

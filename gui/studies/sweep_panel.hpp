#pragma once

#include <QTimer>
#include <QWidget>

#include "gui/studies/live_sweep.hpp"

class QComboBox;
class QPushButton;
class QTreeWidget;

namespace brezza {

class CaseModel;
class GrowingEdit;
class Note;
class Plot;

/// Runs the open case for several values of one key, and plots any result against them.
class SweepPanel : public QWidget {
  Q_OBJECT

 public:
  explicit SweepPanel(CaseModel& model);
  ~SweepPanel() override;

  bool running() const { return timer_.isActive(); }
  void stop();

 signals:
  void results_chosen(const QString& folder);

 private:
  void list_keys();
  void suggest_values();
  void start();
  void collect();
  void list_results();
  void show_results();

  CaseModel& model_;
  QComboBox* keys_;
  GrowingEdit* values_;
  QPushButton* button_;
  Note* note_;
  QComboBox* results_;
  Plot* plot_;
  QTreeWidget* table_;
  QTimer timer_;
  QString suggested_;  ///< values, which follow the case until the user changes them
  QString varied_;     ///< by the sweep on view
  QString source_;     ///< the name of its case in messages
  LiveSweep::State state_;
  std::unique_ptr<LiveSweep> live_;
};

}  // namespace brezza

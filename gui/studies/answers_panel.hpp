#pragma once

#include <QWidget>

#include "gui/base/recording.hpp"

class QLabel;
class QPushButton;

namespace brezza {

class CaseModel;
class FormRow;
class Note;

/// The figures to report of the run on view, what they are based on, and how they differ in the run beside
/// it.
class AnswersPanel : public QWidget {
  Q_OBJECT

 public:
  explicit AnswersPanel(CaseModel& model);

  void set_runs(Recordings runs, bool may_start_run);

 signals:
  void finer_check_wanted();

 private:
  /// With the scales that the open case gives, if the run is one of it.
  Summary rescaled(const Recording& run) const;
  void refresh();

  CaseModel& model_;
  Recordings runs_;
  Note* state_;
  QLabel* table_;
  Note* basis_;
  QWidget* scales_;
  std::vector<FormRow*> rows_;
  QPushButton* finer_;
};

}  // namespace brezza

#pragma once

#include <QWidget>

#include "gui/base/recording.hpp"

class QLabel;

namespace brezza {

class CaseModel;
class Note;

/// What the case is about, the numbers to expect of it, and how the run on view came out.
class OverviewPanel : public QWidget {
 public:
  explicit OverviewPanel(CaseModel& model);

  /// Null for none.
  void show_result(const Recording* recording);

 private:
  void load();

  CaseModel& model_;
  QLabel* title_;
  Note* description_;
  QLabel* numbers_;
  Note* remarks_;
  QLabel* result_;
};

}  // namespace brezza

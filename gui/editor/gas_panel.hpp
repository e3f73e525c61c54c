#pragma once

#include <QWidget>
#include <memory>

#include "solver/case/case.hpp"
#include "solver/flow/snapshot.hpp"

class QLabel;
class QTabBar;

namespace brezza {

class CaseModel;
class FormRow;
class Note;
class Plot;

/// The choice of gas, and where the states on view lie in its phase diagram.
class GasPanel : public QWidget {
 public:
  explicit GasPanel(CaseModel& model);

  /// `name` says whose they are, since a run may be older than the choice of gas.
  void show_states(std::shared_ptr<const Snapshot> snapshot, const FluidSettings& fluid, const QString& name);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void refresh();

  std::shared_ptr<const Snapshot> snapshot_;
  FluidSettings fluid_;
  QString name_;
  QTabBar* axes_;
  Plot* plot_;
  QLabel* numbers_;
  QLabel* errors_;
  Note* warning_;
};

}  // namespace brezza

#pragma once

#include <QWidget>

class QListWidget;
class QPlainTextEdit;

namespace brezza {

class CaseModel;

/// The case as TOML, with its problems marked and listed.
class TextEditor : public QWidget {
 public:
  explicit TextEditor(CaseModel& model);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void load();
  void show_problems();

  CaseModel& model_;
  QPlainTextEdit* editor_;
  QListWidget* problems_;
  bool syncing_ = false;
};

}  // namespace brezza

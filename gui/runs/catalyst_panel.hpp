#pragma once

#include <QWidget>

#include "catalyst/sender.hpp"

class QCheckBox;
class QLineEdit;
class QListWidget;
class QPlainTextEdit;

namespace brezza {

class Note;

/// The choice of Catalyst scripts and live streaming, their state, and what the scripts print.
class CatalystPanel : public QWidget {
  Q_OBJECT

 public:
  explicit CatalystPanel(QAction* open_in_paraview);

  /// For the next run.
  CatalystOptions options() const;
  void show_status(const CatalystStatus& status, bool running);
  void print(const QString& line);

 signals:
  /// The user has turned streaming on, or changed its address.
  void live_wanted(const QString& address);

 private:
  void add_script(const QString& name, const QString& source, const QString& help, bool ticked);

  QListWidget* scripts_;
  QCheckBox* live_;
  QLineEdit* address_;
  QCheckBox* follow_pause_;
  Note* script_state_;
  Note* live_state_;
  QPlainTextEdit* output_;
};

}  // namespace brezza

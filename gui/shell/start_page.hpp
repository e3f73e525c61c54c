#pragma once

#include <QWidget>

class QBoxLayout;

namespace brezza {

/// The gallery of lessons and examples, and the recent files.
class StartPage : public QWidget {
  Q_OBJECT

 public:
  /// Each action becomes a button.
  explicit StartPage(const QList<QAction*>& actions);

  void set_recent(const QStringList& paths);

 signals:
  /// An example's name, or a case file or results folder.
  void case_chosen(const QString& name);
  void lesson_chosen(const QString& file);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void fill();

  QBoxLayout* gallery_;
  QBoxLayout* recent_;
};

}  // namespace brezza

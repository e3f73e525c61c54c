#pragma once

#include <QAbstractButton>
#include <filesystem>

namespace brezza {

/// A picture with a title and a summary, which stands for a case or a lesson.
class Card : public QAbstractButton {
 public:
  Card(const QString& title, const QString& summary, const std::filesystem::path& source);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QString summary_;
  QPixmap picture_;
};

/// Lays its children out in as many equal columns as fit.
class CardGrid : public QWidget {
 protected:
  void resizeEvent(QResizeEvent* event) override;
};

/// Asks which template a new case starts from. Empty if the user cancels.
std::filesystem::path ask_for_template(QWidget* parent);

}  // namespace brezza

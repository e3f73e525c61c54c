#pragma once

#include <QLabel>
#include <functional>
#include <optional>

#include "gui/base/theme.hpp"

class QBoxLayout;
class QScrollArea;

namespace brezza {

/// Wrapped plain text in a tone's colour, or in grey without one. It hides while it is empty.
class Note : public QLabel {
 public:
  explicit Note(const QString& text = {}, QWidget* parent = nullptr);

  void say(const QString& text, std::optional<Tone> tone = std::nullopt);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  std::optional<Tone> tone_;
};

/// A message on a tinted strip, which the user can dismiss.
class Banner : public QWidget {
 public:
  Banner();

  void say(const QString& text, Tone tone);
  QString text() const { return label_->text(); }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QLabel* label_;
  Tone tone_ = Tone::information;
};

/// Bold plain text, `scale` times the usual size.
QLabel* make_heading(const QString& text, double scale = 1);
QScrollArea* make_scrolling(QWidget* content);
QBoxLayout* make_column(QWidget* owner = nullptr, int margin = 0, int spacing = 6);
QBoxLayout* make_row(QWidget* owner = nullptr, int margin = 0, int spacing = 6);
/// Leaves the wheel to the page, so that scrolling past a control does not change it.
void ignore_wheel(QWidget* control);

template <class Widget>
Widget* named(Widget* widget, const QString& name) {
  widget->setObjectName(name);
  return widget;
}

}  // namespace brezza

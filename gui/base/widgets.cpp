#include "gui/base/widgets.hpp"

#include <QBoxLayout>
#include <QEvent>
#include <QPainter>
#include <QScrollArea>
#include <QToolButton>

namespace brezza {
namespace {

class WheelFilter : public QObject {
 public:
  using QObject::QObject;

  bool eventFilter(QObject*, QEvent* event) override {
    if (event->type() != QEvent::Wheel) return false;
    event->ignore();
    return true;
  }
};

QBoxLayout* make_box(QBoxLayout::Direction direction, QWidget* owner, int margin, int spacing) {
  auto* layout = new QBoxLayout(direction, owner);
  layout->setContentsMargins(margin, margin, margin, margin);
  layout->setSpacing(spacing);
  return layout;
}

}  // namespace

Note::Note(const QString& text, QWidget* parent) : QLabel(text, parent) {
  setTextFormat(Qt::PlainText);
  setWordWrap(true);
  setMinimumWidth(40);
  if (text.isEmpty()) hide();
}

void Note::say(const QString& text, std::optional<Tone> tone) {
  tone_ = tone;
  setText(text);
  setHidden(text.isEmpty());
  update();
}

void Note::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.setPen(tone_ ? tone_colour(*tone_) : palette().color(QPalette::PlaceholderText));
  painter.drawText(contentsRect(), static_cast<int>(alignment()) | Qt::TextWordWrap, text());
}

Banner::Banner() : label_(new QLabel) {
  label_->setTextFormat(Qt::PlainText);
  label_->setWordWrap(true);
  label_->setMinimumWidth(100);
  label_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  auto* dismiss = new QToolButton;
  dismiss->setIcon(symbol_icon(Symbol::remove));
  dismiss->setAutoRaise(true);
  dismiss->setToolTip("Dismiss");
  connect(dismiss, &QToolButton::clicked, this, &QWidget::hide);
  QBoxLayout* row = make_row(this);
  row->setContentsMargins(14, 5, 4, 5);
  row->addWidget(label_, 1);
  row->addWidget(dismiss, 0, Qt::AlignTop);
  hide();
}

void Banner::say(const QString& text, Tone tone) {
  constexpr int longest = 900;
  tone_ = tone;
  label_->setText(text.size() > longest ? text.left(longest) + "…" : text);
  setHidden(text.isEmpty());
  update();
}

void Banner::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.fillRect(rect(), blend(palette().color(QPalette::Base), tone_colour(tone_), 0.14));
  painter.fillRect(0, 0, 4, height(), tone_colour(tone_));
}

QLabel* make_heading(const QString& text, double scale) {
  auto* label = new QLabel(text);
  label->setTextFormat(Qt::PlainText);
  QFont font = label->font();
  font.setBold(true);
  font.setPointSizeF(font.pointSizeF() * scale);
  label->setFont(font);
  return label;
}

QScrollArea* make_scrolling(QWidget* content) {
  auto* area = new QScrollArea;
  area->setWidget(content);
  area->setWidgetResizable(true);
  area->setFrameShape(QFrame::NoFrame);
  return area;
}

QBoxLayout* make_column(QWidget* owner, int margin, int spacing) {
  return make_box(QBoxLayout::TopToBottom, owner, margin, spacing);
}

QBoxLayout* make_row(QWidget* owner, int margin, int spacing) {
  return make_box(QBoxLayout::LeftToRight, owner, margin, spacing);
}

void ignore_wheel(QWidget* control) {
  control->setFocusPolicy(Qt::StrongFocus);
  control->installEventFilter(new WheelFilter(control));
}

}  // namespace brezza

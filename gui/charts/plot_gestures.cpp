// What the user can do to a Plot: read, zoom, move, change its axes and save it.

#include <QChartView>
#include <QCoreApplication>
#include <QFileDialog>
#include <QMenu>
#include <QMessageBox>
#include <QToolButton>
#include <cmath>

#include "gui/base/pictures.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/plot.hpp"

namespace brezza {

void Plot::make_menu() {
  menu_ = new QMenu(this);
  const auto add_switch = [this](const QString& text, const QString& name, const std::function<bool()>& is_on,
                                 const std::function<void(bool)>& set) {
    QAction* action = named(menu_->addAction(text), name);
    action->setCheckable(true);
    connect(menu_, &QMenu::aboutToShow, action, [=] { action->setChecked(is_on()); });
    connect(action, &QAction::triggered, this, [=, this] {
      set(!is_on());
      look_.zoom = {};
      redraw();
    });
  };
  for (const int axis : {0, 1}) {
    add_switch(
        QString("Logarithmic %1").arg("xy"[axis]), QString("log-%1").arg("xy"[axis]),
        [=, this] { return scales_[axis].logarithmic; },
        [=, this](bool on) { look_.logarithmic[axis] = on; });
  }
  add_switch(
      "Include a Start-up Spike", "spike", [this] { return look_.shows_spike; },
      [this](bool on) { look_.shows_spike = on; });
  menu_->addAction("Undo Zoom (double-click)", this, [this] { zoom_to({}); });
  menu_->addSeparator();
  named(menu_->addAction("Save as Image…", this, &Plot::export_image), "save-image");

  button_ = new QToolButton(this);
  button_->setText("⋯");
  button_->setToolTip("Axes and export. The wheel zooms, and dragging moves the chart.");
  button_->setAutoRaise(true);
  button_->setFixedSize(22, 18);
  connect(button_, &QToolButton::clicked, this,
          [this] { menu_->popup(button_->mapToGlobal(QPoint(0, 18))); });
  view_->setAttribute(Qt::WA_TransparentForMouseEvents);
}

QPointF Plot::to_pixel(const QPointF& point) const {
  const QRectF area = chart_->plotArea();
  return {area.left() + area.width() * scales_[0].to_unit(point.x()),
          area.bottom() - area.height() * scales_[1].to_unit(point.y())};
}

QString Plot::reading_at(const QPointF& pixel) const {
  if (!chart_->plotArea().adjusted(-6, -6, 6, 6).contains(pixel)) return {};
  const Curve* owner = nullptr;
  QPointF nearest;
  double least = HUGE_VAL;
  for (const Curve& curve : data_.curves) {
    for (const QPointF& point : curve.points) {
      // One reads a curve above or below the pointer.
      const QPointF offset = to_pixel(point) - pixel;
      const double distance = std::hypot(offset.x(), offset.y() / 10);
      if (!(distance < least)) continue;
      least = distance;
      owner = &curve;
      nearest = point;
    }
  }
  if (owner == nullptr) return {};
  const QString quantity = owner->name.isEmpty() ? data_.y.label : owner->name;
  return (quantity.isEmpty() ? "" : quantity + ": ") + format_number(nearest.y(), 6) + " at " +
         format_number(nearest.x(), 5);
}

void Plot::zoom_to(const std::optional<std::array<Scale, 2>>& scales) {
  look_.zoom = scales;
  redraw();
}

void Plot::wheelEvent(QWheelEvent* event) {
  const QRectF area = chart_->plotArea();
  const std::array<double, 2> shares{(event->position().x() - area.left()) / area.width(),
                                     (area.bottom() - event->position().y()) / area.height()};
  std::array<Scale, 2> scales = scales_;
  for (const int axis : {0, 1}) {
    // Over an axis's labels, the wheel zooms that axis alone.
    Scale& scale = scales[axis];
    const double span = (scale.high - scale.low) * std::pow(0.8, event->angleDelta().y() / 120.0);
    if (shares[axis] < 0 || span < 1e-13 * std::abs(scale.high) || span > (scale.logarithmic ? 100 : 1e100))
      continue;
    scale.low += shares[axis] * (scale.high - scale.low - span);
    scale.high = scale.low + span;
  }
  zoom_to(scales);
}

void Plot::mousePressEvent(QMouseEvent* event) {
  pointer_ = event->position();
}

void Plot::mouseMoveEvent(QMouseEvent* event) {
  const QPointF move = event->position() - std::exchange(pointer_, event->position());
  const std::array<double, 2> shares{-move.x() / chart_->plotArea().width(),
                                     move.y() / chart_->plotArea().height()};
  std::array<Scale, 2> scales = scales_;
  for (const int axis : {0, 1}) {
    const double shift = shares[axis] * (scales[axis].high - scales[axis].low);
    scales[axis].low += shift;
    scales[axis].high += shift;
  }
  zoom_to(scales);
}

void Plot::mouseDoubleClickEvent(QMouseEvent*) {
  zoom_to({});
}

void Plot::contextMenuEvent(QContextMenuEvent* event) {
  menu_->popup(event->globalPos());
}

QImage Plot::picture(const QSize& size) const {
  // Drawn at a usual size with finer pixels, so that lines and letters keep their proportions.
  const double ratio = std::max(1.0, std::min(size.width() / 700.0, size.height() / 450.0));
  Plot copy;
  copy.button_->hide();
  copy.data_ = data_;
  copy.look_ = look_;
  if (data_.title.isEmpty()) copy.data_.title = data_.description;
  show_unseen(copy, *this, size / ratio);
  QCoreApplication::processEvents();
  QImage image(size, QImage::Format_RGB32);
  image.fill(palette().color(QPalette::Base));
  image.setDevicePixelRatio(ratio);
  copy.render(&image);
  image.setDevicePixelRatio(1);
  return image;
}

void Plot::export_image() {
  const std::optional<QSize> size = ask_for_size(this, {1400, 900});
  if (!size) return;
  QFileDialog dialog(this, "Export Chart", QDir::homePath(), "PNG images (*.png)");
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix("png");
  dialog.selectFile("chart.png");
  if (dialog.exec() != QDialog::Accepted) return;
  try {
    write_png(dialog.selectedFiles().value(0), picture(*size));
  } catch (const std::runtime_error& error) {
    QMessageBox(QMessageBox::Warning, "Export Chart", QString(error.what()).toHtmlEscaped(), {}, this).exec();
  }
}

}  // namespace brezza

#include <QPainter>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/theme.hpp"
#include "gui/views/field_view.hpp"

namespace brezza {
namespace {

/// Text that touches `point` with the side that `alignment` names.
void draw_label(QPainter& painter, const QPointF& point, Qt::Alignment alignment, const QString& text) {
  painter.drawText(QRectF(point, QSizeF(0, 0)), static_cast<int>(alignment) | Qt::TextDontClip, text);
}

/// A label on a plate, near `point` and within `room`.
QRectF draw_tag(QPainter& painter, const QPointF& point, const QRectF& room, const QString& text,
                const QColor& plate) {
  QRectF box(QPointF(), painter.fontMetrics().size(0, text) + QSizeF(10, 4));
  box.moveCenter(point);
  box.moveLeft(std::max(room.left() + 4, std::min(box.left(), room.right() - box.width() - 4)));
  box.moveTop(std::max(room.top() + 4, std::min(box.top(), room.bottom() - box.height() - 4)));
  painter.setPen(Qt::NoPen);
  painter.setBrush(plate);
  painter.drawRoundedRect(box, 4, 4);
  painter.setPen(Qt::white);
  painter.drawText(box, Qt::AlignCenter, text);
  return box;
}

/// A small variation of a large value is labelled as differences from this round value.
double legend_base(const Range& range) {
  const auto [low, high] = range;
  if (high - low >= 2e-4 * std::abs(high)) return 0;
  const double grain = std::pow(10.0, std::ceil(std::log10(high - low)));
  return std::round(0.5 * (low + high) / grain) * grain;
}

}  // namespace

void FieldView::annotate(QPainter& painter) const {
  tags_.clear();
  painter.setPen(palette().color(QPalette::Text));
  if (canvas_ == nullptr) {
    painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap,
                     "Fields cannot be drawn, because this display has no OpenGL 3.2.\n"
                     "Runs, charts and result files still work.\n\n"
                     "On Debian, the package libgl1-mesa-dri draws without a graphics card.");
    return;
  }
  if (!scene_) return;
  const QRectF picture = picture_area();
  const int line = fontMetrics().height();
  const double middle = std::clamp(picture.center().x(), 0.3 * width(), 0.7 * width());
  const auto draw_title = [&](const QString& text, double bottom) {
    const QString fitted = painter.fontMetrics().elidedText(text, Qt::ElideRight, width() - 12);
    const double half = 0.5 * painter.fontMetrics().horizontalAdvance(fitted) + 4;
    draw_label(painter, {std::max(half, std::min(middle, width() - half)), bottom},
               Qt::AlignHCenter | Qt::AlignBottom, fitted);
  };
  QFont font = this->font();
  font.setBold(true);
  painter.setFont(font);
  draw_title(caption_, picture.top() - line - 7);
  font.setBold(false);
  font.setPointSizeF(font.pointSizeF() * 0.9);
  painter.setFont(font);
  const FieldInfo& field = scene_->field;
  const bool in_si = in_si_ && !field.unit.empty();
  const double base = legend_base(scene_->range);
  const QString offset = base == 0 ? "" : (base > 0 ? " − " : " + ") + format_number(std::abs(base), 15);
  draw_title(
      to_qt(field.label) + offset + to_qt(in_si ? " (" + field.unit + ")" : "") +
          (is_steady_ ? ",  iteration " : ",  t = ") + format_number(scene_->snapshot->time) +
          (in_si_ && !is_steady_ ? " s" : "") +
          (projection().stretch == 1 ? ""
                                     : ",  y stretched " + format_number(projection().stretch, 2) + " times"),
      picture.top() - 6);
  draw_axes(painter, picture);
  draw_legend(painter, picture);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setClipRect(canvas_area().adjusted(-3, -3, 3, 3));
  if (scene_->options.boundaries) draw_boundaries(painter, picture);
  draw_markers(painter);
}

QRectF FieldView::picture_area() const {
  const QRectF canvas = canvas_area();
  if (scene_->dimension() == 3) {
    const Point& extent = scene_->domain.extent();
    const int up = scene_->options.up_axis;
    const double spare =
        std::max(0.0, canvas.width() -
                          std::hypot(extent[(up + 1) % 3], extent[(up + 2) % 3]) * projection().scale - 80);
    return canvas.adjusted(spare / 2, 0, -spare / 2, 0);
  }
  const QRectF shown =
      QRectF(to_widget(scene_->domain.lower), to_widget(scene_->domain.upper)).normalized() & canvas;
  return shown.width() < 4 || shown.height() < 4 ? canvas : shown;
}

void FieldView::draw_axes(QPainter& painter, const QRectF& picture) const {
  painter.setPen(palette().color(QPalette::PlaceholderText));
  if (scene_->dimension() == 3) {
    const Projection view = projection();
    const QPointF origin(34, height() - 34);
    painter.setRenderHint(QPainter::Antialiasing);
    for (int axis = 0; axis < 3; ++axis) {
      const QPointF direction(view.right[axis], -view.up[axis]);
      painter.drawLine(origin, origin + 20 * direction);
      draw_label(painter, origin + 28 * direction, Qt::AlignCenter, QChar("xyz"[axis]));
    }
    painter.setRenderHint(QPainter::Antialiasing, false);
    return;
  }
  const Point lower = under(picture.bottomLeft());
  const Point upper = under(picture.topRight());
  for (const Tick& tick : linear_ticks(lower[0], upper[0], static_cast<int>(picture.width() / 80))) {
    const QPointF foot(to_widget({tick.value, 0, 0}).x(), picture.bottom());
    painter.drawLine(foot, foot + QPointF(0, 4));
    draw_label(painter, foot + QPointF(0, 6), Qt::AlignHCenter | Qt::AlignTop, tick.label);
  }
  for (const Tick& tick : linear_ticks(lower[1], upper[1], static_cast<int>(picture.height() / 70))) {
    const QPointF foot(picture.left() - 1, to_widget({0, tick.value, 0}).y());
    painter.drawLine(foot, foot - QPointF(4, 0));
    draw_label(painter, foot - QPointF(7, 0), Qt::AlignRight | Qt::AlignVCenter, tick.label);
  }
}

void FieldView::draw_legend(QPainter& painter, const QRectF& picture) const {
  const double length =
      std::min(std::clamp(0.75 * picture.height(), 110.0, 300.0), canvas_area().height() - 20.0);
  const QRectF bar(std::round(picture.right()) + 10, std::round(picture.center().y() - length / 2), 11,
                   std::round(length));
  QLinearGradient gradient(bar.bottomLeft(), bar.topLeft());
  for (int stop = 0; stop <= 72; ++stop) {
    const auto [red, green, blue] = map_colour(scene_->colour_map, stop / 72.0);
    gradient.setColorAt(stop / 72.0, QColor(red, green, blue));
  }
  painter.fillRect(bar, gradient);
  painter.setPen(palette().color(QPalette::Text));

  const auto [low, high] = scene_->range;
  const double base = legend_base(scene_->range);
  for (const Tick& tick : linear_ticks(low - base, high - base, std::max(3, static_cast<int>(length / 45)))) {
    const QPointF foot(bar.right(),
                       bar.bottom() - 0.5 - (bar.height() - 1) * (tick.value + base - low) / (high - low));
    painter.drawLine(foot, foot + QPointF(3, 0));
    draw_label(painter, foot + QPointF(6, 0), Qt::AlignLeft | Qt::AlignVCenter, tick.label);
  }
}

void FieldView::draw_boundaries(QPainter& painter, const QRectF& picture) const {
  QStringList kinds;
  for (const BoundaryOutline& boundary : boundaries_) kinds << to_qt(boundary.kind);
  kinds.removeDuplicates();
  const auto colour = [&](const BoundaryOutline& boundary) {
    return series_colour(static_cast<int>(kinds.indexOf(to_qt(boundary.kind))) + 1);
  };
  for (const BoundaryOutline& boundary : boundaries_) {
    painter.setPen(QPen(colour(boundary), scene_->dimension() == 2 ? 3 : 1, Qt::SolidLine, Qt::RoundCap));
    const std::size_t stride = 1 + boundary.segments.size() / 3000;
    for (std::size_t i = 0; i < boundary.segments.size(); i += stride) {
      painter.drawLine(to_widget(boundary.segments[i][0]), to_widget(boundary.segments[i][1]));
    }
  }
  // Labels would cover a flat picture, so they hang in steps beneath it.
  const int line = fontMetrics().height();
  const bool flat = picture.height() < 10 * line && canvas_area().bottom() - picture.bottom() > 6 * line;
  double hook = picture.bottom() + line;
  for (const BoundaryOutline& boundary : boundaries_) {
    const QPointF anchor = to_widget(boundary.anchor);
    if (boundary.segments.empty() || !picture.adjusted(-2, -2, 2, 2).contains(anchor)) continue;
    const QString text =
        to_qt(boundary.name == boundary.kind ? boundary.name
                                             : boundary.name + (flat ? ": " : "\n") + boundary.kind);
    hook += 1.5 * line;
    QPointF place = flat ? QPointF(anchor.x(), hook) : anchor;
    // A label would hide a small body, so it stands above it.
    QPolygonF points;
    for (const Segment& segment : boundary.segments) points << to_widget(segment[0]);
    if (const QRectF box = points.boundingRect();
        !flat && picture.adjusted(4, 4, -4, -4).contains(box) && box.height() < 6 * line)
      place = {box.center().x(), box.top() - 1.8 * line};
    painter.setPen(colour(boundary));
    if (flat) painter.drawLine(anchor, place);
    tags_.emplace_back(draw_tag(painter, place, flat ? QRectF(canvas_area()).adjusted(-6, 0, 6, 0) : picture,
                                text, colour(boundary).darker(130)),
                       &boundary - boundaries_.data());
  }
}

void FieldView::draw_markers(QPainter& painter) const {
  const QColor dark(0, 0, 0, 170);
  const auto draw_dot = [&](const Point& point) {
    painter.setPen(QPen(dark, 1.2));
    painter.setBrush(Qt::white);
    painter.drawEllipse(to_widget(point), 3.5, 3.5);
  };
  if (line_) {
    for (const QPen& pen : {QPen(dark, 3.5), QPen(Qt::white, 1.5)}) {
      painter.setPen(pen);
      painter.drawLine(to_widget((*line_)[0]), to_widget((*line_)[1]));
    }
    draw_dot((*line_)[0]);
  }
  for (const ProbeSettings& probe : probes_) {
    if (!canvas_area().contains(to_widget(probe.at).toPoint())) continue;
    draw_dot(probe.at);
    if (scene_->options.boundaries)
      draw_tag(painter, to_widget(probe.at) - QPointF(0, 16), canvas_area(), to_qt(probe.name), dark);
  }
}

}  // namespace brezza

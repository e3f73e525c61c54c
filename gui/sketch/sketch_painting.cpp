#include <QPainter>
#include <QPainterPath>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/theme.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/sketch/sketch_canvas.hpp"
#include "solver/geometry/sketch_faults.hpp"

namespace brezza {

QPolygonF SketchCanvas::outline_of(const std::vector<Point>& points) const {
  QPolygonF polygon;
  for (const Point& point : points) polygon << to_widget(point);
  return polygon;
}

void SketchCanvas::paintEvent(QPaintEvent*) {
  const std::optional<Sketch>& sketch = model_.sketch();
  if (!sketch) return;
  QPainter painter(this);
  draw_axes(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  QPainterPath fluid;
  for (const Contour* contour : sketch->contours()) fluid.addPolygon(outline_of(contour->polygon()));
  painter.fillPath(fluid, blend(palette().color(QPalette::Base), tone_colour(Tone::information), 0.12));
  draw_mesh(painter);
  draw_sides(painter, *sketch);
  draw_handles(painter);
  if (const std::optional<SketchFault> fault = find_fault(*sketch)) {
    painter.setPen(QPen(tone_colour(Tone::error), 3));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(to_widget(fault->place), 14, 14);
  }
  if (!underMouse()) return;
  const Point place = snapped(under(pointer_));
  painter.setPen(palette().color(QPalette::PlaceholderText));
  painter.drawText(rect().adjusted(0, 4, -8, 0), Qt::AlignRight | Qt::AlignTop,
                   format_number(place[0], 8) + ", " + format_number(place[1], 8) + " m");
}

void SketchCanvas::draw_axes(QPainter& painter) const {
  const Point lower = under(rect().bottomLeft());
  const Point upper = under(rect().topRight());
  for (const int axis : {0, 1}) {
    for (const Tick& tick : linear_ticks(lower[axis], upper[axis], (axis == 0 ? width() : height()) / 80)) {
      const QPointF at = to_widget({tick.value, tick.value, 0});
      painter.setPen(blend(palette().color(QPalette::Base), palette().color(QPalette::Text), 0.07));
      painter.drawLine(axis == 0 ? QLineF(at.x(), 0, at.x(), height()) : QLineF(0, at.y(), width(), at.y()));
      painter.setPen(palette().color(QPalette::PlaceholderText));
      if (axis == 0 ? at.x() > 40
                    : at.y() < height() - 20 && std::abs(at.y() - to_widget(frame_.centre()).y() - 6) > 16)
        painter.drawText(axis == 0 ? QPointF(at.x() + 3, height() - 4) : QPointF(3, at.y() - 3), tick.label);
    }
  }
}

void SketchCanvas::draw_mesh(QPainter& painter) const {
  const std::optional<Case>& settings = model_.preview().settings;
  if (model_.checking() || !settings || !settings->mesh.drawn) return;
  const CoarseMesh& mesh = *settings->mesh.file;
  const int order = mesh.order();
  const Projection view = projection();
  const QPointF corner = to_widget(view.on_plane(0, 0, 2, 0));
  QList<QPointF> ends;
  for (int cell = 0; cell < std::min(mesh.cell_count(), 20000); ++cell) {
    for (const auto& [first, stride] :
         {std::pair{0, 1}, {0, order + 1}, {order, order + 1}, {order * (order + 1), 1}}) {
      for (int end = 0; end < 2 * order; ++end) {
        const auto [x, y] = view.to_pixel(mesh.node(cell, first + (end + 1) / 2 * stride));
        ends << corner + QPointF(x, y);
      }
    }
  }
  painter.setPen(QPen(blend(palette().color(QPalette::Base), tone_colour(Tone::information), 0.4), 0));
  painter.drawLines(ends);
}

void SketchCanvas::draw_sides(QPainter& painter, const Sketch& sketch) const {
  const std::vector<std::string> names = sketch.names();
  for (int index = 0; const Contour* contour = contour_of({SketchPart::Kind::hole, index}); ++index) {
    for (int number = 0; number < std::ssize(contour->sides); ++number) {
      const Side& side = contour->sides[number];
      const bool is_picked = picked_ == SketchPart{SketchPart::Kind::side, index, number} ||
                             picked_ == SketchPart{SketchPart::Kind::hole, index};
      painter.setPen(
          QPen(series_colour(static_cast<int>(std::ranges::find(names, side.name) - names.begin())),
               is_picked ? 4 : 2, Qt::SolidLine, Qt::RoundCap));
      painter.drawPolyline(outline_of(Contour{{side}}.polygon()) << to_widget(side.to));
      const QSizeF size = fontMetrics().size(0, to_qt(side.name));
      QRectF label({}, size);
      if (index == 0 && side.length() * projection().scale > 20) {
        const Point outward = cross(side.direction(0.5), {0, 0, contour->area() > 0 ? 1.0 : -1.0});
        label.moveCenter(to_widget(side.at(0.5)) +
                         QPointF(outward[0] * (size.width() / 2 + 8), -outward[1] * (size.height() / 2 + 6)));
      } else if (index > 0 && number == 0) {
        const QRectF box = outline_of(contour->polygon()).boundingRect();
        label.moveCenter({box.center().x(), box.top() - size.height() / 2 - 5});
      } else {
        continue;
      }
      painter.drawText(label, Qt::AlignCenter, to_qt(side.name));
    }
  }
}

void SketchCanvas::draw_handles(QPainter& painter) const {
  painter.setPen(QPen(palette().color(QPalette::Text), 1.2));
  for (const Handle& handle : handles()) {
    const QRectF box(to_widget(handle.place) - QPointF(4, 4), QSizeF(8, 8));
    painter.setBrush(handle.part == picked_ ? palette().highlight() : palette().base());
    handle.part.kind == SketchPart::Kind::side ? painter.drawEllipse(box) : painter.drawRect(box);
  }
}

}  // namespace brezza

#include "gui/sketch/sketch_canvas.hpp"

#include <QMouseEvent>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/editor/case_model.hpp"
#include "solver/geometry/sketch_faults.hpp"

namespace brezza {
namespace {

using Kind = SketchPart::Kind;

constexpr int margin = 56;
constexpr double reach = 8;  ///< of the pointer, in pixels

double round_down(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  return decade * (value < 2 * decade ? 1 : value < 5 * decade ? 2 : 5);
}

/// A circle and a section both start on their right, and are half done on their left.
Point middle_of(const Contour& contour) {
  const Point& right = contour.sides.front().from;
  return add_scaled(right, 0.5, difference(contour.sides[contour.sides.size() / 2].from, right));
}

void drag_value(CaseDocument& document, const std::string& key, double from, double to) {
  const std::vector<std::string> given = document.get_plain(key);
  document.set(
      key, toml_number_or_formula(sketching::dragged(document, given.empty() ? "0" : given[0], from, to)));
}

std::vector<std::string> dragged_point(CaseDocument& document, std::vector<std::string> texts,
                                       const Point& from, const Point& to) {
  texts.resize(2);
  for (int k = 0; k < 2; ++k) texts[k] = sketching::dragged(document, texts[k], from[k], to[k]);
  return texts;
}

}  // namespace

SketchCanvas::SketchCanvas(CaseModel& model) : model_(model) {
  setMouseTracking(true);
  setFocusPolicy(Qt::ClickFocus);
  setBackgroundRole(QPalette::Base);
  setAutoFillBackground(true);
  setMinimumSize(200, 160);
  connect(&model, &CaseModel::text_changed, this, &SketchCanvas::follow_model);
  connect(&model, &CaseModel::checked, this, qOverload<>(&QWidget::update));
  connect(&model, &CaseModel::was_reset, this, [this] {
    frame_ = {};
    pick({});
  });
}

void SketchCanvas::follow_model() {
  update();
  const Contour* contour = contour_of(picked_);
  if (contour == nullptr || picked_.index >= std::ssize(contour->sides)) pick({});
  const std::optional<Sketch>& sketch = model_.sketch();
  if (!sketch || before_drag_) return;
  // The view follows a typed size, but keeps still for a small change.
  const auto [lower, upper] = bounds_of(sketch->outline.polygon());
  const double change = norm(difference(lower, frame_.lower)) + norm(difference(upper, frame_.upper));
  if (!(change < 0.1 * norm(difference(upper, lower)))) fit();
}

void SketchCanvas::fit() {
  const std::optional<Sketch>& sketch = model_.sketch();
  if (!sketch) return;
  frame_ = {};
  for (const Point& point : sketch->outline.polygon()) frame_.include(point);
  BoundingBox bodies;
  for (const Contour& hole : sketch->holes) {
    for (const Point& point : hole.polygon()) bodies.include(point);
  }
  camera_ = close_up(frame_, bodies);
  update();
}

void SketchCanvas::toggle_fit() {
  const bool was_whole = camera_ == Camera{};
  fit();
  if (!was_whole) camera_ = {};
}

void SketchCanvas::set_tool(std::optional<sketching::Shape> shape) {
  tool_ = shape;
  setCursor(shape ? Qt::CrossCursor : Qt::ArrowCursor);
}

void SketchCanvas::pick(const SketchPart& part) {
  if (std::exchange(picked_, part) != part) emit picked_changed();
  update();
}

const Contour* SketchCanvas::contour_of(const SketchPart& part) const {
  const std::optional<Sketch>& sketch = model_.sketch();
  return sketch && part.contour <= std::ssize(sketch->holes) ? sketch->contours()[part.contour] : nullptr;
}

Projection SketchCanvas::projection() const {
  const bool is_framed = frame_.extent()[0] > 0 || frame_.extent()[1] > 0;
  return camera_.project(is_framed ? frame_ : BoundingBox{{}, {1, 1, 0}}, 2, width() - 2 * margin,
                         height() - 2 * margin);
}

QPointF SketchCanvas::to_widget(const Point& point) const {
  const auto [x, y] = projection().to_pixel(point);
  return {x + margin, y + margin};
}

Point SketchCanvas::under(const QPointF& pixel) const {
  return projection().on_plane(pixel.x() - margin, pixel.y() - margin, 2, 0);
}

double SketchCanvas::grain() const {
  return round_down(6 / projection().scale);
}

double SketchCanvas::snapped(double value) const {
  return grain() * std::round(value / grain()) + 0.0;
}

// In line with a corner of the outline if that is near, and else on round numbers.
Point SketchCanvas::snapped(const Point& point) const {
  Point result{snapped(point[0]), snapped(point[1]), 0};
  if (!before_drag_ || picked_.kind != Kind::corner) return result;
  for (const Side& side : before_drag_->second.sides) {
    for (int k = 0; k < 2; ++k) {
      if (std::abs(side.from[k] - point[k]) < reach / 2 / projection().scale) result[k] = side.from[k];
    }
  }
  return result;
}

bool SketchCanvas::is_polygon(int contour) const {
  return model_.document().has(SketchPart{Kind::hole, contour}.table() + ".outline");
}

std::vector<SketchCanvas::Handle> SketchCanvas::handles() const {
  std::vector<Handle> all;
  for (int index = 0; const Contour* contour = contour_of({Kind::hole, index}); ++index) {
    if (index > 0 && (picked_.contour != index || picked_.kind == Kind::none)) continue;
    if (!is_polygon(index)) {
      all.push_back({{Kind::rim, index}, contour->sides[0].from});
      continue;
    }
    for (int side = 0; side < std::ssize(contour->sides); ++side) {
      const Side& along = contour->sides[side];
      all.push_back({{Kind::corner, index, side}, along.from});
      if (along.length() * projection().scale > 4 * reach)
        all.push_back({{Kind::side, index, side}, along.at(0.5)});
    }
  }
  return all;
}

SketchPart SketchCanvas::part_at(const QPointF& pixel) const {
  const Point place = under(pixel);
  const auto is_near = [&](const Point& point, double pixels) {
    return norm(difference(point, place)) * projection().scale < pixels;
  };
  for (const Handle& handle : handles()) {
    if (is_near(handle.place, reach)) return handle.part;
  }
  SketchPart found;
  for (int index = 0; const Contour* contour = contour_of({Kind::hole, index}); ++index) {
    if (index > 0 && contour->contains(place)) return {Kind::hole, index};
    for (int side = 0; side < std::ssize(contour->sides); ++side) {
      for (int piece = 0; piece < 16; ++piece) {
        const Side part = contour->sides[side].part(piece / 16.0, (piece + 1) / 16.0);
        if (is_near(nearest_on_line(place, part.from, part.to), reach))
          found = index == 0 ? SketchPart{Kind::side, 0, side} : SketchPart{Kind::hole, index};
      }
    }
  }
  return found;
}

void SketchCanvas::mousePressEvent(QMouseEvent* event) {
  press_ = pointer_ = event->position();
  has_moved_ = false;
  const Contour* outline = contour_of({});
  if (event->button() != Qt::LeftButton || outline == nullptr) return;
  if (const std::optional<sketching::Shape> shape = tool_) {
    // It suits what is on view, which may be a small part of the domain.
    const double size =
        round_down(std::abs(outline->area()) / outline->perimeter() * 0.7 / std::max(1.0, camera_.zoom));
    model_.edit(
        "add hole " + QString::number(model_.document().count("geometry.hole")),
        [&](CaseDocument& document) { sketching::add_hole(document, *shape, snapped(under(press_)), size); });
    pick({Kind::hole, model_.document().count("geometry.hole")});
    emit dropped();
  } else {
    pick(part_at(press_));
  }
  if (const Contour* contour = picked_.kind == Kind::none ? nullptr : contour_of(picked_))
    before_drag_.emplace(model_.document(), *contour);
}

void SketchCanvas::drag(CaseDocument& document, const Contour& contour, const Point& place) const {
  const std::string table = picked_.table();
  const auto move_corner = [&](int index, const Point& to) {
    sketching::set_corner(
        document, table, index,
        dragged_point(document, sketching::corner(document, table, index), contour.sides[index].from, to));
  };
  const Point moved = difference(place, under(press_));
  if (picked_.kind == Kind::corner) {
    move_corner(picked_.index, snapped(place));
  } else if (picked_.kind == Kind::side) {
    const Side& side = contour.sides[picked_.index];
    const Point chord = difference(side.to, side.from);
    const double sense = contour.area() < 0 ? 1 : -1;
    const double bulge = sense * 2 * cross(chord, difference(place, side.from))[2] / dot(chord, chord);
    const bool is_straight = std::abs(bulge) * norm(chord) * projection().scale < reach;
    sketching::set_bulge(document, table, picked_.index, static_cast<int>(contour.sides.size()),
                         is_straight ? "0" : format_number(std::clamp(bulge, -1.0, 1.0), 2).toStdString());
  } else if (picked_.kind == Kind::rim) {
    const Point arm = difference(place, middle_of(contour));
    const double length = std::max(grain(), snapped(norm(arm)));
    if (document.has(table + ".radius"))
      return drag_value(document, table + ".radius", contour.length / 2, length);
    drag_value(document, table + ".chord", contour.length, 2 * length);
    document.set(table + ".angle", std::to_string(std::lround(-std::atan2(arm[1], arm[0]) * 180 / M_PI)));
  } else if (document.has(table + ".outline")) {
    for (int index = 0; index < std::ssize(contour.sides); ++index)
      move_corner(index, add_scaled(contour.sides[index].from, 1, snapped(moved)));
  } else {
    const std::vector<std::string> texts =
        dragged_point(document, document.get_plain(table + ".centre"), middle_of(contour),
                      snapped(add_scaled(middle_of(contour), 1, moved)));
    document.set(table + ".centre",
                 toml_array({toml_number_or_formula(texts[0]), toml_number_or_formula(texts[1])}));
  }
}

void SketchCanvas::mouseMoveEvent(QMouseEvent* event) {
  const QPointF move = event->position() - std::exchange(pointer_, event->position());
  update();
  if (event->buttons() == Qt::NoButton) {
    if (!tool_) setCursor(part_at(pointer_).kind == Kind::none ? Qt::ArrowCursor : Qt::PointingHandCursor);
    return;
  }
  has_moved_ = has_moved_ || (pointer_ - press_).manhattanLength() > 4;
  if (!before_drag_) {
    camera_.shift = add_scaled(camera_.shift, 1 / projection().scale, {-move.x(), move.y(), 0});
  } else if (has_moved_) {
    CaseDocument dragged = before_drag_->first;
    const Contour contour = before_drag_->second;
    model_.edit(QString("drag from %1 %2").arg(press_.x()).arg(press_.y()), [&](CaseDocument& document) {
      drag(dragged, contour, under(pointer_));
      document = dragged;
    });
  }
}

void SketchCanvas::mouseReleaseEvent(QMouseEvent*) {
  before_drag_.reset();
}

void SketchCanvas::mouseDoubleClickEvent(QMouseEvent* event) {
  const SketchPart part = part_at(event->position());
  if (part.kind == Kind::none) toggle_fit();
  if (part.kind != Kind::side) return;
  const Side side = contour_of(part)->sides[part.index];
  double share = 0.5;
  const auto distance = [&](double along) {
    return norm(difference(side.at(along), under(event->position())));
  };
  for (int step = 1; step < 50; ++step) {
    if (distance(step / 50.0) < distance(share)) share = step / 50.0;
  }
  model_.edit("split " + QString::number(side.length()), [&](CaseDocument& document) {
    sketching::split_side(document, part.table(), part.index, side, share);
  });
  pick({Kind::corner, part.contour, part.index + 1});
}

void SketchCanvas::wheelEvent(QWheelEvent* event) {
  const Point before = under(event->position());
  camera_.zoom = std::clamp(camera_.zoom * std::pow(1.2, event->angleDelta().y() / 120.0), 0.1, 5000.0);
  camera_.shift = add_scaled(camera_.shift, 1, difference(before, under(event->position())));
  update();
}

void SketchCanvas::keyPressEvent(QKeyEvent* event) {
  event->matches(QKeySequence::Delete) || event->key() == Qt::Key_Backspace ? remove_picked()
                                                                            : event->ignore();
}

void SketchCanvas::remove_picked() {
  const SketchPart part = picked_;
  if (part.kind == Kind::none || part.kind == Kind::side) return;
  pick({});
  model_.edit("remove " + QString::number(model_.document().text().size()), [&](CaseDocument& document) {
    part.kind == Kind::corner ? sketching::remove_corner(document, part.table(), part.index)
                              : sketching::remove_hole(document, part.table());
  });
}

}  // namespace brezza

#include "gui/views/field_view.hpp"

#include <QApplication>
#include <QMouseEvent>
#include <QPainter>
#include <algorithm>

#include "gui/base/recording.hpp"
#include "gui/base/text.hpp"
#include "gui/views/vtk_canvas.hpp"
#include "solver/geometry/sketch_faults.hpp"

namespace brezza {

FieldView::FieldView(QWidget* parent)
    : QWidget(parent), canvas_(make_vtk_canvas(this)), overlay_(new QWidget(this)) {
  if (canvas_ != nullptr) canvas_->widget()->setAttribute(Qt::WA_TransparentForMouseEvents);
  overlay_->setAttribute(Qt::WA_TransparentForMouseEvents);
  overlay_->installEventFilter(this);
  setMouseTracking(true);
  setBackgroundRole(QPalette::Base);
  setAutoFillBackground(true);
  setMinimumSize(170, 130);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
  click_.setSingleShot(true);
  click_.callOnTimeout(this, [this] {
    if (scene_ && scene_->value_at(under(press_))) emit point_clicked(under(press_));
  });
}

void FieldView::set_scene(std::shared_ptr<const Scene> scene, const QString& caption) {
  scene_ = std::move(scene);
  caption_ = caption;
  label_width_ = 0;
  for (const Tick& tick :
       scene_ ? linear_ticks(scene_->domain.lower[1], scene_->domain.upper[1], 5) : std::vector<Tick>())
    label_width_ = std::max(label_width_, fontMetrics().horizontalAdvance(tick.label) + 6);
  if (canvas_ != nullptr) canvas_->set_scene(scene_);
  arrange();
}

void FieldView::set_case(const Case& settings) {
  boundaries_ = boundary_outlines(settings);
  probes_ = settings.output.probes;
  in_si_ = !with_unit({}, "m", settings).isEmpty();
  is_steady_ = settings.time.steady;
}

void FieldView::mark_probe(const ProbeSettings& probe) {
  probes_.push_back(probe);
  overlay_->update();
}

void FieldView::set_camera(const Camera& camera) {
  camera_ = camera;
  arrange();
}

void FieldView::set_line(const std::optional<Segment>& line) {
  line_ = line;
  overlay_->update();
}

void FieldView::set_drawing(bool drawing) {
  drawing_ = drawing;
  setCursor(drawing ? Qt::CrossCursor : Qt::ArrowCursor);
}

QRect FieldView::canvas_area() const {
  const int line = fontMetrics().height();
  const QRect area =
      rect().adjusted(std::max(3 * line, label_width_), 2 * line + 12, -5 * line - 4, -line - 12);
  return {area.topLeft(), area.size().expandedTo({20, 20})};
}

Projection FieldView::projection() const {
  return scene_->project(camera_, canvas_area().width(), canvas_area().height());
}

QPointF FieldView::to_widget(const Point& point) const {
  const auto [x, y] = projection().to_pixel(point);
  return canvas_area().topLeft() + QPointF(x, y);
}

Point FieldView::under(const QPointF& pixel) const {
  const QPointF inside = pixel - canvas_area().topLeft();
  return projection().on_plane(inside.x(), inside.y(), scene_->plane_axis(), scene_->plane_position());
}

void FieldView::arrange() {
  overlay_->setGeometry(rect());
  overlay_->update();
  if (canvas_ == nullptr) return;
  canvas_->widget()->setGeometry(canvas_area());
  if (scene_) canvas_->set_projection(projection());
}

bool FieldView::eventFilter(QObject*, QEvent* event) {
  if (event->type() != QEvent::Paint) return false;
  QPainter painter(overlay_);
  annotate(painter);
  return true;
}

void FieldView::resizeEvent(QResizeEvent*) {
  arrange();
}

const BoundaryOutline* FieldView::boundary_at(const QPointF& pixel) const {
  for (const auto& [box, index] : tags_) {
    if (box.contains(pixel) && index < boundaries_.size()) return &boundaries_[index];
  }
  if (scene_->dimension() != 2) return nullptr;
  const Projection view = projection();
  const QPointF inside = pixel - canvas_area().topLeft();
  const Point pointer{inside.x(), inside.y(), 0};
  const auto on_screen = [&](const Point& point) {
    return Point{view.to_pixel(point)[0], view.to_pixel(point)[1], 0};
  };
  const BoundaryOutline* nearest = nullptr;
  double least = 7;
  for (const BoundaryOutline& boundary : boundaries_) {
    for (const auto& [from, to] : boundary.segments) {
      const double distance =
          norm(difference(pointer, nearest_on_line(pointer, on_screen(from), on_screen(to))));
      if (distance < least) nearest = &boundary;
      least = std::min(least, distance);
    }
  }
  return nearest;
}

void FieldView::mousePressEvent(QMouseEvent* event) {
  click_.stop();
  press_ = pointer_ = event->position();
}

void FieldView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF move = event->position() - std::exchange(pointer_, event->position());
  if (!scene_) return;
  if (event->buttons() == Qt::NoButton) {
    if (!drawing_) setCursor(boundary_at(pointer_) != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor);
    const Point point = under(pointer_);
    const std::optional<double> value =
        canvas_area().contains(pointer_.toPoint()) ? scene_->value_at(point) : std::nullopt;
    if (!value) return emit pointed({});
    QStringList place;
    for (int axis = 0; axis < scene_->dimension(); ++axis) place << format_number(point[axis]);
    // Enough digits to show the variation, which may be a tiny part of the value.
    const double ratio = std::abs(*value) / (scene_->range[1] - scene_->range[0]);
    const int digits = std::clamp(4 + static_cast<int>(std::log10(ratio + 1)), 5, 16);
    emit pointed(QString("%1 = %2 at (%3)")
                     .arg(to_qt(scene_->field.label), format_number(*value, digits), place.join(", ")));
  } else if (drawing_) {
    // A line that is almost level or upright is made so.
    const QPointF span = pointer_ - press_;
    const Point end = under({std::abs(span.x()) < 5 ? press_.x() : pointer_.x(),
                             std::abs(span.y()) < 5 ? press_.y() : pointer_.y()});
    if (std::isfinite(dot(end, end))) set_line(Segment{under(press_), end});
  } else {
    Camera camera = camera_;
    const Projection view = projection();
    if (scene_->dimension() == 3 && event->buttons() == Qt::LeftButton &&
        event->modifiers() == Qt::NoModifier) {
      camera.azimuth -= 0.008 * move.x();
      camera.elevation = std::clamp(camera.elevation + 0.008 * move.y(), -M_PI / 2, M_PI / 2);
    } else {
      camera.shift = add_scaled(add_scaled(camera.shift, -move.x() / view.scale, view.right),
                                move.y() / view.scale / view.stretch, view.up);
    }
    emit camera_moved(camera);
  }
}

void FieldView::mouseReleaseEvent(QMouseEvent* event) {
  const bool has_moved = (event->position() - press_).manhattanLength() > 4;
  if (drawing_ && line_ && has_moved) return emit line_drawn(Segment(*line_));
  if (drawing_ || has_moved || !scene_ || event->button() != Qt::LeftButton) return;
  if (const BoundaryOutline* boundary = boundary_at(press_))
    return emit boundary_clicked(to_qt(boundary->name));
  if (canvas_area().contains(press_.toPoint())) click_.start(QApplication::doubleClickInterval());
}

void FieldView::mouseDoubleClickEvent(QMouseEvent*) {
  click_.stop();
  press_ = {-100, -100};
  emit camera_moved({});
}

void FieldView::wheelEvent(QWheelEvent* event) {
  if (!scene_ || (scene_->dimension() == 2 && !picture_area().contains(event->position()))) return;
  Camera camera = camera_;
  camera.zoom = std::clamp(camera.zoom * std::pow(1.2, event->angleDelta().y() / 120.0), 0.25, 2000.0);
  // The point under the pointer stays where it is.
  const Projection view = projection();
  const QPointF offset =
      (event->position() - QRectF(canvas_area()).center()) * (1 - camera_.zoom / camera.zoom) / view.scale;
  camera.shift =
      add_scaled(add_scaled(camera.shift, offset.x(), view.right), -offset.y() / view.stretch, view.up);
  emit camera_moved(camera);
}

void FieldView::leaveEvent(QEvent*) {
  emit pointed({});
}

}  // namespace brezza

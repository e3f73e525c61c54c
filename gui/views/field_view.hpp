#pragma once

#include <QTimer>
#include <QWidget>

#include "gui/scene/boundary_outlines.hpp"
#include "gui/scene/scene.hpp"

namespace brezza {

class Canvas;

using Segment = std::array<Point, 2>;

/// One scene with its axes, legend and labels. Dragging moves it, or turns it in 3D, and the wheel zooms.
class FieldView : public QWidget {
  Q_OBJECT

 public:
  explicit FieldView(QWidget* parent);

  void set_scene(std::shared_ptr<const Scene> scene, const QString& caption);
  void set_case(const Case& settings);
  void mark_probe(const ProbeSettings& probe);
  void set_camera(const Camera& camera);
  /// The line of the profile chart.
  void set_line(const std::optional<Segment>& line);
  /// While this is on, dragging draws a line.
  void set_drawing(bool drawing);

  const std::shared_ptr<const Scene>& scene() const { return scene_; }
  QRect canvas_area() const;
  /// There must be a scene.
  QPointF to_widget(const Point& point) const;

 signals:
  void camera_moved(const brezza::Camera& camera);
  void line_drawn(const brezza::Segment& line);
  void boundary_clicked(const QString& name);
  void point_clicked(const brezza::Point& point);
  /// The position and value under the pointer, or nothing.
  void pointed(const QString& text);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  Projection projection() const;
  Point under(const QPointF& pixel) const;
  /// The one whose line or label is at this pixel, or null.
  const BoundaryOutline* boundary_at(const QPointF& pixel) const;
  void arrange();

  // In field_annotations.cpp.
  void annotate(QPainter& painter) const;
  QRectF picture_area() const;
  void draw_axes(QPainter& painter, const QRectF& picture) const;
  void draw_legend(QPainter& painter, const QRectF& picture) const;
  void draw_boundaries(QPainter& painter, const QRectF& picture) const;
  void draw_markers(QPainter& painter) const;

  Canvas* canvas_;
  QWidget* overlay_;
  std::shared_ptr<const Scene> scene_;
  QString caption_;
  std::vector<BoundaryOutline> boundaries_;
  std::vector<ProbeSettings> probes_;
  Camera camera_;
  std::optional<Segment> line_;
  mutable std::vector<std::pair<QRectF, std::size_t>> tags_;  ///< where each boundary's label was drawn
  QTimer click_;         ///< runs until a click is known to be a single one
  int label_width_ = 0;  ///< of the y axis
  bool in_si_ = false;
  bool is_steady_ = false;
  bool drawing_ = false;
  QPointF press_;
  QPointF pointer_;
};

}  // namespace brezza

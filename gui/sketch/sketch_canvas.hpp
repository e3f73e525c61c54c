#pragma once

#include <QWidget>

#include "gui/editor/sketch_editing.hpp"
#include "gui/scene/camera.hpp"

namespace brezza {

class CaseModel;

/// Something of a sketch that can be picked and dragged.
struct SketchPart {
  enum class Kind { none, corner, side, hole, rim };  ///< the rim sets a circle's radius, or a section's tail

  Kind kind = Kind::none;
  int contour = 0;  ///< 0 is the outline
  int index = 0;

  std::string table() const {
    return contour == 0 ? "geometry" : "geometry.hole[" + std::to_string(contour - 1) + "]";
  }
  bool operator==(const SketchPart&) const = default;
};

/// Draws the case's geometry with its mesh and its fault, and lets the user drag it into shape.
class SketchCanvas : public QWidget {
  Q_OBJECT

 public:
  explicit SketchCanvas(CaseModel& model);

  /// The next click drops this.
  void set_tool(std::optional<sketching::Shape> shape);
  /// Goes between the whole outline and the small bodies in it.
  void toggle_fit();
  void remove_picked();
  const SketchPart& picked() const { return picked_; }
  /// Null if the sketch has no such contour.
  const Contour* contour_of(const SketchPart& part) const;
  QPointF to_widget(const Point& point) const;

 signals:
  void picked_changed();
  void dropped();

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;

 private:
  struct Handle {
    SketchPart part;
    Point place;
  };

  void fit();
  void follow_model();
  void pick(const SketchPart& part);
  Projection projection() const;
  Point under(const QPointF& pixel) const;
  /// The round length that a few pixels stand for.
  double grain() const;
  double snapped(double value) const;
  Point snapped(const Point& point) const;
  bool is_polygon(int contour) const;
  std::vector<Handle> handles() const;
  SketchPart part_at(const QPointF& pixel) const;
  /// Changes the case as it was when the drag began.
  void drag(CaseDocument& document, const Contour& contour, const Point& place) const;

  // In sketch_painting.cpp.
  QPolygonF outline_of(const std::vector<Point>& points) const;
  void draw_axes(QPainter& painter) const;
  void draw_mesh(QPainter& painter) const;
  void draw_sides(QPainter& painter, const Sketch& sketch) const;
  void draw_handles(QPainter& painter) const;

  CaseModel& model_;
  BoundingBox frame_;
  Camera camera_;
  SketchPart picked_;
  std::optional<sketching::Shape> tool_;
  QPointF press_;
  QPointF pointer_;
  bool has_moved_ = false;
  std::optional<std::pair<CaseDocument, Contour>> before_drag_;
};

}  // namespace brezza

#pragma once

#include <cmath>

#include "solver/base/vectors.hpp"

namespace brezza {

struct BoundingBox {
  Point lower{HUGE_VAL, HUGE_VAL, HUGE_VAL};
  Point upper{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void include(const Point& point);
  bool overlaps(const BoundingBox& other) const;
  Point extent() const { return add_scaled(upper, -1, lower); }
  Point centre() const { return add_scaled(lower, 0.5, extent()); }
  double diagonal() const { return std::sqrt(dot(extent(), extent())); }
};

/// A parallel projection onto pixels, whose y grows downwards.
struct Projection {
  Point centre{};
  Point right{1, 0, 0};
  Point up{0, 1, 0};
  double scale = 1;  ///< pixels a unit of length
  double width = 1;
  double height = 1;
  double stretch = 1;  ///< of the upward direction, in 2D

  Point towards_viewer() const { return cross(right, up); }
  std::array<double, 2> to_pixel(const Point& point) const;
  /// The point under a pixel whose coordinate `axis` is `position`. Not finite if that plane is seen edge on.
  Point on_plane(double x, double y, int axis, double position) const;
};

/// Where the user looks, whatever the size of the view. The default shows the whole domain.
struct Camera {
  Point shift{};  ///< from the domain's centre
  double zoom = 1;
  double azimuth = 0.55;  ///< radians about the upward axis, in 3D
  double elevation = 0.4;

  /// A 3D domain stands on `up_axis`, and a 2D one that `is_stretched` fills the view.
  Projection project(const BoundingBox& domain, int dimension, double width, double height, int up_axis = 2,
                     bool is_stretched = false) const;
  bool operator==(const Camera&) const = default;
};

/// Looks at the bodies in a plane domain, if they would be specks in the whole of it.
Camera close_up(const BoundingBox& domain, const BoundingBox& bodies);

}  // namespace brezza

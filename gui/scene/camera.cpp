#include "gui/scene/camera.hpp"

#include <algorithm>

namespace brezza {

void BoundingBox::include(const Point& point) {
  for (int axis = 0; axis < 3; ++axis) {
    lower[axis] = std::min(lower[axis], point[axis]);
    upper[axis] = std::max(upper[axis], point[axis]);
  }
}

bool BoundingBox::overlaps(const BoundingBox& other) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (lower[axis] > other.upper[axis] || upper[axis] < other.lower[axis]) return false;
  }
  return true;
}

std::array<double, 2> Projection::to_pixel(const Point& point) const {
  const Point offset = add_scaled(point, -1, centre);
  return {width / 2 + scale * dot(offset, right), height / 2 - scale * stretch * dot(offset, up)};
}

Point Projection::on_plane(double x, double y, int axis, double position) const {
  const Point start = add_scaled(add_scaled(centre, (x - width / 2) / scale, right),
                                 (height / 2 - y) / (scale * stretch), up);
  const Point ray = towards_viewer();
  return add_scaled(start, (position - start[axis]) / ray[axis], ray);
}

Projection Camera::project(const BoundingBox& domain, int dimension, double width, double height, int up_axis,
                           bool is_stretched) const {
  Projection projection{.centre = add_scaled(domain.centre(), 1, shift), .width = width, .height = height};
  if (dimension == 3) {
    projection.right = {std::cos(azimuth), std::sin(azimuth), 0};
    projection.up = {-std::sin(azimuth) * std::sin(elevation), std::cos(azimuth) * std::sin(elevation),
                     std::cos(elevation)};
    for (Point* way : {&projection.right, &projection.up}) {
      const auto [x, y, z] = *way;
      *way = up_axis == 2 ? *way : up_axis == 1 ? Point{x, z, -y} : Point{z, x, y};
    }
    projection.scale = zoom * std::min(width, height) / domain.diagonal();
  } else if (is_stretched) {
    projection.scale = zoom * width / domain.extent()[0];
    projection.stretch = zoom * std::min(height, 0.6 * width) / domain.extent()[1] / projection.scale;
  } else {
    projection.scale = zoom * std::min(width / domain.extent()[0], height / domain.extent()[1]);
  }
  return projection;
}

Camera close_up(const BoundingBox& domain, const BoundingBox& bodies) {
  constexpr double sizes_in_view = 6;
  const double zoom = std::min(domain.extent()[0], domain.extent()[1]) / (sizes_in_view * bodies.diagonal());
  return zoom > 2 ? Camera{difference(bodies.centre(), domain.centre()), zoom} : Camera{};
}

}  // namespace brezza

#pragma once

#include <string>
#include <vector>

#include "solver/base/point.hpp"

namespace brezza {

/// A straight line or an arc of a circle.
struct Side {
  Point from{};
  Point to{};
  double turn = 0;  ///< the angle by which it bends to the left on its way
  std::string name{};

  double length() const;
  /// The point after this share of its length.
  Point at(double share) const;
  /// The unit vector along it there.
  Point direction(double share) const;
  /// Of an arc.
  Point centre() const;
  Side part(double first, double last) const { return {at(first), at(last), turn * (last - first), name}; }
};

/// A closed curve.
struct Contour {
  std::vector<Side> sides;
  double size = 0;    ///< of the cells beside it
  double length = 0;  ///< a diameter, a chord, or else the greater of its width and height
  std::string key{};  ///< of the case, for messages

  /// Positive if it runs anticlockwise.
  double area() const;
  double perimeter() const;
  /// Its corners, and points along its arcs that are at most this angle apart.
  std::vector<Point> polygon(double angle = 0.05) const;
  bool contains(const Point& point) const;
};

/// A plane domain: what lies within the outline and in none of the holes.
struct Sketch {
  Contour outline;
  std::vector<Contour> holes;
  int layers = 0;

  /// The outline, and then the holes.
  std::vector<const Contour*> contours() const;
  /// Each once, in the order of the sides.
  std::vector<std::string> names() const;
};

/// The lower and the upper corner of the box round some points.
std::array<Point, 2> bounds_of(const std::vector<Point>& points);

/// A bulge is the height of a side's middle above its chord, over half that chord, and positive outwards.
/// Bulges that are missing are 0. The sides have no names yet.
Contour polygon_contour(const std::vector<Point>& corners, const std::vector<double>& bulges = {});
Contour circle_contour(const Point& centre, double radius);
/// A four-digit section with its mid-chord at `centre`, and its nose to the left and raised by `angle`.
Contour naca_contour(const std::string& digits, const Point& centre, double chord, double angle);

}  // namespace brezza

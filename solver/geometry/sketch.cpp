#include "solver/geometry/sketch.hpp"

#include <algorithm>
#include <numbers>

#include "solver/base/vectors.hpp"

namespace brezza {
namespace {

using std::numbers::pi;

Point turned(const Point& vector, double angle) {
  return {std::cos(angle) * vector[0] - std::sin(angle) * vector[1],
          std::sin(angle) * vector[0] + std::cos(angle) * vector[1], 0};
}

/// The chords from the middle to the ends differ in direction by half of the arc's turn.
Side arc_through(const Point& from, const Point& middle, const Point& to) {
  const Point first = difference(middle, from);
  const Point second = difference(to, middle);
  return {from, to, 2 * std::atan2(cross(first, second)[2], dot(first, second))};
}

/// Abbott and von Doenhoff, Theory of Wing Sections, 6.4, with the last coefficient changed to close the
/// tail. `place` runs from the tail at 0, over the top to the nose at 1, and back to the tail at 2.
Point naca_point(const std::string& digits, double place) {
  const double camber = (digits[0] - '0') / 100.0;
  const double crest = std::max(1, digits[1] - '0') / 10.0;
  const double thickness = std::stoi(digits.substr(2)) / 100.0;
  const double x = (1 + std::cos(pi * place)) / 2;
  const double half =
      5 * thickness * (0.2969 * std::sqrt(x) - x * (0.1260 + x * (0.3516 - x * (0.2843 - 0.1036 * x))));
  const double factor = camber / std::pow(x < crest ? crest : 1 - crest, 2);
  const Point mean{x, camber - factor * std::pow(x - crest, 2), 0};
  return add_scaled(mean, place < 1 ? half : -half, turned({0, 1, 0}, std::atan(2 * factor * (crest - x))));
}

}  // namespace

double Side::length() const {
  return norm(difference(to, from)) * (turn == 0 ? 1 : turn / 2 / std::sin(turn / 2));
}

Point Side::at(double share) const {
  if (share == 1) return to;
  const double stretch = turn == 0 ? share : std::sin(share * turn / 2) / std::sin(turn / 2);
  return add_scaled(from, stretch, turned(difference(to, from), (share - 1) * turn / 2));
}

Point Side::direction(double share) const {
  const Point chord = difference(to, from);
  return add_scaled({}, 1 / norm(chord), turned(chord, (share - 0.5) * turn));
}

Point Side::centre() const {
  return add_scaled(from, length() / turn, turned(direction(0), pi / 2));
}

double Contour::area() const {
  double area = 0;
  for (const Side& side : sides) {
    area += cross(difference(side.from, sides[0].from), difference(side.to, sides[0].from))[2] / 2;
    if (side.turn != 0)
      area += std::pow(side.length() / side.turn, 2) * (side.turn - std::sin(side.turn)) / 2;
  }
  return area;
}

double Contour::perimeter() const {
  double sum = 0;
  for (const Side& side : sides) sum += side.length();
  return sum;
}

std::vector<Point> Contour::polygon(double angle) const {
  std::vector<Point> points;
  for (const Side& side : sides) {
    const int count = std::max(1, static_cast<int>(std::ceil(std::abs(side.turn) / angle)));
    for (int i = 0; i < count; ++i) points.push_back(side.at(1.0 * i / count));
  }
  return points;
}

bool Contour::contains(const Point& point) const {
  const std::vector<Point> points = polygon();
  bool is_inside = false;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Point& a = points[i];
    const Point& b = points[(i + 1) % points.size()];
    if ((a[1] > point[1]) != (b[1] > point[1]) &&
        point[0] < a[0] + (point[1] - a[1]) * (b[0] - a[0]) / (b[1] - a[1]))
      is_inside = !is_inside;
  }
  return is_inside;
}

std::vector<const Contour*> Sketch::contours() const {
  std::vector<const Contour*> all{&outline};
  for (const Contour& hole : holes) all.push_back(&hole);
  return all;
}

std::vector<std::string> Sketch::names() const {
  std::vector<std::string> names;
  for (const Contour* contour : contours()) {
    for (const Side& side : contour->sides) {
      if (std::ranges::count(names, side.name) == 0) names.push_back(side.name);
    }
  }
  return names;
}

std::array<Point, 2> bounds_of(const std::vector<Point>& points) {
  std::array<Point, 2> bounds{};
  if (!points.empty()) bounds = {points[0], points[0]};
  for (const Point& point : points) {
    for (int k = 0; k < 3; ++k) {
      bounds[0][k] = std::min(bounds[0][k], point[k]);
      bounds[1][k] = std::max(bounds[1][k], point[k]);
    }
  }
  return bounds;
}

Contour polygon_contour(const std::vector<Point>& corners, const std::vector<double>& bulges) {
  Contour contour;
  for (std::size_t i = 0; i < corners.size(); ++i)
    contour.sides.push_back({corners[i], corners[(i + 1) % corners.size()]});
  const double sense = contour.area() < 0 ? -1 : 1;
  for (std::size_t i = 0; i < std::min(bulges.size(), corners.size()); ++i)
    contour.sides[i].turn = sense * 4 * std::atan(bulges[i]);
  const auto [lower, upper] = bounds_of(contour.polygon());
  contour.length = std::max(upper[0] - lower[0], upper[1] - lower[1]);
  return contour;
}

Contour circle_contour(const Point& centre, double radius) {
  Contour contour{{}, 0, 2 * radius};
  const std::array<Point, 4> ways{{{1, 0, 0}, {0, 1, 0}, {-1, 0, 0}, {0, -1, 0}}};
  for (int i = 0; i < 4; ++i)
    contour.sides.push_back(
        {add_scaled(centre, radius, ways[i]), add_scaled(centre, radius, ways[(i + 1) % 4]), pi / 2});
  return contour;
}

Contour naca_contour(const std::string& digits, const Point& centre, double chord, double angle) {
  // The arcs are shortest at the nose. At the tail, where the section is nearly straight, they need not be.
  constexpr int arcs = 14;
  const auto place_of = [](int index) {
    const double share = std::abs(index - arcs) / (1.0 * arcs);
    return 1 + (index < arcs ? -1 : 1) * share * (0.6 + 0.4 * share);
  };
  const auto placed = [&](double place) {
    const Point point = place > 0 && place < 2 ? naca_point(digits, place) : Point{1, 0, 0};
    return add_scaled(centre, chord, turned(difference(point, {0.5, 0, 0}), -angle));
  };
  Contour contour{{}, 0, chord};
  for (int i = 0; i < 2 * arcs; ++i) {
    const double first = place_of(i);
    const double last = place_of(i + 1);
    contour.sides.push_back(arc_through(placed(first), placed((first + last) / 2), placed(last)));
  }
  return contour;
}

}  // namespace brezza

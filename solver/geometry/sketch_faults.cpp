#include "solver/geometry/sketch_faults.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/base/vectors.hpp"

namespace brezza {
namespace {

/// Of a contour's length. Anything finer would take more cells than the rest of the domain.
constexpr double least_gap = 2e-4;
/// About one degree.
constexpr double least_angle = 0.017;

using Polygon = std::vector<Point>;
using Line = std::array<Point, 2>;

std::optional<Point> meeting(const Line& one, const Line& other, double gap) {
  const Point along = difference(one[1], one[0]);
  const Point across = difference(other[1], other[0]);
  const Point offset = difference(other[0], one[0]);
  const double area = cross(along, across)[2];
  if (std::abs(area) > 1e-9 * norm(along) * norm(across)) {
    const double first = cross(offset, across)[2] / area;
    const double second = cross(offset, along)[2] / area;
    if (std::min(first, second) >= 0 && std::max(first, second) <= 1) return add_scaled(one[0], first, along);
  }
  for (const auto& [ends, line] : {std::pair{one, other}, {other, one}}) {
    for (const Point& end : ends) {
      if (norm(difference(end, nearest_on_line(end, line[0], line[1]))) < gap) return end;
    }
  }
  return {};
}

Line line_of(const Polygon& polygon, std::size_t index) {
  return {polygon[index], polygon[(index + 1) % polygon.size()]};
}

std::optional<Point> meeting(const Polygon& one, const Polygon& other, double gap) {
  const auto [lower, upper] = bounds_of(other);
  for (std::size_t i = 0; i < one.size(); ++i) {
    const Line line = line_of(one, i);
    const auto is_clear = [&, &lower = lower, &upper = upper](int k) {
      return std::max(line[0][k], line[1][k]) < lower[k] - gap ||
             std::min(line[0][k], line[1][k]) > upper[k] + gap;
    };
    for (std::size_t j = 0; j < other.size() && !is_clear(0) && !is_clear(1); ++j) {
      if (const auto place = meeting(line, line_of(other, j), gap)) return place;
    }
  }
  return {};
}

std::optional<Point> crossing(const Polygon& polygon, double gap) {
  for (std::size_t i = 0; i < polygon.size(); ++i) {
    for (std::size_t j = i + 2; j < polygon.size() - (i == 0 ? 1 : 0); ++j) {
      if (const auto place = meeting(line_of(polygon, i), line_of(polygon, j), gap)) return place;
    }
  }
  return {};
}

SketchFault fault_at(const Contour& contour, const Point& place, const std::string& what,
                     const std::string& cure) {
  return {contour.key, what + " at " + point_text(place, 2) + ": " + cure, place};
}

std::optional<SketchFault> own_fault(const Contour& contour, const Polygon& polygon) {
  const double least = 1e-6 * contour.length;
  for (const Side& side : contour.sides) {
    if (side.length() <= std::max(least, 1e-9 * norm(side.from)))
      return fault_at(contour, side.from, "two corners lie together", "give each corner once");
  }
  if (const auto place = crossing(polygon, least / 100))
    return fault_at(contour, *place, "the outline crosses itself",
                    "list the corners in their order round it");
  for (std::size_t i = 0; i < contour.sides.size(); ++i) {
    const Side& next = contour.sides[(i + 1) % contour.sides.size()];
    if (dot(contour.sides[i].direction(1), next.direction(0)) < -std::cos(least_angle))
      return fault_at(contour, next.from, "the outline doubles back", "open that corner to a degree or more");
  }
  return {};
}

}  // namespace

Point nearest_on_line(const Point& point, const Point& from, const Point& to) {
  const Point along = difference(to, from);
  const double square = dot(along, along);
  return add_scaled(from, square > 0 ? std::clamp(dot(difference(point, from), along) / square, 0.0, 1.0) : 0,
                    along);
}

std::optional<SketchFault> find_fault(const Sketch& sketch) {
  const Polygon outline = sketch.outline.polygon();
  if (auto fault = own_fault(sketch.outline, outline)) return fault;
  std::vector<Polygon> earlier;
  for (const Contour& hole : sketch.holes) {
    const Polygon polygon = hole.polygon();
    const auto [lower, upper] = bounds_of(polygon);
    const Point middle = add_scaled(lower, 0.5, difference(upper, lower));
    const double gap = 5 * least_gap * hole.length;
    if (hole.length < least_gap / 10 * sketch.outline.length)
      return fault_at(hole, middle, "the hole is too small to mesh", "enlarge it, or shrink the outline");
    if (auto fault = own_fault(hole, polygon)) return fault;
    if (const auto place = meeting(outline, polygon, gap))
      return fault_at(hole, *place, "the hole meets the outline",
                      "move it inside, or draw it as part of that");
    if (!sketch.outline.contains(polygon[0]))
      return fault_at(hole, middle, "the hole lies outside the outline", "move it inside");
    for (std::size_t i = 0; i < earlier.size(); ++i) {
      const Contour& other = sketch.holes[i];
      if (const auto place = meeting(earlier[i], polygon, gap))
        return fault_at(hole, *place, "the hole meets " + other.key, "move them apart");
      if (other.contains(polygon[0]) || hole.contains(earlier[i][0]))
        return fault_at(hole, middle, "one hole lies within another", "move it, or remove " + other.key);
    }
    earlier.push_back(polygon);
  }
  return {};
}

}  // namespace brezza

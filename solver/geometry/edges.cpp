#include "solver/geometry/edges.hpp"

#include <algorithm>
#include <tuple>

#include "solver/base/vectors.hpp"
#include "solver/geometry/sketch_faults.hpp"

namespace brezza {
namespace {

constexpr double most_turn = 0.8;  ///< so that a circle has eight edges
constexpr double growth = 0.9;     ///< of an edge's length, with its distance from a shorter one
constexpr double most_aspect = 3;  ///< of the cells in a gap
constexpr int most_halvings = 12;
constexpr std::size_t most_edges = 4000;  ///< beyond which none is halved

EdgeLoop even_edges(const Contour& contour, bool is_hole, double length) {
  EdgeLoop loop;
  for (const Side& side : contour.sides) {
    const int count =
        static_cast<int>(std::ceil(std::max(side.length() / length - 0.2, std::abs(side.turn) / most_turn)));
    for (int i = 0; i < std::max(1, count); ++i)
      loop.edges.push_back(side.part(1.0 * i / std::max(1, count), (i + 1.0) / std::max(1, count)));
  }
  if ((contour.area() > 0) != is_hole) return loop;
  std::ranges::reverse(loop.edges);
  for (Side& edge : loop.edges) edge = {edge.to, edge.from, -edge.turn, edge.name};
  return loop;
}

/// What the search for neighbours needs of an edge.
struct Stretch {
  Point from, middle, to, along;
  double length;
};

struct Surroundings {
  double gap = HUGE_VAL;
  double allowed = HUGE_VAL;  ///< the length that shorter edges allow
};

Surroundings surroundings_of(const Stretch& edge, const std::vector<Stretch>& all) {
  Surroundings found;
  for (const Stretch& other : all) {
    if (&other == &edge) continue;
    found.allowed =
        std::min(found.allowed, other.length + growth * norm(difference(edge.middle, other.middle)));
    // Only an edge that faces this one narrows the fluid, and not one that it meets in a corner.
    if (dot(edge.along, other.along) > -0.5 || edge.from == other.to || edge.to == other.from) continue;
    for (const auto& [point, line, sign] : {std::tuple{edge.middle, &other, 1}, {other.middle, &edge, -1}}) {
      for (const Point& end : {line->from, line->to}) {
        const Point way = difference(nearest_on_line(point, line->middle, end), point);
        if (sign * cross(edge.along, way)[2] > 0.3 * norm(way)) found.gap = std::min(found.gap, norm(way));
      }
    }
  }
  return found;
}

/// Measures the gaps, and says whether it has halved any edge.
bool refine(std::vector<EdgeLoop>& loops, bool may_halve) {
  std::vector<Stretch> all;
  for (const EdgeLoop& loop : loops) {
    for (const Side& edge : loop.edges)
      all.push_back({edge.from, edge.at(0.5), edge.to, edge.direction(0.5), edge.length()});
  }
  auto stretch = all.begin();
  bool has_halved = false;
  for (EdgeLoop& loop : loops) {
    EdgeLoop finer;
    for (const Side& edge : loop.edges) {
      const auto [gap, allowed] = surroundings_of(*stretch++, all);
      // An arc stands out from its chord by length * turn / 8, which must leave room for a cell.
      const bool halves = may_halve && all.size() < most_edges &&
                          (edge.length() > std::min(1.1 * allowed, most_aspect * gap) ||
                           edge.length() * std::abs(edge.turn) > gap);
      finer.edges.push_back(halves ? edge.part(0, 0.5) : edge);
      if (halves) finer.edges.push_back(edge.part(0.5, 1));
      finer.gaps.resize(finer.edges.size(), gap);
      has_halved = has_halved || halves;
    }
    loop = std::move(finer);
  }
  return has_halved;
}

}  // namespace

std::vector<EdgeLoop> cut_into_edges(const Sketch& sketch, double coarseness) {
  std::vector<EdgeLoop> loops;
  for (const Contour* contour : sketch.contours())
    loops.push_back(even_edges(*contour, contour != &sketch.outline, coarseness * contour->size));
  for (int pass = 0; refine(loops, pass < most_halvings);) ++pass;
  return loops;
}

}  // namespace brezza

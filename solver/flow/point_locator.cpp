#include "solver/flow/point_locator.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/base/ranks.hpp"
#include "solver/flow/cell_basis.hpp"

namespace brezza {
namespace {

constexpr int branching = 8;
/// The nodes lie inside their cell: a strongly bent one reaches about three times as far from their middle.
constexpr double reach = 3.3;
constexpr double on_face = 1e-9;
constexpr double near_miss = 1e-2;

/// Solves x(reference) = point by Newton's method. Empty if the point is far from the cell.
std::optional<Point> invert(const CellGeometry& geometry, int cell, const Point& point) {
  const std::size_t first = static_cast<std::size_t>(cell) * geometry.nodes_per_cell();
  Point reference{};
  std::fill_n(reference.begin(), geometry.dimension, 0.5);
  for (int iteration = 0; iteration < 30; ++iteration) {
    const CellBasis basis(geometry, reference);
    std::array<Point, 3> tangents = unit_vectors;
    Point miss{};
    for (int axis = 0; axis < geometry.dimension; ++axis) {
      const double* nodes = &geometry.positions[axis][first];
      miss[axis] = (point[axis] - nodes[0]) - basis.offset(nodes);
      for (int k = 0; k < geometry.dimension; ++k) tangents[k][axis] = basis.derivative(nodes, k);
    }
    const std::array<Point, 3> inverse = adjugate(tangents);
    const double determinant = dot(inverse[0], tangents[0]);
    double wanted = 0;
    double moved = 0;
    for (int k = 0; k < geometry.dimension; ++k) {
      const double step = dot(inverse[k], miss) / determinant;
      if (!std::isfinite(step)) return std::nullopt;
      const double next = std::clamp(reference[k] + step, -2 * near_miss, 1 + 2 * near_miss);
      wanted = std::max(wanted, std::abs(step));
      moved = std::max(moved, std::abs(next - reference[k]));
      reference[k] = next;
    }
    if (wanted < on_face) return reference;
    if (moved < 1e-4 * wanted) break;
  }
  return std::nullopt;
}

}  // namespace

PointLocator::PointLocator(std::shared_ptr<const CellGeometry> geometry) : geometry_(std::move(geometry)) {
  const std::size_t nodes = geometry_->nodes_per_cell();
  std::vector<Box> cells(geometry_->cell_count());
  for (int axis = 0; axis < geometry_->dimension; ++axis) {
    const double* position = geometry_->positions[axis].data();
    for (Box& box : cells) {
      double least = position[0];
      double most = position[0];
      for (std::size_t node = 0; node < nodes; ++node, ++position) {
        least = std::min(least, *position);
        most = std::max(most, *position);
      }
      box.lower[axis] = (least + most - reach * (most - least)) / 2;
      box.upper[axis] = (least + most + reach * (most - least)) / 2;
    }
  }
  layers_.push_back(std::move(cells));
  // Cells follow a space-filling curve, so those near in number are near in space.
  while (layers_.back().size() > 1) {
    const std::vector<Box>& fine = layers_.back();
    std::vector<Box> coarse;
    for (std::size_t i = 0; i < fine.size(); ++i) {
      if (i % branching == 0) coarse.push_back(fine[i]);
      for (int axis = 0; axis < 3; ++axis) {
        coarse.back().lower[axis] = std::min(coarse.back().lower[axis], fine[i].lower[axis]);
        coarse.back().upper[axis] = std::max(coarse.back().upper[axis], fine[i].upper[axis]);
      }
    }
    layers_.push_back(std::move(coarse));
  }
}

void PointLocator::collect(int layer, int index, const Point& point, std::vector<int>& cells) const {
  if (index >= std::ssize(layers_[layer])) return;
  const Box& box = layers_[layer][index];
  for (int axis = 0; axis < geometry_->dimension; ++axis) {
    if (!(point[axis] >= box.lower[axis] && point[axis] <= box.upper[axis])) return;
  }
  if (layer == 0) {
    cells.push_back(index);
    return;
  }
  for (int child = 0; child < branching; ++child) collect(layer - 1, index * branching + child, point, cells);
}

struct PointLocator::Match {
  double excess = near_miss;  ///< by which the point lies outside the cell
  double distance = 0;        ///< of the cell from the mesh's middle
  int rank = -1;              ///< none has been found
  CellPoint where;

  /// Keeps the better one.
  void operator+=(const Match& other) {
    if (other.excess < excess || (other.excess == excess && other.distance < distance * (1 - on_face)))
      *this = other;
  }
};

PointLocator::Match PointLocator::match(const Point& point, const Box& whole) const {
  std::vector<int> candidates;
  collect(static_cast<int>(layers_.size()) - 1, 0, point, candidates);
  Match best;
  for (const int cell : candidates) {
    std::optional<Point> reference = invert(*geometry_, cell, point);
    if (!reference) continue;
    double excess = -1;
    for (int k = 0; k < geometry_->dimension; ++k) {
      excess = std::max(excess, std::abs((*reference)[k] - 0.5) - 0.5);
      (*reference)[k] = std::clamp((*reference)[k], 0.0, 1.0);
    }
    if (excess < -on_face) return {0, 0, ranks::index(), {cell, *reference}};
    const Box& box = layers_[0][cell];
    Point way;
    for (int k = 0; k < 3; ++k) way[k] = box.lower[k] + box.upper[k] - whole.lower[k] - whole.upper[k];
    best += {std::max(excess, on_face), dot(way, way), ranks::index(), {cell, *reference}};
  }
  return best;
}

std::optional<CellPoint> PointLocator::locate(const Point& point) const {
  const Match best = match(point, layers_.back().front());
  return best.rank < 0 ? std::nullopt : std::optional(best.where);
}

std::vector<PointLocator::Claim> PointLocator::claim(const std::vector<Point>& points) const {
  Box whole = layers_.back().front();
  for (int k = 0; k < 3; ++k) {
    whole.lower[k] = ranks::least(whole.lower[k]);
    whole.upper[k] = ranks::most(whole.upper[k]);
  }
  std::vector<Match> matches(points.size());
  std::ranges::transform(points, matches.begin(), [&](const Point& point) { return match(point, whole); });
  ranks::add_each(matches);
  std::vector<Claim> claims(points.size());
  std::ranges::transform(matches, claims.begin(), [](const Match& best) {
    return Claim{best.rank >= 0, best.rank == ranks::index() ? std::optional(best.where) : std::nullopt};
  });
  return claims;
}

}  // namespace brezza

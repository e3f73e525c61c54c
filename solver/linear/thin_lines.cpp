#include "solver/linear/thin_lines.hpp"

#include <optional>

namespace brezza {
namespace {

/// Up to this aspect ratio, the cells' own blocks smooth well enough.
constexpr double thin_aspect = 3;
/// Lines double the cost of a cycle, which pays only if some cell is as thin as this.
constexpr double paying_aspect = 6;

// The cell's greatest width, over that along `direction`.
double aspect(const Grid& grid, int cell, int direction) {
  const auto square_area = [&](int k) {
    double sum = 0;
    for (int i = 0; i < grid.dimension; ++i)
      sum += std::pow(grid.area_vector(cell / lanes, grid.nodes / 2, k, i)[cell % lanes], 2);
    return sum;
  };
  double least = square_area(0);
  for (int k = 1; k < grid.dimension; ++k) least = std::min(least, square_area(k));
  return std::sqrt(square_area(direction) / least);
}

}  // namespace

ThinLines::ThinLines(const Grid& grid) {
  const Topology& topology = grid.topology;
  std::vector<bool> waiting(topology.cells.size() * grid.dimension);
  double thinnest = 1;
  for (std::size_t index = 0; index < waiting.size(); ++index) {
    const double ratio =
        aspect(grid, static_cast<int>(index / grid.dimension), static_cast<int>(index % grid.dimension));
    waiting[index] = ratio > thin_aspect;
    thinnest = std::max(thinnest, ratio);
  }
  exist = ranks::any(thinnest >= paying_aspect);
  if (!exist) return;
  const auto place = [&](const Link& link) {
    return static_cast<std::size_t>(link.cell) * grid.dimension + link.entry / 2;
  };
  const auto after = [&](const Link& link) -> std::optional<Link> {
    const Neighbour& other = topology.neighbour(link.cell, link.entry ^ 1);
    if (other.kind != Neighbour::same || topology.is_ghost(other.index)) return {};
    return Link{other.index, other.face, other.orientation};
  };
  for (std::size_t index = 0; index < waiting.size(); ++index) {
    if (!waiting[index]) continue;
    // Walk back to one end, and then collect the cells on the way to the other.
    Link start{static_cast<int>(index / grid.dimension),
               static_cast<std::uint8_t>(2 * (index % grid.dimension) + 1), 0};
    for (auto next = after(start); next && waiting[place(*next)] && place(*next) != index;
         next = after(start))
      start = *next;
    start = {start.cell, static_cast<std::uint8_t>(start.entry ^ 1), 0};
    const std::size_t first = links.size();
    std::optional<Link> next = start;
    for (; next && waiting[place(*next)]; next = after(*next)) {
      waiting[place(*next)] = false;
      uses_direction[next->entry / 2] = true;
      links.push_back(*next);
    }
    lines.push_back({first, links.size(), next && next->cell == start.cell && next->entry == start.entry});
  }
}

}  // namespace brezza

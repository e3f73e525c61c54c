#include "solver/diagnostics/marking.hpp"

#include <algorithm>

#include "solver/diagnostics/derived_fields.hpp"

namespace brezza {
namespace {

// The value below which this fraction of the cells lies.
double quantile(std::vector<double> values, double fraction) {
  const auto rank = std::min(static_cast<std::ptrdiff_t>(fraction * static_cast<double>(values.size())),
                             std::ssize(values) - 1);
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

double largest_speed(const Snapshot& snapshot, const Grid& grid, std::size_t cell) {
  double largest = 0;
  for (std::size_t node = cell * grid.nodes; node < (cell + 1) * grid.nodes; ++node) {
    double sum = 0;  // the buffer spreads across faces, so it measures distance as this sum does
    for (int k = 0; k < grid.dimension; ++k) sum += std::abs(snapshot.velocity[k][node]);
    largest = std::max(largest, sum);
  }
  return largest;
}

// Raises `wanted` to `level` wherever some reach is left on entering a cell.
void spread(const Grid& grid, int level, std::vector<double>& reach, std::vector<int>& front,
            std::vector<int>& wanted) {
  for (std::size_t next = 0; next < front.size(); ++next) {
    const int cell = front[next];
    grid.topology.for_each_neighbour(cell, [&](int other) {
      wanted[other] = std::max(wanted[other], level);
      const double left =
          reach[cell] - grid.shape(other / lanes).diameter[other % lanes] / std::sqrt(grid.dimension);
      if (left <= reach[other]) return;
      reach[other] = left;
      front.push_back(other);
    });
  }
}

// Marks a cell, and the coarser neighbours that the 2:1 balance then refines too, listing them in `added`.
void refine_with_balance(const Topology& topology, int cell, std::vector<Mark>& marks,
                         std::vector<int>& added) {
  if (marks[cell] == Mark::refine) return;
  marks[cell] = Mark::refine;
  added.push_back(cell);
  topology.for_each_neighbour(cell, [&](int other) {
    if (topology.cells[other].level < topology.cells[cell].level)
      refine_with_balance(topology, other, marks, added);
  });
}

}  // namespace

Marking mark_cells(const AdaptSettings& settings, const Grid& grid, const Snapshot& snapshot, double horizon,
                   double wave_speed, long budget) {
  const Topology& topology = grid.topology;
  const int cells = topology.cell_count();
  const std::vector<double> indicator = cell_indicator(snapshot, settings.indicator);
  // The margins put a cell's mirror images, equal but for the solver's tolerance, on the same side of a
  // fraction.
  const double refine_above = settings.refine_above
                                  ? *settings.refine_above
                                  : 0.999 * quantile(indicator, 1 - settings.refine_fraction.value_or(0));
  const double coarsen_below =
      std::min(refine_above, settings.refine_above
                                 ? settings.coarsen_below.value_or(refine_above / 2)
                                 : 1.001 * quantile(indicator, settings.coarsen_fraction.value_or(0)));
  const int max_level = std::min(settings.max_level, deepest_level);
  std::vector<int> wanted(cells);
  for (int cell = 0; cell < cells; ++cell) {
    const int change = indicator[cell] > refine_above ? 1 : indicator[cell] <= coarsen_below ? -1 : 0;
    wanted[cell] = std::clamp(topology.cells[cell].level + change, 0, max_level);
  }
  for (int level = max_level; level > 0; --level) {
    std::vector<double> reach(cells);
    std::vector<int> front;
    for (int cell = 0; cell < cells; ++cell) {
      if (!(indicator[cell] > refine_above) || std::min(topology.cells[cell].level + 1, max_level) != level)
        continue;
      reach[cell] = horizon * (largest_speed(snapshot, grid, cell) + wave_speed);
      front.push_back(cell);
    }
    spread(grid, level, reach, front, wanted);
  }

  Marking marking{std::vector<Mark>(cells, Mark::keep)};
  std::vector<int> candidates;
  for (int cell = 0; cell < cells; ++cell) {
    if (wanted[cell] < topology.cells[cell].level) marking.marks[cell] = Mark::coarsen;
    if (wanted[cell] > topology.cells[cell].level) candidates.push_back(cell);
  }
  std::ranges::stable_sort(candidates, std::greater{}, [&](int cell) { return indicator[cell]; });
  const long gain = (1 << topology.dimension) - 1;
  std::vector<int> added;
  for (const int cell : candidates) {
    const std::size_t before = added.size();
    refine_with_balance(topology, cell, marking.marks, added);
    if (cells + gain * std::ssize(added) <= budget) continue;
    for (std::size_t undone = before; undone < added.size(); ++undone)
      marking.marks[added[undone]] = Mark::keep;
    marking.over_budget = true;
    break;
  }
  return marking;
}

}  // namespace brezza

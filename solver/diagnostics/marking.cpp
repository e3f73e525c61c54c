#include "solver/diagnostics/marking.hpp"

#include <algorithm>
#include <bit>

#include "solver/diagnostics/derived_fields.hpp"

namespace brezza {
namespace {

// The value that has so many of all ranks' values below it. They must not be negative.
double in_order(std::vector<double> values, long below) {
  if (!ranks::are_several()) {
    std::nth_element(values.begin(), values.begin() + below, values.end());
    return values[below];
  }
  // Such numbers have the order of their bits, which a bisection finds.
  std::ranges::sort(values);
  std::uint64_t bits = 0;
  for (int bit = 62; bit >= 0; --bit) {
    const auto trial = std::bit_cast<double>(bits | std::uint64_t{1} << bit);
    if (!std::isnan(trial) && ranks::total(std::ranges::lower_bound(values, trial) - values.begin()) <= below)
      bits = std::bit_cast<std::uint64_t>(trial);
  }
  return std::bit_cast<double>(bits);
}

// The value below which this fraction of the cells lies.
double quantile(const Grid& grid, const std::vector<double>& values, double fraction) {
  const long cells = grid.total_cells();
  return in_order(values, std::min(static_cast<long>(fraction * static_cast<double>(cells)), cells - 1));
}

/// Calls offer(from, to) for the own neighbours of each cell whose value is not negative, and of each whose
/// value an offer has raised, as its result says.
template <class Offer>
void flood(const Grid& grid, std::vector<double>& values, const Offer& offer) {
  const Topology& topology = grid.topology;
  std::vector<int> front;
  for (int cell = 0; cell < topology.cell_count(); ++cell) {
    if (values[cell] >= 0) front.push_back(cell);
  }
  while (ranks::any(!front.empty())) {
    for (std::size_t next = 0; next < front.size(); ++next) {
      const int cell = front[next];
      topology.for_each_neighbour(cell, [&](int other) {
        if (!topology.is_ghost(other) && offer(cell, other)) front.push_back(other);
      });
    }
    front.clear();
    grid.exchange.halo().share(values);
    for (const auto [cell, face] : grid.exchange.halo().faces().sent) {
      topology.for_each_across(cell, face, [&, own = cell](int other) {
        if (values[other] >= 0 && offer(other, own)) front.push_back(own);
      });
    }
  }
  values.resize(topology.cells.size());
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
void spread(const Grid& grid, int level, std::vector<double> reach, std::vector<int>& wanted) {
  flood(grid, reach, [&](int from, int to) {
    wanted[to] = std::max(wanted[to], level);
    const double left = reach[from] - grid.shape(to / lanes).diameter[to % lanes] / std::sqrt(grid.dimension);
    if (left <= std::max(reach[to], 0.0)) return false;
    reach[to] = left;
    return true;
  });
}

// `urgency` is negative for cells that need no refining. The 2:1 balance refines coarser neighbours too, so
// they take on a cell's urgency.
void refine_most_urgent(const Grid& grid, std::vector<double> urgency, long budget, Marking& marking) {
  flood(grid, urgency, [&](int from, int to) {
    if (grid.topology.leaf(to).level >= grid.topology.leaf(from).level || urgency[to] >= urgency[from])
      return false;
    urgency[to] = urgency[from];
    return true;
  });
  std::vector<double> urgent = urgency;
  std::erase_if(urgent, [](double value) { return value < 0; });
  const long allowed = std::max(0L, budget - grid.total_cells()) / ((1 << grid.dimension) - 1);
  const long surplus = ranks::total(std::ssize(urgent)) - allowed;
  marking.over_budget = surplus > 0;
  const double refused = marking.over_budget ? in_order(std::move(urgent), surplus - 1) : -1;
  for (std::size_t cell = 0; cell < urgency.size(); ++cell) {
    if (urgency[cell] > refused) marking.marks[cell] = Mark::refine;
  }
}

}  // namespace

Marking mark_cells(const AdaptSettings& settings, const Grid& grid, const Snapshot& snapshot, double horizon,
                   double wave_speed, long budget) {
  const Topology& topology = grid.topology;
  const int cells = topology.cell_count();
  const std::vector<double> indicator = cell_indicator(snapshot, settings.indicator);
  // The margins put a cell's mirror images, equal but for the solver's tolerance, on the same side of a
  // fraction.
  const double refine_above =
      settings.refine_above ? *settings.refine_above
                            : 0.999 * quantile(grid, indicator, 1 - settings.refine_fraction.value_or(0));
  const double coarsen_below =
      std::min(refine_above, settings.refine_above
                                 ? settings.coarsen_below.value_or(refine_above / 2)
                                 : 1.001 * quantile(grid, indicator, settings.coarsen_fraction.value_or(0)));
  const int max_level = std::min(settings.max_level, deepest_level);
  std::vector<int> wanted(cells);
  for (int cell = 0; cell < cells; ++cell) {
    const int change = indicator[cell] > refine_above ? 1 : indicator[cell] <= coarsen_below ? -1 : 0;
    wanted[cell] = std::clamp(topology.cells[cell].level + change, 0, max_level);
  }
  for (int level = max_level; level > 0; --level) {
    std::vector<double> reach(cells, -1);
    for (int cell = 0; cell < cells; ++cell) {
      if (!(indicator[cell] > refine_above) || std::min(topology.cells[cell].level + 1, max_level) != level)
        continue;
      reach[cell] = horizon * (largest_speed(snapshot, grid, cell) + wave_speed);
    }
    spread(grid, level, std::move(reach), wanted);
  }

  Marking marking{std::vector<Mark>(cells, Mark::keep)};
  std::vector<double> urgency(cells, -1);
  for (int cell = 0; cell < cells; ++cell) {
    if (wanted[cell] < topology.cells[cell].level) marking.marks[cell] = Mark::coarsen;
    if (wanted[cell] > topology.cells[cell].level) urgency[cell] = indicator[cell];
  }
  refine_most_urgent(grid, std::move(urgency), budget, marking);
  return marking;
}

}  // namespace brezza

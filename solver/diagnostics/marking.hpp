#pragma once

#include "solver/dg/grid.hpp"
#include "solver/flow/snapshot.hpp"
#include "solver/forest/forest.hpp"

namespace brezza {

struct Marking {
  std::vector<Mark> marks;
  bool over_budget = false;  ///< some cells were left unrefined to stay within the budget
};

/// Chooses the cells to refine and to coarsen. Around each cell that the indicator picks lies a buffer as
/// wide as the flow there, plus `wave_speed`, travels in `horizon`.
Marking mark_cells(const AdaptSettings& settings, const Grid& grid, const Snapshot& snapshot, double horizon,
                   double wave_speed, long budget);

}  // namespace brezza

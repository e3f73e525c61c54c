#pragma once

#include "solver/base/ranks.hpp"
#include "solver/base/saved_state.hpp"

// On several ranks, each one's saved state has all the small arrays, and a run of cells of the others.
namespace brezza {

/// How many values an array has for each cell, within each of its components. 0 if it is not about cells.
std::size_t values_per_cell(const std::string& name, int nodes_per_cell);

/// The state with the cells that `wanted` gives this rank.
SavedState redistributed(const SavedState& saved, int nodes_per_cell, const ranks::Offsets& wanted);

}  // namespace brezza

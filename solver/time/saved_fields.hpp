#pragma once

#include <optional>

#include "solver/base/saved_state.hpp"
#include "solver/dg/grid.hpp"

namespace brezza {

/// A field's values, component after component and cell after cell.
std::vector<double> field_values(const Grid& grid, const Field& field);

/// These throw InputError if the entry is missing, has another length, or is not finite.
const std::vector<double>& saved_values(const SavedState& saved, std::string_view name,
                                        std::optional<std::size_t> size);
void restore_field(const Grid& grid, const SavedState& saved, const std::string& name, Field& field);
void restore_numbers(const SavedState& saved, const std::string& name, const std::vector<double*>& entries);

void save_numbers(const std::vector<double*>& entries, const std::string& name, SavedState& saved);

}  // namespace brezza

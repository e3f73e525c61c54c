#include "solver/flow/saved_cells.hpp"

#include <algorithm>

#include "solver/base/route.hpp"

namespace brezza {

std::size_t values_per_cell(const std::string& name, int nodes_per_cell) {
  if (name == "levels") return 1;
  if (name.starts_with("multigrid.")) return 2;
  const bool is_field = name == "state" || name == "pressure" || name == "averages" ||
                        (name.starts_with("scalar.") ? std::ranges::count(name, '.') == 1
                                                     : name.find(".increment.") != std::string::npos);
  return is_field ? nodes_per_cell : 0;
}

SavedState redistributed(const SavedState& saved, int nodes_per_cell, const ranks::Offsets& wanted) {
  const std::size_t cells = saved.at("levels").size();
  const Route route = Route::between(ranks::offsets(static_cast<long>(cells)), wanted);
  SavedState result;
  for (const auto& [name, values] : saved) {
    const std::size_t width = values_per_cell(name, nodes_per_cell);
    std::vector<double>& moved = result[name];
    if (width == 0) moved = values;
    for (std::size_t first = 0; width > 0 && first + cells * width <= values.size(); first += cells * width) {
      const std::vector<double> component = route.send(&values[first], width);
      moved.insert(moved.end(), component.begin(), component.end());
    }
  }
  return result;
}

}  // namespace brezza

#include "solver/time/saved_fields.hpp"

#include <algorithm>

namespace brezza {
namespace {

int components_of(const Grid& grid, const Field& field) {
  return static_cast<int>(field.size() / (grid.batches * grid.nodes));
}

}  // namespace

std::vector<double> field_values(const Grid& grid, const Field& field) {
  const int components = components_of(grid, field);
  std::vector<double> values(components * grid.node_count());
  for (int component = 0; component < components; ++component) {
    grid.read(field.data(), components, component, std::span(values).subspan(component * grid.node_count()));
  }
  return values;
}

const std::vector<double>& saved_values(const SavedState& saved, std::string_view name,
                                        std::optional<std::size_t> size) {
  const auto found = saved.find(std::string(name));
  if (found == saved.end() || found->second.size() != size.value_or(found->second.size()) ||
      !std::ranges::all_of(found->second, [](double value) { return std::isfinite(value); })) {
    throw InputError({"", 0, std::string(name)}, "the saved state does not fit this case");
  }
  return found->second;
}

void restore_field(const Grid& grid, const SavedState& saved, const std::string& name, Field& field) {
  const int components = components_of(grid, field);
  const std::span values(saved_values(saved, name, components * grid.node_count()));
  for (int component = 0; component < components; ++component) {
    grid.write(values.subspan(component * grid.node_count()), field.data(), components, component);
  }
}

void restore_numbers(const SavedState& saved, const std::string& name, const std::vector<double*>& entries) {
  const std::vector<double>& values = saved_values(saved, name, entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i) *entries[i] = values[i];
}

void save_numbers(const std::vector<double*>& entries, const std::string& name, SavedState& saved) {
  for (const double* entry : entries) saved[name].push_back(*entry);
}

}  // namespace brezza

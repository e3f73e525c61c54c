#include "solver/output/state_file.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/errors.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/files.hpp"

namespace brezza {
namespace {

constexpr std::string_view extra_prefix = "extra.";

template <class Flow, class Geometry, class Visit>
void visit_arrays(Flow& snapshot, Geometry& geometry, const Visit& visit) {
  for (int k = 0; k < geometry.dimension; ++k) {
    visit(std::string("position_") + "xyz"[k], geometry.positions[k]);
    visit(std::string("velocity_") + "xyz"[k], snapshot.velocity[k]);
  }
  visit("density", snapshot.density);
  visit("gauge_pressure", snapshot.gauge_pressure);
  visit("background_pressure", snapshot.background_pressure);
  visit("temperature", snapshot.temperature);
  for (auto& extra : snapshot.extras) visit(std::string(extra_prefix) + extra.name, extra.values);
}

}  // namespace

void write_state_file(const std::filesystem::path& file, const Snapshot& snapshot) {
  const CellGeometry& geometry = *snapshot.geometry;
  Checkpoint contents;
  contents.state["shape"] = {1.0 * geometry.dimension, 1.0 * geometry.degree, 1.0 * geometry.cell_count()};
  visit_arrays(snapshot, geometry, [&](const std::string& name, const std::vector<double>& values) {
    contents.state[name] = values;
  });
  write_checkpoint(file, contents);
}

std::shared_ptr<const Snapshot> read_state_file(const std::filesystem::path& file) {
  SavedState state = parse_checkpoint(read_whole_file(file), file.string()).state;
  const auto require = [&](bool holds) {
    if (!holds)
      throw InputError({file.string(), 0, ""},
                       "is neither a results folder nor a run's " + std::string(state_file_name));
  };
  const std::vector<double> shape = state["shape"];
  require(shape.size() == 3 && shape[0] >= 1 && shape[0] <= 3 && shape[1] >= 1 && shape[1] <= 4 &&
          shape[2] >= 1 && shape[2] <= static_cast<double>(state["density"].size()));
  const auto geometry =
      std::make_shared<CellGeometry>(CellGeometry{static_cast<int>(shape[0]),
                                                  static_cast<int>(shape[1]),
                                                  std::vector<int>(static_cast<std::size_t>(shape[2])),
                                                  {}});
  auto snapshot = std::make_shared<Snapshot>();
  snapshot->geometry = geometry;
  for (const auto& [name, values] : state) {
    if (name.starts_with(extra_prefix)) snapshot->extras.push_back({name.substr(extra_prefix.size()), {}});
  }
  visit_arrays(*snapshot, *geometry, [&](const std::string& name, std::vector<double>& values) {
    values = std::move(state[name]);
    require(values.size() == geometry->levels.size() * geometry->nodes_per_cell() &&
            std::ranges::all_of(values, [](double value) { return std::isfinite(value); }));
  });
  return snapshot;
}

}  // namespace brezza

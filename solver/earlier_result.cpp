#include "solver/earlier_result.hpp"

#include <algorithm>

#include "solver/base/ranks.hpp"
#include "solver/base/text.hpp"
#include "solver/base/vectors.hpp"
#include "solver/case/read_case.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/files.hpp"
#include "solver/output/results.hpp"
#include "solver/output/state_file.hpp"
#include "solver/simulation.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

// A checkpoint holds the very last state, and is there even without fields.
std::shared_ptr<const Snapshot> load(const fs::path& path) {
  std::error_code error;
  if (fs::is_regular_file(path, error)) return read_state_file(path);
  if (!fs::exists(path, error)) throw InputError({}, "there is no folder \"" + path.string() + "\"");
  const Results results = read_results(path);
  if (const std::vector<fs::path> files = checkpoint_files(path); !files.empty()) {
    const Checkpoint checkpoint = parse_checkpoint(read_whole_file(files.back()), files.back().string());
    if (const auto& from = results.settings.initial_from; from && fs::is_directory(from->path, error))
      throw InputError({(path / "case.toml").string(), 0, "initial.from"},
                       "must name the run's own copy, " + std::string(state_file_name));
    return Simulation(parse_case(checkpoint.case_text, {}, path / "case.toml"), checkpoint.state, 1)
        .snapshot();
  }
  if (results.frames.empty())
    throw InputError({path.string(), 0, ""}, "holds neither a checkpoint nor fields");
  return results.snapshot(results.frames.size() - 1);
}

/// The earlier flow at any point. Beyond its mesh that is the flow at the nearest node, and along a direction
/// that it lacks it is uniform.
class Sampler {
 public:
  explicit Sampler(std::shared_ptr<const Snapshot> snapshot)
      : snapshot_(std::move(snapshot)), geometry_(*snapshot_->geometry), locator_(snapshot_->geometry) {}

  const Snapshot& snapshot() const { return *snapshot_; }

  /// It overshoots the cell's own values by no more than a smooth field can. A positive field stays so.
  double at(const std::vector<double>& field, Point position, bool is_positive = false) const {
    std::fill(position.begin() + geometry_.dimension, position.end(), 0);
    // The quantities of a state are asked for one after another.
    thread_local Found last;
    if (last.owner.lock() != snapshot_ || last.position != position) {
      last = {snapshot_, position, locator_.locate(position), 0};
      if (!last.where) last.node = nearest_node(position);
    }
    if (!last.where) return field[last.node];
    const std::span own(&field[static_cast<std::size_t>(last.where->cell) * geometry_.nodes_per_cell()],
                        geometry_.nodes_per_cell());
    const auto [least, most] = std::ranges::minmax(own);
    const double value =
        std::clamp(interpolate(geometry_, field, *last.where), 2 * least - most, 2 * most - least);
    return is_positive && least > 0 ? std::max(value, least / 2) : value;
  }

 private:
  struct Found {
    std::weak_ptr<const Snapshot> owner;
    Point position{};
    std::optional<CellPoint> where;
    std::size_t node = 0;
  };

  std::size_t nearest_node(const Point& position) const {
    const auto nearest = [&](std::size_t first, std::size_t end, std::size_t stride) {
      std::pair best{HUGE_VAL, first};
      for (std::size_t node = first; node < end; node += stride) {
        double square = 0;
        for (int k = 0; k < geometry_.dimension; ++k)
          square += std::pow(geometry_.positions[k][node] - position[k], 2);
        best = std::min(best, {square, node});
      }
      return best.second;
    };
    const std::size_t nodes = geometry_.nodes_per_cell();
    const std::size_t first = nearest(nodes / 2, geometry_.node_count(), nodes) / nodes * nodes;
    return nearest(first, first + nodes, 1);
  }

  std::shared_ptr<const Snapshot> snapshot_;
  const CellGeometry& geometry_;
  PointLocator locator_;
};

}  // namespace

// The pressure and the temperature carry over, since they mean the same in any gas law.
Case with_earlier_result(Case settings) {
  if (!settings.initial_from) return settings;
  const Origin origin = settings.origin("initial.from");
  std::shared_ptr<const Snapshot>& snapshot = settings.initial_from->snapshot;
  try {
    if (!snapshot) ranks::each_alone([&] { snapshot = load(settings.initial_from->path); });
  } catch (const InputError& error) {
    throw InputError(origin, error.problems().front().text());
  }
  const int dimension = snapshot->geometry->dimension;
  if (dimension > settings.mesh.dimension)
    throw InputError(origin, "the earlier result is " + std::to_string(dimension) +
                                 "D, and this case has fewer dimensions");

  const auto sampler = std::make_shared<const Sampler>(snapshot);
  const auto formula = [&](Formula::Function function) {
    Formula result(std::move(function), false);
    result.origin = origin;
    return result;
  };
  const auto field = [&](const std::vector<double>& values, bool is_positive) {
    return formula([sampler, &values, is_positive](const FormulaInputs& inputs) {
      return sampler->at(values, inputs.position, is_positive);
    });
  };
  StateSettings& initial =
      settings.initial = {VectorFormula{}, {}, field(snapshot->temperature, true), {}, {}};
  for (int k = 0; k < dimension; ++k) (*initial.velocity)[k] = field(snapshot->velocity[k], false);
  const auto whole = std::make_shared<std::vector<double>>(snapshot->gauge_pressure);
  for (std::size_t node = 0; node < whole->size(); ++node)
    (*whole)[node] += snapshot->background_pressure[node];
  // A slow flow's pressure keeps its digits only as a gauge pressure.
  initial.gauge_pressure = formula([sampler, whole](const FormulaInputs& inputs) {
    const Snapshot& earlier = sampler->snapshot();
    const double background = sampler->at(earlier.background_pressure, inputs.position);
    const double gauge = sampler->at(earlier.gauge_pressure, inputs.position);
    if (std::abs(gauge) > 0.01 * background)
      return sampler->at(*whole, inputs.position, true) - inputs.background_pressure;
    return (background - inputs.background_pressure) + gauge;
  });
  for (ScalarSettings& scalar : settings.scalars) {
    const auto found = std::ranges::find(snapshot->extras, scalar.name, &ExtraField::name);
    if (found == snapshot->extras.end()) continue;
    const auto [least, most] = std::ranges::minmax(found->values);
    scalar.initial = formula(
        [values = field(found->values, false), range = std::pair{least, most}](const FormulaInputs& inputs) {
          return std::clamp(values(inputs), range.first, range.second);
        });
  }
  return settings;
}

std::optional<std::string> uncovered_warning(const Case& settings, const CellGeometry& geometry) {
  if (!settings.initial_from || !settings.initial_from->snapshot) return {};
  const std::shared_ptr<const CellGeometry>& earlier = settings.initial_from->snapshot->geometry;
  const PointLocator locator(earlier);
  int tried = 0;
  int outside = 0;
  for (int cell = 0; cell < geometry.cell_count(); cell += 1 + geometry.cell_count() / 2000, ++tried) {
    Point centre{};
    for (int k = 0; k < earlier->dimension; ++k)
      centre[k] = interpolate(geometry, geometry.positions[k], {cell, {0.5, 0.5, 0.5}});
    outside += locator.locate(centre) ? 0 : 1;
  }
  tried = ranks::total(tried);
  outside = ranks::total(outside);
  if (outside <= tried / 50) return {};
  return short_text(100.0 * outside / tried, 2) +
         " % of the cells lie outside the mesh of initial.from, and start from its nearest values.";
}

}  // namespace brezza

#include "solver/case_check.hpp"

#include <algorithm>
#include <numeric>

#include "solver/base/vectors.hpp"
#include "solver/diagnostics/overview.hpp"
#include "solver/simulation.hpp"

namespace brezza {
namespace {

constexpr double most_nodes = 1e6;
constexpr int sample_size = 1000;

/// Evenly spread cells, some on each boundary, those that are thinnest, and those that reach furthest.
std::vector<int> choose_cells(const CoarseMesh& mesh) {
  const int sides = 2 * mesh.dimension;
  std::vector<std::vector<int>> groups(mesh.boundary_names.size() + 1);
  std::vector<double> widths(mesh.cell_count(), HUGE_VAL);
  std::array<std::pair<double, int>, 6> reaches;
  reaches.fill({-HUGE_VAL, 0});
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    groups.back().push_back(cell);
    const auto corner = [&](int index) {
      return mesh.vertices[mesh.corners[(cell << mesh.dimension) + index]];
    };
    for (int side = 0; side < sides; ++side) {
      if (const int boundary = mesh.face_boundaries[cell * sides + side]; boundary >= 0)
        groups[boundary].push_back(cell);
      const int k = side / 2;
      widths[cell] = std::min(widths[cell], norm(difference(corner(1 << k), corner(0))));
      for (int index = 0; index < 1 << mesh.dimension; ++index)
        reaches[side] = std::max(reaches[side], {(side % 2 == 0 ? -1 : 1) * corner(index)[k], cell});
    }
  }
  std::vector<int> cells = groups.back();
  std::ranges::nth_element(cells, cells.begin() + sample_size, {}, [&](int cell) { return widths[cell]; });
  cells.resize(sample_size);
  for (int side = 0; side < sides; ++side) cells.push_back(reaches[side].second);
  for (const std::vector<int>& group : groups) {
    for (std::size_t index = 0; index < group.size();
         index += 1 + group.size() * groups.size() / (4 * sample_size))
      cells.push_back(group[index]);
  }
  std::ranges::sort(cells);
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

/// The cells stand apart. Their inner faces are joined to each other, so that no new boundary appears.
std::shared_ptr<CoarseMesh> sample_of(const CoarseMesh& mesh) {
  auto sample = std::make_shared<CoarseMesh>(
      CoarseMesh{mesh.dimension, {}, {}, {}, {}, mesh.boundary_names, mesh.notices});
  sample->high_order = mesh.high_order;
  const int sides = 2 * mesh.dimension;
  std::vector<int> inner;
  for (const int cell : choose_cells(mesh)) {
    for (int corner = 0; corner < 1 << mesh.dimension; ++corner) {
      sample->corners.push_back(static_cast<int>(sample->vertices.size()));
      sample->vertices.push_back(mesh.vertices[mesh.corners[(cell << mesh.dimension) + corner]]);
    }
    for (int node = 0; mesh.order() > 1 && node < mesh.nodes_per_cell(); ++node)
      (mesh.order() == 2 ? sample->quadratic_nodes : sample->high_order_nodes)
          .push_back(mesh.node(cell, node));
    for (int side = 0; side < sides; ++side) {
      if (mesh.face_boundaries[cell * sides + side] < 0)
        inner.push_back(static_cast<int>(sample->face_boundaries.size()));
      sample->face_boundaries.push_back(mesh.face_boundaries[cell * sides + side]);
    }
  }
  sample->links.resize(sample->face_boundaries.size());
  for (std::size_t index = 0; index < inner.size() / 2 * 2; ++index)
    sample->links[inner[index]].face = inner[index ^ 1];
  return sample;
}

}  // namespace

CaseCheck check_case(const Case& settings) {
  const CoarseMesh* mesh = settings.mesh.file.get();
  const int nodes = integer_power(settings.mesh.degree + 1, settings.mesh.dimension);
  if (mesh == nullptr || 1.0 * mesh->cell_count() * nodes <= most_nodes) {
    Simulation simulation(settings);
    return {simulation.overview(), simulation.take_warnings()};
  }
  cell_budget(settings);
  Case part = settings;
  part.mesh.file = sample_of(*mesh);
  part.adapt.reset();
  part.output = {};
  for (auto& [name, boundary] : part.boundaries) {
    if (!boundary.mass_flow) continue;
    const auto index = std::ranges::find(mesh->boundary_names, name) - mesh->boundary_names.begin();
    const auto faces = [=](const CoarseMesh& of) {
      return static_cast<double>(std::ranges::count(of.face_boundaries, index));
    };
    boundary.mass_flow = Formula([flow = *boundary.mass_flow, share = faces(*part.mesh.file) / faces(*mesh)](
                                     const FormulaInputs& inputs) { return share * flow(inputs); },
                                 boundary.mass_flow->depends_on_time());
  }
  Simulation simulation(part);
  CaseCheck check{simulation.overview(), simulation.take_warnings()};
  // Cells that stand apart look like a mesh too coarse for any flow.
  std::erase_if(check.warnings,
                [](const std::string& warning) { return warning.find("too coarse") != std::string::npos; });
  check.overview.cells = mesh->cell_count();
  check.overview.nodes = check.overview.cells * nodes;
  check.overview.memory_bytes = bytes_per_cell(settings) * mesh->cell_count();
  check.warnings.push_back(
      "the mesh is large, so the states were checked in " + std::to_string(part.mesh.file->cell_count()) +
      " of its cells, and the step is an estimate. Probes and lines are checked when the run starts.");
  return check;
}

}  // namespace brezza

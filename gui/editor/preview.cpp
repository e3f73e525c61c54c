#include "gui/editor/preview.hpp"

#include <algorithm>
#include <cmath>

#include "solver/case/case_document.hpp"
#include "solver/case/read_case.hpp"
#include "solver/mesh/mesh_file.hpp"
#include "solver/simulation.hpp"

namespace brezza {
namespace {

constexpr double most_nodes = 5e5;

double box_cells(const MeshSettings& mesh) {
  return static_cast<double>(mesh.cells[0]) * mesh.cells[1] * mesh.cells[2];
}

void look_at(Preview& preview, const Case& full) {
  Case settings = full;
  MeshSettings& mesh = settings.mesh;
  const double excess = box_cells(mesh) * integer_power(mesh.degree + 1, mesh.dimension) / most_nodes;
  const double coarsening = mesh.file ? 1 : std::max(1.0, std::pow(excess, 1.0 / mesh.dimension));
  for (int& cells : mesh.cells) cells = static_cast<int>(std::ceil(cells / coarsening));

  Simulation simulation(settings, 1);
  preview.snapshot = simulation.snapshot();
  preview.warnings = simulation.take_warnings();
  Overview& overview = preview.overview = simulation.overview();
  const double ratio = box_cells(full.mesh) / box_cells(mesh);
  if (ratio == 1) return;
  overview.cells = std::lround(ratio * static_cast<double>(overview.cells));
  overview.nodes = std::lround(ratio * static_cast<double>(overview.nodes));
  overview.memory_bytes *= ratio;
  if (settings.time.step) {
    overview.courant = {overview.courant.acoustic * coarsening, overview.courant.advective * coarsening};
  } else {
    overview.step_size /= coarsening;
  }
  preview.warnings.emplace_back(
      "The mesh is so large that the preview uses fewer cells, and these numbers are estimates.");
}

/// The forms need a mesh's boundary names most while the case is still wrong.
std::shared_ptr<const CoarseMesh> mesh_alone(const std::string& text, const std::filesystem::path& location) {
  const std::vector<std::string> file = CaseDocument(text).get_plain("mesh.file");
  try {
    return file.empty() ? nullptr
                        : std::make_shared<CoarseMesh>(read_mesh_file(location.parent_path() / file.front()));
  } catch (const std::exception&) {
    return nullptr;
  }
}

}  // namespace

Preview make_preview(const std::string& text, const std::filesystem::path& location,
                     const std::vector<std::string>& overrides) {
  Preview preview;
  try {
    look_at(preview, preview.settings.emplace(parse_case(text, overrides, location)));
  } catch (const InputError& error) {
    preview.problems = error.problems();
  } catch (const std::exception& error) {
    preview.problems = {{{}, error.what()}};
  }
  preview.mesh_file = preview.settings ? preview.settings->mesh.file : mesh_alone(text, location);
  return preview;
}

}  // namespace brezza

#include <algorithm>
#include <cmath>

#include "solver/case/geometry_reading.hpp"
#include "solver/case/limits.hpp"
#include "solver/case/settings_reading.hpp"
#include "solver/case/wording.hpp"
#include "solver/mesh/mesh_file.hpp"

namespace brezza {
namespace {

using namespace wording;
namespace fs = std::filesystem;

/// The simulation also checks that the cells fit in memory.
void check_size(CaseValues& values, const std::string& key, double cells) {
  if (cells <= limits::cells) return;
  values.refuse(key, number(cells, 3) + " cells are too many: the limit is " + number(limits::cells));
}

/// The case says so, or its vectors do.
bool prefers_2d(const CaseValues& values) {
  if (values.given("mesh.flatten")) return values.number("mesh.flatten") == 1;
  return values.number("mesh.axisymmetric") == 1 || std::ranges::any_of(values.all(), [](const auto& entry) {
           const Value& value = entry.second;
           return value.valid && value.schema->shape == Shape::vector && value.entries.size() == 2;
         });
}

void read_file(CaseValues& values, const fs::path& folder, MeshSettings& mesh) {
  const std::optional<fs::path> found = find_file(values, "mesh.file", folder);
  if (!found) return;
  const fs::path& file = *found;
  try {
    const std::vector<std::string> tables = values.members("boundary");
    const auto has_table = [&](const std::string& name) { return match(name, tables).has_value(); };
    mesh.file = std::make_shared<const CoarseMesh>(read_mesh_file(file, {has_table, prefers_2d(values)}));
    mesh.periodic = mesh.file->periodic;
    if (values.number("mesh.flatten") == 1 && mesh.file->dimension == 3)
      values.refuse("mesh.flatten", "the mesh is not one cell thick along x, y or z");
    mesh.path = fs::absolute(file);
    mesh.dimension = mesh.file->dimension;
    check_size(values, "mesh.file", mesh.file->cell_count());
  } catch (const InputError& failure) {
    for (const Problem& problem : failure.problems())
      values.refuse({values.origin("mesh.file"), problem.text()});
  }
}

/// The length that two of the box's three vectors agree on, or else that of the first one.
int box_dimension(CaseValues& values) {
  std::vector<int> lengths;
  for (const char* key : {"mesh.lower", "mesh.upper", "mesh.cells"}) {
    if (values.find(key) == nullptr) continue;
    const int length = values.numbers(key).size();
    if (length >= 1 && length <= 3) {
      lengths.push_back(length);
    } else {
      values.refuse(key, "needs one, two or three entries, one for each dimension, and no decimal comma");
    }
  }
  if (lengths.empty()) return 0;
  return lengths.size() == 3 && lengths[1] == lengths[2] ? lengths[1] : lengths[0];
}

void read_box(CaseValues& values, MeshSettings& mesh) {
  mesh.lower = read_point(values, "mesh.lower");
  mesh.upper = read_point(values, "mesh.upper");
  mesh.map = read_vector(values, "mesh.map");
  const std::vector<double> cells = values.numbers("mesh.cells");
  std::ranges::copy(cells, mesh.cells.begin());
  check_size(values, "mesh.cells", 1.0 * mesh.cells[0] * mesh.cells[1] * mesh.cells[2]);

  for (int d = 0; d < mesh.dimension && !values.faulty("mesh.lower"); ++d) {
    const double width = (mesh.upper[d] - mesh.lower[d]) / mesh.cells[d];
    const std::string direction(1, "xyz"[d]);
    if (width <= 0) {
      values.refuse("mesh.upper", "must lie above mesh.lower, but does not in " + direction);
    } else if (width > 1e50 || width < std::max(1e-50, 1e-12 * std::abs(mesh.upper[d]))) {
      values.refuse("mesh.upper", "cells of width " + number(width, 3) + " in " + direction +
                                      " are beyond the precision of numbers: move or rescale the box");
    }
  }
  if (const Value* periodic = values.find("mesh.periodic")) {
    for (const CompiledFormula& entry : periodic->entries) {
      const int d = entry.spelling[0] - 'x';
      mesh.periodic[d] = d < mesh.dimension;
      if (!mesh.periodic[d]) {
        values.refuse("mesh.periodic", "a " + number(mesh.dimension) + "D box has no " + entry.spelling);
      }
    }
  }
}

}  // namespace

fs::path resolve_path(const std::string& given, const fs::path& folder) {
  std::error_code error;
  return fs::exists(folder / given, error) ? folder / given : folder / replaced(given, "\\", "/");
}

std::optional<fs::path> find_file(CaseValues& values, const std::string& key, const fs::path& folder) {
  if (values.faulty(key)) return {};
  std::error_code error;
  fs::path file = resolve_path(values.text(key), folder);
  if (fs::is_regular_file(file, error)) return file;
  values.refuse(key, std::ranges::any_of(file.string(), is_control)
                         ? "a backslash in double quotes starts an escape: write / in paths"
                         : "there is no file \"" + file.string() + "\"");
  return {};
}

MeshSettings read_mesh(CaseValues& values, const fs::path& folder) {
  MeshSettings mesh;
  mesh.degree = values.number("mesh.degree").value_or(1);
  const bool has_geometry = values.has_table("geometry") || values.faulty("geometry");
  const bool has_file = has_geometry || values.given("mesh.file");
  mesh.dimension = has_file ? 0 : box_dimension(values);
  if (has_geometry) {
    values.check_vector_lengths(2);
    read_geometry(values, folder, mesh);
  } else if (has_file) {
    read_file(values, folder, mesh);
  }
  if (mesh.dimension == 0) return mesh;
  values.check_vector_lengths(mesh.dimension);
  if (!has_file) read_box(values, mesh);
  mesh.axisymmetric = values.number("mesh.axisymmetric") == 1;
  if (mesh.axisymmetric && mesh.dimension != 2)
    values.refuse("mesh.axisymmetric", "needs a 2D mesh, whose x is the axis and whose y the radius");
  if (mesh.axisymmetric && (mesh.periodic[1] || (mesh.file && mesh.file->axis)))
    values.refuse("mesh.axisymmetric", "such a mesh can be periodic only along its axis x");
  return mesh;
}

std::vector<std::string> boundary_names(const MeshSettings& mesh) {
  if (mesh.file) return mesh.file->boundary_names;
  std::vector<std::string> names{"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  names.resize(2 * mesh.dimension);
  return names;
}

Point read_point(const CaseValues& values, const std::string& key) {
  Point point{};
  const std::vector<double> entries = values.numbers(key);
  std::copy_n(entries.begin(), std::min(entries.size(), point.size()), point.begin());
  return point;
}

std::optional<VectorFormula> read_vector(const CaseValues& values, const std::string& key) {
  const std::vector<Formula> entries = values.formulas(key);
  if (entries.empty()) return std::nullopt;
  VectorFormula vector;
  for (Formula& entry : vector) entry.origin = entries[0].origin;
  std::copy_n(entries.begin(), std::min(entries.size(), vector.size()), vector.begin());
  return vector;
}

}  // namespace brezza

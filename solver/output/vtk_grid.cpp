#include "solver/output/vtk_grid.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "solver/base/errors.hpp"
#include "solver/diagnostics/derived_fields.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/output/files.hpp"

namespace brezza {
namespace {

constexpr std::array<std::uint8_t, 3> lagrange_types{68, 70, 72};
constexpr std::array<std::uint8_t, 3> linear_types{3, 9, 12};

template <typename Value>
GridArray make_array(const std::string& name, const char* type, std::vector<Value> values,
                     int components = 1) {
  const auto storage = std::make_shared<const std::vector<Value>>(std::move(values));
  return {name, type, components, bytes_of(*storage), storage};
}

/// The lexicographic numbers of a Lagrange cell's points in VTK's order: corners, edges, faces, interior.
/// `size` is the number of points a direction in the numbering.
std::vector<int> lagrange_order(int dimension, int degree, int size) {
  // A word for each part, with a letter for each direction: its lower end, its upper end, or all between.
  static const std::array<std::vector<std::string_view>, 3> parts{{
      {"0", "1", "*"},
      {"00", "10", "11", "01", "*0", "1*", "*1", "0*", "**"},
      {"000", "100", "110", "010", "001", "101", "111", "011", "*00", "1*0", "*10", "0*0", "*01", "1*1",
       "*11", "0*1", "00*", "10*", "11*", "01*", "0**", "1**", "*0*", "*1*", "**0", "**1", "***"},
  }};
  std::vector<int> order;
  for (const std::string_view part : parts[dimension - 1]) {
    std::array<int, 3> first{};
    std::array<int, 3> last{};
    for (int k = 0; k < dimension; ++k) {
      first[k] = part[k] == '*' ? 1 : (part[k] - '0') * degree;
      last[k] = part[k] == '*' ? degree - 1 : first[k];
    }
    for (int k = first[2]; k <= last[2]; ++k) {
      for (int j = first[1]; j <= last[1]; ++j) {
        for (int i = first[0]; i <= last[0]; ++i) order.push_back(i + size * (j + size * k));
      }
    }
  }
  return order;
}

/// The corners of the plain cells between a cell's points.
std::vector<int> linear_order(int dimension, int degree) {
  const int size = degree + 1;
  const std::vector<int> corners = lagrange_order(dimension, 1, size);
  std::vector<int> order;
  for (int piece = 0; piece < integer_power(degree, dimension); ++piece) {
    const int first = piece % degree + size * (piece / degree % degree + size * (piece / degree / degree));
    for (const int corner : corners) order.push_back(first + corner);
  }
  return order;
}

GridArray vector_array(const std::string& name, const CellGeometry& geometry,
                       const std::array<std::vector<double>, 3>& components) {
  std::vector<double> values(3 * geometry.node_count());
  for (int k = 0; k < geometry.dimension; ++k) {
    const std::vector<double> even = resample_evenly(geometry, components[k], geometry.degree + 1);
    for (std::size_t point = 0; point < even.size(); ++point) values[3 * point + k] = even[point];
  }
  return make_array(name, "Float64", std::move(values), 3);
}

/// The averages of the velocity's components make vectors.
std::optional<std::string> vector_of(const std::string& name) {
  for (const std::string stem : {"mean_velocity", "rms_velocity"}) {
    if (name == stem + "_x" || name == stem + "_y" || name == stem + "_z") return stem;
  }
  return {};
}

std::optional<GridArray> extra_array(const Snapshot& snapshot, const std::string& name) {
  const CellGeometry& geometry = *snapshot.geometry;
  const int components = vector_of(name + "_x") ? 3 : 1;
  std::vector<double> values;
  for (const ExtraField& extra : snapshot.extras) {
    if (vector_of(extra.name).value_or(extra.name) != name) continue;
    std::vector<double> nodal = extra.values;
    for (double& value : nodal) value = extra.is_root() ? value * value : value;
    const std::vector<double> even = resample_evenly(geometry, nodal, geometry.degree + 1);
    values.resize(components * even.size());
    for (std::size_t point = 0; point < even.size(); ++point)
      values[components * point + (components == 3 ? extra.name.back() - 'x' : 0)] =
          extra.is_root() ? std::sqrt(std::max(0.0, even[point])) : even[point];
  }
  return values.empty() ? std::nullopt
                        : std::optional(make_array(name, "Float64", std::move(values), components));
}

}  // namespace

GridMesh grid_mesh(const CellGeometry& geometry, bool linear_cells) {
  const int dimension = geometry.dimension;
  const int degree = geometry.degree;
  const std::vector<int> order =
      linear_cells ? linear_order(dimension, degree) : lagrange_order(dimension, degree, degree + 1);
  const int pieces = linear_cells ? integer_power(degree, dimension) : 1;
  const int nodes = geometry.nodes_per_cell();
  if (order.size() * geometry.cell_count() > std::numeric_limits<std::int32_t>::max()) {
    throw RunError("the mesh has too many points for a VTU file: set output.fields = false");
  }

  GridMesh mesh;
  mesh.point_count = geometry.node_count();
  mesh.cell_count = static_cast<std::size_t>(geometry.cell_count()) * pieces;
  std::vector<std::int32_t> connectivity;
  std::vector<std::int32_t> offsets;
  std::vector<std::int32_t> levels;
  connectivity.reserve(order.size() * geometry.cell_count());
  for (int cell = 0; cell < geometry.cell_count(); ++cell) {
    for (const int point : order) connectivity.push_back(cell * nodes + point);
    for (int piece = 0; piece < pieces; ++piece) {
      offsets.push_back(static_cast<std::int32_t>((offsets.size() + 1) * (order.size() / pieces)));
      levels.push_back(geometry.levels[cell]);
    }
  }
  const std::uint8_t type = linear_cells ? linear_types[dimension - 1] : lagrange_types[dimension - 1];
  mesh.points = vector_array("points", geometry, geometry.positions);
  mesh.connectivity = make_array("connectivity", "Int32", std::move(connectivity));
  mesh.offsets = make_array("offsets", "Int32", std::move(offsets));
  mesh.types = make_array("types", "UInt8", std::vector<std::uint8_t>(mesh.cell_count, type));
  mesh.level = make_array("level", "Int32", std::move(levels));
  return mesh;
}

std::vector<std::string> grid_field_names(const Snapshot& snapshot) {
  std::vector<std::string> names;
  for (const FieldInfo& field : available_fields(*snapshot.law, snapshot.geometry->dimension)) {
    if (field.name == "velocity_x") names.emplace_back("velocity");
    if (!field.name.starts_with("velocity_") && field.name != "level") names.push_back(field.name);
  }
  for (const ExtraField& extra : snapshot.extras) {
    const std::string name = vector_of(extra.name).value_or(extra.name);
    if (name != names.back()) names.push_back(name);
  }
  return names;
}

GridArray grid_field(const Snapshot& snapshot, const std::string& name) {
  const CellGeometry& geometry = *snapshot.geometry;
  if (std::optional<GridArray> array = extra_array(snapshot, name)) return *array;
  if (name == "velocity") return vector_array(name, geometry, snapshot.velocity);
  std::vector<double> values = resample_evenly(geometry, nodal_values(snapshot, name), geometry.degree + 1);
  if (name == "density" || name == "pressure" || name == "gauge_pressure" || name == "temperature") {
    return make_array(name, "Float64", std::move(values));
  }
  // A magnitude has a kink at 0, past which its polynomial would dip.
  if (name == "speed" || name == "mach" || name == "density_gradient" ||
      (name == "vorticity" && geometry.dimension == 3)) {
    for (double& value : values) value = std::max(value, 0.0);
  }
  return make_array(name, "Float32", std::vector<float>(values.begin(), values.end()));
}

}  // namespace brezza

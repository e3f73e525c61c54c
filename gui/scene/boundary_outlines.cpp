#include "gui/scene/boundary_outlines.hpp"

#include <algorithm>

#include "gui/scene/camera.hpp"
#include "solver/base/polynomials.hpp"

namespace brezza {
namespace {

std::string boundary_kind(const Case& settings, const std::string& name) {
  const auto found = settings.boundaries.find(name);
  if (found == settings.boundaries.end()) return "wall";
  const BoundarySettings& boundary = found->second;
  if (boundary.type == BoundaryType::slip) return "slip";
  if (boundary.type == BoundaryType::inflow) return "inflow";
  if (boundary.type == BoundaryType::outflow) return "outflow";
  if (boundary.type == BoundaryType::reservoir) return "reservoir";
  if (boundary.type == BoundaryType::far_field) return "far field";
  if (boundary.heat_transfer_coefficient) return "convective wall";
  if (boundary.state.velocity) return "moving wall";
  if (boundary.state.temperature) return "isothermal wall";
  return boundary.heat_flux ? "wall with heat flux" : "wall";
}

/// Adds a face of the unit square or cube, or in 3D its edges, as `place` maps them.
template <class Place>
void add_face(BoundaryOutline& outline, int dimension, int face, int pieces, const Place& place) {
  const int normal = face / 2;
  for (int along = 0; along < dimension; ++along) {
    if (along == normal) continue;
    for (int side = 0; side < dimension - 1; ++side) {
      Point from{};
      from[3 - normal - along] = side;
      from[normal] = face % 2;
      for (int piece = 1; piece <= pieces; ++piece) {
        Point to = from;
        to[along] = static_cast<double>(piece) / pieces;
        outline.segments.push_back({place(from), place(to)});
        from = to;
      }
    }
  }
}

std::vector<BoundaryOutline> box_outlines(const Case& settings) {
  const MeshSettings& mesh = settings.mesh;
  const auto place = [&](const Point& unit) {
    FormulaInputs inputs;
    for (int axis = 0; axis < mesh.dimension; ++axis) {
      inputs.position[axis] = std::lerp(mesh.lower[axis], mesh.upper[axis], unit[axis]);
    }
    Point point = inputs.position;
    for (int axis = 0; mesh.map && axis < mesh.dimension; ++axis) point[axis] = (*mesh.map)[axis](inputs);
    return point;
  };
  std::vector<BoundaryOutline> outlines;
  for (int face = 0; face < 2 * mesh.dimension; ++face) {
    const std::string name = std::string(1, "xyz"[face / 2]) + (face % 2 == 0 ? "min" : "max");
    BoundaryOutline outline{name, mesh.periodic[face / 2] ? "periodic" : boundary_kind(settings, name)};
    add_face(outline, mesh.dimension, face, mesh.map ? 100 : 1, place);
    Point middle{0.5, 0.5, 0.5};
    middle[face / 2] = face % 2;
    outline.anchor = place(middle);
    outlines.push_back(std::move(outline));
  }
  return outlines;
}

std::vector<BoundaryOutline> file_outlines(const Case& settings) {
  const CoarseMesh& mesh = *settings.mesh.file;
  const int dimension = mesh.dimension;
  const int order = mesh.order();
  std::vector<BoundaryOutline> outlines;
  outlines.reserve(mesh.boundary_names.size());
  for (const std::string& name : mesh.boundary_names)
    outlines.push_back({name, boundary_kind(settings, name)});
  for (std::size_t entry = 0; entry < mesh.face_boundaries.size(); ++entry) {
    if (mesh.face_boundaries[entry] < 0) continue;
    const std::size_t cell = entry / (2 * dimension);
    const auto place = [&](const Point& unit) {
      int node = 0;
      for (int axis = dimension - 1; axis >= 0; --axis)
        node = node * (order + 1) + static_cast<int>(std::lround(unit[axis] * order));
      return mesh.node(cell, node);
    };
    add_face(outlines[mesh.face_boundaries[entry]], dimension, static_cast<int>(entry % (2 * dimension)),
             order, place);
  }
  for (BoundaryOutline& outline : outlines) {
    BoundingBox box;
    for (const auto& segment : outline.segments) box.include(segment[0]);
    double nearest = HUGE_VAL;
    for (const auto& segment : outline.segments) {
      const Point offset = add_scaled(segment[0], -1, box.centre());
      if (dot(offset, offset) >= nearest) continue;
      nearest = dot(offset, offset);
      outline.anchor = segment[0];
    }
  }
  return outlines;
}

}  // namespace

std::vector<BoundaryOutline> boundary_outlines(const Case& settings) {
  std::vector<BoundaryOutline> outlines =
      settings.mesh.file ? file_outlines(settings) : box_outlines(settings);
  for (BoundaryOutline& outline : outlines) {
    const auto is_on_axis = [](const auto& segment) {
      return std::abs(segment[0][1]) + std::abs(segment[1][1]) <=
             1e-9 * std::abs(segment[1][0] - segment[0][0]);
    };
    if (settings.mesh.axisymmetric && std::ranges::all_of(outline.segments, is_on_axis))
      outline.kind = "axis";
  }
  return outlines;
}

}  // namespace brezza

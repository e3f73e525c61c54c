#pragma once

#include <filesystem>
#include <functional>

#include "solver/mesh/coarse_mesh.hpp"

namespace brezza {

/// What a case decides about its mesh file.
struct MeshOptions {
  /// Whether the case has a table for a boundary. A periodic side with one stays a boundary, and a group
  /// inside the mesh with one becomes a thin wall.
  std::function<bool(const std::string& name)> has_table = [](const std::string&) { return false; };
  bool prefers_2d = false;  ///< a mesh that is one cell thick then loses that direction
  bool joins_sides = true;
};

/// Reads a Gmsh MSH file (2.2 or 4.1, text or binary) or an SU2 file as a mesh of quadrilaterals or
/// hexahedra, splitting other cells. Throws InputError, with the mesh file and the line (or the byte, in the
/// message) at fault.
CoarseMesh read_mesh_file(const std::filesystem::path& path, const MeshOptions& options = {});

}  // namespace brezza

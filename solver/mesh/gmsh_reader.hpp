#pragma once

#include <filesystem>

#include "solver/mesh/coarse_mesh.hpp"

namespace brezza {

/// Reads a Gmsh MSH file (2.2 or 4.1, text or binary) as a mesh of quadrilaterals or hexahedra, splitting
/// other cells. Throws InputError, with the mesh file and the line (or the byte, in the message) at fault.
CoarseMesh read_gmsh(const std::filesystem::path& path);

}  // namespace brezza

#pragma once

#include "solver/mesh/gmsh_parser.hpp"

namespace brezza::gmsh {

/// The direction in which a 3D mesh is a single layer of hexahedra and prisms, if there is one.
std::optional<int> thin_direction(const Contents& contents);

/// Replaces such a mesh by its lower side. The other two directions become x and y.
void flatten(Contents& contents, int direction);

}  // namespace brezza::gmsh

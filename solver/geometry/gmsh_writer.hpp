#pragma once

#include "solver/geometry/wall_layers.hpp"

namespace brezza {

/// The parts of a mesh's cells as an MSH 2.2 file, with elements of order 4. Its boundaries' names must be
/// plain.
std::string gmsh_text(const CoarseMesh& mesh, const std::vector<CellPart>& parts);

}  // namespace brezza

#pragma once

#include "solver/mesh/coarse_mesh.hpp"

namespace brezza {

/// A quadrilateral within a cell of a 2D mesh. Its corners run anticlockwise, and side k starts at corner k.
struct CellPart {
  int cell = 0;
  std::array<Point, 4> places{};  ///< in that cell's unit square
  std::array<int, 4> vertices{};
  std::array<int, 4> boundaries{};  ///< -1 for an inner side
};

/// Cuts the cells at these boundaries in two along them, `count` times over. The parts conform, and follow
/// the cells' curves. No inner edge of the mesh may have both ends on the walls.
std::vector<CellPart> cut_layers(const CoarseMesh& mesh, const std::vector<bool>& is_wall, int count);

}  // namespace brezza

#pragma once

#include "solver/mesh/gmsh_cells.hpp"

namespace brezza::gmsh {

/// Faces of one side, each with the face of the other that a motion takes it to.
struct PeriodicSides {
  Motion motion;
  std::vector<std::array<int, 2>> pairs;
};

/// Those of the faces `from` that the motion takes onto one of `to`. None unless the motion is rigid.
PeriodicSides match_sides(const CoarseMesh& mesh, const std::vector<int>& from, const std::vector<int>& to,
                          const Motion& motion);
/// The shift or the turn that takes all of one side onto all of the other, if there is one.
std::optional<PeriodicSides> match_sides(const CoarseMesh& mesh, const std::vector<int>& from,
                                         const std::vector<int>& to);

/// Links the faces. False if they are turned about another axis than sides that were joined before.
bool join_sides(CoarseMesh& mesh, const PeriodicSides& sides);

}  // namespace brezza::gmsh

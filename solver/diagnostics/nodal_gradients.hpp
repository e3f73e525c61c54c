#pragma once

#include <vector>

#include "solver/flow/snapshot.hpp"

namespace brezza {

/// |grad f| at the nodes, from each cell's own polynomial.
std::vector<double> gradient_magnitude(const CellGeometry& geometry, const std::vector<double>& nodal);

/// The curl of the velocity at the nodes: its z component in 2D, its magnitude in 3D.
std::vector<double> nodal_vorticity(const Snapshot& snapshot);

}  // namespace brezza

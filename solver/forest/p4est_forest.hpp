#pragma once

#include "solver/forest/forest.hpp"

namespace brezza {

/// The forest of a mesh in two or three dimensions.
std::unique_ptr<Forest> make_p4est_forest(const MeshSettings& settings);

}  // namespace brezza

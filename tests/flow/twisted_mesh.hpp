#pragma once

#include <memory>

#include "solver/mesh/coarse_mesh.hpp"

namespace brezza::testing {

/// The unit square or cube with curved inner faces, `count` cells a side, each in a random orientation. Its
/// sides have the names that a box gives them.
std::shared_ptr<const CoarseMesh> twisted_mesh(int dimension, int count, unsigned seed);

}  // namespace brezza::testing

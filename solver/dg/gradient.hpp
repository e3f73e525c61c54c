#pragma once

#include "solver/dg/grid.hpp"

namespace brezza {

/// Sets components 1 to `dimension` of `field` to the central-flux gradient of its component 0. Boundaries
/// take the inner value. `scratch` holds one set of face values.
void fill_gradient(const Grid& grid, Field& field, Real* scratch);

}  // namespace brezza

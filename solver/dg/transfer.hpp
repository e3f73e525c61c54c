#pragma once

#include "solver/dg/grid.hpp"

namespace brezza {

/// Carries a field to an adapted mesh: interpolation into children, L2 projection onto a parent. Each family
/// keeps its integral, and a constant stays constant.
Field transfer(const Grid& from, const Field& field, int components, const Grid& to);

}  // namespace brezza

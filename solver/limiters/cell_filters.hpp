#pragma once

#include <vector>

#include "solver/dg/basis.hpp"

namespace brezza {

/// Matrices that smooth the values at a line of nodes ever more strongly. Each keeps their mean and makes no
/// new extremum.
std::vector<Basis<double>::Matrix> cell_filters(int degree);

}  // namespace brezza

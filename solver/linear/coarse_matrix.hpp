#pragma once

#include "solver/linear/helmholtz_operator.hpp"

namespace brezza {

/// The operator on the continuous multilinear space. `coefficients` holds a J and k, one value a cell, as
/// [batch][2].
SparseMatrix coarse_matrix(const HelmholtzOperator::Data& data, const LinearSpace::Vector& coefficients);

}  // namespace brezza

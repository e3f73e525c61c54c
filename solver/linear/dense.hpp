#pragma once

#include <vector>

#include "solver/base/polynomials.hpp"

namespace brezza {

/// The inverse of a symmetric positive definite matrix.
SmallMatrix inverse(const SmallMatrix& matrix);

struct Eigenpairs {
  std::vector<double> values;  ///< ascending
  SmallMatrix vectors;         ///< orthonormal columns
};

/// Of a symmetric matrix.
Eigenpairs eigenpairs(const SmallMatrix& matrix);

}  // namespace brezza

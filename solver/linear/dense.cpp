#include "solver/linear/dense.hpp"

// These matrices are small, and g++ 12 warns inside its own AVX-512 header when Eigen uses it.
#define EIGEN_DONT_VECTORIZE
#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

namespace brezza {
namespace {

using RowMajor = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

Eigen::MatrixXd to_eigen(const SmallMatrix& matrix) {
  return Eigen::Map<const RowMajor>(matrix.entries.data(), matrix.rows, matrix.columns);
}

SmallMatrix from_eigen(const RowMajor& matrix) {
  return {static_cast<int>(matrix.rows()),
          static_cast<int>(matrix.cols()),
          {matrix.data(), matrix.data() + matrix.size()}};
}

}  // namespace

SmallMatrix inverse(const SmallMatrix& matrix) {
  Eigen::MatrixXd result = Eigen::MatrixXd::Identity(matrix.rows, matrix.rows);
  Eigen::LLT<Eigen::MatrixXd>(to_eigen(matrix)).solveInPlace(result);
  return from_eigen(result);
}

Eigenpairs eigenpairs(const SmallMatrix& matrix) {
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(to_eigen(matrix));
  return {{solver.eigenvalues().begin(), solver.eigenvalues().end()}, from_eigen(solver.eigenvectors())};
}

}  // namespace brezza

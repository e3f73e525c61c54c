#pragma once

#include <array>

namespace brezza {

constexpr int max_points = 5;

/// The Lagrange basis on the Gauss-Legendre nodes of [0, 1], as the matrices that kernels apply along a line.
template <class T>
struct Basis {
  using Row = std::array<T, max_points>;
  using Matrix = std::array<Row, max_points>;

  explicit Basis(int count);

  Row points{};
  Row weights{};
  Matrix derivative{};                ///< D_ij = l_j'(x_i)
  Matrix weak_derivative{};           ///< -w_j D_ji / w_i: the volume term after integration by parts
  std::array<Row, 2> end_values{};    ///< l_j(0) and l_j(1)
  std::array<Row, 2> lifts{};         ///< l_i(0) / w_i and l_i(1) / w_i
  std::array<Matrix, 2> to_half{};    ///< interpolation to the lower and the upper half
  std::array<Matrix, 2> from_half{};  ///< each half's part of the L2 projection on the whole
};

template <class T, int Count>
inline const Basis<T> basis_of{Count};

}  // namespace brezza

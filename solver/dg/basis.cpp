#include "solver/dg/basis.hpp"

#include "solver/base/polynomials.hpp"

namespace brezza {

template <class T>
Basis<T>::Basis(int count) {
  const Quadrature rule = gauss_legendre(count);
  const std::vector<double>& w = rule.weights;
  const SmallMatrix slopes = lagrange_derivatives(rule.points, rule.points);
  const SmallMatrix ends = lagrange_values(rule.points, even_points(2));
  for (int side = 0; side < 2; ++side) {
    std::vector<double> half = rule.points;
    for (double& point : half) point = (side + point) / 2;
    const SmallMatrix on_half = lagrange_values(rule.points, half);
    for (int i = 0; i < count; ++i) {
      points[i] = rule.points[i];
      weights[i] = w[i];
      end_values[side][i] = ends(side, i);
      lifts[side][i] = ends(side, i) / w[i];
      for (int j = 0; j < count; ++j) {
        derivative[i][j] = slopes(i, j);
        weak_derivative[i][j] = -w[j] * slopes(j, i) / w[i];
        to_half[side][i][j] = on_half(i, j);
        from_half[side][i][j] = w[j] * on_half(j, i) / (2 * w[i]);
      }
    }
  }
}

template struct Basis<double>;
template struct Basis<float>;

}  // namespace brezza

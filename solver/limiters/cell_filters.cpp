#include "solver/limiters/cell_filters.hpp"

#include <cmath>

#include "solver/base/polynomials.hpp"

namespace brezza {
namespace {

// Diffusion by d/dx x (1 - x) d/dx passes no face, and damps Legendre's mode k by decay^(k (k + 1)).
Basis<double>::Matrix diffusion_filter(int degree, double decay) {
  const Quadrature rule = gauss_legendre(degree + 1);
  const auto mode = [&](int k, int node) { return std::legendre(k, 2 * rule.points[node] - 1); };
  Basis<double>::Matrix filter{};
  for (int k = 0; k <= degree; ++k) {
    const double kept = std::pow(decay, k * (k + 1));
    for (int i = 0; i <= degree; ++i) {
      for (int j = 0; j <= degree; ++j)
        filter[i][j] += kept * (2 * k + 1) * mode(k, i) * mode(k, j) * rule.weights[j];
    }
  }
  return filter;
}

}  // namespace

// The first leaves 60 % of the highest mode, and each diffuses for twice as long as the one before.
std::vector<Basis<double>::Matrix> cell_filters(int degree) {
  std::vector<Basis<double>::Matrix> filters;
  const int highest = degree * (degree + 1);
  for (int length = 1; length < highest; length *= 2)
    filters.push_back(diffusion_filter(degree, std::exp(-0.5 * length / highest)));
  return filters;
}

}  // namespace brezza

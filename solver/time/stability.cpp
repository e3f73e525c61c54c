#include "solver/time/stability.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "solver/time/tableau.hpp"

namespace brezza {
namespace {

using Complex = std::complex<double>;

// Across one cell, upwind DG multiplies a wave exp(z t) by the [r / r + 1] Pade approximant of exp(-z) (Hu
// and Atkins 2002). Its spectrum is the curve on which that factor is exp(i phase): this follows it from z =
// 0 by Newton's method.
std::vector<Complex> upwind_spectrum(int degree) {
  const auto polynomial = [degree](int order, Complex z) {
    std::array<Complex, 2> result{};  // value and slope
    Complex power = 1;
    double coefficient = 1;
    for (int j = 0; j <= order; ++j) {
      result[0] += coefficient * power;
      coefficient *= j < order ? (order - j) / ((2.0 * degree + 1 - j) * (j + 1)) : 0;
      result[1] += (j + 1) * coefficient * power;
      power *= z;
    }
    return result;
  };
  constexpr int samples = 100;
  std::vector<Complex> spectrum;
  Complex z = 0;
  for (int sample = 1; sample <= samples * (degree + 1); ++sample) {
    const Complex factor = std::polar(1.0, std::numbers::pi * sample / samples);
    for (int step = 0; step < 5; ++step) {
      const auto above = polynomial(degree, -z);
      const auto below = polynomial(degree + 1, z);
      z += (above[0] - factor * below[0]) / (above[1] + factor * below[1]);
    }
    spectrum.push_back(z);
  }
  return spectrum;
}

}  // namespace

double stable_courant(Method method, std::optional<double> a32, bool ends_at_last_stage, int degree) {
  const Tableau tableau = make_tableau(method, a32, ends_at_last_stage);
  const std::vector<Complex> spectrum = upwind_spectrum(degree);
  const double most_growth = tableau.order == 1 ? 1 + 1e-3 : 1 + 1e-4;
  double courant = 0;
  for (int halving = 1; halving <= 10; ++halving) {
    const double trial = courant + std::ldexp(1.0, -halving);
    const auto stays = [&](Complex z) {
      return std::abs(explicit_amplification(tableau, trial * z)) < most_growth;
    };
    if (std::ranges::all_of(spectrum, stays)) courant = trial;
  }
  return std::max(courant, 1e-3);
}

// Each implicit stage then cancels its known part, and the step leaves what its weights add to the last
// stage.
double stiff_courant(Method method, std::optional<double> a32, int degree) {
  const Tableau tableau = make_tableau(method, a32);
  const int count = tableau.stages;
  if (tableau.implicit_matrix.empty()) return 1;
  std::vector<double> stages(count, 1.0);
  double left = 0;
  for (int row = 0; row < count; ++row) {
    if (row > 0)
      stages[row] = -std::inner_product(stages.begin(), stages.begin() + row,
                                        &tableau.implicit_matrix[row * count], 0.0) /
                    tableau.diagonal();
    left +=
        (tableau.explicit_weights[row] - tableau.explicit_matrix[(count - 1) * count + row]) * stages[row];
  }
  return 1 / std::abs(left *
                      std::ranges::max(upwind_spectrum(degree), {}, [](Complex z) { return std::abs(z); }));
}

}  // namespace brezza

#include "solver/time/tableau.hpp"

#include <arkode/arkode_butcher_dirk.h>
#include <arkode/arkode_butcher_erk.h>

#include <algorithm>
#include <numbers>

namespace brezza {
namespace {

constexpr double middle = 2 - std::numbers::sqrt2;

// Giraldo, Kelly and Constantinescu (2013); the implicit part is TR-BDF2.
Tableau ark2(double a32) {
  const double d = middle / 2;
  const double w = (1 - d) / 2;
  return {3,
          2,
          {0, middle, 1},
          {0, 0, 0, middle, 0, 0, 1 - a32, a32, 0},
          {w, w, d},
          {0, 0, 0, d, d, 0, w, w, d},
          {w, w, d}};
}

// Kennedy and Carpenter's ARK3(2)4L[2]SA, as ARKODE ships it.
Tableau ark324() {
  Tableau tableau;
  tableau.stages = 4;
  tableau.order = 3;
  const auto copy = [&](ARKodeButcherTable table, std::vector<double>& matrix, std::vector<double>& weights) {
    for (int row = 0; row < table->stages; ++row)
      matrix.insert(matrix.end(), table->A[row], table->A[row] + table->stages);
    weights.assign(table->b, table->b + table->stages);
    tableau.nodes.assign(table->c, table->c + table->stages);
    ARKodeButcherTable_Free(table);
  };
  copy(ARKodeButcherTable_LoadERK(ARKODE_ARK324L2SA_ERK_4_2_3), tableau.explicit_matrix,
       tableau.explicit_weights);
  copy(ARKodeButcherTable_LoadDIRK(ARKODE_ARK324L2SA_DIRK_4_2_3), tableau.implicit_matrix,
       tableau.implicit_weights);
  return tableau;
}

// Ascher, Ruuth and Spiteri (1997), section 2.8.
Tableau ars443() {
  // clang-format off
  return {5, 3, {0, 1.0 / 2, 2.0 / 3, 1.0 / 2, 1},
          {0,         0,        0,       0,        0,
           1.0 / 2,   0,        0,       0,        0,
           11.0 / 18, 1.0 / 18, 0,       0,        0,
           5.0 / 6,   -5.0 / 6, 1.0 / 2, 0,        0,
           1.0 / 4,   7.0 / 4,  3.0 / 4, -7.0 / 4, 0},
          {1.0 / 4,   7.0 / 4,  3.0 / 4, -7.0 / 4, 0},
          {0, 0,        0,        0,       0,
           0, 1.0 / 2,  0,        0,       0,
           0, 1.0 / 6,  1.0 / 2,  0,       0,
           0, -1.0 / 2, 1.0 / 2,  1.0 / 2, 0,
           0, 3.0 / 2,  -3.0 / 2, 1.0 / 2, 1.0 / 2},
          {0, 3.0 / 2,  -3.0 / 2, 1.0 / 2, 1.0 / 2}};
  // clang-format on
}

// Shu and Osher (1988).
Tableau ssp3() {
  return {3, 3, {0, 1, 0.5}, {0, 0, 0, 1, 0, 0, 0.25, 0.25, 0}, {1.0 / 6, 1.0 / 6, 2.0 / 3}, {}, {}};
}

// Row `stages` of the explicit matrix is the weights.
double entry(const Tableau& tableau, int row, int column) {
  return row < tableau.stages ? tableau.explicit_matrix[row * tableau.stages + column]
                              : tableau.explicit_weights[column];
}

// Solves (I - z K) x = right side, with K the explicit matrix and its weights.
template <class Number>
std::vector<Number> resolvent(const Tableau& tableau, Number z, std::vector<Number> values) {
  for (int row = 0; row <= tableau.stages; ++row) {
    for (int column = 0; column < row; ++column)
      values[row] += z * entry(tableau, row, column) * values[column];
  }
  return values;
}

bool is_monotone(const Tableau& tableau, double radius) {
  for (int column = 0; column <= tableau.stages; ++column) {
    std::vector<double> values(tableau.stages + 1, 1.0);
    for (int row = 0; row <= tableau.stages && column < tableau.stages; ++row)
      values[row] = entry(tableau, row, column);
    if (std::ranges::min(resolvent(tableau, -radius, values)) < -1e-14) return false;
  }
  return true;
}

}  // namespace

Tableau make_tableau(Method method, std::optional<double> a32, bool ends_at_last_stage) {
  if (method == Method::ssp3) return ssp3();
  if (method == Method::ars443) {
    Tableau tableau = ars443();
    // A flux that is split between the two parts is conserved only if they share their weights. The order
    // stays.
    if (!ends_at_last_stage) tableau.explicit_weights = tableau.implicit_weights;
    return tableau;
  }
  if (method == Method::ark3) return ark324();
  Tableau tableau = ark2(a32.value_or(method == Method::ark2_giraldo ? (7 - 2 * middle) / 6 : 0.5));
  if (ends_at_last_stage) {
    tableau.explicit_weights.assign(tableau.explicit_matrix.end() - tableau.stages,
                                    tableau.explicit_matrix.end());
    tableau.order = 1;
  }
  return tableau;
}

std::complex<double> explicit_amplification(const Tableau& tableau, std::complex<double> z) {
  return resolvent(tableau, z, std::vector<std::complex<double>>(tableau.stages + 1, 1.0)).back();
}

double monotonicity_radius(const Tableau& tableau) {
  // The monotone radii form an interval from 0, no longer than the number of stages.
  double radius = 0;
  for (int halving = 1; halving <= 45; ++halving) {
    const double trial = radius + std::ldexp(tableau.stages, -halving);
    if (is_monotone(tableau, trial)) radius = trial;
  }
  return radius;
}

}  // namespace brezza

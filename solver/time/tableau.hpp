#pragma once

#include <complex>
#include <optional>
#include <vector>

#include "solver/case/case.hpp"

namespace brezza {

/// An additive Runge-Kutta method whose first stage is explicit and whose other stages share one diagonal
/// entry. The explicit method has no implicit part.
struct Tableau {
  int stages = 0;
  int order = 0;
  std::vector<double> nodes;
  std::vector<double> explicit_matrix;  ///< row by row
  std::vector<double> explicit_weights;
  std::vector<double> implicit_matrix;
  std::vector<double> implicit_weights;

  double diagonal() const { return implicit_matrix.empty() ? 0 : implicit_matrix.back(); }
};

/// `a32` replaces ARK2's free coefficient. A step that `ends_at_last_stage`, as the paper's does, leaves out
/// the weighted final update, and for ARK2 is of first order.
Tableau make_tableau(Method method, std::optional<double> a32 = {}, bool ends_at_last_stage = false);

/// The factor by which the explicit part multiplies y in one step of y' = z y / dt.
std::complex<double> explicit_amplification(const Tableau& tableau, std::complex<double> z);

/// The explicit part's radius of absolute monotonicity (Kraaijevanger 1991): the multiple of forward Euler's
/// step up to which it keeps every convex bound.
double monotonicity_radius(const Tableau& tableau);

}  // namespace brezza

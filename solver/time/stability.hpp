#pragma once

#include "solver/case/case.hpp"

namespace brezza {

/// The largest step * sum_k |u_k| / h_k at which no Fourier mode of upwind advection grows by more than 1e-4
/// a step (1e-3 for the paper's first-order ending, which is weakly unstable at any step).
double stable_courant(Method method, std::optional<double> a32, bool ends_at_last_stage, int degree);

/// The same limit for a wave that also has an infinitely fast implicit part, as the divergence of the
/// velocity has at low Mach number. It binds only for ARK2 with a32 far from 1/2.
double stiff_courant(Method method, std::optional<double> a32, int degree);

/// A bound on the eigenvalues of the interior penalty operator along a line of unit cells.
constexpr double diffusion_eigenvalue(int degree) {
  return 2.5 * (degree + 1) * (degree + 1) * (degree + 1) * (degree + 1);
}

}  // namespace brezza

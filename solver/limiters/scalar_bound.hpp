#pragma once

#include "solver/flow/domain.hpp"
#include "solver/flow/interval.hpp"

namespace brezza {

/// The integrals of rho and of rho Y.
struct ScalarTotals {
  double mass = 0;
  double scalar = 0;
};

ScalarTotals scalar_totals(const Domain& domain, const Field& flow, const Field& value);

/// Draws each cell towards its mean until it lies within the bounds (Zhang and Shu 2010), at its nodes and on
/// a lattice that includes its faces.
void bound_scalar(const Domain& domain, const Field& flow, const Interval& bounds, Field& value);

/// Brings the integral of rho Y to `total`, by a change that vanishes at both bounds.
void restore_scalar(const Domain& domain, const Field& flow, const Interval& bounds, double total,
                    Field& value);

}  // namespace brezza

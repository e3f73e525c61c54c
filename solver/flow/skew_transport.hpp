#pragma once

#include "solver/flow/domain.hpp"

namespace brezza {

/// Adds to `rates` what turns D(q u) into (D(q u) + u . G q + q D u) / 2, for the stored density and energy.
/// The change is conservative and of the size of the truncation error. It stops aliasing from feeding the
/// variance of the density, which  upwinding alone does not in an unresolved flow.
void add_skew_transport(Domain& domain, const Real* state, Real* rates);

}  // namespace brezza

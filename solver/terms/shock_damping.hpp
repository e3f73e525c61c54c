#pragma once

#include "solver/flow/domain.hpp"

namespace brezza {

/// Damps the slopes within cells that hold a shock, by a diffusion that stays inside each cell. Unlike a
/// limiter it is a smooth function of the state, so Newton's method converges. Along each direction of a cell
/// it is in proportion to the width, so thin cells are no stiffer for it.
struct ShockDamping {
  const Field& state;  ///< in conservation form
  const Field& density;
  const Field& stiffness;  ///< rho c^2
  double least_strength;   ///< in every cell; 1 all but makes the scheme one of first order
};

void add_shock_damping(const Domain& domain, const ShockDamping& task, Field& rates);

}  // namespace brezza

#pragma once

#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// How well the mesh holds one quantity q. The exact flow is continuous, so the jumps [[q]] between cells,
/// and against the boundaries' values, are about as large as the error. All are means over the domain.
struct Roughness {
  double jumps = 0;     ///< of [[q]]^2
  double variance = 0;  ///< with a floor, below which q is only noise or a by-product of the other quantity
  double upwinded = 0;  ///< the rate at which upwinding destroys variance
  double spent = 0;     ///< the rate at which diffusion does, or the flow takes it out of the domain
  double carried = 0;   ///< the square of the rate at which advection changes q; 0 where the flow is steady
  Point place{};        ///< of the cell with the largest share of `jumps`
  double mean = 0;      ///< of the temperature; 0 for the velocity, whose mean depends on the observer
};

enum RoughQuantity { rough_velocity, rough_temperature, rough_quantities };

using Roughnesses = std::array<Roughness, rough_quantities>;

/// A state, and the one that a step of `size` led to it from. They may be the same.
struct LastStep {
  const Field& earlier;
  const Field& state;
  double size = 0;
};

Roughnesses measure_roughness(Discretisation& domain, const LastStep& step, const Measures& measures);

}  // namespace brezza

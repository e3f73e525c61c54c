#pragma once

#include "solver/steady/scaled_system.hpp"

namespace brezza {

/// What the boundaries and the sources will do to a flow, estimated from its start.
struct Drive {
  double speed = 0;
  double variation = 0;  ///< of the density, as a share of it
};

/// The pressures that the openings give, above the solver's background at level 0.
Interval given_pressures(const Boundaries& boundaries);

/// `rates` must just have been evaluated at the flow that has these measures.
Drive estimate_drive(Discretisation& domain, const SteadyRates& rates, const FlowState& flow,
                     const Measures& measures);

/// Of a flow that has at least `least_speed`.
Scales find_scales(const Discretisation& domain, const Measures& measures, const Drive& drive,
                   double least_speed);

}  // namespace brezza

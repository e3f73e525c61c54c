#pragma once

#include "solver/flow/measures.hpp"

namespace brezza {

/// Between an inflow and an outflow at fixed pressure, the sound of a cold start would ring for ever. This
/// gives the outflows half the fluid's impedance for quick changes of the net volume flow, which cuts a plane
/// wave to a third at each return. An incompressible flow, or a steady one, has no such changes and keeps its
/// given pressure.
struct OutflowDamper {
  double mean_flow = 0;  ///< the net volume flow, averaged over a few crossings of sound
  double offset = 0;     ///< of the outflows' pressure

  void update(const Domain& domain, const Measures& measures, const BoundaryFlows& flows, double step) {
    if (flows.outflow_area == 0 || !domain.boundaries.has(BoundaryType::inflow)) return;
    const double sound_speed = measures.sound_speed[0];
    mean_flow -=
        std::expm1(-step * sound_speed / (2 * domain.grid.length())) * (flows.net_volume_flow - mean_flow);
    offset =
        0.5 * measures.density[0] * sound_speed * (flows.net_volume_flow - mean_flow) / flows.outflow_area;
  }
};

}  // namespace brezza

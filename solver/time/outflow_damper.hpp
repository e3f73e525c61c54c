#pragma once

#include "solver/diagnostics/boundary_loads.hpp"
#include "solver/diagnostics/measures.hpp"

namespace brezza {

/// Between an inflow and an outflow at fixed pressure, the sound of a cold start would ring for ever. This
/// gives the outflows half the fluid's impedance for quick changes of the net volume flow, which cuts a plane
/// wave to a third at each return. An incompressible flow, or a steady one, has no such changes and keeps its
/// given pressure. So does one whose inflow or outflow changes with time: its sound is wanted.
struct OutflowDamper {
  double mean_flow = 0;  ///< the net volume flow, averaged over a few crossings of sound
  double offset = 0;     ///< of the outflows' pressure

  void update(const Discretisation& domain, const Measures& measures, const BoundaryLoads& flows,
              double step) {
    const Boundaries& boundaries = domain.boundaries;
    if (flows.outflow_area == 0 || !boundaries.any(&BoundaryRule::gives_flow) ||
        boundaries.opening_depends_on_time()) {
      *this = {};
      return;
    }
    const double sound_speed = measures.sound_speed[0];
    mean_flow -=
        std::expm1(-step * sound_speed / (2 * domain.grid.length())) * (flows.net_volume_flow - mean_flow);
    const double wanted =
        0.5 * measures.density[0] * sound_speed * (flows.net_volume_flow - mean_flow) / flows.outflow_area;
    // The offset lags by a step, and the outflow's own cells answer it more strongly than a plane wave does.
    // Taken whole, it would swing ever wider once a step is near the time that sound takes to cross them.
    offset += (wanted - offset) / 2;
  }
};

}  // namespace brezza

#pragma once

#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {

/// What still fluid imposes as it is drawn in along the normal at `speed`. It keeps its entropy and its total
/// enthalpy, and gets no faster than sound.
Opening draw_in(const GasLaw& law, const Site& site, double gauge_pressure, double density, double speed);

}  // namespace brezza

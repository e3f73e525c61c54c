#pragma once

#include "solver/diagnostics/roughness.hpp"

namespace brezza {

/// The longest step at which the time error of advection stays below both a tolerance and the mesh's own
/// error. It binds where a well resolved feature travels far: the phase error of each step then adds up.
double accurate_step(const Case& settings, const Roughnesses& roughnesses);

}  // namespace brezza

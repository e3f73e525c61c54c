#pragma once

#include "solver/case/case.hpp"

namespace brezza::testing {

/// Makes a chosen steady flow the exact solution of a case on the unit square or cube, whose walls it
/// follows. The sources are the residuals of the equations, by finite differences of the chosen fields and
/// of the gas law. `speed` and `warming` are the sizes of the velocity and of the change in temperature.
void manufacture(Case& settings, double temperature, double speed, double warming);

}  // namespace brezza::testing

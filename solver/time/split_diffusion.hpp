#pragma once

#include "solver/time/split_equations.hpp"

namespace brezza {

/// Diffusion alone, at fixed density and in conservation form: the schemes that are not the low-Mach step
/// split it off. Each stage leaves its pressure in `pressure`.
std::unique_ptr<SplitEquations> make_split_diffusion(Discretisation& domain, Field& pressure,
                                                     SlotFlows* flows);

}  // namespace brezza

#pragma once

#include "solver/fluids/fluid_data.hpp"
#include "solver/fluids/json_entry.hpp"

namespace brezza {

/// Reads the TRANSPORT block of a CoolProp file. A correlation with a part that Brezza lacks is left out
/// whole.
void read_coolprop_transport(const JsonEntry& block, FluidData& fluid);

}  // namespace brezza

#pragma once

#include "gui/charts/plot_data.hpp"
#include "solver/case/case.hpp"

namespace brezza {

// Each needs a fluid with a reference equation.

/// Where cp peaks along the isobars above the critical point, against specific volume or temperature.
Curve pseudo_critical_line(const FluidSettings& fluid, bool against_volume);

enum class IsobarProperty { heat_capacity, viscosity, conductivity };

/// A property along the isobar of the first state, around the temperatures of all. The heat capacity is shown
/// for each gas law, and transport for the real fluid beside what the case gives.
PlotData isobar_diagram(const FluidSettings& fluid, const std::vector<GasState>& states,
                        IsobarProperty property);

/// A table in rich text: the real fluid at a state's pressure and temperature, and the other laws' errors
/// there.
QString law_errors_table(const FluidSettings& fluid, const GasState& state);

}  // namespace brezza

#pragma once

#include "gui/charts/plot_data.hpp"
#include "solver/case/case.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// A few dozen of a snapshot's states, its extremes among them. The first is a typical one.
std::vector<GasState> representative_states(const Snapshot& snapshot);

/// The states with the saturation curve and the critical point, against specific volume or temperature. A
/// named fluid adds its reference equation's curve, and its pseudo-critical line.
PlotData gas_diagram(const GasLaw& law, const FluidSettings& fluid, const std::vector<GasState>& states,
                     bool against_volume);

enum class PhaseRisk { none, near, inside };

/// Whether any state lies in the two-phase region, or within a tenth of the pressure at its edge.
PhaseRisk two_phase_risk(const GasLaw& law, const std::vector<GasState>& states);

/// The same gas at the same temperature in the limit of low density.
double ideal_sound_speed(const GasLaw& law, const GasState& state);

}  // namespace brezza

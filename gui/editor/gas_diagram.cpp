#include "gui/editor/gas_diagram.hpp"

#include <algorithm>
#include <cmath>

#include "gui/base/text.hpp"
#include "gui/editor/reference_diagrams.hpp"
#include "solver/thermo/reference_gas.hpp"

namespace brezza {
namespace {

/// Widens an axis around the curves, so that a tight cluster of states is seen in its surroundings.
void frame(PlotAxis& axis, const std::vector<Curve>& curves, bool vertical, double factor) {
  double low = HUGE_VAL;
  double high = 0;
  for (const Curve& curve : curves) {
    for (const QPointF& point : curve.points) {
      const double value = vertical ? point.y() : point.x();
      if (!(value > 0)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  if (high > 0) axis.range = {low / factor, high * factor};
}

Curve saturation_curve(const GasLaw& law, const CriticalPoint& critical, double lowest_pressure,
                       bool against_volume) {
  QList<QPointF> liquid;
  QList<QPointF> vapour;
  for (int i = 1; i <= 80; ++i) {
    const double temperature = critical.temperature * (1 - 0.7 * std::pow(i / 80.0, 2));
    const std::optional<Saturation> saturation = law.saturation(temperature);
    if (!saturation || saturation->pressure < lowest_pressure || !std::isfinite(saturation->liquid_density))
      break;
    liquid.prepend({against_volume ? 1 / saturation->liquid_density : temperature, saturation->pressure});
    if (against_volume) vapour.append({1 / saturation->vapour_density, saturation->pressure});
  }
  liquid.append({against_volume ? 1 / critical.density : critical.temperature, critical.pressure});
  return {"Saturation", liquid + vapour, Curve::Style::line, 0};
}

}  // namespace

std::vector<GasState> representative_states(const Snapshot& snapshot) {
  const std::size_t count = snapshot.density.size();
  std::vector<std::size_t> nodes;
  for (std::size_t i = 0; i < 31; ++i) nodes.push_back(i * (count - 1) / 30);
  std::ranges::sort(nodes, {}, [&](std::size_t node) { return snapshot.density[node]; });
  std::swap(nodes.front(), nodes[nodes.size() / 2]);
  for (const auto* field :
       {&snapshot.density, &snapshot.temperature, &snapshot.gauge_pressure, &snapshot.background_pressure}) {
    const auto [least, most] = std::ranges::minmax_element(*field);
    nodes.insert(nodes.end(), {static_cast<std::size_t>(least - field->begin()),
                               static_cast<std::size_t>(most - field->begin())});
  }
  std::vector<GasState> states;
  states.reserve(nodes.size());
  for (const std::size_t node : nodes)
    states.push_back(snapshot.law->state(snapshot.density[node], snapshot.temperature[node]));
  return states;
}

PlotData gas_diagram(const GasLaw& law, const FluidSettings& fluid, const std::vector<GasState>& states,
                     bool against_volume) {
  PlotData plot{{}, {against_volume ? "Specific volume" : "Temperature", against_volume}, {"Pressure", true}};
  Curve own{"This case", {}, Curve::Style::points, 1};
  double lowest_pressure = HUGE_VAL;
  for (const GasState& state : states) {
    own.points.append({against_volume ? 1 / state.density : state.temperature, state.pressure});
    if (state.pressure > 0) lowest_pressure = std::min(lowest_pressure, state.pressure);
  }
  if (const std::optional<CriticalPoint> critical = law.critical_point()) {
    plot.curves.push_back(saturation_curve(
        law, *critical, std::min(lowest_pressure / 2, critical->pressure / 20), against_volume));
    plot.curves.push_back(
        {"Critical point",
         {{against_volume ? 1 / critical->density : critical->temperature, critical->pressure}},
         Curve::Style::points,
         Curve::reference});
  }
  if (fluid.reference && !law.is_reference()) {
    const ReferenceGas real(fluid.reference);
    const CriticalPoint critical = real.critical_point().value_or(CriticalPoint{});
    Curve& dome = plot.curves.emplace_back(saturation_curve(
        real, critical, std::min(lowest_pressure / 2, critical.pressure / 20), against_volume));
    dome.name = "Reference saturation";
    dome.colour = Curve::reference;
  }
  if (fluid.reference) plot.curves.push_back(pseudo_critical_line(fluid, against_volume));
  plot.curves.push_back(own);
  frame(plot.x, plot.curves, false, against_volume ? 1.6 : 1.08);
  frame(plot.y, plot.curves, true, 1.6);
  if (!against_volume || states.empty() || !plot.x.range) return plot;

  const double temperature = states.front().temperature;
  const std::optional<Saturation> saturation = law.saturation(temperature);
  Curve isotherm{"T = " + format_number(temperature), {}, Curve::Style::dashed, 2};
  // Drawing should not grow a reference gas's table.
  const ReferenceGas direct(fluid.reference);
  const GasLaw& exact = law.is_reference() && fluid.reference ? direct : law;
  const auto [least, most] = *plot.x.range;
  for (int i = 0; i <= 200; ++i) {
    const double density = 1 / (least * std::pow(most / least, i / 200.0));
    const bool mixed =
        saturation && density > saturation->vapour_density && density < saturation->liquid_density;
    const double pressure = mixed ? saturation->pressure : exact.state(density, temperature).pressure;
    if (std::isfinite(pressure)) isotherm.points.append({1 / density, pressure});
  }
  plot.curves.insert(plot.curves.begin(), isotherm);
  return plot;
}

PhaseRisk two_phase_risk(const GasLaw& law, const std::vector<GasState>& states) {
  PhaseRisk risk = PhaseRisk::none;
  const std::optional<CriticalPoint> critical = law.critical_point();
  if (!critical) return risk;
  for (const GasState& state : states) {
    if (law.phase(state.density, state.temperature) == Phase::two_phase) return PhaseRisk::inside;
    if (state.temperature > 1.01 * critical->temperature) continue;
    const std::optional<Saturation> saturation = law.saturation(state.temperature);
    if (std::abs(state.pressure / (saturation ? saturation->pressure : critical->pressure) - 1) < 0.1)
      risk = PhaseRisk::near;
  }
  return risk;
}

double ideal_sound_speed(const GasLaw& law, const GasState& state) {
  const double cv = law.state(1e-9 * state.density, state.temperature).cv;
  return std::sqrt((1 + law.gas_constant() / cv) * law.gas_constant() * state.temperature);
}

}  // namespace brezza

#include "gui/editor/reference_diagrams.hpp"

#include <algorithm>
#include <cmath>

#include "gui/base/text.hpp"
#include "solver/fluids/fluid_transport.hpp"
#include "solver/thermo/reference_gas.hpp"

namespace brezza {
namespace {

struct SimpleLaw {
  QString label;
  QString brief;
  std::shared_ptr<const GasLaw> law;
};

/// With the constants of the reference equation, so that a fluid from a file has them too.
std::vector<SimpleLaw> simple_laws(const FluidSettings& fluid, double temperature) {
  const FluidData& data = fluid.reference->data();
  GasParameters parameters;
  if (fluid.parameters.file) {
    parameters.gas_constant = data.gas_constant;
    parameters.cv =
        ideal_cv(data, std::clamp(temperature, data.triple_temperature, data.highest_temperature));
    parameters.critical_temperature = data.reducing_temperature;
    parameters.critical_pressure = data.reducing_pressure;
    parameters.acentric_factor = std::clamp(data.acentric_factor, -0.5, 2.0);
  } else {
    parameters.name = data.name;
  }
  const auto law = [&](const char* eos) {
    parameters.eos = eos;
    return make_gas_law(parameters);
  };
  return {{"Ideal", "Ideal", law("ideal")},
          {"Van der Waals", "vdW", law("van-der-waals")},
          {"Peng-Robinson", "PR", law("peng-robinson")}};
}

GasState state_of(const GasLaw& law, double pressure, double temperature) {
  return law.state(law.density(pressure, temperature), temperature);
}

template <class Function>
Curve sampled(const QString& name, Curve::Style style, int colour, const std::array<double, 2>& range,
              const Function& function) {
  Curve curve{name, {}, style, colour};
  constexpr int intervals = 240;
  for (int i = 0; i <= intervals; ++i) {
    const double temperature = std::lerp(range[0], range[1], 1.0 * i / intervals);
    if (const double value = function(temperature); value > 0 && std::isfinite(value))
      curve.points.append({temperature, value});
  }
  return curve;
}

// What the run uses.
double case_value(const FluidSettings& fluid, const GasState& state, IsobarProperty property) {
  if (property == IsobarProperty::heat_capacity) return state.cp;
  const FormulaInputs inputs{
      .temperature = state.temperature, .density = state.density, .pressure = state.pressure};
  if (property == IsobarProperty::viscosity) return fluid.viscosity(inputs);
  return fluid.conductivity ? (*fluid.conductivity)(inputs)
                            : fluid.viscosity(inputs) * state.cp / fluid.prandtl;
}

}  // namespace

Curve pseudo_critical_line(const FluidSettings& fluid, bool against_volume) {
  const ReferenceGas gas(fluid.reference);
  const Properties& critical = fluid.reference->dome().critical();
  Curve line{"Pseudo-critical",
             {{against_volume ? 1 / critical.density : critical.temperature, critical.pressure}},
             Curve::Style::dashed,
             3};
  for (int level = 1; level <= 10; ++level) {
    const double pressure = critical.pressure * (1 + 0.15 * level);
    double cold = critical.temperature;
    double hot = 1.4 * critical.temperature;
    for (int halving = 0; halving < 14; ++halving) {
      const double middle = (cold + hot) / 2;
      (state_of(gas, pressure, 1.0001 * middle).cp > state_of(gas, pressure, middle).cp ? cold : hot) =
          middle;
    }
    if (hot > 1.39 * critical.temperature) break;
    line.points.append({against_volume ? 1 / gas.density(pressure, hot) : hot, pressure});
  }
  return line;
}

PlotData isobar_diagram(const FluidSettings& fluid, const std::vector<GasState>& states,
                        IsobarProperty property) {
  const std::array labels{"cp, J/(kg K)", "Viscosity, Pa s", "Conductivity, W/(m K)"};
  PlotData plot{{},
                {"Temperature at " + format_number(states.front().pressure / 1e5, 3) + " bar"},
                {labels.at(static_cast<std::size_t>(property))}};
  const double pressure = states.front().pressure;
  const auto [coldest, hottest] = std::ranges::minmax(states, {}, &GasState::temperature);
  const std::array range{0.93 * coldest.temperature, 1.07 * hottest.temperature};
  const ReferenceGas gas(fluid.reference);
  const FluidTransport transport(fluid.reference);
  const FluidData& data = fluid.reference->data();
  const bool is_estimate =
      property != IsobarProperty::heat_capacity &&
      (property == IsobarProperty::viscosity ? data.viscosity : data.conductivity).parts.empty();
  plot.curves.push_back(sampled(is_estimate ? "Chung's estimate" : "Reference", Curve::Style::line,
                                Curve::reference, range, [&](double temperature) {
                                  const GasState state = state_of(gas, pressure, temperature);
                                  if (property == IsobarProperty::heat_capacity || std::isnan(state.cp))
                                    return state.cp;
                                  return property == IsobarProperty::viscosity
                                             ? transport.viscosity(state.density, temperature)
                                             : transport.conductivity(state.density, temperature);
                                }));
  if (property == IsobarProperty::heat_capacity) {
    const std::array colours{0, 2, 3};
    const std::vector<SimpleLaw> laws = simple_laws(fluid, states.front().temperature);
    for (std::size_t i = 0; i < laws.size(); ++i)
      plot.curves.push_back(
          sampled(laws[i].label, Curve::Style::dashed, colours.at(i), range,
                  [&](double temperature) { return state_of(*laws[i].law, pressure, temperature).cp; }));
  }
  Curve own{"This case", {}, Curve::Style::points, 1};
  for (const GasState& state : states) {
    if (const double value = case_value(fluid, state, property); value > 0)
      own.points.append({state.temperature, value});
  }
  if (!own.points.empty()) plot.curves.push_back(own);
  return plot;
}

QString law_errors_table(const FluidSettings& fluid, const GasState& state) {
  const GasState real = state_of(ReferenceGas(fluid.reference), state.pressure, state.temperature);
  if (!(real.sound_speed > 0)) return "This state is outside the range of the reference equation.";
  const std::vector<SimpleLaw> laws = simple_laws(fluid, state.temperature);
  const auto cell = [](const QString& text) { return "<td align='right'>" + text + "</td>"; };
  QString rows = "<tr><td></td>" + cell("<b>Reference</b>");
  for (const SimpleLaw& simple : laws) rows += cell("<b>" + simple.brief + "</b>");
  for (const auto& [label, property] : {std::pair{"Density", &GasState::density},
                                        {"Sound speed", &GasState::sound_speed},
                                        {"cp", &GasState::cp}}) {
    rows += QString("</tr><tr><td>%1</td>").arg(label) + cell(format_number(real.*property));
    for (const SimpleLaw& simple : laws) {
      const double error =
          100 * (state_of(*simple.law, state.pressure, state.temperature).*property / real.*property - 1);
      rows += cell(QString::asprintf("%+.*f%%", std::abs(error) < 9.95 ? 1 : 0, error));
    }
  }
  const FluidTransport transport(fluid.reference);
  rows += "</tr><tr><td>Viscosity</td>" +
          cell(format_number(transport.viscosity(real.density, real.temperature))) +
          "</tr><tr><td>Conductivity</td>" +
          cell(format_number(transport.conductivity(real.density, real.temperature)));
  return "<table width='100%' cellspacing='0' cellpadding='1'>" + rows + "</tr></table>";
}

}  // namespace brezza

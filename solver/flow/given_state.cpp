#include "solver/flow/given_state.hpp"

#include <cmath>

#include "solver/base/text.hpp"

namespace brezza {

std::string state_text(double density, double pressure, double temperature) {
  const auto entry = [](const char* name, double value) {
    return std::string(name) + (std::isnan(value) ? " undefined" : " " + short_text(value));
  };
  return entry("density", density) + ", " + entry("pressure", pressure) + ", " +
         entry("temperature", temperature);
}

double checked_value(const Formula& formula, const FormulaInputs& inputs, int dimension, bool positive) {
  const double value = formula(inputs);
  if (std::isfinite(value) && (value > 0 || !positive)) return value;
  const std::string place = " at " + point_text(inputs.position, dimension);
  throw InputError(formula.origin, std::isfinite(value)
                                       ? "must be positive, but is " + short_text(value) + place
                                       : "is not a finite number" + place);
}

GivenState given_state(const StateSettings& settings, const GasLaw& law, const FormulaInputs& inputs,
                       int dimension) {
  GivenState state;
  for (int k = 0; settings.velocity && k < dimension; ++k)
    state.velocity[k] = checked_value((*settings.velocity)[k], inputs, dimension);
  const std::optional<Formula>& pressure_formula =
      settings.pressure ? settings.pressure : settings.gauge_pressure;
  double pressure = 0;
  if (pressure_formula) {
    const double value = checked_value(*pressure_formula, inputs, dimension);
    state.gauge_pressure = settings.pressure ? value - inputs.background_pressure : value;
    pressure = settings.pressure ? value : inputs.background_pressure + value;
    if (!law.allows_pressure(pressure)) {
      throw InputError(pressure_formula->origin, "gives the pressure " + short_text(pressure) + " at " +
                                                     point_text(inputs.position, dimension) +
                                                     ", which must be positive");
    }
  }
  double temperature =
      settings.temperature ? checked_value(*settings.temperature, inputs, dimension, true) : 0;
  if (settings.density) {
    state.density = checked_value(*settings.density, inputs, dimension, true);
  } else {
    // The background itself is returned exactly, so that rest has no seed of motion.
    const bool at_rest = state.gauge_pressure == 0 && temperature == inputs.background_temperature;
    state.density = at_rest ? inputs.background_density : law.density(pressure, temperature);
  }
  if (!settings.temperature) temperature = law.temperature(state.density, pressure);
  const GasState gas =
      pressure_formula ? law.state_at(state.density, pressure) : law.state(state.density, temperature);
  if (!pressure_formula) {
    pressure = gas.pressure;
    const bool at_rest =
        state.density == inputs.background_density && temperature == inputs.background_temperature;
    state.gauge_pressure = at_rest ? 0 : pressure - inputs.background_pressure;
  }

  std::string reason;
  if (state.density * law.covolume() >= 1) {
    reason = "the density must stay below 1/b = " + short_text(1 / law.covolume());
  } else if (!(state.density > 0 && temperature > 0 &&
               std::isfinite(state.density + temperature + pressure))) {
    reason = law.objection(state.density, pressure, temperature);
    if (reason.empty()) reason = "the gas law has no such state";
  } else if (!pressure_formula && law.is_reference() &&
             !(std::abs(law.temperature(state.density, pressure) / temperature - 1) < 1e-5) && pressure > 0) {
    reason = law.objection(state.density, pressure, temperature);
  } else if (!law.allows_pressure(pressure)) {
    reason = "the pressure must be positive";
  } else if (!(gas.sound_speed > 0 && std::isfinite(gas.sound_speed))) {
    reason = "it has no real sound speed, as it lies deep in the two-phase region";
  }
  if (reason.empty()) return state;
  const std::optional<Formula>& culprit = settings.density ? settings.density : settings.temperature;
  throw InputError(culprit ? culprit->origin : Origin{},
                   "impossible state at " + point_text(inputs.position, dimension) + " (" +
                       state_text(state.density, pressure, temperature) + "): " + reason);
}

}  // namespace brezza

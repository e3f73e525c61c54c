#include "solver/thermo/reference_gas.hpp"

#include <cmath>

#include "solver/base/text.hpp"
#include "solver/thermo/fluid_table.hpp"

namespace brezza {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

Properties or_nothing(const std::optional<Properties>& state) {
  constexpr double none = not_a_number;
  return state.value_or(Properties{none, none, none, none, none, none, none, none});
}

}  // namespace

GasState ReferenceGas::state(double density, double temperature) const {
  const Properties at = or_nothing(fluid_->at(density, temperature));
  return {.density = density,
          .temperature = at.temperature,
          .pressure = at.pressure,
          .internal_energy = at.energy,
          .enthalpy = at.energy + at.pressure / density,
          .entropy = at.entropy,
          .cp = at.cp(),
          .cv = at.cv,
          .sound_speed = std::sqrt(at.by_density * at.cp() / at.cv),
          .compressibility = at.pressure / (density * gas_constant() * temperature)};
}

double ReferenceGas::density(double pressure, double temperature) const {
  return or_nothing(fluid_->at_pressure_and_temperature(pressure, temperature)).density;
}

double ReferenceGas::temperature(double density, double pressure) const {
  return or_nothing(fluid_->at_density_and_pressure(density, pressure)).temperature;
}

// At fixed temperature, rho^2 de/d(rho) = p - T dp/dT.
ReferenceGas::Entries ReferenceGas::entries_of(const Properties& state) {
  const double by_pressure = 1 / state.by_temperature;
  const double by_density = -state.by_density * by_pressure;
  const double capacity = state.density * state.cv;
  return {state.density * state.energy,
          state.temperature,
          capacity * by_pressure,
          state.energy + (state.pressure - state.temperature * state.by_temperature) / state.density +
              capacity * by_density,
          by_pressure,
          by_density,
          state.entropy,
          0};
}

void ReferenceGas::evaluate(std::size_t count, const double* density, const double* pressure,
                            const GasArrays& result) const {
  for (std::size_t i = 0; i < count; ++i)
    store(entries_of(or_nothing(fluid_->at_density_and_pressure(density[i], pressure[i]))), result, i);
}

void ReferenceGas::pressure_from_energy(std::size_t count, const double* density, const double* energy,
                                        double* pressure) const {
  for (std::size_t i = 0; i < count; ++i)
    pressure[i] = or_nothing(fluid_->at_density_and_energy(density[i], energy[i] / density[i])).pressure;
}

std::optional<CriticalPoint> ReferenceGas::critical_point() const {
  const Properties& point = fluid_->dome().critical();
  return CriticalPoint{point.temperature, point.pressure, point.density};
}

std::optional<Saturation> ReferenceGas::saturation(double temperature) const {
  if (!fluid_->is_below_critical(temperature) || temperature < fluid_->dome().coldest_vapour()) return {};
  const Dome::Pair pair = fluid_->dome().saturation(temperature);
  return Saturation{pair.pressure, pair.liquid, pair.vapour};
}

Phase ReferenceGas::phase(double density, double temperature) const {
  const FluidData& data = fluid_->data();
  if (!fluid_->is_below_critical(temperature))
    return helmholtz_properties(data, density, temperature).pressure >= data.reducing_pressure
               ? Phase::supercritical
               : Phase::gas;
  if (fluid_->is_two_phase(density, temperature)) return Phase::two_phase;
  return density > fluid_->dome().critical().density ? Phase::liquid : Phase::gas;
}

std::string ReferenceGas::objection(double density, double pressure, double temperature) const {
  const FluidData& data = fluid_->data();
  const Dome& dome = fluid_->dome();
  std::string spinodal =
      "the state lies inside the spinodal of " + data.name + ", where it must condense or boil";
  if (!(temperature > 0) && density > 0 && std::isfinite(pressure)) {
    // The nearest end of the isochore tells what the state has passed.
    const double coldest = dome.least_temperature(density);
    const bool is_cold = pressure < helmholtz_properties(data, density, dome.critical().temperature).pressure;
    if (is_cold && coldest > 1.001 * dome.coldest_liquid()) return spinodal;
    temperature = is_cold                            ? 0.999 * coldest
                  : pressure > data.highest_pressure ? data.reducing_temperature
                                                     : fluid_->hottest();
  }
  if (std::string remark = range_remark(data, pressure, temperature); !remark.empty()) return remark;
  if (density > 0 && fluid_->is_inside_spinodal(density, temperature)) return spinodal;
  if (density > data.triple_liquid_density && !fluid_->at(density, temperature))
    return range_remark(data, fluid_->most_pressure(), temperature);
  const auto state = density > 0 ? fluid_->at(density, temperature)
                                 : fluid_->at_pressure_and_temperature(pressure, temperature);
  if (!state || state->by_temperature > 0) return {};
  return data.name +
         " shrinks as it warms here, and the solver, which holds density and pressure, needs a fluid that "
         "expands";
}

std::string range_remark(const FluidData& fluid, double pressure, double temperature) {
  const std::string lead =
      "the state is outside the range of the reference equation of " + fluid.name + ", which ends at ";
  if (temperature < fluid.triple_temperature * (1 - 1e-6))
    return lead + "the triple point, " + short_text(fluid.triple_temperature) + " K";
  if (temperature > fluid.highest_temperature * (1 + 1e-6))
    return lead + short_text(fluid.highest_temperature) + " K";
  if (pressure > fluid.highest_pressure * (1 + 1e-6))
    return lead + short_text(fluid.highest_pressure / 1e6) + " MPa";
  return {};
}

std::string estimate_notice(const FluidData& fluid, const std::string& properties) {
  return "Brezza has no correlation for the " + properties + " of " + fluid.name +
         ", so it uses Chung's estimate. That may be off by a tenth in a gas, and by far more in a liquid.";
}

std::shared_ptr<const ReferenceFluid> reference_fluid(const GasParameters& parameters) {
  if (parameters.file)
    return ReferenceFluid::from_coolprop(parameters.file->text, parameters.file->path.string());
  const Fluid* fluid = find_fluid(parameters.name);
  return fluid != nullptr ? ReferenceFluid::named(fluid->name) : nullptr;
}

}  // namespace brezza

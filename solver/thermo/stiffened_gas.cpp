#include <cmath>
#include <limits>

#include "solver/thermo/gas_laws.hpp"

namespace brezza {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// p = (gamma - 1) rho (e - q) - gamma pi and p + pi = (gamma - 1) rho cv T.
class StiffenedGas final : public GasLaw {
 public:
  explicit StiffenedGas(const StiffenedConstants& constants) : constants_(constants) {}

  std::string name() const override { return "stiffened"; }
  bool allows_tension() const override { return true; }
  double gas_constant() const override { return (constants_.gamma - 1) * constants_.cv; }
  bool has_constant_coefficients() const override { return true; }
  Phase phase(double /*density*/, double /*temperature*/) const override {
    return constants_.pi > 0 ? Phase::liquid : Phase::gas;
  }

  double density(double pressure, double temperature) const override {
    return temperature > 0 ? (pressure + constants_.pi) / (gas_constant() * temperature) : not_a_number;
  }
  double temperature(double density, double pressure) const override {
    return density > 0 ? (pressure + constants_.pi) / (gas_constant() * density) : not_a_number;
  }

  GasState state(double density, double temperature) const override {
    if (!(density > 0 && temperature > 0)) temperature = not_a_number;
    const auto [gamma, cv, pi, q] = constants_;
    const double thermal_pressure = density * gas_constant() * temperature;
    return {.density = density,
            .temperature = temperature,
            .pressure = thermal_pressure - pi,
            .internal_energy = cv * temperature + pi / density + q,
            .enthalpy = gamma * cv * temperature + q,
            .entropy = cv * std::log(temperature) - gas_constant() * std::log(density),
            .cp = gamma * cv,
            .cv = cv,
            .sound_speed = std::sqrt(gamma * gas_constant() * temperature),
            .compressibility = 1 - pi / thermal_pressure};
  }

  void evaluate(std::size_t count, const double* density, const double* pressure,
                const GasArrays& result) const override {
    const GasArrays out = result;
    const StiffenedConstants law = constants_;
    const double inverse_constant = 1 / gas_constant();
    const double energy_by_pressure = 1 / (law.gamma - 1);
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const double rho = density[i];
      const double p = pressure[i];
      const double volume = 1 / (rho > 0 ? rho : not_a_number);
      const double t = (p + law.pi) * volume * inverse_constant;
      out.temperature[i] = t;
      out.temperature_by_pressure[i] = volume * inverse_constant;
      out.temperature_by_density[i] = -t * volume;
      out.energy[i] = (p + law.gamma * law.pi) * energy_by_pressure + rho * law.q;
      out.energy_by_pressure[i] = energy_by_pressure;
      out.energy_by_density[i] = law.q;
    }
  }

  void pressure_from_energy(std::size_t count, const double* density, const double* energy,
                            double* pressure) const override {
    const StiffenedConstants law = constants_;
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      pressure[i] = (law.gamma - 1) * (energy[i] - density[i] * law.q) - law.gamma * law.pi;
    }
  }

 private:
  StiffenedConstants constants_;
};

}  // namespace

std::shared_ptr<const GasLaw> make_stiffened_gas(const GasParameters& parameters, const Fluid* fluid) {
  if (fluid && fluid->stiffened) {
    const StiffenedConstants& known = *fluid->stiffened;
    return std::make_shared<StiffenedGas>(
        StiffenedConstants{parameters.gamma.value_or(known.gamma), parameters.cv.value_or(known.cv),
                           parameters.pi.value_or(known.pi), parameters.q.value_or(known.q)});
  }
  const std::string hint = fluid ? " (of the named fluids, only water has stiffened-gas constants)" : "";
  if (!parameters.gamma && !(parameters.cv && parameters.gas_constant)) {
    refuse_fluid_key("gamma", "is missing; a stiffened gas needs gamma and cv" + hint);
  }
  if (!parameters.cv && !parameters.gas_constant && !parameters.molar_mass) {
    refuse_fluid_key("cv", "is missing; a stiffened gas needs gamma and cv" + hint);
  }
  // gamma and cv define the law; a gas constant only stands in for one that is absent.
  const auto constant = [&] { return ideal_part(parameters, nullptr).gas_constant; };
  const double gamma = parameters.gamma ? *parameters.gamma : 1 + constant() / parameters.cv.value_or(0);
  const double cv = parameters.cv ? *parameters.cv : constant() / (gamma - 1);
  return std::make_shared<StiffenedGas>(
      StiffenedConstants{gamma, cv, parameters.pi.value_or(0), parameters.q.value_or(0)});
}

}  // namespace brezza

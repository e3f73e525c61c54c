#include <cmath>
#include <limits>
#include <utility>

#include "solver/thermo/gas_laws.hpp"

namespace brezza {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// p = rho R T and e = e(T).
class IdealGas final : public GasLaw {
 public:
  explicit IdealGas(IdealPart part)
      : gas_constant_(part.gas_constant), heat_(std::move(part.heat_capacity)) {}

  std::string name() const override { return "ideal"; }
  bool is_ideal() const override { return true; }
  double gas_constant() const override { return gas_constant_; }
  bool has_constant_coefficients() const override { return heat_.is_constant(); }
  Phase phase(double /*density*/, double /*temperature*/) const override { return Phase::gas; }

  double density(double pressure, double temperature) const override {
    return temperature > 0 ? pressure / (gas_constant_ * temperature) : not_a_number;
  }
  double temperature(double density, double pressure) const override {
    return density > 0 ? pressure / (gas_constant_ * density) : not_a_number;
  }

  GasState state(double density, double temperature) const override {
    if (!(density > 0 && temperature > 0)) temperature = not_a_number;
    const double energy = heat_.energy(temperature);
    const double cv = heat_.cv(temperature);
    const double cp = cv + gas_constant_;
    return {.density = density,
            .temperature = temperature,
            .pressure = density * gas_constant_ * temperature,
            .internal_energy = energy,
            .enthalpy = energy + gas_constant_ * temperature,
            .entropy = heat_.entropy(temperature) - gas_constant_ * std::log(density),
            .cp = cp,
            .cv = cv,
            .sound_speed = std::sqrt(cp / cv * gas_constant_ * temperature),
            .compressibility = 1};
  }

  void evaluate(std::size_t count, const double* density, const double* pressure,
                const GasArrays& result) const override {
    const GasArrays out = result;
    const double inverse_constant = 1 / gas_constant_;
    const double energy_by_pressure = heat_.cv(1) * inverse_constant;
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const double p = pressure[i];
      const double volume = 1 / (density[i] > 0 ? density[i] : not_a_number);
      const double t = p * volume * inverse_constant;
      out.temperature[i] = t;
      out.temperature_by_pressure[i] = volume * inverse_constant;
      out.temperature_by_density[i] = -t * volume;
      out.energy[i] = energy_by_pressure * p;
      out.energy_by_pressure[i] = energy_by_pressure;
      out.energy_by_density[i] = 0;
    }
    if (heat_.is_constant()) return;

    GasBlock energy, cv;
    heat_.evaluate(count, out.temperature, energy.data(), cv.data());
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      out.energy[i] = density[i] * energy[i];
      out.energy_by_pressure[i] = cv[i] * inverse_constant;
      out.energy_by_density[i] = energy[i] - cv[i] * out.temperature[i];
    }
  }

  void pressure_from_energy(std::size_t count, const double* density, const double* energy,
                            double* pressure) const override {
    const double constant = gas_constant_;
    if (heat_.is_constant()) {
      const double pressure_by_energy = constant / heat_.cv(1);
#pragma omp simd
      for (std::size_t i = 0; i < count; ++i) pressure[i] = pressure_by_energy * energy[i];
      return;
    }
    HeatCapacity::Inversion work;
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const double volume = 1 / (density[i] > 0 ? density[i] : not_a_number);
      work.slope[i] = 0;
      work.target[i] = energy[i] * volume;
      work.root[i] = std::sqrt(pressure[i] * volume * (1 / constant));
    }
    heat_.invert(count, work);
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) pressure[i] = density[i] * constant * work.root[i] * work.root[i];
  }

 private:
  double gas_constant_;
  HeatCapacity heat_;
};

}  // namespace

std::shared_ptr<const GasLaw> make_ideal_gas(const GasParameters& parameters, const Fluid* fluid) {
  return std::make_shared<IdealGas>(ideal_part(parameters, fluid));
}

}  // namespace brezza

#pragma once

#include "solver/fluids/reference_fluid.hpp"
#include "solver/thermo/gas_parameters.hpp"

namespace brezza {

/// A reference equation as a gas law, evaluated directly. That is exact, but too slow for a run:
/// `make_gas_law` gives the tabulated one.
class ReferenceGas : public GasLaw {
 public:
  explicit ReferenceGas(std::shared_ptr<const ReferenceFluid> fluid) : fluid_(std::move(fluid)) {}

  std::string name() const override { return "reference"; }
  double gas_constant() const override { return fluid_->data().gas_constant; }
  bool is_reference() const override { return true; }
  bool has_constant_coefficients() const override { return false; }

  GasState state(double density, double temperature) const override;
  double density(double pressure, double temperature) const override;
  double temperature(double density, double pressure) const override;
  void evaluate(std::size_t count, const double* density, const double* pressure,
                const GasArrays& result) const override;
  void pressure_from_energy(std::size_t count, const double* density, const double* energy,
                            double* pressure) const override;

  std::optional<CriticalPoint> critical_point() const override;
  std::optional<Saturation> saturation(double temperature) const override;
  Phase phase(double density, double temperature) const override;
  std::string objection(double density, double pressure, double temperature) const override;

 protected:
  /// The members of GasArrays in their order, and the entropy.
  enum Entry {
    energy_entry,
    temperature_entry,
    energy_by_pressure,
    energy_by_density,
    temperature_by_pressure,
    temperature_by_density,
    entropy_entry
  };
  using Entries = std::array<double, 8>;

  static Entries entries_of(const Properties& state);
  static void store(const Entries& entries, const GasArrays& result, std::size_t index) {
    result.energy[index] = entries[energy_entry];
    result.temperature[index] = entries[temperature_entry];
    result.energy_by_pressure[index] = entries[energy_by_pressure];
    result.energy_by_density[index] = entries[energy_by_density];
    result.temperature_by_pressure[index] = entries[temperature_by_pressure];
    result.temperature_by_density[index] = entries[temperature_by_density];
  }

  std::shared_ptr<const ReferenceFluid> fluid_;
};

/// The fluid that `file` or `name` gives; null if there is none. Throws InputError.
std::shared_ptr<const ReferenceFluid> reference_fluid(const GasParameters& parameters);

/// Says which end of the equation's range a state has passed; empty if it is within it.
std::string range_remark(const FluidData& fluid, double pressure, double temperature);

/// Says that `properties`, such as "viscosity", come from Chung's method.
std::string estimate_notice(const FluidData& fluid, const std::string& properties);

}  // namespace brezza

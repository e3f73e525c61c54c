#pragma once

#include <memory>
#include <mutex>

#include "solver/fluids/dome.hpp"

namespace brezza {

/// A reference equation, evaluated directly, on the states that a single phase can have: stable or
/// metastable, and not far beyond the equation's range. Immutable and thread-safe.
class ReferenceFluid {
 public:
  explicit ReferenceFluid(FluidData data) : data_(std::move(data)) {}

  /// By its name in the table, such as "CO2". Each is read once. Throws InputError.
  static std::shared_ptr<const ReferenceFluid> named(const std::string& name);
  /// From the text of a CoolProp file. The last one is kept, as an editor reads it at every keystroke.
  static std::shared_ptr<const ReferenceFluid> from_coolprop(const std::string& text,
                                                             const std::string& file);

  const FluidData& data() const { return data_; }
  const Dome& dome() const;

  /// Each is empty where there is no such state.
  std::optional<Properties> at(double density, double temperature) const;
  /// The stable phase.
  std::optional<Properties> at_pressure_and_temperature(double pressure, double temperature) const;
  /// Water has two temperatures for a density near its greatest. This takes the warmer.
  std::optional<Properties> at_density_and_pressure(double density, double pressure, double guess = 0) const;
  std::optional<Properties> at_density_and_energy(double density, double energy) const;

  bool is_below_critical(double temperature) const;
  /// True if the stable phase is the liquid.
  bool is_liquid(double pressure, double temperature) const;
  /// True between the densities of the saturated vapour and liquid.
  bool is_two_phase(double density, double temperature) const;
  bool is_inside_spinodal(double density, double temperature) const;
  /// The equation is followed up to these.
  double hottest() const { return 5 * data_.highest_temperature; }
  double most_pressure() const { return std::max(1.5 * data_.highest_pressure, 5 * data_.reducing_pressure); }

 private:
  double densest() const;
  template <class Excess>
  std::optional<Properties> along_isochore(double density, double guess, const Excess& excess) const;

  FluidData data_;
  mutable std::once_flag has_dome_;
  mutable std::unique_ptr<Dome> dome_;
  mutable std::once_flag has_densest_;
  mutable double densest_ = 0;
};

}  // namespace brezza

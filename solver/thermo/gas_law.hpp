#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace brezza {

/// One equilibrium state. Energies, entropy and heat capacities are per unit mass.
struct GasState {
  double density = 0;
  double temperature = 0;
  double pressure = 0;
  double internal_energy = 0;
  double enthalpy = 0;
  double entropy = 0;
  double cp = 0;
  double cv = 0;
  double sound_speed = 0;  ///< NaN where c^2 < 0
  double compressibility = 0;
};

enum class Phase { gas, liquid, supercritical, two_phase };

struct CriticalPoint {
  double temperature = 0;
  double pressure = 0;
  double density = 0;
};

struct Saturation {
  double pressure = 0;
  double liquid_density = 0;
  double vapour_density = 0;
};

/// Result arrays of GasLaw::evaluate; none is null. The sound speed follows from
/// c^2 = ((energy + p) / rho - energy_by_density) / energy_by_pressure.
struct GasArrays {
  double* energy;                   ///< rho e
  double* temperature;              ///< T
  double* energy_by_pressure;       ///< d(rho e)/dp at constant rho
  double* energy_by_density;        ///< d(rho e)/d(rho) at constant p
  double* temperature_by_pressure;  ///< dT/dp at constant rho
  double* temperature_by_density;   ///< dT/d(rho) at constant p
};

/// An equation of state. Immutable and thread-safe. No member throws or allocates for a state outside the
/// law's range: such a state has a temperature (or the value asked for) that is NaN or not positive.
class GasLaw {
 public:
  virtual ~GasLaw() = default;

  /// The name that case files use, such as "peng-robinson".
  virtual std::string name() const = 0;
  virtual double gas_constant() const = 0;

  virtual GasState state(double density, double temperature) const = 0;
  /// The stable root: of several, the one with the least Gibbs energy.
  virtual double density(double pressure, double temperature) const = 0;
  virtual double temperature(double density, double pressure) const = 0;

  /// The vectorised pass of the solver. `count` is a multiple of 16, at most `block_size`.
  virtual void evaluate(std::size_t count, const double* density, const double* pressure,
                        const GasArrays& result) const = 0;
  /// The pressure from rho and rho e. On entry `pressure` holds a guess, which may be poor. `count` as above.
  virtual void pressure_from_energy(std::size_t count, const double* density, const double* energy,
                                    double* pressure) const = 0;
  static constexpr std::size_t block_size = 256;

  /// b of a cubic law: densities stay below 1/b.
  virtual double covolume() const { return 0; }
  /// True if cv and the attraction do not depend on T, so that the paper's beta is constant on isentropes.
  virtual bool has_constant_coefficients() const = 0;

  virtual std::optional<CriticalPoint> critical_point() const { return std::nullopt; }
  /// Empty for laws without phases and above the critical temperature.
  virtual std::optional<Saturation> saturation(double /*temperature*/) const { return std::nullopt; }
  virtual Phase phase(double density, double temperature) const = 0;

  /// True if p = rho R T.
  virtual bool is_ideal() const { return false; }
  virtual bool is_cubic() const { return false; }
  /// True for a law that models a liquid, whose pressure may be negative.
  virtual bool allows_tension() const { return false; }
  bool allows_pressure(double pressure) const { return pressure > 0 || allows_tension(); }

  /// True for a fluid's own multiparameter equation.
  virtual bool is_reference() const { return false; }
  /// The state from the solver's own variables, which for a tabulated law is the quick way.
  virtual GasState state_at(double density, double pressure) const {
    return state(density, temperature(density, pressure));
  }
  /// Why the law has no state with two of these values, if it can tell. The third may be NaN.
  virtual std::string objection(double /*density*/, double /*pressure*/, double /*temperature*/) const {
    return {};
  }
};

}  // namespace brezza

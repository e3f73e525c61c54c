#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace brezza {

/// The ideal gas's Helmholtz energy over R T, less log(delta). Here delta = rho / rho_r and tau = T_r / T.
struct IdealTerms {
  /// n tau^t
  struct Power {
    double n, t;
  };
  /// n log(c + d exp(theta tau))
  struct Oscillator {
    double n, theta, c = 1, d = -1;
  };

  double logarithm = 0;      ///< times log(tau)
  double tau_logarithm = 0;  ///< times tau log(tau)
  std::vector<Power> powers;
  std::vector<Oscillator> oscillators;
};

/// n delta^d tau^t exp(-g delta^l - h tau^m - eta (delta - epsilon)^2 - B), where B = beta (tau - gamma)^2;
/// or, if b is not 0, B = -1 / (beta (tau - gamma)^2 + b).
struct ResidualTerm {
  double n = 0, d = 0, t = 0;
  double g = 0, l = 0, h = 0, m = 0;
  double eta = 0, epsilon = 0, beta = 0, gamma = 0, b = 0;
};

/// Span and Wagner's term for the critical region: n Delta^b delta exp(-C (delta - 1)^2 - D (tau - 1)^2),
/// with Delta = (1 - tau + A |delta - 1|^(1 / beta))^2 + B |delta - 1|^(2 a).
struct CriticalTerm {
  double n, a, b, beta, big_a, big_b, big_c, big_d;
};

/// One summand of a viscosity or a conductivity. docs/fluids.md lists the forms.
struct TransportPart {
  std::string role;  ///< "dilute", "initial", "dense" or "critical"
  std::string form;
  std::map<std::string, std::vector<double>> numbers;  ///< a table's rows follow each other
};

struct TransportData {
  std::string source;
  std::vector<TransportPart> parts;  ///< empty if there is no correlation that Brezza knows
};

/// A fluid's reference equation and transport correlations, in SI units and per unit mass.
struct FluidData {
  std::string name;
  std::string source;
  double molar_mass = 0;
  double gas_constant = 0;
  double reducing_temperature = 0;
  double reducing_density = 0;
  double reducing_pressure = 0;
  double triple_temperature = 0;
  double triple_liquid_density = 0;
  double highest_temperature = 0;
  double highest_pressure = 0;
  double acentric_factor = 0;
  IdealTerms ideal;
  std::vector<ResidualTerm> residual;
  std::vector<CriticalTerm> critical;
  TransportData viscosity;
  TransportData conductivity;
};

/// A file of resources/fluids, by the fluid's name, such as "CO2". Throws InputError.
FluidData read_named_fluid(const std::string& name);

/// The text of a fluid file in CoolProp's format. Throws InputError, which names `file`.
FluidData parse_coolprop_fluid(const std::string& text, const std::string& file);

}  // namespace brezza

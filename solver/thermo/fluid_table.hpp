#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace brezza {

struct StiffenedConstants {
  double gamma;
  double cv;
  double pi;
  double q;
};

/// The constants of a named fluid, in SI units.
struct Fluid {
  std::string name;
  std::vector<std::string> aliases;
  double molar_mass;
  double critical_temperature;
  double critical_pressure;
  double acentric_factor;
  /// cp / R of the ideal gas as a quartic in T; polynomial k holds from limits[k] to limits[k + 1].
  std::vector<std::array<double, 5>> nasa;
  std::vector<double> limits;
  std::optional<StiffenedConstants> stiffened = std::nullopt;
};

const std::vector<Fluid>& fluid_table();

/// Whether two names are the same but for letter case, spaces, hyphens and underscores.
bool same_name(const std::string& first, const std::string& second);

/// By name or alias; null if there is none.
const Fluid* find_fluid(const std::string& name);

}  // namespace brezza

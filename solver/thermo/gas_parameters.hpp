#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/thermo/gas_law.hpp"

namespace brezza {

/// A fluid file in CoolProp's JSON format.
struct FluidFile {
  std::filesystem::path path;  ///< where it was read, so that results can keep a copy
  std::string text;
};

/// The keys of a case's [fluid] table that define the gas law. Given values override a named fluid's.
struct GasParameters {
  std::string eos = "ideal";
  std::string name;
  std::optional<double> gas_constant;
  std::optional<double> gamma;
  std::optional<double> cv;
  std::optional<double> molar_mass;  ///< kg/mol
  std::vector<double> shomate;       ///< A to E of cp in J/(mol K), with t = T / 1000 K
  std::vector<double> nasa;          ///< a1 to a5 of cp / R, a polynomial in T
  std::optional<double> a;
  std::optional<double> b;
  std::optional<double> critical_temperature;
  std::optional<double> critical_pressure;
  std::optional<double> acentric_factor;
  std::optional<double> pi;
  std::optional<double> q;
  std::optional<FluidFile> file{};  ///< in place of `name`, for a reference gas
};

/// Throws InputError whose origins hold only the key, such as "fluid.gamma"; or a place in the fluid file.
std::shared_ptr<const GasLaw> make_gas_law(const GasParameters& parameters);

/// The values that `eos` and `name` take.
std::vector<std::string> gas_law_names();
std::vector<std::string> fluid_names();

}  // namespace brezza

#include "solver/thermo/gas_parameters.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solver/base/errors.hpp"
#include "solver/thermo/gas_laws.hpp"

namespace brezza {
namespace {

struct Registration {
  const char* name;
  const char* alias;
  GasLawFactory* make;
};

constexpr Registration registry[] = {
    {"ideal", "ideal-gas", make_ideal_gas},          {"van-der-waals", "vdw", make_van_der_waals_gas},
    {"peng-robinson", "pr", make_peng_robinson_gas}, {"stiffened", "stiffened-gas", make_stiffened_gas},
    {"reference", "helmholtz", make_reference_gas},
};

std::string listed(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return text;
}

void check_ranges(const GasParameters& given) {
  std::vector<Problem> problems;
  const auto check = [&](const std::string& key, std::optional<double> value, auto accepts,
                         const char* rule) {
    if (!value || (std::isfinite(*value) && accepts(*value))) return;
    problems.push_back({{"", 0, "fluid." + key}, std::isfinite(*value) ? rule : "must be a finite number"});
  };
  const auto positive = [](double value) { return value > 0; };
  const auto not_negative = [](double value) { return value >= 0; };
  const auto any = [](double) { return true; };
  check("gas_constant", given.gas_constant, positive, "must be positive");
  check(
      "gamma", given.gamma, [](double value) { return value > 1; }, "must be greater than 1");
  check("cv", given.cv, positive, "must be positive");
  check("molar_mass", given.molar_mass, positive, "must be positive");
  check("a", given.a, not_negative, "must not be negative");
  check("b", given.b, not_negative, "must not be negative");
  check("critical_temperature", given.critical_temperature, positive, "must be positive");
  check("critical_pressure", given.critical_pressure, positive, "must be positive");
  check(
      "acentric_factor", given.acentric_factor, [](double value) { return value >= -0.5 && value <= 2; },
      "must lie between -0.5 and 2");
  check("pi", given.pi, not_negative, "must not be negative");
  check("q", given.q, any, "");
  for (const double value : given.shomate) check("shomate", value, any, "");
  for (const double value : given.nasa) check("nasa", value, any, "");
  if (!problems.empty()) throw InputError(std::move(problems));
}

}  // namespace

void refuse_fluid_key(const std::string& key, const std::string& message) {
  throw InputError({"", 0, "fluid." + key}, message);
}

std::shared_ptr<const GasLaw> make_gas_law(const GasParameters& parameters) {
  const auto* law = std::ranges::find_if(registry, [&](const Registration& entry) {
    return same_name(entry.name, parameters.eos) || same_name(entry.alias, parameters.eos);
  });
  if (law == std::end(registry)) {
    refuse_fluid_key("eos",
                     "unknown gas law \"" + parameters.eos + "\"; choose from " + listed(gas_law_names()));
  }
  const Fluid* fluid = find_fluid(parameters.name);
  if (!fluid && !parameters.name.empty()) {
    refuse_fluid_key("name", "unknown fluid \"" + parameters.name + "\"; choose from " +
                                 listed(fluid_names()) + ", or give the fluid's own constants");
  }
  check_ranges(parameters);
  return law->make(parameters, fluid);
}

std::vector<std::string> gas_law_names() {
  std::vector<std::string> names;
  for (const Registration& entry : registry) names.emplace_back(entry.name);
  return names;
}

std::vector<std::string> fluid_names() {
  std::vector<std::string> names;
  for (const Fluid& fluid : fluid_table()) names.push_back(fluid.name);
  return names;
}

}  // namespace brezza

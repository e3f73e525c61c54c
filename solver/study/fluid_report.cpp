#include "solver/study/fluid_report.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <sstream>

#include "solver/case/case_document.hpp"
#include "solver/case/fluid_reading.hpp"
#include "solver/case/wording.hpp"
#include "solver/fluids/fluid_transport.hpp"
#include "solver/thermo/fluid_table.hpp"
#include "solver/thermo/reference_gas.hpp"

namespace brezza {
namespace {

using namespace wording;

GasParameters parameters_for(const FluidQuery& query) {
  GasParameters parameters;
  std::error_code error;
  const bool is_file =
      find_fluid(query.name) == nullptr && std::filesystem::is_regular_file(query.name, error);
  if (!is_file && lower_case(query.name).ends_with(".json"))
    throw InputError({query.name, 0, ""}, "there is no such file");
  parameters.eos = query.eos.value_or(is_file ? "reference" : "peng-robinson");
  if (is_file && !same_name(parameters.eos, "reference"))
    throw InputError({"--eos", 0, ""}, "a fluid file needs --eos reference");
  if (is_file) {
    parameters.file = read_fluid_file(query.name);
  } else {
    parameters.name = query.name;
  }
  return parameters;
}

std::shared_ptr<const GasLaw> gas_law_for(const GasParameters& parameters) {
  try {
    const std::shared_ptr<const GasLaw> law = make_gas_law(parameters);
    return law->is_reference() ? std::make_shared<ReferenceGas>(reference_fluid(parameters)) : law;
  } catch (const InputError& error) {
    const Problem& problem = error.problems().front();
    if (!problem.origin.file.empty()) throw;
    if (problem.origin.key == "fluid.name")
      throw InputError({}, problem.message + did_you_mean(parameters.name, fluid_names()));
    if (problem.origin.key != "fluid.eos")
      throw InputError({"--eos", 0, ""},
                       "the table has no " + parameters.eos + " constants for " + parameters.name);
    throw InputError({"--eos", 0, ""}, problem.message + did_you_mean(parameters.eos, gas_law_names()));
  }
}

/// NaN if it is not given.
double positive(const std::optional<double>& value, const char* flag) {
  if (value && !(std::isfinite(*value) && *value > 0))
    throw InputError({flag, 0, ""}, "needs a number above 0");
  return value.value_or(std::nan(""));
}

GasState state_for(const GasLaw& law, const FluidQuery& query) {
  const double pressure = positive(query.pressure, "--pressure");
  const double temperature = positive(query.temperature, "--temperature");
  const double density = positive(query.density, "--density");
  if (query.pressure.has_value() + query.temperature.has_value() + query.density.has_value() != 2)
    throw InputError({}, "give two of --pressure, --temperature and --density");
  GasState state = law.state(query.density.value_or(law.density(pressure, temperature)),
                             query.temperature.value_or(law.temperature(density, pressure)));
  const bool is_sound =
      state.density > 0 && state.cv > 0 && state.cp > 0 &&
      std::isfinite(state.pressure + state.cp + state.sound_speed + state.enthalpy + state.entropy);
  state.pressure = query.pressure.value_or(state.pressure);
  if (is_sound) return state;
  std::vector<std::string> given;
  for (const auto& [value, unit] : {std::pair{pressure, " Pa"}, {temperature, " K"}, {density, " kg/m^3"}}) {
    if (value > 0) given.push_back(number(value) + unit);
  }
  const std::string reason = law.objection(density, pressure, temperature);
  throw InputError({}, "the " + law.name() + " law has no stable state of " + query.name + " at " +
                           joined(given, " and ") + (reason.empty() ? "" : ": " + reason));
}

}  // namespace

FluidReport report_fluid(const FluidQuery& query) {
  const GasParameters parameters = parameters_for(query);
  const auto law = gas_law_for(parameters);
  const GasState state = state_for(*law, query);
  const auto fluid = reference_fluid(parameters);
  const FluidData& data = fluid->data();
  const FluidTransport transport(fluid);
  const Phase phase = law->phase(state.density, state.temperature);

  std::ostringstream json;
  json << "{\n  \"name\": " << toml_string(data.name) << ",\n  \"eos\": " << toml_string(law->name())
       << ",\n";
  const auto print = [&](const char* key, double value) {
    json << "  \"" << key << "\": " << number(value) << ",\n";
  };
  for (const auto& [key, value] : {std::pair{"pressure", state.pressure},
                                   {"temperature", state.temperature},
                                   {"density", state.density},
                                   {"sound_speed", state.sound_speed},
                                   {"compressibility", state.compressibility},
                                   {"cp", state.cp},
                                   {"cv", state.cv},
                                   {"enthalpy", state.enthalpy},
                                   {"internal_energy", state.internal_energy},
                                   {"entropy", state.entropy}})
    print(key, value);
  std::vector<std::string> estimated;
  for (const auto& [key, value, correlation] :
       {std::tuple{"viscosity", transport.viscosity(state.density, state.temperature), &data.viscosity},
        {"conductivity", transport.conductivity(state.density, state.temperature), &data.conductivity}}) {
    if (!(value > 0 && std::isfinite(value))) continue;
    print(key, value);
    if (correlation->parts.empty()) estimated.emplace_back(key);
  }
  if (!estimated.empty())
    json << "  \"note\": " << toml_string(estimate_notice(data, joined(estimated, " and "))) << ",\n";
  const std::array<const char*, 4> phases{"gas", "liquid", "supercritical", "two-phase"};
  json << "  \"phase\": \"" << phases.at(static_cast<int>(phase)) << "\"\n}\n";
  return {json.str(), law->is_reference() ? range_remark(data, state.pressure, state.temperature) : ""};
}

}  // namespace brezza

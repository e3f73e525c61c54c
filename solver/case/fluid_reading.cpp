#include "solver/case/fluid_reading.hpp"

#include <fstream>

#include "solver/case/case_document.hpp"
#include "solver/case/limits.hpp"
#include "solver/case/settings_reading.hpp"
#include "solver/case/wording.hpp"
#include "solver/fluids/fluid_transport.hpp"
#include "solver/thermo/reference_gas.hpp"

namespace brezza {
namespace {

using namespace wording;

void read_gas_law(CaseValues& values, const std::filesystem::path& folder, FluidSettings& fluid) {
  GasParameters& gas = fluid.parameters;
  gas.eos = values.text("fluid.eos");
  gas.name = values.text("fluid.name");
  gas.gas_constant = values.number("fluid.gas_constant");
  gas.gamma = values.number("fluid.gamma");
  gas.cv = values.number("fluid.cv");
  gas.molar_mass = values.number("fluid.molar_mass");
  gas.shomate = values.numbers("fluid.shomate");
  gas.nasa = values.numbers("fluid.nasa");
  gas.a = values.number("fluid.a");
  gas.b = values.number("fluid.b");
  gas.critical_temperature = values.number("fluid.critical_temperature");
  gas.critical_pressure = values.number("fluid.critical_pressure");
  gas.acentric_factor = values.number("fluid.acentric_factor");
  gas.pi = values.number("fluid.pi");
  gas.q = values.number("fluid.q");

  const TableSchema& table = *find_table("fluid");
  for (const KeySchema& key : table.keys) {
    if (key.type != ValueType::formula && key.name != "prandtl" && values.faulty("fluid." + key.name)) return;
  }
  try {
    if (values.given("fluid.file") && find_key("fluid.file")->applies.holds_for(gas.eos)) {
      const auto file = find_file(values, "fluid.file", folder);
      if (!file) return;
      gas.file = read_fluid_file(*file);
    }
    fluid.law = make_gas_law(gas);
    fluid.reference = reference_fluid(gas);
  } catch (const InputError& error) {
    for (const Problem& problem : error.problems()) {
      if (!problem.origin.file.empty()) {
        values.refuse(values.given("fluid.file") ? "fluid.file" : "fluid.name", problem.text());
        continue;
      }
      const std::string& key = problem.origin.key;
      const KeySchema* schema = find_key(key);
      const bool is_unknown =
          schema != nullptr && values.given(key) && !match(values.text(key), schema->choices);
      values.refuse(key.empty() ? "fluid" : key,
                    problem.message + (is_unknown ? did_you_mean(values.text(key), schema->choices) : ""));
    }
  }
}

bool asks_for_reference(const CaseValues& values, const std::string& key) {
  const Value* value = values.find(key);
  return value != nullptr && value->entries[0].is_keyword;
}

// Without a law, the fault that prevented it has been reported.
std::optional<Formula> reference_formula(CaseValues& values, const std::string& key,
                                         const FluidSettings& fluid,
                                         double (FluidTransport::*property)(double, double) const) {
  if (!fluid.reference) {
    if (fluid.law) values.refuse(key, "\"reference\" needs a fluid: give fluid.name");
    return {};
  }
  const auto transport = std::make_shared<const FluidTransport>(fluid.reference);
  Formula formula(
      [=](const FormulaInputs& inputs) { return (*transport.*property)(inputs.density, inputs.temperature); },
      false);
  formula.depends_on_density = true;
  formula.origin = values.origin(key);
  return formula;
}

}  // namespace

FluidFile read_fluid_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (size > limits::file_bytes && !error)
    throw InputError({path.string(), 0, ""}, "is too large to be a fluid file: the limit is 1 MiB");
  std::string bytes(error ? 0 : size, '\0');
  if (error || !std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
    throw InputError({path.string(), 0, ""}, "cannot be read");
  return {std::filesystem::absolute(path), decode_case_text(bytes, path.string())};
}

FluidSettings read_fluid(CaseValues& values, const std::filesystem::path& folder) {
  FluidSettings fluid;
  if (values.has_table("fluid")) read_gas_law(values, folder, fluid);
  fluid.has_reference_viscosity = asks_for_reference(values, "fluid.viscosity");
  fluid.has_reference_conductivity = asks_for_reference(values, "fluid.conductivity") ||
                                     (fluid.has_reference_viscosity && !values.given("fluid.conductivity") &&
                                      !values.given("fluid.prandtl"));
  fluid.viscosity = (fluid.has_reference_viscosity
                         ? reference_formula(values, "fluid.viscosity", fluid, &FluidTransport::viscosity)
                         : read_formula(values, "fluid.viscosity"))
                        .value_or(0);
  const char* key = values.given("fluid.conductivity") ? "fluid.conductivity" : "fluid.viscosity";
  fluid.conductivity = fluid.has_reference_conductivity
                           ? reference_formula(values, key, fluid, &FluidTransport::conductivity)
                           : read_formula(values, "fluid.conductivity");
  fluid.prandtl = values.number("fluid.prandtl").value_or(fluid.prandtl);
  return fluid;
}

}  // namespace brezza

// The subcommands that only print: check, examples and fluid.

#include <algorithm>
#include <array>
#include <cmath>
#include <iomanip>
#include <iostream>

#include "app/commands.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/wording.hpp"
#include "solver/simulation.hpp"
#include "solver/thermo/fluid_table.hpp"

namespace brezza {
namespace {

using namespace wording;

void print_row(const std::string& label, const std::string& value, std::size_t width = 28) {
  std::cout << std::left << std::setw(width) << label << value << '\n';
}

void print_overview(const Overview& overview) {
  const auto row = [](const char* label, const std::string& value) {
    print_row(std::string("# ") + label, value);
  };
  const auto figure = [](std::optional<double> value, const char* absent) {
    return value ? number(*value, 4) : absent;
  };
  row("Cells", std::to_string(overview.cells));
  row("Nodes", std::to_string(overview.nodes));
  row("Length scale", number(overview.length, 4));
  row("Speed scale", number(overview.speed, 4));
  row("Mach number", number(overview.mach, 4));
  row("Reynolds number", figure(overview.reynolds, "none (inviscid)"));
  row("Prandtl number", figure(overview.prandtl, "none (needs viscosity and conduction)"));
  row("Froude number", figure(overview.froude, "none (no gravity)"));
  row("First time step", number(overview.step_size, 4));
  row("Courant number, advective", number(overview.courant.advective, 4));
  row("Courant number, acoustic", number(overview.courant.acoustic, 4));
  row("Memory needed", bytes(overview.memory_bytes));
}

void list_fluids() {
  for (const Fluid& fluid : fluid_table()) print_row(fluid.name, joined(fluid.aliases, ", "), 10);
}

std::shared_ptr<const GasLaw> gas_law_for(const FluidArguments& arguments) {
  GasParameters parameters;
  parameters.name = arguments.name;
  parameters.eos = arguments.eos;
  try {
    return make_gas_law(parameters);
  } catch (const InputError& error) {
    const Problem& problem = error.problems().front();
    if (problem.origin.key == "fluid.name") {
      throw InputError({}, problem.message + did_you_mean(arguments.name, fluid_names()));
    }
    if (problem.origin.key != "fluid.eos") {
      throw InputError({"--eos", 0, ""},
                       "the table has no " + arguments.eos + " constants for " + arguments.name);
    }
    throw InputError({"--eos", 0, ""}, problem.message + did_you_mean(arguments.eos, gas_law_names()));
  }
}

double positive(const std::optional<double>& value, const char* flag) {
  if (!value || !std::isfinite(*value) || *value <= 0)
    throw InputError({flag, 0, ""}, "needs a number above 0");
  return *value;
}

}  // namespace

void check_command(const CaseArguments& arguments) {
  const Case settings = read_case(arguments.name, arguments.overrides);
  Simulation simulation(settings);
  std::cout << resolved_settings(settings) << '\n';
  print_overview(simulation.overview());
  std::cout << "# The case is valid." << std::endl;
  for (const std::string& warning : simulation.take_warnings()) std::cerr << "warning: " << warning << '\n';
}

void examples_command(const std::string& name) {
  if (const auto file = find_example(name)) {
    CaseDocument document(load_case_text(*file));
    // With the mesh's full path, a copy works in any folder.
    for (const std::string& mesh : document.get_plain("mesh.file")) {
      document.set("mesh.file", toml_string((file->parent_path() / mesh).string()));
    }
    std::cout << document.text();
    return;
  }
  const std::vector<Example> examples = list_examples();
  std::vector<std::string> names;
  std::size_t width = 0;
  for (const Example& example : examples) {
    names.push_back(example.name);
    width = std::max(width, example.name.size() + 2);
  }
  if (!name.empty()) {
    const std::string hint = did_you_mean(name, names);
    throw InputError(
        {}, "no example " + in_quotes(name) + (hint.empty() ? "; `brezza examples` lists them" : hint));
  }
  for (const Example& example : examples) print_row(example.name, example.title, width);
}

void fluid_command(const FluidArguments& arguments) {
  if (arguments.name.empty()) {
    if (!arguments.pressure && !arguments.temperature) return list_fluids();
    throw InputError({}, "name a fluid: " + alternatives(fluid_names()));
  }
  const auto law = gas_law_for(arguments);
  const double pressure = positive(arguments.pressure, "--pressure");
  const double temperature = positive(arguments.temperature, "--temperature");
  const GasState state = law->state(law->density(pressure, temperature), temperature);
  const std::vector<std::pair<const char*, double>> values{{"pressure", pressure},
                                                           {"temperature", temperature},
                                                           {"density", state.density},
                                                           {"sound_speed", state.sound_speed},
                                                           {"compressibility", state.compressibility},
                                                           {"cp", state.cp},
                                                           {"cv", state.cv},
                                                           {"enthalpy", state.enthalpy},
                                                           {"internal_energy", state.internal_energy},
                                                           {"entropy", state.entropy}};
  const bool is_finite =
      std::ranges::all_of(values, [](const auto& value) { return std::isfinite(value.second); });
  if (!is_finite || state.density <= 0 || state.cv <= 0) {
    throw InputError({}, "the " + law->name() + " law has no stable state of " + arguments.name + " at " +
                             number(pressure) + " Pa and " + number(temperature) + " K");
  }

  const std::array<const char*, 4> phases{"gas", "liquid", "supercritical", "two-phase"};
  std::cout << "{\n  \"name\": " << toml_string(find_fluid(arguments.name)->name)
            << ",\n  \"eos\": " << toml_string(law->name()) << ",\n";
  for (const auto& [key, value] : values) std::cout << "  \"" << key << "\": " << number(value) << ",\n";
  std::cout << "  \"phase\": \"" << phases.at(static_cast<int>(law->phase(state.density, temperature)))
            << "\"\n}\n";
}

}  // namespace brezza

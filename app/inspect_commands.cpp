// The subcommands that only print: check and examples.

#include <algorithm>
#include <iomanip>
#include <iostream>

#include "app/commands.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/wording.hpp"
#include "solver/case_check.hpp"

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
  const ReferenceScales& reference = overview.reference;
  row("Reference length", number(reference.length, 4) + " (" + reference.length_is + ")");
  row("Reference speed", number(reference.speed, 4) + " (" + reference.speed_is + ")");
  row("Mach number", number(overview.mach, 4));
  row("Reynolds number", figure(overview.reynolds, "none (inviscid)"));
  row("Prandtl number", figure(overview.prandtl, "none (needs viscosity and conduction)"));
  if (overview.rayleigh) row("Rayleigh number", number(*overview.rayleigh, 4));
  row("Froude number", figure(overview.froude, "none (no gravity)"));
  row("First time step", number(overview.step_size, 4));
  row("Courant number, advective", number(overview.courant.advective, 4));
  row("Courant number, acoustic", number(overview.courant.acoustic, 4));
  row("Memory needed", bytes(overview.memory_bytes));
}

}  // namespace

void check_command(const CaseArguments& arguments) {
  const Case settings = read_case(arguments.name, arguments.overrides);
  const CaseCheck check = check_case(settings);
  std::cout << resolved_settings(settings) << '\n';
  print_overview(check.overview);
  std::cout << "# The case is valid." << std::endl;
  for (const std::string& warning : check.warnings) std::cerr << "warning: " << warning << '\n';
}

void examples_command(const std::string& name) {
  if (const auto file = find_example(name)) {
    CaseDocument document(load_case_text(*file));
    // With its files' full paths, a copy works in any folder.
    for (const std::string& key : document.path_keys())
      document.set(key, toml_string((file->parent_path() / document.get_plain(key).front()).string()));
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

}  // namespace brezza

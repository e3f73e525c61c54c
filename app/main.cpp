#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>

#include "app/commands.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/ranks.hpp"
#include "solver/base/resources.hpp"
#include "solver/case/formula_tokens.hpp"
#include "solver/case/units.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

void add_case_options(CLI::App& command, CaseArguments& arguments) {
  command.add_option("CASE", arguments.name, "A case file, or the name of an example")
      ->required()
      ->type_name("");
  command
      .add_option("--set", arguments.overrides, "Change a key, as in time.end=2; an empty value removes it")
      ->type_name("KEY=VALUE")
      ->allow_extra_args(false);
}

/// CLI11 would read a leading 0 as the mark of an octal number.
std::string without_leading_zeros(std::string text) {
  return text.erase(0, std::min(text.find_first_not_of('0'), text.size() - 1));
}

void add_threads(CLI::App& command, int& threads) {
  command.add_option("--threads", threads, "The number of threads [OMP_NUM_THREADS, or all cores]")
      ->type_name("N")
      ->transform(without_leading_zeros)
      ->check(CLI::Range(1, 1024).description(""));
}

/// Turns "80 bar" into a number in this unit.
auto in_unit(const char* unit) {
  return [=](const std::string& text) {
    const std::optional<Quantity> quantity = split_quantity(text);
    try {
      return quantity ? wording::number(value_in(*quantity, unit)) : text;
    } catch (const FormulaError& error) {
      throw CLI::ValidationError(error.what());
    }
  };
}

CLI::App* add_sweep(CLI::App& program, SweepArguments& arguments) {
  CLI::App* sweep =
      program.add_subcommand("sweep", "Run a case for each of some values, and tabulate the results");
  add_case_options(*sweep, arguments.source);
  sweep->add_option("--vary", arguments.variations, "A key and its values; several give every combination")
      ->type_name("KEY=V1,V2,...")
      ->required()
      ->allow_extra_args(false);
  sweep
      ->add_option("-o,--output", arguments.output,
                   "The folder; a stopped sweep there resumes [results/CASE-sweep]")
      ->type_name("DIR");
  add_threads(*sweep, arguments.threads);
  sweep->add_flag("--overwrite", arguments.overwrite, "Replace the runs that DIR holds");
  sweep->add_flag("-q,--quiet", arguments.quiet, "Print only warnings and errors");
  return sweep;
}

CLI::App* add_run(CLI::App& program, RunArguments& arguments) {
  CLI::App* run = program.add_subcommand("run", "Run a case");
  add_case_options(*run, arguments.source);
  run->get_option("CASE")->required(false);
  run->add_option("-o,--output", arguments.output, "The folder for the results [results/CASE]")
      ->type_name("DIR");
  add_threads(*run, arguments.threads);
  CLI::Option* restart =
      run->add_flag("--restart", arguments.restart, "Continue from DIR's newest checkpoint");
  run->add_flag("--overwrite", arguments.overwrite, "Replace earlier results in DIR")->excludes(restart);
  run->add_option("--catalyst", arguments.scripts,
                  "Run a ParaView Catalyst script: a file, or a shipped one's name")
      ->type_name("SCRIPT")
      ->allow_extra_args(false);
  CLI::Option* live = run->add_option("--live", "Stream to a running ParaView [127.0.0.1:22222]")
                          ->type_name("[HOST:PORT]")
                          ->expected(0, 1);
  run->add_option("--live-every", arguments.live_every, "The steps between live frames [10]")
      ->type_name("N")
      ->transform(without_leading_zeros)
      ->check(CLI::Range(1, 1000000).description(""))
      ->needs(live);
  run->add_flag("--follow-pause", arguments.follow_pause, "Wait while ParaView is paused")->needs(live);
  run->add_flag("-q,--quiet", arguments.quiet, "Print only warnings and errors");
  run->callback([&arguments, live] {
    if (live->count() > 0) arguments.live = wording::joined(live->results(), "");
    // In `run --live CASE`, the flag has taken the case for its address.
    if (arguments.source.name.empty() && arguments.live) arguments.source.name.swap(*arguments.live);
    if (arguments.source.name.empty()) throw CLI::RequiredError("CASE");
  });
  return run;
}

CLI::App* add_fluid(CLI::App& program, FluidQuery& arguments) {
  CLI::App* fluid = program.add_subcommand("fluid", "Print a fluid's state as JSON, or list the fluids");
  fluid->add_option("NAME", arguments.name, "A fluid of the built-in table, or a CoolProp fluid file")
      ->type_name("");
  fluid
      ->add_option("--eos", arguments.eos,
                   "ideal, van-der-waals, peng-robinson, stiffened or reference [peng-robinson]")
      ->type_name("EOS");
  fluid->add_option("--pressure", arguments.pressure, "In Pa, or with a unit: \"80 bar\"")
      ->type_name("P")
      ->transform(in_unit("Pa"));
  fluid->add_option("--temperature", arguments.temperature, "In K")->type_name("T")->transform(in_unit("K"));
  fluid->add_option("--density", arguments.density, "In kg/m^3. Give any two of these three")
      ->type_name("RHO")
      ->transform(in_unit("kg/m^3"));
  return fluid;
}

/// CLI11's message, or a suggestion if a command or a flag is misspelt.
std::string usage_error(const CLI::App& program, const CLI::ParseError& error) {
  const bool has_command = !program.get_subcommands().empty();
  const CLI::App& command = has_command ? *program.get_subcommands()[0] : program;
  const std::string help = "\nSee `brezza " + (has_command ? command.get_name() + " " : "") + "--help`.";
  const std::vector<std::string> unknown = program.remaining(true);
  if (unknown.empty()) return error.what() + help;

  std::vector<std::string> names;
  for (const CLI::App* known : command.get_subcommands({})) names.push_back(known->get_name());
  for (const CLI::Option* option : command.get_options()) {
    for (const std::string& name : option->get_lnames()) names.push_back("--" + name);
  }
  const std::string word = unknown[0].substr(0, unknown[0].find('='));
  const char* kind = word.starts_with('-') ? "unknown flag "
                     : has_command         ? "surplus argument "
                                           : "unknown command ";
  return kind + wording::in_quotes(unknown[0]) + wording::did_you_mean(word, names) + help;
}

/// Only the leader speaks.
void join_ranks() {
  ranks::join();
  if (ranks::leads()) return;
  std::cout.rdbuf(nullptr);
  std::cerr.rdbuf(nullptr);
}

ExitStatus fail(const std::vector<std::string>& messages, ExitStatus status) {
  ranks::expect_common_failure(wording::joined(messages, "\n"), status);
  for (const std::string& message : messages) std::cerr << "error: " << message << '\n';
  return status;
}

ExitStatus dispatch(int argc, char** argv) {
  if (argc > 1 && argv[1] == std::string_view("run")) join_ranks();
  CLI::App program("Brezza simulates slow, hot and non-ideal gas flows.", "brezza");
  program.set_version_flag("--version", "Brezza " + version());
  program.require_subcommand(1);
  program.footer(
      "Try `brezza examples`, then `brezza run cold-bubble`. `brezza-gui` opens the window.\n"
      "Exit status: 0 done; 2 bad input, nothing run; 3 the run failed; 130 interrupted.");

  RunArguments run_arguments;
  SweepArguments sweep_arguments;
  CaseArguments check_arguments;
  std::string example;
  FluidQuery fluid_arguments;
  const CLI::App* run = add_run(program, run_arguments);
  const CLI::App* sweep = add_sweep(program, sweep_arguments);
  CLI::App* check = program.add_subcommand("check", "Validate a case, and print what to expect of it");
  add_case_options(*check, check_arguments);
  CLI::App* examples = program.add_subcommand("examples", "List the examples, or print one");
  examples->add_option("NAME", example, "The example to print")->type_name("");
  const CLI::App* fluid = add_fluid(program, fluid_arguments);

  if (argc == 1) {
    std::cerr << program.help();
    return exit_bad_input;
  }
  try {
    program.parse(argc, argv);
  } catch (const CLI::Success& request) {
    program.exit(request);
    return exit_done;
  } catch (const CLI::ParseError& error) {
    throw InputError({}, usage_error(program, error));
  }

  if (run->parsed()) return run_command(run_arguments);
  if (sweep->parsed()) return sweep_command(sweep_arguments);
  if (check->parsed()) check_command(check_arguments);
  if (examples->parsed()) examples_command(example);
  if (fluid->parsed()) fluid_command(fluid_arguments);
  if (!std::cout.flush()) throw RunError("cannot write to the standard output");
  return exit_done;
}

}  // namespace
}  // namespace brezza

int main(int argc, char** argv) {
  try {
    return brezza::dispatch(argc, argv);
  } catch (const brezza::InputError& error) {
    std::vector<std::string> messages(error.problems().size());
    std::ranges::transform(error.problems(), messages.begin(), &brezza::Problem::text);
    return brezza::fail(messages, brezza::exit_bad_input);
  } catch (const std::bad_alloc&) {
    return brezza::fail({"out of memory: use fewer cells or a lower degree"}, brezza::exit_failed);
  } catch (const std::exception& error) {
    return brezza::fail({error.what()}, brezza::exit_failed);
  }
}

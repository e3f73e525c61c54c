#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/study/fluid_report.hpp"

// The subcommands of `brezza`. Each throws InputError for bad input.
namespace brezza {

enum ExitStatus { exit_done = 0, exit_bad_input = 2, exit_failed = 3, exit_interrupted = 130 };

struct CaseArguments {
  std::string name;  ///< of a file or an example
  std::vector<std::string> overrides;
};

struct RunArguments {
  CaseArguments source;
  std::optional<std::string> output;
  int threads = 0;
  bool restart = false;
  bool overwrite = false;
  bool quiet = false;
  std::vector<std::string> scripts;
  std::optional<std::string> live;  ///< empty for the default address
  int live_every = 10;
  bool follow_pause = false;
};

struct SweepArguments {
  CaseArguments source;
  std::vector<std::string> variations;
  std::optional<std::string> output;
  int threads = 0;
  bool overwrite = false;
  bool quiet = false;
};

ExitStatus run_command(const RunArguments& arguments);
ExitStatus sweep_command(const SweepArguments& arguments);
void check_command(const CaseArguments& arguments);
/// Lists the examples if `name` is empty.
void examples_command(const std::string& name);
/// Lists the fluids if the name is empty.
void fluid_command(const FluidQuery& arguments);

}  // namespace brezza

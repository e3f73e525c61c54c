#include <algorithm>
#include <iostream>

#include "app/commands.hpp"
#include "app/interruption.hpp"
#include "app/progress_line.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/read_case.hpp"
#include "solver/study/parameter_sweep.hpp"

namespace brezza {
namespace {

SweepPlan plan_for(const SweepArguments& arguments) {
  const std::filesystem::path file = find_case(arguments.source.name);
  SweepPlan plan{load_case_text(file),
                 file,
                 arguments.source.overrides,
                 {},
                 arguments.output.value_or("results/" + file.stem().string() + "-sweep"),
                 arguments.overwrite};
  if (plan.folder.empty()) throw InputError({"--output", 0, ""}, "needs the name of a folder");
  for (const std::string& text : arguments.variations) plan.variations.push_back(parse_variation(text));
  return plan;
}

void run_row(ParameterSweep& sweep, std::size_t row, const SweepArguments& arguments) {
  ProgressLine progress(sweep.settings(row).time.end, arguments.quiet);
  RunOptions options;
  options.threads = arguments.threads;
  options.observers = {&progress};
  sweep.run(row, options, interrupted);
}

}  // namespace

ExitStatus sweep_command(const SweepArguments& arguments) {
  handle_signals();
  ParameterSweep sweep(plan_for(arguments));
  const std::vector<SweepRow>& rows = sweep.rows();
  const std::string table = sweep.plan().folder / "sweep.csv";
  for (std::size_t row = 0; row < rows.size() && !interrupted(); ++row) {
    const std::string title = "Run " + std::to_string(row + 1) + " of " + std::to_string(rows.size());
    if (!arguments.quiet)
      std::cout << title << ": " << sweep.label(row)
                << (rows[row].status == "finished" ? " (done before)" : "") << std::endl;
    if (sweep.is_due(row)) run_row(sweep, row, arguments);
    if (rows[row].status == "failed")
      std::cerr << "error: " << sweep.label(row) << ": " << rows[row].message << '\n';
  }
  const auto finished = std::ranges::count(rows, "finished", &SweepRow::status);
  if (interrupted() && finished < std::ssize(rows)) {
    std::cerr << "Interrupted. The runs so far are in " << table << "; repeat the command to continue.\n";
    return exit_interrupted;
  }
  if (!arguments.quiet)
    std::cout << finished << " of " << rows.size() << " runs finished. The table is " << table << '\n';
  return finished == std::ssize(rows) ? exit_done : exit_failed;
}

}  // namespace brezza

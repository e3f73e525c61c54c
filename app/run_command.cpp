#include <iostream>

#include "app/commands.hpp"
#include "app/interruption.hpp"
#include "app/progress_line.hpp"
#include "catalyst/sender.hpp"
#include "solver/base/ranks.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/wording.hpp"
#include "solver/forest/forest.hpp"
#include "solver/output/results.hpp"
#include "solver/run.hpp"
#include "solver/study/answers.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;
using wording::number;

std::unique_ptr<CatalystSender> catalyst_for(const RunArguments& arguments, ProgressLine& progress) {
  if (arguments.scripts.empty() && !arguments.live) return nullptr;
  CatalystOptions options;
  options.scripts = arguments.scripts;
  if (arguments.live) options.live = arguments.live->empty() ? default_live_address : *arguments.live;
  options.live_every = arguments.live_every;
  options.follow_pause = arguments.follow_pause;
  options.on_output = [&progress](const std::string& line) { progress.print(line); };
  options.interrupted = interrupted;
  return start_catalyst(options);
}

/// By default results/CASE, then results/CASE-2 and so on; a restart takes the last of them.
fs::path output_folder(const RunArguments& arguments, const Case& settings) {
  if (arguments.output) return *arguments.output;
  const fs::path base = "results" / fs::path(settings.file).stem();
  if (!arguments.restart) return arguments.overwrite ? base : unused_folder(base);
  const auto numbered = [&](int n) {
    return n == 1 ? base : fs::path(base.string() + "-" + std::to_string(n));
  };
  int last = 1;
  while (holds_results(numbered(last + 1))) ++last;
  return numbered(last);
}

void print_start(const Run& run) {
  const Case& settings = run.simulation().settings();
  const StepRecord& record = run.simulation().record();
  std::cout << (settings.title.empty() ? settings.file : settings.title) << ": " << record.cells
            << " cells of degree " << settings.mesh.degree << " in " << settings.mesh.dimension
            << (settings.time.steady
                    ? "D, seeking the steady state"
                    : "D, from t = " + number(record.time, 6) + " to " + number(settings.time.end, 6))
            << (ranks::are_several() ? ", on " + std::to_string(ranks::count()) + " ranks" : "") << std::endl;
}

void print_answers(const Case& settings, const Summary& summary) {
  bool has_forces = false;
  bool has_heat = false;
  for (const Answer& answer : list_answers(settings, summary)) {
    if (!answer.key.starts_with("boundaries.") && answer.key != "pressure_drop") continue;
    has_forces = has_forces || answer.key.ends_with(".drag_coefficient");
    has_heat = has_heat || answer.key.ends_with(".nusselt");
    std::cout << answer.label << ": " << wording::trimmed(number(answer.value, 5) + " " + answer.unit)
              << (answer.basis.empty() ? "" : ", " + answer.basis) << '\n';
  }
  const ReferenceScales& reference = summary.reference;
  if (has_forces || has_heat)
    std::cout << "Reference length: " << number(reference.length, 5) << " m, " << reference.length_is << '\n';
  if (has_forces)
    std::cout << "Reference speed: " << number(reference.speed, 5) << " m/s, " << reference.speed_is << '\n';
}

void print_result(const Run& run) {
  const Summary& summary = run.summary();
  std::cout << (summary.converged ? "Converged to a residual of " + number(summary.residual, 2)
                                  : "Finished at t = " + number(summary.time, 6))
            << " after " << summary.steps << (summary.converged ? " iterations, in " : " steps, in ")
            << duration_text(run.wall_seconds()) << ".\n";
  std::vector<std::string> errors;
  errors.reserve(summary.errors.size());
  for (const auto& [name, error] : summary.errors) errors.push_back(name + " " + number(error, 3));
  if (!errors.empty()) std::cout << "Relative errors: " << wording::joined(errors, ", ") << ".\n";
  print_answers(run.simulation().settings(), summary);
}

ExitStatus run_case(const RunArguments& arguments) {
  Case settings;
  ranks::together([&] { settings = read_case(arguments.source.name, arguments.source.overrides); });
  const long most = most_ranks(settings.mesh);
  if (most < ranks::count())
    std::cerr << "warning: this mesh has work for " << most << " of the " << ranks::count()
              << " ranks, so the others stay idle.\n";
  if (!ranks::keep_first(most)) return exit_done;
  const fs::path folder = ranks::from(0, output_folder(arguments, settings).string());
  if (folder.empty()) throw InputError({"--output", 0, ""}, "needs the name of a folder");
  handle_signals();

  ProgressLine progress(settings.time.end, arguments.quiet);
  const std::unique_ptr<CatalystSender> catalyst = catalyst_for(arguments, progress);
  if (ranks::any(interrupted())) return exit_interrupted;
  RunOptions options;
  options.output = folder;
  options.restart = arguments.restart;
  options.overwrite = arguments.overwrite;
  options.threads = arguments.threads;
  if (catalyst) options.observers.push_back(catalyst.get());
  options.observers.push_back(&progress);

  Run run(settings, options);
  if (!arguments.quiet) print_start(run);
  while (run.status() == RunStatus::running) ranks::any(interrupted()) ? run.stop() : run.step();

  if (run.status() == RunStatus::failed) {
    progress.print("error: " + run.failure());
    progress.print("The results so far are in " + folder.string());
    return exit_failed;
  }
  if (run.status() == RunStatus::interrupted) {
    progress.print((settings.time.steady ? "Interrupted at iteration " : "Interrupted at t = ") +
                   number(run.summary().time, 6) + ". The results are in " + folder.string() +
                   "; repeat the command with --restart to continue.");
    return exit_interrupted;
  }
  if (!arguments.quiet) {
    print_result(run);
    std::cout << "The results are in " << folder.string() << '\n';
  }
  return exit_done;
}

}  // namespace

ExitStatus run_command(const RunArguments& arguments) {
  try {
    return run_case(arguments);
  } catch (const InputError&) {
    if (interrupted() && !ranks::are_several())
      return exit_interrupted;  // a script whose loading was cut short is not at fault
    throw;
  }
}

}  // namespace brezza

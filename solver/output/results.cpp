#include "solver/output/results.hpp"

#include <utility>

#include "solver/case/read_case.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/output_folder.hpp"
#include "solver/output/summary_file.hpp"
#include "solver/output/surface_file.hpp"
#include "solver/output/vtu.hpp"

namespace brezza {

namespace fs = std::filesystem;

std::shared_ptr<const Snapshot> Results::snapshot(std::size_t frame) const {
  const std::shared_ptr<Snapshot> snapshot = read_vtu(folder / frames.at(frame).file, settings.fluid.law);
  if (snapshot->time != summary.time) return snapshot;
  for (const std::string& name : settings.output.surfaces) {
    if (std::optional<Surface> surface = read_surface(folder, name))
      snapshot->surfaces.push_back(std::move(*surface));
  }
  return snapshot;
}

std::vector<StepRecord> Results::records() const {
  return history_records(settings, history);
}

Results read_results(const fs::path& folder) {
  std::error_code error;
  if (!fs::exists(folder / "case.toml", error) || !holds_results(folder)) {
    throw InputError({folder.string(), 0, ""},
                     "is not the output folder of a run: expected case.toml and history.csv");
  }
  Results results;
  results.folder = folder;
  results.settings = read_case((folder / "case.toml").string());
  if (fs::exists(folder / "fields.pvd", error)) results.frames = read_series(folder / "fields.pvd");
  if (fs::exists(folder / "history.csv", error)) results.history = read_history(folder / "history.csv");
  if (fs::exists(folder / "summary.json", error)) {
    RunReport report = read_summary(folder / "summary.json");
    results.status = std::move(report.status);
    results.failure = std::move(report.failure);
    results.warnings = std::move(report.warnings);
    results.summary = std::move(report.summary);
  }
  return results;
}

bool holds_results(const fs::path& folder) {
  return !result_files(folder).empty();
}

bool holds_checkpoint(const fs::path& folder) {
  return !checkpoint_files(folder).empty();
}

fs::path unused_folder(const fs::path& base) {
  fs::path folder = base;
  std::error_code error;
  for (int number = 2;
       fs::exists(folder, error) && !(fs::is_directory(folder, error) && fs::is_empty(folder, error));
       ++number) {
    folder = base.string() + '-' + std::to_string(number);
  }
  return folder;
}

}  // namespace brezza

#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solver/case/restart_changes.hpp"
#include "solver/flow/records.hpp"

namespace brezza {

/// What summary.json holds.
struct RunReport {
  std::string title;
  std::string status;
  std::string failure;
  std::vector<std::string> warnings;
  double wall_seconds = 0;
  Summary summary;
};

/// Throws RunError.
void write_summary(const std::filesystem::path& file, const RunReport& report,
                   const std::vector<CaseChange>& changes = {});
/// Throws InputError.
RunReport read_summary(const std::filesystem::path& file);

using NamedNumbers = std::vector<std::pair<std::string, double>>;
/// Every number of a summary, under names such as "final.kinetic_energy" and "range.speed.1".
NamedNumbers read_summary_numbers(const std::filesystem::path& file);

/// What restarts have changed. Writing throws RunError, and reading InputError.
void write_changes(const std::filesystem::path& file, const std::vector<CaseChange>& changes);
std::vector<CaseChange> read_changes(const std::filesystem::path& file);

}  // namespace brezza

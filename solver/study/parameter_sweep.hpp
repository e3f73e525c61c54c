#pragma once

#include <functional>

#include "solver/output/folder_lock.hpp"
#include "solver/output/summary_file.hpp"
#include "solver/run.hpp"

namespace brezza {

/// A key, and its values as `--set` would take them.
struct Variation {
  std::string key;
  std::vector<std::string> values;
};

/// Reads "KEY=V1,V2". A comma within brackets or quotes parts nothing. Throws InputError.
Variation parse_variation(const std::string& text);

struct SweepPlan {
  std::string text;            ///< of the case
  std::filesystem::path file;  ///< names it, and has its other files beside it
  std::vector<std::string> overrides;
  std::vector<Variation> variations;
  std::filesystem::path folder;
  bool overwrite = false;  ///< runs again what the folder holds already
};

struct SweepRow {
  std::vector<std::string> values;  ///< one for each variation
  std::string status = "waiting";   ///< or as in a summary. A case that is refused has failed.
  std::string folder{};             ///< within the sweep's; empty for a case that is refused
  std::string message{};            ///< why it failed, or its warnings
  NamedNumbers numbers{};
};

/// The folder holds runs, but none of this sweep.
class ForeignSweep : public InputError {
 public:
  using InputError::InputError;
};

/// Runs a case for every combination of some keys' values, and keeps sweep.csv up to date. Runs that the
/// folder holds already are kept, or continued.
class ParameterSweep {
 public:
  /// Throws InputError if no combination is a valid case, or if the folder is in use or is another sweep's.
  explicit ParameterSweep(SweepPlan plan);

  const SweepPlan& plan() const { return plan_; }
  const std::vector<SweepRow>& rows() const { return rows_; }
  bool is_due(std::size_t row) const { return !rows_[row].folder.empty() && rows_[row].status != "finished"; }
  /// "Re = 100, mesh.degree = 3"
  std::string label(std::size_t row) const;
  Case settings(std::size_t row) const;

  /// Runs one row until it ends or `interrupted` says so. Only a table that cannot be written throws.
  void run(std::size_t row, RunOptions options, const std::function<bool()>& interrupted);

 private:
  void find_folders();
  void read_outcome(SweepRow& row) const;
  void write_table() const;

  SweepPlan plan_;
  std::vector<SweepRow> rows_;
  std::optional<FolderLock> lock_;
};

}  // namespace brezza

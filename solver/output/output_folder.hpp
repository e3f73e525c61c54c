#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/folder_lock.hpp"
#include "solver/output/history_writer.hpp"
#include "solver/output/summary_file.hpp"
#include "solver/output/vtu.hpp"

namespace brezza {

/// The files in `folder` that a run wrote, bar its case and mesh. Checkpoints come first.
std::vector<std::filesystem::path> result_files(const std::filesystem::path& folder);

/// The files of one run. Writing throws RunError, and leaves every file whole. On several ranks, each writes
/// its piece of the fields, and the leader all else.
class OutputFolder {
 public:
  enum class Mode { fresh, overwrite, restart };

  /// Locks the folder and checks that the run may use it, or throws InputError. It changes nothing in it.
  /// `settings` must outlive it.
  OutputFolder(const std::filesystem::path& folder, const Case& settings, Mode mode, int threads);

  /// Where a restart continues. Empty for a new run, and for one that was killed before its first checkpoint.
  const std::optional<Checkpoint>& checkpoint() const { return checkpoint_; }

  /// Removes the results that the run will replace, and writes the case and the first row of the history.
  void begin(const StepRecord& record);

  void write_record(const StepRecord& record);
  /// Does nothing if the series has that time already.
  void write_frame(const Snapshot& snapshot);
  /// Keeps this checkpoint and the one before it.
  void write_checkpoint(const StepRecord& record, bool at_output_time, double wall_seconds, SavedState state);
  /// And the surfaces.
  void write_lines(const Snapshot& snapshot) const;
  void write_summary(const RunReport& report) const;

 private:
  int nodes_per_cell() const;
  void open_history(const StepRecord& record);
  void refuse_earlier_results() const;
  void prepare_restart();
  void refuse_changed_case(const Checkpoint& checkpoint) const;
  void note_changes(Checkpoint& checkpoint);
  void remove_replaced_results() const;
  void keep_case() const;

  std::filesystem::path folder_;
  const Case& settings_;
  Mode mode_;
  std::optional<FolderLock> lock_;
  std::string case_text_;  ///< naming the folder's own copies of its files
  std::optional<Checkpoint> checkpoint_;
  std::vector<CaseChange> changes_;  ///< by this restart and earlier ones
  History earlier_history_;
  std::optional<HistoryWriter> history_;
  std::vector<Frame> frames_;
  VtuWriter vtu_;
};

}  // namespace brezza

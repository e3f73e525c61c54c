#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/flow/records.hpp"
#include "solver/flow/snapshot.hpp"
#include "solver/output/history.hpp"

namespace brezza {

/// One entry of fields.pvd.
struct Frame {
  double time = 0;
  std::string file;  ///< relative to the output folder
};

/// An output folder, read back. Frames stay on disk until they are asked for.
struct Results {
  std::filesystem::path folder;
  Case settings;
  std::vector<Frame> frames;
  History history;
  std::string status;   ///< from summary.json; empty if the run was killed or is still going
  std::string failure;  ///< why it failed
  Summary summary;
  std::vector<std::string> warnings{};

  /// Throws InputError if the frame's file is missing or damaged. Thread-safe.
  std::shared_ptr<const Snapshot> snapshot(std::size_t frame) const;
  /// The history as the run's observers received it.
  std::vector<StepRecord> records() const;
};

/// Throws InputError if the folder holds no readable results.
Results read_results(const std::filesystem::path& folder);

/// True if a new run there would need `overwrite`.
bool holds_results(const std::filesystem::path& folder);
bool holds_checkpoint(const std::filesystem::path& folder);
/// The first of `base`, `base`-2, `base`-3 and so on that is missing or empty.
std::filesystem::path unused_folder(const std::filesystem::path& base);

}  // namespace brezza

#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "solver/case/case.hpp"
#include "solver/flow/records.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// What can be known of a case before it runs.
struct Preview {
  std::vector<Problem> problems;
  std::optional<Case> settings;  ///< present if the text is valid, even if its initial state is not
  std::shared_ptr<const CoarseMesh> mesh_file;
  std::shared_ptr<const Snapshot> snapshot;
  Overview overview;
  std::vector<std::string> warnings;

  bool runnable() const { return problems.empty() && settings; }
};

/// Does not throw. A very large box is previewed with fewer cells, and its overview scaled up.
Preview make_preview(const std::string& text, const std::filesystem::path& location,
                     const std::vector<std::string>& overrides = {});

}  // namespace brezza

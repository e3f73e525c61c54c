#pragma once

#include <filesystem>

#include "solver/flow/snapshot.hpp"

namespace brezza {

/// The copy that a run keeps of the earlier result from which it starts.
inline constexpr const char* state_file_name = "initial.state";

/// In the layout of a checkpoint, and exactly. Throws RunError.
void write_state_file(const std::filesystem::path& file, const Snapshot& snapshot);
/// The snapshot has no gas law. Throws InputError.
std::shared_ptr<const Snapshot> read_state_file(const std::filesystem::path& file);

}  // namespace brezza

#pragma once

#include <filesystem>
#include <optional>

#include "solver/flow/snapshot.hpp"

namespace brezza {

/// Writes surface_NAME.csv. Throws RunError.
void write_surface(const std::filesystem::path& folder, const Surface& surface);
/// Empty if the folder has no whole file for this boundary.
std::optional<Surface> read_surface(const std::filesystem::path& folder, const std::string& name);

}  // namespace brezza

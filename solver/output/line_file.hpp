#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// Throws InputError for a line wholly outside the mesh, and returns a warning for each that is partly so.
std::vector<std::string> check_lines(const std::vector<LineSettings>& lines, const Snapshot& snapshot);

/// Writes line_NAME.csv for each line. Throws RunError.
void write_lines(const std::filesystem::path& folder, const std::vector<LineSettings>& lines,
                 const Snapshot& snapshot);

}  // namespace brezza

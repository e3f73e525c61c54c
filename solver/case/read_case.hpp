#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "solver/case/case.hpp"

namespace brezza {

/// Reads a case file, or the example of that name. Overrides are "KEY=VALUE" with a TOML value.
/// Throws InputError with every problem found.
Case read_case(const std::string& file_or_example, const std::vector<std::string>& overrides = {});

/// The file that `read_case` would read. Throws InputError if there is none.
std::filesystem::path find_case(const std::string& file_or_example);

/// Reads a case from its text. `file` names it in messages, and mesh files are sought beside it.
Case parse_case(const std::string& text, const std::vector<std::string>& overrides = {},
                const std::filesystem::path& file = "case.toml");

/// The settings of a case as TOML, with constants evaluated and defaults filled in.
std::string resolved_settings(const Case& settings);

}  // namespace brezza

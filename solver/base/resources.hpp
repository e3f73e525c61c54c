#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace brezza {

/// The folder that holds `examples`, `lessons` and the like: `share/brezza` under the prefix of the solver
/// library. A build tree has the same layout, with a link to the sources' `resources`. The environment
/// variable BREZZA_RESOURCES overrides it. Throws InputError if there is none.
std::filesystem::path resources_folder();

/// One of the project's programs, such as "brezza-gui", from `bin` or `libexec/brezza` under that prefix.
/// Empty if it was not built.
std::optional<std::filesystem::path> find_program(const std::string& name);

/// The release, such as "1.0.0".
std::string version();

}  // namespace brezza

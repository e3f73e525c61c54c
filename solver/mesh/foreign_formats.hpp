#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace brezza {

/// Names a mesh format that Brezza does not read, from a file's first bytes or its extension, and says how to
/// convert it.
std::optional<std::string> foreign_format_advice(const std::filesystem::path& file, std::string_view start);

}  // namespace brezza

#pragma once

#include <string>

#include "solver/case/toml_tree.hpp"

// Edits of valid TOML text that leave the rest of it untouched. toml++ reads the text but cannot write it
// back with its comments. A result is not valid TOML if the edit made no sense, so callers parse it.
namespace brezza {

std::string with_value(const std::string& text, const KeyPath& path, const std::string& value);
/// With an empty table at `path`, which does not exist yet, or an empty entry at the end of that array.
std::string with_table(const std::string& text, const KeyPath& path);
std::string with_entry(const std::string& text, const KeyPath& path);
std::string without(std::string text, const KeyPath& path);

}  // namespace brezza

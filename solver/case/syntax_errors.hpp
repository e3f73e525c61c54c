#pragma once

#include <string>
#include <vector>

#include "solver/base/errors.hpp"

namespace brezza {

/// The string that stands for a value with a syntax error.
inline constexpr const char* unreadable_value = "\x01";

/// Adds each TOML syntax error to `problems`, with its likely cause, and returns the text with the faulty
/// values replaced by `unreadable_value`, line for line, so that the rest can be checked too. Throws
/// InputError with the problems so far if the text's structure is lost.
std::string set_aside_syntax_errors(const std::string& text, const std::string& file,
                                    std::vector<Problem>& problems);

}  // namespace brezza

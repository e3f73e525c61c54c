#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace brezza {

/// How to start one of ParaView's programs. No shell takes part, so every string stays plain text.
struct Command {
  std::filesystem::path program;
  std::vector<std::string> arguments;
  std::map<std::string, std::string> environment;  ///< added to ours, less what would mislead ParaView
  std::filesystem::path folder;                    ///< to run in; ours if empty
};

/// Searches PATH, then /usr/bin.
std::optional<std::filesystem::path> find_on_path(const std::string& name);

/// Starts a child that leads a process group of its own, and is killed when the calling thread ends.
/// `output` becomes its standard output and error, and `channel` its descriptor 3. Returns -1 on failure.
pid_t start_child(const Command& command, int output, int channel);

/// Starts a program that outlives this one. False on failure.
bool start_detached(const Command& command);

/// resources/catalyst/support/NAME.
std::string support_file(const std::string& name);

}  // namespace brezza

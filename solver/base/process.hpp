#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace brezza {

/// How to start another program. No shell takes part, so every string stays plain text.
struct Command {
  std::filesystem::path program;
  std::vector<std::string> arguments;
  std::map<std::string, std::string> environment;  ///< added to ours, less what would mislead it
  std::filesystem::path folder;                    ///< to run in; ours if empty
};

using Variables = std::map<std::string, std::string>;

Variables environment_variables();
/// True for a variable by which MPI would take a process for part of a cluster's job, or tune it for one.
bool describes_job(const std::string& name);
/// With these, the MPI of one process needs no daemon, port or device discovery.
Variables lone_mpi_settings();

/// Searches PATH, and then a last folder.
std::optional<std::filesystem::path> find_on_path(const std::string& name,
                                                  const std::string& last = "/usr/bin");

/// Starts a child that leads a process group of its own, and is killed when the calling thread ends.
/// `output` becomes its standard output and error, and `channel` its descriptor 3. Returns -1 on failure.
pid_t start_child(const Command& command, int output, int channel);

/// Starts a program that outlives this one. False on failure.
bool start_detached(const Command& command);

}  // namespace brezza

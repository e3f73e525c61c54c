#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/saved_state.hpp"
#include "solver/mesh/coarse_mesh.hpp"

namespace brezza {

/// What a restart needs. docs/output.md gives the file's layout.
struct Checkpoint {
  long step = 0;
  double time = 0;
  bool at_output_time = false;
  double wall_seconds = 0;
  std::uint32_t mesh_checksum = 0;  ///< of the case's mesh file, or 0
  std::string case_text;
  SavedState state;
};

std::uint32_t mesh_checksum(const CoarseMesh& mesh);
std::uint32_t text_checksum(std::string_view text);

/// Throws RunError, leaving no file behind. Given the nodes of a cell, all ranks write one file together.
void write_checkpoint(const std::filesystem::path& file, const Checkpoint& checkpoint,
                      int nodes_per_cell = 0);
/// Throws InputError, naming `file` and the byte, unless `bytes` are a whole and sound checkpoint. Given the
/// nodes of a cell, each rank takes an even share of the cells, and only the leader verifies the checksums.
Checkpoint parse_checkpoint(std::string_view bytes, const std::string& file, int nodes_per_cell = 0);

std::filesystem::path checkpoint_file(const std::filesystem::path& output_folder, long step);
/// Oldest first.
std::vector<std::filesystem::path> checkpoint_files(const std::filesystem::path& output_folder);

}  // namespace brezza

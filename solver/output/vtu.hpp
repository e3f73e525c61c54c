#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "solver/flow/snapshot.hpp"
#include "solver/output/results.hpp"
#include "solver/output/vtk_grid.hpp"

namespace brezza {

/// The version of the arrays' names and layout, stored in each file as the field `format`.
inline constexpr int vtu_format = 1;

/// Writes snapshots as VTK XML with zlib-compressed binary data.
class VtuWriter {
 public:
  /// `threads` = 0 takes OpenMP's default.
  explicit VtuWriter(bool linear_cells, int threads = 0) : linear_cells_(linear_cells), threads_(threads) {}

  /// Throws RunError, leaving no file behind.
  void write(const std::filesystem::path& file, const Snapshot& snapshot);
  /// Each rank writes its piece beside `list`, the .pvtu file that names them all.
  void write_pieces(const std::filesystem::path& list, const Snapshot& snapshot);

 private:
  struct PackedArray {
    std::string attributes;
    std::string bytes;
  };

  PackedArray pack(const GridArray& array) const;

  bool linear_cells_;
  int threads_;
  std::weak_ptr<const CellGeometry> geometry_;  ///< which `mesh_` holds, so that it is compressed only once
  std::vector<PackedArray> mesh_;
  std::size_t cell_count_ = 0;
  std::string declarations_;  ///< of the last file's arrays, for a list of pieces
};

/// Reads a file of VtuWriter's, or a list of them. Throws InputError for any other.
std::shared_ptr<Snapshot> read_vtu(const std::filesystem::path& file, std::shared_ptr<const GasLaw> law);

/// The list of a time series. Writing throws RunError, and reading InputError.
void write_series(const std::filesystem::path& file, const std::vector<Frame>& frames);
std::vector<Frame> read_series(const std::filesystem::path& file);

}  // namespace brezza

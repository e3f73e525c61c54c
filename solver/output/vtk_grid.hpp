#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "solver/flow/snapshot.hpp"

namespace brezza {

/// One array of a VTK unstructured grid. Each cell has its own equally spaced points, in the order of
/// resample_evenly, so the jumps between cells are kept.
struct GridArray {
  std::string name;
  std::string type;  ///< as VTK's XML spells it, such as "Float64"
  int components = 1;
  std::string_view bytes;
  std::shared_ptr<const void> storage;  ///< of `bytes`
};

struct GridMesh {
  std::size_t point_count = 0;
  std::size_t cell_count = 0;
  GridArray points;
  GridArray connectivity;
  GridArray offsets;  ///< where each cell ends in `connectivity`
  GridArray types;
  GridArray level;
};

/// Lagrange cells, or with `linear_cells` degree^dimension plain cells for each.
GridMesh grid_mesh(const CellGeometry& geometry, bool linear_cells);

/// The names of the point arrays: the fields that suit the gas, with "velocity" as one vector.
std::vector<std::string> grid_field_names(const Snapshot& snapshot);
/// The state is given in double precision, and fields derived from it in single.
GridArray grid_field(const Snapshot& snapshot, const std::string& name);

}  // namespace brezza

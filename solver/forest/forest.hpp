#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/mesh/topology.hpp"

namespace brezza {

/// p4est holds 18 levels in 3D, of which a box may use 3 for its initial cells.
constexpr int deepest_level = 15;

enum class Mark : std::int8_t { coarsen = -1, keep = 0, refine = 1 };

/// The adaptive mesh: each cell of the initial mesh is the root of a tree. Each rank has a run of its leaves.
class Forest {
 public:
  virtual ~Forest() = default;

  virtual std::vector<Leaf> leaves() const = 0;
  virtual Topology topology() const = 0;
  /// Refines the marked leaves, joins families that are all marked for it, and restores the 2:1 balance.
  /// No place changes by more than one level. The ranks then get even shares, in which families stay whole.
  /// False if nothing has changed.
  virtual bool adapt(std::span<const Mark> marks) = 0;
};

std::unique_ptr<Forest> make_forest(const MeshSettings& settings);

/// The most ranks among which each is sure to get a cell.
long most_ranks(const MeshSettings& settings);

/// Refines a new forest until its leaves have these levels, of which each rank gives any run. False if they
/// describe no balanced forest.
bool refine_to_levels(Forest& forest, int dimension, std::span<const int> levels);

/// The names of the boundaries that Neighbour::index counts.
std::vector<std::string> mesh_boundary_names(const MeshSettings& settings);
/// The boundary at a face of a base cell that has no neighbour.
int boundary_at(const MeshSettings& settings, int base, int face);

}  // namespace brezza

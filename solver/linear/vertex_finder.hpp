#pragma once

#include "solver/dg/grid.hpp"

namespace brezza {

/// Finds which corners of a rank's cells and ghosts are one vertex, and which vertices hang. A corner's
/// number is cell * 2^dimension + corner.
class VertexFinder {
 public:
  /// The corners between which a vertex hangs.
  struct Parents {
    int count = 0;
    std::array<int, 4> corners{};
  };

  explicit VertexFinder(const Topology& topology);

  /// The first corner at the same vertex.
  int leader(int corner) const { return leaders_[corner]; }
  /// Null unless the vertex of this leader hangs.
  const Parents* parents(int leader) const {
    return hanging_[leader] < 0 ? nullptr : &parents_[hanging_[leader]];
  }

 private:
  void join_across(int cell, int face);
  void hang(int cell, int face);
  int facing(const Neighbour& other, int cell, int corner) const;
  int root(int corner);

  const Topology& topology_;
  int corners_;
  std::vector<int> leaders_;
  std::vector<int> hanging_;  ///< a leader's entry in `parents_`, or -1
  std::vector<Parents> parents_;
};

/// On a uniform box, puts the corners that stand for vertices in order row by row, which gives the matrix its
/// few diagonals.
void sort_by_rows(const Grid& grid, const Mapping& mapping, std::vector<int>& vertices);

}  // namespace brezza

#pragma once

#include <vector>

#include "solver/linear/hypre_multigrid.hpp"

namespace brezza {

/// Smoothed aggregation (Vanek, Mandel and Brezina 1996) for a symmetric positive definite matrix whose near
/// null space is the constant. It needs no mesh, so it coarsens any cell counts, and its cycle is a symmetric
/// operator. On several ranks its aggregates stay within each, and hypre takes over once they hold few rows.
class AggregationMultigrid {
 public:
  explicit AggregationMultigrid(SpreadMatrix matrix);

  Single* right_side() { return levels_[0].right_side.packs(); }
  const Single* solution() const { return levels_[0].solution.packs(); }
  /// One cycle from a zero guess.
  void cycle() { cycle(0, true); }

 private:
  /// An entry in a foreign column.
  struct Coupling {
    int row;
    int column;
    float value;
  };

  struct Level {
    std::size_t total_packs = 0;  ///< of all ranks
    Numbering numbering;
    std::vector<Coupling> couplings;
    SingleMatrix matrix;  ///< on the last level, the inverse
    SingleMatrix restriction;
    SingleMatrix prolongation;
    PaddedVector inverse_diagonal;
    PaddedVector right_side;
    PaddedVector solution;
    PaddedVector residual;
  };

  void cycle(std::size_t index, bool from_zero);
  static void find_residual(Level& level);
  static void smooth(Level& level, bool from_zero);

  std::vector<Level> levels_;
  std::unique_ptr<HypreMultigrid> hypre_;
};

}  // namespace brezza

#pragma once

#include <memory>

#include "solver/linear/spread_matrix.hpp"

namespace brezza {

/// hypre's BoomerAMG, for the coarsest levels of a matrix that several ranks share. The library is loaded on
/// first use, so that a single process starts without it.
class HypreMultigrid {
 public:
  explicit HypreMultigrid(const SpreadMatrix& matrix);
  ~HypreMultigrid();

  /// One symmetric cycle from a zero guess.
  void cycle(const float* right_side, float* solution);

 private:
  struct Objects;
  std::unique_ptr<Objects> objects_;
};

}  // namespace brezza

#pragma once

#include "solver/limiters/troubled_cells.hpp"

namespace brezza {

/// Removes oscillations from cells beside a jump. Cell means, and so all totals, stay as they are.
class SlopeLimiter {
 public:
  explicit SlopeLimiter(Discretisation& domain);

  /// The state is in conservation form.
  void apply(Field& state);

 private:
  using Components = std::array<double, most_components>;

  Components mean_of(int cell) const;
  Components difference_across(int cell, int face) const;
  void limit_cell(std::size_t batch, int lane, Real* state) const;
  void keep_admissible(std::size_t batch, Real troubled, Real* state) const;

  const Discretisation& domain_;
  const Grid& grid_;
  TroubledCells cells_;
  std::vector<Components> means_;  ///< for the ghosts'; empty without them
};

}  // namespace brezza

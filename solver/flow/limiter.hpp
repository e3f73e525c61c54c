#pragma once

#include "solver/flow/troubled_cells.hpp"

namespace brezza {

/// Removes oscillations from cells beside a jump. Cell means, and so all totals, stay as they are.
class SlopeLimiter {
 public:
  explicit SlopeLimiter(Domain& domain);

  void apply(Field& state);
  /// True if the state has a jump in pressure or velocity that `limiter = "shock"` would act on.
  bool finds_shock(const Field& state);

 private:
  using Components = std::array<double, 5>;

  Real threshold(std::size_t batch) const;
  Components mean_of(int cell) const;
  Components difference_across(int cell, int face) const;
  void limit_cell(std::size_t batch, int lane, Real* state) const;
  void keep_admissible(std::size_t batch, Real troubled, Real* state) const;

  Domain& domain_;
  const Grid& grid_;
  TroubledCells cells_;
};

}  // namespace brezza

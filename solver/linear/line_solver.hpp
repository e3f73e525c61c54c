#pragma once

#include "solver/linear/helmholtz_operator.hpp"

namespace brezza {

/// Corrects what cell blocks and the multilinear coarse space both miss in thin cells: errors that are smooth
/// along a stack of them, but of any shape across it.
///
/// A correction is continuous and linear along the stack, and a sum of the cell block's modes across it. Each
/// mode then has a tridiagonal system of its own, with an unknown on each face of the stack.
class LineSolver {
 public:
  explicit LineSolver(const HelmholtzOperator::Data& data);

  /// Call this whenever the coefficients change.
  void factorise();
  /// Turns the moments of a residual into a correction. Both are [batch][face][mode].
  void solve(const LinearSpace::Vector& moments, float weight, LinearSpace::Vector& correction);

 private:
  /// One mode of the line, as one of its cells numbers and signs it.
  struct Mode {
    int index;
    double sign;
    std::array<std::size_t, 2> places{};  ///< see `place`
  };

  /// Of L D L^T. In a ring, each row is also coupled to the last.
  struct Row {
    double inverse_pivot;
    double to_next;
    double to_last;
  };

  Mode turned(Mode mode, int orientation) const;
  double end_penalty(int cell, int face) const;
  void factorise(std::size_t number);
  void eliminate(const ThinLines::Line& line, Row* rows) const;
  void substitute(const ThinLines::Line& line, const Row* rows, double* values) const;
  /// The place in a face array of a mode on a link's entry (side 0) or exit (side 1).
  std::size_t place(std::size_t link, int side, int mode) const;
  /// A line has one more row than cells, for each mode.
  std::size_t first_row(std::size_t number) const { return (lines_.lines[number].first + number) * modes_; }

  const HelmholtzOperator::Data& data_;
  const ThinLines& lines_;
  int modes_;
  std::vector<Mode> link_modes_;  ///< [link][mode]
  std::vector<Row> rows_;         ///< [row][mode]
  std::vector<double> values_;
};

}  // namespace brezza

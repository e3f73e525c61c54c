#include "solver/linear/aggregation_multigrid.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/parallel.hpp"
#include "solver/linear/dense.hpp"

namespace brezza {
namespace {

constexpr int direct_size = 100;
/// hypre's cycle costs several times as much a row, so it starts from this many for each rank.
constexpr long hypre_size = 500;

/// Empty if the matrix has no rows, as the coupling has on a single rank.
std::span<const double> values_in(const SparseMatrix& matrix, int row) {
  if (row >= matrix.rows()) return {};
  return std::span(matrix.values).subspan(matrix.starts[row], matrix.starts[row + 1] - matrix.starts[row]);
}

// The strong couplings, with the weak ones added to the diagonal, which comes first in each row. Bilinear
// elements on a stretched cell couple diagonally at a quarter of the strength, which must count as weak.
// So do all couplings to other ranks.
SparseMatrix strong_part(const SpreadMatrix& whole) {
  const SparseMatrix& matrix = whole.own;
  SparseMatrix strong;
  strong.columns = matrix.columns;
  strong.indices.reserve(matrix.indices.size());
  strong.values.reserve(matrix.indices.size());
  for (int row = 0; row < matrix.rows(); ++row) {
    double strongest = 0;
    for (int entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry) {
      strongest = std::min(strongest, matrix.values[entry]);
    }
    const std::size_t diagonal = strong.values.size();
    strong.add(row, 0);
    for (const double value : values_in(whole.coupling, row)) strong.values[diagonal] += value;
    for (int entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry) {
      if (matrix.values[entry] < 0.3 * strongest) {
        strong.add(matrix.indices[entry], matrix.values[entry]);
      } else {
        strong.values[diagonal] += matrix.values[entry];
      }
    }
    strong.end_row();
  }
  return strong;
}

// Each row's aggregate, or -1 for a row that the smoother solves alone; and their number.
std::pair<std::vector<int>, int> aggregate(const SparseMatrix& strong) {
  std::vector<int> owners(strong.rows(), -1);
  int count = 0;
  for (int row = 0; row < strong.rows(); ++row) {
    const auto first = strong.indices.begin() + strong.starts[row];
    const auto last = strong.indices.begin() + strong.starts[row + 1];
    if (last - first < 2 || std::any_of(first, last, [&](int other) { return owners[other] >= 0; })) continue;
    std::for_each(first, last, [&](int other) { owners[other] = count; });
    ++count;
  }
  const std::vector<int> cores = owners;
  for (int row = 0; row < strong.rows(); ++row) {
    double strongest = 0;
    for (int entry = strong.starts[row] + 1; cores[row] < 0 && entry < strong.starts[row + 1]; ++entry) {
      if (cores[strong.indices[entry]] < 0 || strong.values[entry] >= strongest) continue;
      strongest = strong.values[entry];
      owners[row] = cores[strong.indices[entry]];
    }
  }
  return {std::move(owners), count};
}

double absolute_sum(const SparseMatrix& matrix, int row) {
  double sum = 0;
  for (const double value : values_in(matrix, row)) sum += std::abs(value);
  return sum;
}

// One damped Jacobi step on the aggregates' indicator functions.
SparseMatrix prolongation(const SpreadMatrix& matrix) {
  const SparseMatrix strong = strong_part(matrix);
  const auto [owners, count] = aggregate(strong);
  RowAssembler result(count, strong.indices.size() / 2);
  for (int row = 0; row < strong.rows(); ++row) {
    if (owners[row] >= 0) {
      result.add(owners[row], 1);
      const double damping = 1.5 / absolute_sum(strong, row);
      for (int entry = strong.starts[row]; entry < strong.starts[row + 1]; ++entry) {
        const int owner = owners[strong.indices[entry]];
        if (owner >= 0) result.add(owner, -damping * strong.values[entry]);
      }
    }
    result.end_row();
  }
  return result.take();
}

SparseMatrix inverse_of(const SparseMatrix& matrix) {
  const int size = matrix.rows();
  SmallMatrix dense{size, size, std::vector<double>(static_cast<std::size_t>(size) * size)};
  for (int row = 0; row < size; ++row) {
    for (int entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry) {
      dense(row, matrix.indices[entry]) = matrix.values[entry];
    }
  }
  dense = inverse(dense);
  SparseMatrix result;
  result.columns = size;
  for (int row = 0; row < size; ++row) {
    for (int column = 0; column < size; ++column) result.add(column, dense(row, column));
    result.end_row();
  }
  return result;
}

}  // namespace

AggregationMultigrid::AggregationMultigrid(SpreadMatrix matrix) {
  while (true) {
    const int size = matrix.own.rows();
    Level& level = levels_.emplace_back();
    for (PaddedVector* vector :
         {&level.inverse_diagonal, &level.right_side, &level.solution, &level.residual}) {
      *vector = PaddedVector(size);
    }
    level.total_packs = ranks::total(level.solution.pack_count());
    const long rows = matrix.numbering.offsets().back();
    if (rows <= (ranks::are_several() ? hypre_size * ranks::count() : direct_size)) {
      if (rows > 0 && ranks::are_several()) {
        hypre_ = std::make_unique<HypreMultigrid>(matrix);
      } else if (rows > 0) {
        level.matrix = SingleMatrix(inverse_of(matrix.own));
      }
      return;
    }
    level.numbering = matrix.numbering;
    for (int row = 0; row < matrix.coupling.rows(); ++row) {
      for (int entry = matrix.coupling.starts[row]; entry < matrix.coupling.starts[row + 1]; ++entry)
        level.couplings.push_back(
            {row, matrix.coupling.indices[entry], static_cast<float>(matrix.coupling.values[entry])});
    }
    // With the rows' absolute sums as the diagonal, no eigenvalue exceeds 1.
    for (int row = 0; row < size; ++row) {
      scalars(level.inverse_diagonal.packs())[row] =
          static_cast<float>(1 / (absolute_sum(matrix.own, row) + absolute_sum(matrix.coupling, row)));
    }
    const SparseMatrix to_fine = prolongation(matrix);
    const SparseMatrix to_coarse = transposed(to_fine);
    level.matrix = SingleMatrix(matrix.own);
    level.prolongation = SingleMatrix(to_fine);
    level.restriction = SingleMatrix(to_coarse);
    matrix = coarsened(matrix, to_fine, to_coarse);
  }
}

void AggregationMultigrid::find_residual(Level& level) {
  level.matrix.multiply(level.solution.packs(), -1, level.right_side.packs(), level.residual.packs());
  const std::vector<float> foreign = level.numbering.fetch(scalars(level.solution.packs()));
  for (const auto& [row, column, value] : level.couplings)
    scalars(level.residual.packs())[row] -= value * foreign[column];
}

void AggregationMultigrid::smooth(Level& level, bool from_zero) {
  // The inverse roots of the quadratic Chebyshev polynomial of [0.15, 1].
  for (const float weight : {1.142F, 3.643F}) {
    Single* solution = level.solution.packs();
    const Single* diagonal = level.inverse_diagonal.packs();
    const Single* residual = from_zero ? level.right_side.packs() : level.residual.packs();
    if (!from_zero) find_residual(level);
    parallel_for(level.solution.pack_count(), 2, [=](std::size_t pack) {
      solution[pack] = (from_zero ? Single{} : solution[pack]) + weight * diagonal[pack] * residual[pack];
    });
    from_zero = false;
  }
}

void AggregationMultigrid::cycle(std::size_t index, bool from_zero) {
  Level& level = levels_[index];
  if (index + 1 == levels_.size() && hypre_)
    return hypre_->cycle(scalars(level.right_side.packs()), scalars(level.solution.packs()));
  if (index + 1 == levels_.size())
    return level.matrix.multiply(level.right_side.packs(), 1, nullptr, level.solution.packs());
  Level& next = levels_[index + 1];
  smooth(level, from_zero);
  find_residual(level);
  level.restriction.multiply(level.residual.packs(), 1, nullptr, next.right_side.packs());
  cycle(index + 1, true);
  // A W-cycle keeps the convergence independent of the depth, and is cheap where levels shrink quickly.
  if (index + 2 < levels_.size() && 4 * next.total_packs < level.total_packs) cycle(index + 1, false);
  level.prolongation.multiply(next.solution.packs(), 1, level.solution.packs(), level.solution.packs());
  smooth(level, false);
}

}  // namespace brezza

#include "solver/linear/block_lu.hpp"

// g++ 12 warns inside its own AVX-512 header when Eigen uses it.
#define EIGEN_DONT_VECTORIZE
#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>
#include <numeric>
#include <utility>

#include "solver/dg/element.hpp"

namespace brezza {
namespace {

constexpr int width = lanes_of<Single>;

/// A tile of result -= left * right, which stays in registers.
template <int Packs, int Columns>
void subtract_tile(const BlockShape& shape, const Single* left, const float* right, Single* result) {
  const int packs = shape.packs();
  std::array<std::array<Single, Packs>, Columns> sums{};
  for (int k = 0; k < shape.size; ++k) {
    unrolled<Columns>([&](auto column) {
      const float factor = right[column * packs * width + k];
      unrolled<Packs>([&](auto pack) { sums[column][pack] += left[k * packs + pack] * factor; });
    });
  }
  unrolled<Columns>([&](auto column) {
    unrolled<Packs>([&](auto pack) { result[column * packs + pack] -= sums[column][pack]; });
  });
}

template <int Packs>
void subtract_rows(const BlockShape& shape, const Single* left, const Single* right, Single* result) {
  constexpr int columns = Packs == 1 ? 8 : 4;
  const int packs = shape.packs();
  int column = 0;
  for (; column + columns <= shape.size; column += columns)
    subtract_tile<Packs, columns>(shape, left, scalars(right + column * packs), result + column * packs);
  for (; column < shape.size; ++column)
    subtract_tile<Packs, 1>(shape, left, scalars(right + column * packs), result + column * packs);
}

void subtract_blocks(const BlockShape& shape, const Single* left, const Single* right, Single* result) {
  constexpr std::array kernels{subtract_rows<1>, subtract_rows<2>, subtract_rows<3>, subtract_rows<4>};
  constexpr int most = width == 16 ? 4 : 2;  // wider vectors come with more registers
  for (int pack = 0; pack < shape.packs(); pack += most)
    kernels[std::min(most, shape.packs() - pack) - 1](shape, left + pack, right, result + pack);
}

// Blocks are read in the order in which they lie, and the speed of that reading is all that counts.
template <int Packs>
void subtract_vector(const Single* block, int packs, const float* vector, int columns, Single* result) {
  constexpr int ahead = 32;
  std::array<Single, Packs> sums{};
  for (int column = 0; column < columns; ++column, block += packs) {
    unrolled<Packs>([&](auto pack) {
      __builtin_prefetch(block + pack + ahead);
      sums[pack] += block[pack] * vector[column];
    });
  }
  unrolled<Packs>([&](auto pack) { result[pack] -= sums[pack]; });
}

// Gauss-Jordan elimination by columns, which suits the packs. Each row's largest entry is its pivot.
void invert(const BlockShape& shape, Single* block) {
  const int size = shape.size;
  const int packs = shape.packs();
  const auto at = [&](int row, int column) -> float& { return scalars(block + column * packs)[row]; };
  std::vector<int> pivots(size);
  std::vector<float> factors(size);
  for (int row = 0; row < size; ++row) {
    int& pivot = pivots[row] = row;
    for (int column = row + 1; column < size; ++column)
      pivot = std::abs(at(row, column)) > std::abs(at(row, pivot)) ? column : pivot;
    Single* own = block + row * packs;
    if (pivot != row) std::swap_ranges(own, own + packs, block + pivot * packs);
    const float inverse = 1 / at(row, row);
    for (int column = 0; column < size; ++column) factors[column] = std::exchange(at(row, column), 0.0F);
    at(row, row) = 1;
    for (int pack = 0; pack < packs; ++pack) own[pack] *= inverse;
    for (int column = 0; column < size; ++column) {
      for (int pack = 0; column != row && pack < packs; ++pack)
        block[column * packs + pack] -= factors[column] * own[pack];
    }
  }
  for (int row = size - 1; row >= 0; --row) {
    for (int column = 0; pivots[row] != row && column < size; ++column)
      std::swap(at(row, column), at(pivots[row], column));
  }
}

std::vector<int> minimum_degree_order(const Graph& graph) {
  std::vector<Eigen::Triplet<float>> entries;
  for (int vertex = 0; vertex < std::ssize(graph); ++vertex) {
    entries.emplace_back(vertex, vertex, 1);
    for (const int other : graph[vertex]) entries.emplace_back(vertex, other, 1);
  }
  Eigen::SparseMatrix<float> pattern(std::ssize(graph), std::ssize(graph));
  pattern.setFromTriplets(entries.begin(), entries.end());
  Eigen::PermutationMatrix<Eigen::Dynamic> permutation;
  Eigen::AMDOrdering<int>()(pattern, permutation);
  return {permutation.indices().begin(), permutation.indices().end()};
}

}  // namespace

void BlockShape::subtract_product(const Single* block, const float* vector, int columns,
                                  Single* result) const {
  const int count = packs();
  constexpr std::array kernels{subtract_vector<1>, subtract_vector<2>, subtract_vector<3>,
                               subtract_vector<4>};
  for (int pack = 0; pack < count; pack += 4)
    kernels[std::min(4, count - pack) - 1](block + pack, count, vector, columns, result + pack);
}

BlockLu::BlockLu(const Graph& graph, int block_size, Fill fill)
    : shape_{block_size}, order_(graph.size()), rows_(graph.size()) {
  const int count = static_cast<int>(graph.size());
  std::iota(order_.begin(), order_.end(), 0);
  if (fill == Fill::all) order_ = minimum_degree_order(graph);
  for (int row = 0; row < count; ++row) rows_[order_[row]] = row;

  // Eliminating a row hands its later columns on to the first of them.
  Graph later(count);
  Graph earlier(count);
  for (int row = 0; row < count; ++row) {
    std::vector<int>& own = later[row];
    for (const int other : graph[order_[row]]) {
      if (rows_[other] > row) own.push_back(rows_[other]);
    }
    std::ranges::sort(own);
    own.erase(std::unique(own.begin(), own.end()), own.end());
    if (fill == Fill::all && !own.empty())
      later[own[0]].insert(later[own[0]].end(), own.begin() + 1, own.end());
    for (const int column : own) earlier[column].push_back(row);
    starts_.push_back(columns_.size());
    columns_.insert(columns_.end(), earlier[row].begin(), earlier[row].end());
    diagonals_.push_back(columns_.size());
    columns_.push_back(row);
    columns_.insert(columns_.end(), own.begin(), own.end());
    operations_ += 2 * std::pow(block_size, 3) * std::pow(own.size() + 1, 2);
    own = std::vector<int>();
    earlier[row] = std::vector<int>();
  }
  starts_.push_back(columns_.size());
}

void BlockLu::clear() {
  if (blocks_.empty()) {
    blocks_ = Buffer<Single>(columns_.size() * shape_.block_packs());
  } else {
    blocks_.clear();
  }
}

Single* BlockLu::block(int row, int column) {
  const int* first = columns_.data();
  return entry(std::lower_bound(first + starts_[rows_[row]], first + starts_[rows_[row] + 1], rows_[column]) -
               first);
}

void BlockLu::eliminate(int row, std::vector<long>& places, Single* room) {
  for (std::size_t index = starts_[row]; index < starts_[row + 1]; ++index)
    places[columns_[index]] = static_cast<long>(index);
  for (std::size_t index = starts_[row]; index < diagonals_[row]; ++index) {
    const int pivot = columns_[index];
    for (std::size_t upper = diagonals_[pivot] + 1; upper < starts_[pivot + 1]; ++upper) {
      if (const long place = places[columns_[upper]]; place >= static_cast<long>(starts_[row]))
        subtract_blocks(shape_, entry(index), entry(upper), entry(place));
    }
  }
  invert(shape_, entry(diagonals_[row]));
  for (std::size_t index = diagonals_[row] + 1; index < starts_[row + 1]; ++index) {
    for (std::size_t pack = 0; pack < shape_.block_packs(); ++pack)
      room[pack] = -std::exchange(entry(index)[pack], Single{});
    subtract_blocks(shape_, entry(diagonals_[row]), room, entry(index));
  }
}

void BlockLu::factorise() {
  std::vector<long> places(order_.size(), -1);
  Buffer<Single> room(shape_.block_packs());
  for (int row = 0; row < std::ssize(order_); ++row) eliminate(row, places, room.data());
}

void BlockLu::solve(Single* values) const {
  const std::size_t packs = shape_.packs();
  const auto of = [&](int row) { return values + order_[row] * packs; };
  Buffer<Single> room(packs);
  for (int row = 0; row < std::ssize(order_); ++row) {
    for (std::size_t index = starts_[row]; index < diagonals_[row]; ++index)
      shape_.subtract_product(entry(index), scalars(of(columns_[index])), shape_.size, of(row));
    for (std::size_t pack = 0; pack < packs; ++pack) room[pack] = -std::exchange(of(row)[pack], Single{});
    shape_.subtract_product(entry(diagonals_[row]), scalars(room.data()), shape_.size, of(row));
  }
  for (int row = static_cast<int>(order_.size()) - 1; row >= 0; --row) {
    for (std::size_t index = diagonals_[row] + 1; index < starts_[row + 1]; ++index)
      shape_.subtract_product(entry(index), scalars(of(columns_[index])), shape_.size, of(row));
  }
}

}  // namespace brezza

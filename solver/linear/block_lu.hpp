#pragma once

#include <vector>

#include "solver/base/buffer.hpp"

namespace brezza {

/// For each vertex, the others that it touches.
using Graph = std::vector<std::vector<int>>;

/// Dense blocks in single precision, column after column. A column, like a vector, fills whole packs.
struct BlockShape {
  int size = 0;

  int packs() const { return (size + lanes_of<Single> - 1) / lanes_of<Single>; }
  std::size_t block_packs() const { return static_cast<std::size_t>(size) * packs(); }
  /// result -= block * vector, for the first `columns` of the block.
  void subtract_product(const Single* block, const float* vector, int columns, Single* result) const;
};

/// The LU factors of a sparse matrix of equal, dense blocks. It pivots within blocks only.
class BlockLu {
 public:
  enum class Fill {
    none,  ///< incomplete factors, in the graph's own order
    all    ///< exact ones, in the order of approximate minimum degree
  };

  /// Finds the pattern. The blocks take no memory until they are written.
  BlockLu(const Graph& graph, int block_size, Fill fill);

  const BlockShape& shape() const { return shape_; }
  double bytes() const {
    return static_cast<double>(columns_.size() * shape_.block_packs() * sizeof(Single));
  }
  double operations() const { return operations_; }

  void clear();
  Single* block(int row, int column);
  void factorise();
  /// `values` holds `shape().packs()` packs for each vertex.
  void solve(Single* values) const;

 private:
  Single* entry(std::size_t index) { return &blocks_[index * shape_.block_packs()]; }
  const Single* entry(std::size_t index) const { return &blocks_[index * shape_.block_packs()]; }
  void eliminate(int row, std::vector<long>& places, Single* room);

  BlockShape shape_;
  std::vector<int> order_;  ///< the vertex of each row
  std::vector<int> rows_;   ///< the row of each vertex
  std::vector<std::size_t> starts_;
  std::vector<std::size_t> diagonals_;
  std::vector<int> columns_;
  double operations_ = 0;
  /// L, then the inverse of the diagonal block D, and then D^-1 U.
  Buffer<Single> blocks_;
};

}  // namespace brezza

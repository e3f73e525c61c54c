#pragma once

#include <vector>

#include "solver/base/buffer.hpp"

namespace brezza {

/// Compressed rows.
struct SparseMatrix {
  int columns = 0;
  std::vector<int> starts{0};
  std::vector<int> indices;
  std::vector<double> values;

  int rows() const { return static_cast<int>(starts.size()) - 1; }
  void add(int column, double value) {
    indices.push_back(column);
    values.push_back(value);
  }
  void end_row() { starts.push_back(static_cast<int>(indices.size())); }
};

/// Builds a matrix row by row from entries that may repeat.
class RowAssembler {
 public:
  RowAssembler(int columns, std::size_t expected_entries);

  void add(int column, double value) {
    int& place = places_[column];
    if (place >= matrix_.starts.back()) {
      matrix_.values[place] += value;
    } else {
      place = static_cast<int>(matrix_.indices.size());
      matrix_.add(column, value);
    }
  }
  void end_row() { matrix_.end_row(); }
  SparseMatrix take() { return std::move(matrix_); }

 private:
  SparseMatrix matrix_;
  std::vector<int> places_;
};

SparseMatrix transposed(const SparseMatrix& matrix);
SparseMatrix product(const SparseMatrix& left, const SparseMatrix& right);

/// Floats with a pack of zeros before and after, which products may read.
class PaddedVector {
 public:
  PaddedVector() = default;
  explicit PaddedVector(int size) : packs_((size + lanes_of<Single> - 1) / lanes_of<Single> + 2) {}

  std::size_t pack_count() const { return packs_.size() - 2; }
  Single* packs() { return packs_.data() + 1; }
  const Single* packs() const { return packs_.data() + 1; }

 private:
  Buffer<Single> packs_;
};

/// A matrix in single precision, laid out for products: each stored pack of values meets a pack of the
/// vector, fetched in the cheapest way that the pattern allows.
class SingleMatrix {
 public:
  SingleMatrix() = default;
  explicit SingleMatrix(const SparseMatrix& matrix);

  /// result = base + factor * (this * vector), where `base` may be null or `result`. `vector` is padded.
  void multiply(const Single* vector, float factor, const Single* base, Single* result) const;

 private:
  enum class Fetch {
    shifted,   ///< along a diagonal, as on a uniform mesh
    permuted,  ///< from within one pack, as where the numbering follows a curve
    gathered   ///< lane by lane
  };

  bool store_diagonals(const SparseMatrix& matrix);
  bool store_permutations(const SparseMatrix& matrix);
  void store_columns(const SparseMatrix& matrix);

  Fetch fetch_ = Fetch::shifted;
  std::vector<int> starts_{0};  ///< of each pack of rows in `values_`
  std::vector<Single> values_;
  std::vector<int> columns_;  ///< for each value: the first lane's, the pack's, or every lane's
  std::vector<WordChoice> choices_;
};

}  // namespace brezza

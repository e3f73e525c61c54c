#include "solver/linear/sparse_matrix.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

constexpr int width = lanes_of<Single>;

Single gather(const float* values, const int* indices) {
  return [&]<int... Lane>(std::integer_sequence<int, Lane...>) {
    return Single{values[indices[Lane]]...};
  }
  (std::make_integer_sequence<int, width>{});
}

}  // namespace

RowAssembler::RowAssembler(int columns, std::size_t expected_entries) : places_(columns, -1) {
  matrix_.columns = columns;
  matrix_.indices.reserve(expected_entries);
  matrix_.values.reserve(expected_entries);
}

SparseMatrix transposed(const SparseMatrix& matrix) {
  SparseMatrix result{matrix.rows(), std::vector<int>(matrix.columns + 1), matrix.indices, matrix.values};
  for (const int column : matrix.indices) ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<int> next = result.starts;
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry) {
      const int place = next[matrix.indices[entry]]++;
      result.indices[place] = row;
      result.values[place] = matrix.values[entry];
    }
  }
  return result;
}

SparseMatrix product(const SparseMatrix& left, const SparseMatrix& right) {
  RowAssembler result(right.columns, left.indices.size() + right.indices.size());
  for (int row = 0; row < left.rows(); ++row) {
    for (int first = left.starts[row]; first < left.starts[row + 1]; ++first) {
      const int middle = left.indices[first];
      for (int second = right.starts[middle]; second < right.starts[middle + 1]; ++second) {
        result.add(right.indices[second], left.values[first] * right.values[second]);
      }
    }
    result.end_row();
  }
  return result.take();
}

SingleMatrix::SingleMatrix(const SparseMatrix& matrix) {
  if (!store_diagonals(matrix) && !store_permutations(matrix)) store_columns(matrix);
}

bool SingleMatrix::store_diagonals(const SparseMatrix& matrix) {
  if (matrix.rows() != matrix.columns) return false;

  std::vector<int> places(matrix.columns + width, -1);
  for (int first = 0; first < matrix.rows(); first += width) {
    for (int lane = 0; lane < width && first + lane < matrix.rows(); ++lane) {
      for (int entry = matrix.starts[first + lane]; entry < matrix.starts[first + lane + 1]; ++entry) {
        const int column = matrix.indices[entry] - lane;
        int& place = places[column + width];
        if (place < starts_.back()) {
          place = static_cast<int>(values_.size());
          values_.push_back(Single{});
          columns_.push_back(column);
        }
        values_[place][lane] = static_cast<float>(matrix.values[entry]);
      }
    }
    starts_.push_back(static_cast<int>(values_.size()));
    if (values_.size() >
        2 * static_cast<std::size_t>(matrix.starts[std::min(first + width, matrix.rows())]) / width + 256)
      return false;
  }
  return true;
}

bool SingleMatrix::store_permutations(const SparseMatrix& matrix) {
  // A permutation costs a sixth of a gather while it is in the cache, but takes more room.
  const std::size_t entries = matrix.indices.size();
  const std::size_t most = std::min<std::size_t>(6 * entries / width + 64, 20000 + 2 * entries / width);
  fetch_ = Fetch::permuted;
  starts_ = {0};
  values_.clear();
  columns_.clear();
  std::vector<int> heads(matrix.columns / width + 1, -1);  // of each source's list of values
  std::vector<int> links;
  for (int first = 0; first < matrix.rows(); first += width) {
    for (int lane = 0; lane < width && first + lane < matrix.rows(); ++lane) {
      for (int entry = matrix.starts[first + lane]; entry < matrix.starts[first + lane + 1]; ++entry) {
        const int source = matrix.indices[entry] / width;
        int place = heads[source];
        while (place >= starts_.back() && choices_[place][lane] >= 0) place = links[place];
        if (place < starts_.back()) {
          place = static_cast<int>(values_.size());
          links.push_back(std::exchange(heads[source], place));
          values_.push_back(Single{});
          columns_.push_back(source);
          choices_.emplace_back().fill(-1);
        }
        values_[place][lane] = static_cast<float>(matrix.values[entry]);
        choices_[place][lane] = static_cast<std::int8_t>(matrix.indices[entry] % width);
      }
    }
    starts_.push_back(static_cast<int>(values_.size()));
    if (values_.size() > most) return false;
  }
  return true;
}

void SingleMatrix::store_columns(const SparseMatrix& matrix) {
  fetch_ = Fetch::gathered;
  choices_ = std::vector<WordChoice>();
  starts_ = {0};
  for (int first = 0; first < matrix.rows(); first += width) {
    int longest = 0;
    for (int row = first; row < std::min(first + width, matrix.rows()); ++row) {
      longest = std::max(longest, matrix.starts[row + 1] - matrix.starts[row]);
    }
    starts_.push_back(starts_.back() + longest);
  }
  values_ = std::vector<Single>(starts_.back());
  columns_.assign(values_.size() * width, 0);
  for (int row = 0; row < matrix.rows(); ++row) {
    std::size_t place = starts_[row / width];
    for (int entry = matrix.starts[row]; entry < matrix.starts[row + 1]; ++entry, ++place) {
      values_[place][row % width] = static_cast<float>(matrix.values[entry]);
      columns_[place * width + row % width] = matrix.indices[entry];
    }
  }
}

void SingleMatrix::multiply(const Single* vector, float factor, const Single* base, Single* result) const {
  const std::size_t packs = starts_.size() - 1;
  if (packs == 0) return;
  const float* input = scalars(vector);
  parallel_for(packs, 1 + values_.size() * (fetch_ == Fetch::gathered ? 8 : 2) / packs,
               [=, this](std::size_t pack) {
                 Single sum{};
                 const std::size_t end = starts_[pack + 1];
                 if (fetch_ == Fetch::shifted) {
                   for (std::size_t entry = starts_[pack]; entry < end; ++entry) {
                     Single shifted;
                     std::memcpy(&shifted, input + columns_[entry], sizeof(shifted));
                     sum += values_[entry] * shifted;
                   }
                 } else if (fetch_ == Fetch::permuted) {
                   for (std::size_t entry = starts_[pack]; entry < end; ++entry) {
                     Single permuted{};
                     LaneMover(choices_[entry]).move(vector[columns_[entry]], permuted);
                     sum += values_[entry] * permuted;
                   }
                 } else {
                   for (std::size_t entry = starts_[pack]; entry < end; ++entry) {
                     sum += values_[entry] * gather(input, &columns_[entry * width]);
                   }
                 }
                 result[pack] = base != nullptr ? base[pack] + factor * sum : factor * sum;
               });
}

}  // namespace brezza

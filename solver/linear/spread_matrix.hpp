#pragma once

#include "solver/base/route.hpp"
#include "solver/linear/sparse_matrix.hpp"

namespace brezza {

/// Unknowns that are numbered across all ranks. A rank lists its own first, and then the foreign ones that it
/// needs.
class Numbering {
 public:
  Numbering() = default;
  /// `foreign` must rise.
  Numbering(ranks::Offsets offsets, std::vector<long> foreign);

  const ranks::Offsets& offsets() const { return offsets_; }
  long first() const { return offsets_[ranks::index()]; }
  int owned() const { return static_cast<int>(offsets_[ranks::index() + 1] - first()); }
  int foreign() const { return static_cast<int>(foreign_.size()); }
  bool owns(long number) const { return number >= first() && number < first() + owned(); }
  long number(int place) const { return place < owned() ? first() + place : foreign_[place - owned()]; }
  int place(long number) const;

  /// The foreign unknowns' values, `width` for each, given those of the own ones.
  template <class Value>
  std::vector<Value> fetch(const Value* own, std::size_t width = 1) const {
    std::vector<Value> answers;
    answers.reserve(asked_.size() * width);
    for (const int place : asked_)
      answers.insert(answers.end(), own + place * width, own + (place + 1) * width);
    return route_.reply(answers.data(), width);
  }

  /// Adds the values of the foreign unknowns, which follow the own ones, to their owners'.
  void add_to_owners(float* values) const;

 private:
  ranks::Offsets offsets_;
  std::vector<long> foreign_;
  Route route_;
  std::vector<int> asked_;  ///< the own unknowns that other ranks need
};

/// The rows of a rank's own unknowns.
struct SpreadMatrix {
  SparseMatrix own;
  SparseMatrix coupling;  ///< to the foreign unknowns; without rows on a single rank
  Numbering numbering;
};

/// The sum of all ranks' parts. A part's columns are the places of `numbering`, and so are its rows, of which
/// the foreign ones may be missing.
SpreadMatrix sum_of_parts(SparseMatrix part, const Numbering& numbering);

/// P^T A P, for a prolongation that stays within each rank.
SpreadMatrix coarsened(const SpreadMatrix& matrix, const SparseMatrix& to_fine,
                       const SparseMatrix& to_coarse);

}  // namespace brezza

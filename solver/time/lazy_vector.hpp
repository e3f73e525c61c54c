#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solver/dg/grid.hpp"

namespace brezza {

/// The values behind a SUNDIALS vector. SUNDIALS copies, clears and adds many vectors that nobody then reads,
/// and each such pass costs as much as a term of the equations. So copies share their values until one is
/// written, and a constant or a sum is worked out only when it is read.
class LazyVector {
 public:
  explicit LazyVector(std::size_t packs) : packs_(packs), pool_(std::make_shared<Pool>()) {}
  /// One of zeros that draws on the same store.
  LazyVector sibling() const;

  const Real* read();
  /// For a caller that sets every value. What `read` gave before stays valid until the next call on a
  /// sibling.
  Real* overwrite();
  Real* modify();
  /// From now on its values lie there, and are always up to date.
  void lend(Real* packs) { lent_ = packs; }

  void fill(double value);
  void copy(LazyVector& other);
  /// It becomes a x + b y.
  void sum(double a, LazyVector& x, double b, LazyVector& y);
  bool is(double value) const { return lent_ == nullptr && constant_ == value; }
  double max_norm();

 private:
  using Values = std::shared_ptr<Field>;
  using Pool = std::vector<Values>;

  /// Whether `values_` alone holds them.
  bool is_plain() const { return lent_ == nullptr && values_ && !added_; }
  Values spare();

  std::size_t packs_;
  std::shared_ptr<Pool> pool_;
  Real* lent_ = nullptr;
  std::optional<double> constant_ = 0;
  Values values_;
  Values added_;  ///< with it, the vector is factors_[0] values_ + factors_[1] added_
  std::array<double, 2> factors_{};
};

}  // namespace brezza

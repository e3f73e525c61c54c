#include "solver/time/lazy_vector.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

// Streaming is cheap, so a pack counts for little in the choice between one thread and several.
constexpr std::size_t pack_weight = 2;

void add(std::size_t packs, double a, const Real* x, double b, const Real* y, Real* result) {
  parallel_for(packs, pack_weight, [=](std::size_t i) { result[i] = a * x[i] + b * y[i]; });
}

void copy_packs(std::size_t packs, const Real* from, Real* to) {
  if (from != to) parallel_for(packs, pack_weight, [=](std::size_t i) { to[i] = from[i]; });
}

}  // namespace

LazyVector LazyVector::sibling() const {
  LazyVector other(packs_);
  other.pool_ = pool_;
  return other;
}

LazyVector::Values LazyVector::spare() {
  const auto found = std::ranges::find(*pool_, 1, [](const Values& values) { return values.use_count(); });
  return found != pool_->end() ? *found : pool_->emplace_back(std::make_shared<Field>(packs_));
}

const Real* LazyVector::read() {
  if (lent_ != nullptr) return lent_;
  if (added_) {
    const Values result = spare();
    add(packs_, factors_[0], values_->data(), factors_[1], added_->data(), result->data());
    values_ = result;
    added_.reset();
  } else if (!values_) {
    values_ = spare();
    parallel_for(
        packs_, pack_weight,
        [to = values_->data(), value = broadcast(constant_.value_or(0))](std::size_t i) { to[i] = value; });
  }
  return values_->data();
}

Real* LazyVector::overwrite() {
  if (lent_ != nullptr) return lent_;
  constant_.reset();
  added_.reset();
  if (values_.use_count() != 2) values_ = spare();  // the pool holds one
  return values_->data();
}

Real* LazyVector::modify() {
  const Real* before = read();
  Real* after = overwrite();
  copy_packs(packs_, before, after);
  return after;
}

void LazyVector::fill(double value) {
  if (lent_ != nullptr) return static_cast<void>(std::fill_n(lent_, packs_, broadcast(value)));
  constant_ = value;
  values_.reset();
  added_.reset();
}

void LazyVector::copy(LazyVector& other) {
  if (lent_ == nullptr && other.lent_ == nullptr) {
    *this = other;
    return;
  }
  const Real* from = other.read();
  copy_packs(packs_, from, overwrite());
}

void LazyVector::sum(double a, LazyVector& x, double b, LazyVector& y) {
  if (a == 1 && y.is(0)) return copy(x);
  if (b == 1 && x.is(0)) return copy(y);
  const Real* first = x.read();
  const Real* second = y.read();
  if (first == second && a == -b) return fill(0);
  if (lent_ != nullptr || !x.is_plain() || !y.is_plain() || this == &x || this == &y)
    return add(packs_, a, first, b, second, overwrite());
  constant_.reset();
  values_ = x.values_;
  added_ = y.values_;
  factors_ = {a, b};
}

double LazyVector::max_norm() {
  if (is(0)) return 0;
  const bool is_sum = lent_ == nullptr && added_;
  const Real* first = is_sum ? values_->data() : read();
  const Real* second = is_sum ? added_->data() : first;
  const auto look = [=, factors = is_sum ? factors_ : std::array{1.0, 0.0}](std::size_t i, Largest& largest) {
    largest += {abs(factors[0] * first[i] + factors[1] * second[i])};
  };
  return lane_max(parallel_sum<Largest>(packs_, pack_weight, look).value);
}

}  // namespace brezza

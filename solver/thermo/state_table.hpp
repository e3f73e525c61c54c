#pragma once

#include <array>
#include <atomic>
#include <bit>
#include <cmath>
#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <mutex>
#include <vector>

namespace brezza {

/// `Count` smooth functions of two positive numbers, as bicubic patches that are made when first needed.
///
/// The bits of the two numbers lead down a tree. A patch that misses the function's own values is cut into
/// eight, across the direction in which it is worse. So each patch depends on its place alone, never on the
/// order of the calls, and a restarted run sees the same table. Thread-safe; the function is called by one
/// thread at a time.
template <int Count>
class StateTable {
 public:
  using Values = std::array<double, Count>;

  struct Sample {
    Values values;
    Values tolerances;
  };

  /// Returns false where the functions have no value. On entry `sample` is zero, or that of a point nearby.
  using Function = std::function<bool(double first, double second, Sample& sample)>;

  explicit StateTable(Function function) : function_(std::move(function)) {
    root_.links = new_links(1 << (2 * root_bits));
    root_.shifts = {52, 52};
    root_.masks = {(1 << root_bits) - 1, (1 << root_bits) - 1};
  }

  /// NaN where the functions have no value.
  [[gnu::always_inline]] void look_up(double first, double second, Values& result) const {
    const Key key{std::bit_cast<std::uint64_t>(first * stretch) - least_key,
                  std::bit_cast<std::uint64_t>(second * stretch) - least_key};
    if (((key[0] | key[1]) >> (52 + root_bits)) != 0) [[unlikely]]
      return call(first, second, result);
    const Branch* branch = &root_;
    while (true) {
      std::uintptr_t link = branch->link(key).load(std::memory_order_acquire);
      if (link == 0) [[unlikely]]
        link = grow(*branch, key);
      if ((link & is_patch) != 0)
        // NOLINTNEXTLINE(performance-no-int-to-ptr): the tag saves a load for each node
        return reinterpret_cast<const Patch*>(link - is_patch)->evaluate(first, second, result);
      if (link == is_direct) [[unlikely]]
        return call(first, second, result);
      branch = reinterpret_cast<const Branch*>(link);  // NOLINT(performance-no-int-to-ptr)
    }
  }

  std::size_t bytes() const {
    const std::lock_guard lock(mutex_);
    std::size_t total = patches_.size() * sizeof(Patch) + branches_.size() * sizeof(Branch);
    for (const std::vector<Link>& links : links_) total += links.size() * sizeof(Link);
    return total;
  }

 private:
  using Key = std::array<std::uint64_t, 2>;
  using Link =
      std::atomic<std::uintptr_t>;  ///< 0 at first; then a Branch, a Patch plus `is_patch`, or `is_direct`

  static constexpr std::uintptr_t is_patch = 1;
  static constexpr std::uintptr_t is_direct = 2;
  static constexpr int root_bits = 7;
  static constexpr std::uint64_t least_key = std::uint64_t{1023 - 80} << 52;
  /// Keeps round numbers, at which whole flows rest, off the edges of the patches.
  static constexpr double stretch = 1.0137035999;
  /// Each doubling of the two numbers starts with 2^5 and 2^4 patches.
  static constexpr std::array first_bits{5, 4};
  static constexpr int cut_bits = 3;
  static constexpr int most_cuts = 7;
  /// Lobatto's points: patches of one size then meet without a gap.
  static constexpr std::array points{-1.0, -0.5, 0.5, 1.0};

  struct Branch {
    Link* links = nullptr;
    std::array<int, 2> shifts{};
    std::array<unsigned, 2> masks{};

    Link& link(const Key& key) const {
      return links[((key[0] >> shifts[0]) & masks[0]) * (masks[1] + 1) + ((key[1] >> shifts[1]) & masks[1])];
    }
  };

  struct alignas(64) Patch {
    std::array<std::array<Values, 4>, 4> terms;  ///< of x^i y^j, for x and y from -1 to 1
    std::array<double, 2> centre;
    std::array<double, 2> scale;

    [[gnu::always_inline]] void evaluate(double first, double second, Values& result) const {
      const double x = (first - centre[0]) * scale[0];
      const double y = (second - centre[1]) * scale[1];
#pragma omp simd simdlen(Count)
      for (int k = 0; k < Count; ++k) {
        const auto row = [&](int i) {
          return terms[i][0][k] + y * (terms[i][1][k] + y * (terms[i][2][k] + y * terms[i][3][k]));
        };
        result[k] = row(0) + x * (row(1) + x * (row(2) + x * row(3)));
      }
    }
  };

  Link* new_links(std::size_t count) const {
    return links_.emplace_back(count).data();
  }

  [[gnu::noinline]] void call(double first, double second, Values& result) const {
    const std::lock_guard lock(mutex_);
    Sample sample{};
    if (!(first > 0 && std::isfinite(first + second) && function_(first, second, sample)))
      sample.values.fill(std::numeric_limits<double>::quiet_NaN());
    result = sample.values;
  }

  std::uintptr_t new_branch(const Branch& parent, const std::array<int, 2>& bits) const {
    return reinterpret_cast<std::uintptr_t>(
        &branches_.emplace_back(Branch{new_links(1 << (bits[0] + bits[1])),
                                       {parent.shifts[0] - bits[0], parent.shifts[1] - bits[1]},
                                       {(1U << bits[0]) - 1, (1U << bits[1]) - 1}}));
  }

  [[gnu::noinline]] std::uintptr_t grow(const Branch& parent, const Key& key) const {
    const std::lock_guard lock(mutex_);
    Link& link = parent.link(key);
    if (link.load() == 0)
      link.store(&parent == &root_ ? new_branch(parent, first_bits) : make_child(parent, key),
                 std::memory_order_release);
    return link.load();
  }

  std::uintptr_t make_child(const Branch& parent, const Key& key) const {
    Patch patch;
    for (int side = 0; side < 2; ++side) {
      const std::uint64_t width = std::uint64_t{1} << parent.shifts[side];
      const auto edge = [&](int upper) {
        return std::bit_cast<double>((key[side] / width + upper) * width + least_key) / stretch;
      };
      patch.centre[side] = (edge(0) + edge(1)) / 2;
      patch.scale[side] = 2 / (edge(1) - edge(0));
    }
    const std::array<double, 2> misses = fit(patch);
    if (misses[0] + misses[1] <= 1)
      return reinterpret_cast<std::uintptr_t>(&patches_.emplace_back(patch)) + is_patch;
    const int bits = 2 * 52 - parent.shifts[0] - parent.shifts[1] - first_bits[0] - first_bits[1];
    if (bits >= most_cuts * cut_bits || std::isnan(misses[0])) return is_direct;
    return new_branch(parent, misses[0] >= misses[1] ? std::array{cut_bits, 0} : std::array{0, cut_bits});
  }

  // Returns the error along each direction, over the tolerance; NaN if the functions have no value here.
  std::array<double, 2> fit(Patch& patch) const {
    Sample sample{};
    const auto take = [&](double x, double y) {
      return function_(patch.centre[0] + x / patch.scale[0], patch.centre[1] + y / patch.scale[1], sample);
    };
    std::array<std::array<bool, 4>, 4> found{};
    int count = 0;
    for (int i = 0; i < 4; ++i) {
      for (int j = 0; j < 4; ++j) {
        count += (found[i][j] = take(points[i], points[j])) ? 1 : 0;
        patch.terms[i][j] = sample.values;
      }
    }
    if (count == 0) return {std::numeric_limits<double>::quiet_NaN(), 0};
    if (count < 16) return edge_crossings(found);

    for (int k = 0; k < Count; ++k) {
      for (auto& row : patch.terms) to_powers(row[0][k], row[1][k], row[2][k], row[3][k]);
      for (int j = 0; j < 4; ++j)
        to_powers(patch.terms[0][j][k], patch.terms[1][j][k], patch.terms[2][j][k], patch.terms[3][j][k]);
    }
    std::array<double, 2> misses{};
    for (const auto& [x, y] : {std::pair{0.0, -1.0},
                               {0.0, 1.0},
                               {-1.0, 0.0},
                               {1.0, 0.0},
                               {0.8, 0.5},
                               {-0.8, -0.5},
                               {0.5, -0.8},
                               {-0.5, 0.8}}) {
      double& miss = misses[x == 0 || std::abs(x) == 0.8 ? 0 : 1];
      if (!take(x, y)) miss = std::numeric_limits<double>::infinity();
      Values fitted;
      patch.evaluate(patch.centre[0] + x / patch.scale[0], patch.centre[1] + y / patch.scale[1], fitted);
      for (int k = 0; k < Count; ++k)
        miss = std::max(miss, std::abs(fitted[k] - sample.values[k]) / sample.tolerances[k]);
    }
    return misses;
  }

  // The edge of the functions' domain is cut across the direction in which the points cross it more often.
  static std::array<double, 2> edge_crossings(const std::array<std::array<bool, 4>, 4>& found) {
    std::array<double, 2> crossings{1, 1};
    for (int line = 0; line < 4; ++line) {
      for (int point = 0; point < 3; ++point) {
        crossings[0] += found[point][line] != found[point + 1][line] ? 1 : 0;
        crossings[1] += found[line][point] != found[line][point + 1] ? 1 : 0;
      }
    }
    return crossings;
  }

  // From a cubic's values at the four points to its coefficients.
  static void to_powers(double& a, double& b, double& c, double& d) {
    const double square = 2 * ((a - b) + (d - c)) / 3;
    const double cube = 2 * ((d - a) - 2 * (c - b)) / 3;
    a = (b + c) / 2 - square / 4;
    b = (c - b) - cube / 4;
    c = square;
    d = cube;
  }

  Function function_;
  mutable std::mutex mutex_;
  mutable std::deque<std::vector<Link>> links_;
  mutable std::deque<Branch> branches_;
  mutable std::deque<Patch> patches_;
  Branch root_;
};

}  // namespace brezza

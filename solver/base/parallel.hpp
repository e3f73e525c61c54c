#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "solver/base/ranks.hpp"

namespace brezza {

/// Sets the number of threads for the loops that the calling thread starts.
void use_threads(int count);
int default_thread_count();

/// A loop is cut into chunks that depend on its length alone, and chunks' results are combined in order: so
/// no result depends on the number of threads.
class Chunks {
 public:
  static constexpr std::size_t most = 128;

  /// `weight` is the number of values that one item touches.
  Chunks(std::size_t items, std::size_t weight)
      : items_(items), length_(std::max((items + most - 1) / most, (least_weight + weight - 1) / weight)) {}

  /// A thread for each item.
  static Chunks one_each(std::size_t items) {
    Chunks chunks(items, least_weight);
    chunks.length_ = 1;
    chunks.least_shared_ = 2;
    return chunks;
  }

  /// How many threads will share the chunks.
  int threads() const;
  std::size_t count() const { return (items_ + length_ - 1) / length_; }
  std::size_t begin(std::size_t chunk) const { return std::min(items_, chunk * length_); }

  /// Calls body(chunk) for each chunk, with denormal numbers flushed to zero.
  template <class Body>
  void run(const Body& body) const {
    run(&body, [](const void* context, std::size_t chunk) { (*static_cast<const Body*>(context))(chunk); });
  }

 private:
  static constexpr std::size_t least_weight = 1024;

  void run(const void* context, void (*call)(const void*, std::size_t)) const;

  std::size_t items_;
  std::size_t length_;
  std::size_t least_shared_ = 6;  ///< with fewer chunks, waking the team costs more than it gains
};

/// Calls body(item) for each item.
template <class Body>
void parallel_for(std::size_t items, std::size_t weight, const Body& body) {
  const Chunks chunks(items, weight);
  chunks.run([&](std::size_t chunk) {
    const Body local = body;
    for (std::size_t item = chunks.begin(chunk), end = chunks.begin(chunk + 1); item < end; ++item)
      local(item);
  });
}

/// Calls body(item, result) for each item, from Result{}, and joins the chunks' results with +=.
template <class Result, class Body>
Result own_sum(std::size_t items, std::size_t weight, const Body& body) {
  const Chunks chunks(items, weight);
  union Slot {
    Slot() {}  // only the slots in use are ever set
    Result value;
  };
  std::array<Slot, Chunks::most> parts;
  chunks.run([&](std::size_t chunk) {
    const Body local = body;
    Result part{};
    for (std::size_t item = chunks.begin(chunk), end = chunks.begin(chunk + 1); item < end; ++item) {
      local(item, part);
    }
    parts[chunk].value = part;
  });
  Result result{};
  for (std::size_t chunk = 0; chunk < chunks.count(); ++chunk) result += parts[chunk].value;
  return result;
}

/// The same over the items of all ranks.
template <class Result, class Body>
Result parallel_sum(std::size_t items, std::size_t weight, const Body& body) {
  return ranks::total(own_sum<Result>(items, weight, body));
}

}  // namespace brezza

#pragma once

#include "solver/base/ranks.hpp"

namespace brezza {

/// How many items this rank sends to each of some ranks, and how many it receives. Items lie in the order of
/// the ranks, and each has `width` values.
class Route {
 public:
  struct Leg {
    int rank = 0;
    long items = 0;
  };
  using Legs = std::vector<Leg>;

  Route() = default;
  Route(Legs out, Legs in) : out_(std::move(out)), in_(std::move(in)) {}
  /// From one division of a list to another.
  static Route between(const ranks::Offsets& before, const ranks::Offsets& after);
  /// Takes items with these rising numbers to the ranks that own them.
  static Route to_owners(std::span<const long> numbers, const ranks::Offsets& owned);
  /// Counts one more item, whose rank is no lower than the last one's.
  static void add_item(Legs& legs, int rank);

  void send_bytes(const void* sent, void* received, std::size_t item_bytes) const {
    carry(out_, sent, in_, received, item_bytes);
  }
  void reply_bytes(const void* sent, void* received, std::size_t item_bytes) const {
    carry(in_, sent, out_, received, item_bytes);
  }

  template <class Value>
  std::vector<Value> send(const Value* values, std::size_t width = 1) const {
    std::vector<Value> received(items_of(in_) * width);
    send_bytes(values, received.data(), width * sizeof(Value));
    return received;
  }

  /// The way back: an answer for each item that came.
  template <class Value>
  std::vector<Value> reply(const Value* values, std::size_t width = 1) const {
    std::vector<Value> received(items_of(out_) * width);
    reply_bytes(values, received.data(), width * sizeof(Value));
    return received;
  }

 private:
  static std::size_t items_of(const Legs& legs);
  static void carry(const Legs& out, const void* sent, const Legs& in, void* received,
                    std::size_t item_bytes);

  Legs out_;
  Legs in_;
};

/// The leader gets the values of all ranks, in their order, and the others get none.
template <class Value>
std::vector<Value> collected(std::vector<Value> values) {
  if (!ranks::are_several()) return values;
  const ranks::Offsets before = ranks::offsets(std::ssize(values));
  ranks::Offsets after(before.size(), before.back());
  after[0] = 0;
  return Route::between(before, after).send(values.data());
}

/// Every rank gets them.
template <class Value>
std::vector<Value> concatenated(std::vector<Value> values) {
  if (!ranks::are_several()) return values;
  values = collected(std::move(values));
  values.resize(ranks::from(0, values.size()));
  ranks::broadcast_bytes(0, values.data(), values.size() * sizeof(Value));
  return values;
}

}  // namespace brezza

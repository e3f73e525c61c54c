#pragma once

#include <cstring>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

// The processes that share one run. Every rank must make the same calls, in the same order. A thread that has
// not joined others is a single rank, for which each call returns at once.
namespace brezza::ranks {

/// Lets this thread share its runs with the processes that mpirun has started beside it, if there are any.
void join();
/// Leaves the work to the first ranks. False on the others, which should end.
bool keep_first(long most);

int count();
int index();
int on_this_machine();
inline bool are_several() {
  return count() > 1;
}
inline bool leads() {
  return index() == 0;
}

/// What this rank has sent so far.
struct Traffic {
  double reductions = 0;
  double messages = 0;
  double bytes = 0;
};
Traffic& traffic();

/// Sets `later` to the join of both.
using JoinBytes = void (*)(const char* earlier, char* later);
void join_bytes(void* items, std::size_t item_bytes, std::size_t items_count, JoinBytes join);
void broadcast_bytes(int rank, void* data, std::size_t bytes);

/// Joins each item with its like on the other ranks, in their order, by join(earlier, later) into `earlier`.
template <class Item, class Join>
void join_each(std::span<Item> items, Join /*join*/) {
  static_assert(std::is_trivially_copyable_v<Item>);
  if (!are_several()) return;
  join_bytes(items.data(), sizeof(Item), items.size(), [](const char* earlier, char* later) {
    Item first;  // MPI's own copies are not aligned for packs
    Item second;
    std::memcpy(static_cast<void*>(&first), earlier, sizeof(Item));
    std::memcpy(static_cast<void*>(&second), later, sizeof(Item));
    Join{}(first, second);
    std::memcpy(later, &first, sizeof(Item));
  });
}

template <class Value, class Join>
Value joined(Value value, Join join) {
  join_each(std::span(&value, 1), join);
  return value;
}

template <class Items>
void add_each(Items& items) {
  using Item = typename Items::value_type;
  join_each(std::span<Item>(items), [](Item& sum, const Item& other) { sum += other; });
}

/// The same for numbers that lie apart.
void add_to_each(const std::vector<double*>& numbers);

template <class Value>
Value total(const Value& value) {
  return joined(value, [](Value& sum, const Value& other) { sum += other; });
}

template <class Value>
Value least(const Value& value) {
  return joined(value, [](Value& first, const Value& other) { first = other < first ? other : first; });
}

template <class Value>
Value most(const Value& value) {
  return joined(value, [](Value& first, const Value& other) { first = first < other ? other : first; });
}

inline bool any(bool holds) {
  return most(holds);
}

inline bool all(bool holds) {
  return least(holds);
}

/// The value that one rank has.
template <class Value>
Value from(int rank, Value value) {
  static_assert(std::is_trivially_copyable_v<Value>);
  if (are_several()) broadcast_bytes(rank, &value, sizeof value);
  return value;
}
std::string from(int rank, std::string text);

/// The first rank with the greatest value.
int with_most(double value);
/// That of the first rank which has one.
std::optional<std::string> first_text(const std::optional<std::string>& text);

/// Where each rank's items start in the list of all, and where that ends.
using Offsets = std::vector<long>;
Offsets offsets(long own_items);

/// On the leader, calls visit(values) with those of each rank in turn.
void show_leader(std::span<const double> values, const std::function<void(std::span<const double>)>& visit);

/// Does work that may fail on some ranks only, and then throws the first one's error on all. The work must
/// not wait for other ranks after it could have failed.
void together(const std::function<void()>& work);

/// The same for work that each rank does on its own, as if there were no others.
void each_alone(const std::function<void()>& work);

/// Call this on catching an error. If the other ranks do not do so too, it prints the message and ends them.
void expect_common_failure(const std::string& message, int exit_status);

}  // namespace brezza::ranks

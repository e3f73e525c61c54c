#include "solver/base/route.hpp"

#include <algorithm>

#include "solver/base/communicator.hpp"

namespace brezza {
namespace {

Route::Legs overlaps(const ranks::Offsets& own, const ranks::Offsets& others) {
  Route::Legs legs;
  for (int rank = 0; rank < ranks::count(); ++rank) {
    const long items =
        std::min(own[ranks::index() + 1], others[rank + 1]) - std::max(own[ranks::index()], others[rank]);
    if (items > 0) legs.push_back({rank, items});
  }
  return legs;
}

}  // namespace

Route Route::between(const ranks::Offsets& before, const ranks::Offsets& after) {
  return {overlaps(before, after), overlaps(after, before)};
}

Route Route::to_owners(std::span<const long> numbers, const ranks::Offsets& owned) {
  Route route;
  int owner = 0;
  for (const long number : numbers) {
    while (number >= owned[owner + 1]) ++owner;
    add_item(route.out_, owner);
  }
  std::vector<long> counts(ranks::count());
  for (const Leg& leg : route.out_) counts[leg.rank] = leg.items;
  ++ranks::traffic().reductions;
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_LONG, counts.data(), 1, MPI_LONG, ranks::communicator());
  for (int rank = 0; rank < ranks::count(); ++rank) {
    if (counts[rank] > 0) route.in_.push_back({rank, counts[rank]});
  }
  return route;
}

void Route::add_item(Legs& legs, int rank) {
  if (legs.empty() || legs.back().rank != rank) legs.push_back({rank, 0});
  ++legs.back().items;
}

std::size_t Route::items_of(const Legs& legs) {
  std::size_t items = 0;
  for (const Leg& leg : legs) items += leg.items;
  return items;
}

void Route::carry(const Legs& out, const void* sent, const Legs& in, void* received, std::size_t item_bytes) {
  if ((out.empty() && in.empty()) || item_bytes == 0) return;
  constexpr int tag = 0;
  MPI_Datatype type = ranks::item_type(item_bytes);
  thread_local std::vector<MPI_Request> requests;
  requests.clear();
  auto* target = static_cast<char*>(received);
  for (const auto& [rank, items] : in) {
    MPI_Irecv(target, static_cast<int>(items), type, rank, tag, ranks::communicator(),
              &requests.emplace_back());
    target += items * item_bytes;
  }
  const auto* source = static_cast<const char*>(sent);
  for (const auto& [rank, items] : out) {
    MPI_Isend(source, static_cast<int>(items), type, rank, tag, ranks::communicator(),
              &requests.emplace_back());
    source += items * item_bytes;
  }
  ranks::traffic().messages += static_cast<double>(out.size());
  ranks::traffic().bytes += static_cast<double>(items_of(out) * item_bytes);
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

}  // namespace brezza

#include "solver/dg/halo.hpp"

namespace brezza {
namespace {

/// A rank, a cell and a face. Own cells and ghosts both follow the curve, so two ranks sort a border alike.
using Entry = std::array<int, 3>;

Route::Legs list_sides(std::vector<Entry> entries, bool has_faces, std::vector<Halo::Side>& sides) {
  for (Entry& entry : entries) entry[2] = has_faces ? entry[2] : 0;
  std::ranges::sort(entries);
  entries.erase(std::unique(entries.begin(), entries.end()), entries.end());
  Route::Legs legs;
  for (const auto& [rank, cell, face] : entries) {
    Route::add_item(legs, rank);
    sides.push_back({cell, face});
  }
  return legs;
}

}  // namespace

Halo::Halo(const Topology& topology) : known_cells_(topology.known_cells()) {
  std::vector<Entry> sent;
  std::vector<Entry> received;
  for (int cell = 0; cell < topology.cell_count() && !topology.ghosts.empty(); ++cell) {
    for (int face = 0; face < topology.face_count(); ++face) {
      topology.for_each_across(cell, face, [&](int other) {
        if (!topology.is_ghost(other)) return;
        const int rank = topology.ghost_ranks[other - topology.cell_count()];
        sent.push_back({rank, cell, face});
        received.push_back({rank, other, topology.neighbour(cell, face).face});
      });
    }
  }
  for (Border* border : {&faces_, &cells_})
    border->route = {list_sides(sent, border == &faces_, border->sent),
                     list_sides(received, border == &faces_, border->received)};
}

}  // namespace brezza

#include "solver/linear/vertex_finder.hpp"

#include <algorithm>
#include <numeric>

namespace brezza {

VertexFinder::VertexFinder(const Topology& topology)
    : topology_(topology),
      corners_(1 << topology.dimension),
      leaders_(topology.known_cells() * corners_),
      hanging_(leaders_.size(), -1) {
  std::iota(leaders_.begin(), leaders_.end(), 0);
  for (int cell = 0; cell < topology.cell_count(); ++cell) {
    for (int face = 0; face < topology.face_count(); ++face) join_across(cell, face);
  }
  for (int corner = 0; corner < std::ssize(leaders_); ++corner) leaders_[corner] = root(corner);
  for (int cell = 0; cell < topology.cell_count(); ++cell) {
    for (int face = 0; face < topology.face_count(); ++face) hang(cell, face);
  }
}

// Of two own cells the later or the finer one joins them, but a ghost never does.
void VertexFinder::join_across(int cell, int face) {
  const Neighbour& other = topology_.neighbour(cell, face);
  for (int corner = 0; corner < corners_ / 2 && other.kind != Neighbour::boundary; ++corner) {
    const int across =
        other.kind == Neighbour::finer ? topology_.fine_cells[other.index + corner] : other.index;
    const bool joins = other.kind == Neighbour::coarser
                           ? corner == other.part
                           : topology_.is_ghost(across) || (other.kind == Neighbour::same && across <= cell);
    if (!joins) continue;
    const int first = root(cell * corners_ + cell_corner(face, corner));
    const int second = root(facing(other, across, corner));
    leaders_[std::max(first, second)] = std::min(first, second);
  }
}

void VertexFinder::hang(int cell, int face) {
  const Neighbour& other = topology_.neighbour(cell, face);
  for (int corner = 0; other.kind == Neighbour::coarser && corner < corners_ / 2; ++corner) {
    if (corner == other.part) continue;
    // Along each face direction in which it differs from the shared corner, this vertex lies halfway.
    Parents parents;
    for (int end = 0; end < corners_ / 2; ++end) {
      if (((end ^ other.part) & ~(corner ^ other.part)) == 0)
        parents.corners[parents.count++] = facing(other, other.index, end);
    }
    hanging_[leaders_[cell * corners_ + cell_corner(face, corner)]] = static_cast<int>(parents_.size());
    parents_.push_back(parents);
  }
}

int VertexFinder::facing(const Neighbour& other, int cell, int corner) const {
  return cell * corners_ + cell_corner(other.face, across_face(corner, 2, other.orientation));
}

int VertexFinder::root(int corner) {
  while (leaders_[corner] != corner) corner = leaders_[corner] = leaders_[leaders_[corner]];
  return corner;
}

void sort_by_rows(const Grid& grid, const Mapping& mapping, std::vector<int>& vertices) {
  const MeshSettings& box = mapping.settings();
  const std::vector<Leaf>& cells = grid.topology.cells;
  const int level = cells[0].level;
  if (box.file || std::ranges::any_of(cells, [&](const Leaf& leaf) { return leaf.level != level; })) return;
  std::vector<std::pair<long, int>> numbered;
  numbered.reserve(vertices.size());
  for (const int corner : vertices) {
    const Leaf& leaf = cells[corner >> grid.dimension];
    const auto place = mapping.box_place(leaf.base);
    long number = 0;
    for (int k = grid.dimension - 1; k >= 0; --k) {
      const int count = (box.cells[k] << level) + (box.periodic[k] ? 0 : 1);
      number = number * count + ((place[k] << level) + leaf.index[k] + ((corner >> k) & 1)) % count;
    }
    numbered.emplace_back(number, corner);
  }
  if (!ranks::are_several()) {
    for (const auto& [number, corner] : numbered) vertices[number] = corner;
    return;
  }
  std::ranges::sort(numbered);
  std::ranges::transform(numbered, vertices.begin(), [](const auto& entry) { return entry.second; });
}

}  // namespace brezza

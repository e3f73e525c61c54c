#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace brezza {

/// A leaf of the forest: part `index` of the 2^level parts, in each direction, of a cell of the initial mesh.
struct Leaf {
  int base = 0;  ///< in a box, x fastest
  int level = 0;
  std::array<int, 3> index{};
};

/// What lies across one face of a cell. Face 2k is the lower end of direction k, face 2k + 1 the upper; a
/// face's coordinates are the cell's other ones, in order.
struct Neighbour {
  enum Kind : std::uint8_t { boundary, same, coarser, finer };

  int index = 0;  ///< the boundary, the cell, or for `finer` the first entry in Topology::fine_cells
  Kind kind = boundary;
  std::uint8_t face = 0;         ///< as the neighbour numbers it
  std::uint8_t orientation = 0;  ///< see across_face
  std::uint8_t part = 0;         ///< for `coarser`: the part of its face that we cover, in our coordinates
};

/// The neighbour's number for our face point, of `count` a direction. Bit 2 of the orientation swaps the two
/// coordinates; bits 0 and 1 then reverse the first and the second.
constexpr int across_face(int point, int count, int orientation) {
  const bool swap = (orientation & 4) != 0;
  const int first = swap ? point / count : point % count;
  const int second = swap ? point % count : point / count;
  return ((orientation & 1) != 0 ? count - 1 - first : first) +
         count * ((orientation & 2) != 0 ? count - 1 - second : second);
}

/// The corner of a cell that is corner `corner` of its face `face`.
constexpr int cell_corner(int face, int corner) {
  const int direction = face / 2;
  const int below = corner & ((1 << direction) - 1);
  return below | ((face % 2) << direction) | ((corner - below) << 1);
}

/// A rank's leaves, along the space-filling curve, and how they touch. Levels differ by at most one across a
/// face. Neighbours on other ranks are ghosts, whose numbers follow those of the own cells.
struct Topology {
  int dimension = 0;
  std::vector<Leaf> cells;
  std::vector<Neighbour> neighbours;  ///< 2 * dimension a cell
  std::vector<int> fine_cells;        ///< for each coarse face, in the order of its own coordinates
  std::vector<Leaf> ghosts{};
  std::vector<int> ghost_ranks{};

  int cell_count() const { return static_cast<int>(cells.size()); }
  std::size_t known_cells() const { return cells.size() + ghosts.size(); }
  bool is_ghost(int cell) const { return cell >= cell_count(); }
  const Leaf& leaf(int cell) const { return is_ghost(cell) ? ghosts[cell - cell_count()] : cells[cell]; }
  int face_count() const { return 2 * dimension; }
  int face_parts() const { return 1 << (dimension - 1); }
  const Neighbour& neighbour(int cell, int face) const { return neighbours[cell * face_count() + face]; }
  Neighbour& neighbour(int cell, int face) { return neighbours[cell * face_count() + face]; }

  /// Calls visit(other) for each cell across one face.
  template <class Visit>
  void for_each_across(int cell, int face, const Visit& visit) const {
    const Neighbour& other = neighbour(cell, face);
    if (other.kind == Neighbour::finer) {
      for (int part = 0; part < face_parts(); ++part) visit(fine_cells[other.index + part]);
    } else if (other.kind != Neighbour::boundary) {
      visit(other.index);
    }
  }

  /// The same across all faces.
  template <class Visit>
  void for_each_neighbour(int cell, const Visit& visit) const {
    for (int face = 0; face < face_count(); ++face) for_each_across(cell, face, visit);
  }
};

}  // namespace brezza

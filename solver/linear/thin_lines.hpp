#pragma once

#include <vector>

#include "solver/dg/grid.hpp"

namespace brezza {

/// Stacks of thin cells, such as the layers along a wall. Each runs in the direction in which its cells are
/// thin.
struct ThinLines {
  struct Link {
    int cell;
    std::uint8_t entry;        ///< the face through which the line enters; it leaves by the opposite one
    std::uint8_t orientation;  ///< from the face coordinates of the cell before to this one's
  };

  struct Line {
    std::size_t first;
    std::size_t end;
    bool is_ring;  ///< it comes back to where it began
  };

  explicit ThinLines(const Grid& grid);

  bool exist = false;  ///< on some rank; a line ends where its rank's cells do
  std::vector<Link> links;
  std::vector<Line> lines;
  std::array<bool, 3> uses_direction{};
};

}  // namespace brezza

#pragma once

#include <string>
#include <vector>

#include "solver/case/case.hpp"

namespace brezza {

struct BoundaryOutline {
  std::string name;
  std::string kind;  ///< such as "periodic" or "moving wall"
  std::vector<std::array<Point, 2>> segments{};
  Point anchor{};  ///< a point on it, for its label
};

std::vector<BoundaryOutline> boundary_outlines(const Case& settings);

}  // namespace brezza

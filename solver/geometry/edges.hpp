#pragma once

#include "solver/geometry/sketch.hpp"

namespace brezza {

/// A contour, cut into the sides of the cells along it. The fluid lies on their left.
struct EdgeLoop {
  std::vector<Side> edges;
  std::vector<double> gaps;  ///< for each, the width of the fluid before it
};

/// Edges are `coarseness` times their contour's size. They are shorter round bends, in narrow gaps and near
/// shorter ones.
std::vector<EdgeLoop> cut_into_edges(const Sketch& sketch, double coarseness);

}  // namespace brezza

#pragma once

#include "solver/mesh/gmsh_shapes.hpp"

namespace brezza::gmsh {

/// The reference points of the complete element's nodes, in Gmsh's order. An incomplete one has the first.
std::vector<Point> reference_nodes(Kind kind, int order);

/// For elements above second order: the coefficients of the map through these nodes, and its value.
std::vector<Point> fit_basis(const ElementType& type, const Point* nodes);
Point evaluate_basis(const ElementType& type, const std::vector<Point>& coefficients, const Point& reference);

}  // namespace brezza::gmsh

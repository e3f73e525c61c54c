#pragma once

#include "solver/geometry/sketch.hpp"

namespace brezza {

/// The ways to mesh a sketch, from the one that gives the best cells to the one that fails least. Gmsh ends
/// by cutting each cell into quadrilaterals.
enum class MeshRecipe { quadrilaterals, triangles, untangled_triangles };

/// The script holds numbers alone, so no name can act in it. Boundary i of `Sketch::names` is called this.
std::string boundary_token(std::size_t index);

/// Gmsh's instructions for a mesh of quadrilaterals of order 4.
std::string gmsh_script(const Sketch& sketch, MeshRecipe recipe);

}  // namespace brezza

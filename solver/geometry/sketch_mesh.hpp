#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <set>

#include "solver/geometry/sketch.hpp"
#include "solver/mesh/coarse_mesh.hpp"

namespace brezza {

/// What a results folder calls the mesh of its sketch.
inline constexpr const char* sketch_mesh_name = "geometry.msh";

struct SketchMesh {
  Sketch sketch;
  CoarseMesh mesh;
  std::string text;  ///< in Gmsh's format, with a mark of the sketch
};

/// Has Gmsh mesh a sketch that has no faults, and cuts layers at these walls. The last few meshes are
/// remembered. Throws InputError if Gmsh is missing or fails.
std::shared_ptr<const SketchMesh> make_mesh(const Sketch& sketch, const std::set<std::string>& walls);

/// The mesh that a folder keeps of this very sketch, or null. Throws InputError if it is damaged.
std::shared_ptr<const SketchMesh> kept_mesh(const Sketch& sketch, const std::filesystem::path& folder);

}  // namespace brezza

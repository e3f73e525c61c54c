#pragma once

#include <filesystem>

#include "solver/case/case.hpp"
#include "solver/case/case_values.hpp"
#include "solver/geometry/sketch.hpp"

namespace brezza {

/// What [geometry] describes, with its sizes filled in. Empty if its keys have problems; it may have faults.
std::optional<Sketch> read_sketch(CaseValues& values);

/// Meshes that sketch, unless `folder` keeps its mesh already.
void read_geometry(CaseValues& values, const std::filesystem::path& folder, MeshSettings& mesh);

/// Gives the settings this mesh of their sketch.
void adopt_mesh(std::shared_ptr<const SketchMesh> made, MeshSettings& mesh);

}  // namespace brezza

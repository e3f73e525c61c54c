#pragma once

#include <filesystem>

#include "solver/case/case.hpp"
#include "solver/case/case_values.hpp"

// From checked keys to a Case, with the rules that tie keys together. Problems go to `values`.
namespace brezza {

/// The dimension is 0 if it cannot be told. `folder` holds the case file.
MeshSettings read_mesh(CaseValues& values, const std::filesystem::path& folder);
/// The names of the mesh's boundaries, periodic ones included. Empty if the mesh is faulty.
std::vector<std::string> boundary_names(const MeshSettings& mesh);
Point read_point(const CaseValues& values, const std::string& key);
std::optional<VectorFormula> read_vector(const CaseValues& values, const std::string& key);

/// Fills all but the mesh, which `settings` holds already.
void read_settings(CaseValues& values, Case& settings);

}  // namespace brezza

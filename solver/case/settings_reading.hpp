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
void read_settings(CaseValues& values, const std::filesystem::path& folder, Case& settings);
std::optional<Formula> read_formula(const CaseValues& values, const std::string& key);
StateSettings read_state(const CaseValues& values, const std::string& table);
/// Gravity, the bulk velocity, sources and scalars.
void read_physics(CaseValues& values, Case& settings);
void read_boundaries(CaseValues& values, Case& settings);
/// The mesh's own spelling of a boundary's name. If it has none, the key is refused.
std::optional<std::string> find_boundary(CaseValues& values, const std::string& key, const std::string& name,
                                         const MeshSettings& mesh);
/// A path as a case gives it, which may have been written on Windows.
std::filesystem::path resolve_path(const std::string& given, const std::filesystem::path& folder);
/// The file that a key names. If there is none, the key is refused.
std::optional<std::filesystem::path> find_file(CaseValues& values, const std::string& key,
                                               const std::filesystem::path& folder);

}  // namespace brezza

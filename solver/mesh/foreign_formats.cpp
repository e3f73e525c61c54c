#include "solver/mesh/foreign_formats.hpp"

#include <algorithm>
#include <cctype>
#include <vector>

namespace brezza {
namespace {

constexpr const char* by_gmsh = "convert it with `gmsh FILE -save -format msh41 -o mesh.msh`";
constexpr const char* by_meshio =
    "convert it with `meshio convert FILE mesh.msh --output-format gmsh22`, or export it as .su2";
constexpr const char* by_meshing = "mesh it with Gmsh: `gmsh -2 FILE -o mesh.msh`, or -3 for a volume";

struct Format {
  const char* name;
  std::vector<std::string_view> extensions;
  std::vector<std::string_view> openings;
  const char* cure;
};

const std::vector<Format>& formats() {
  // clang-format off
  static const std::vector<Format> known{
      {"a compressed archive", {".gz", ".zip", ".xz"}, {"\x1f\x8b", "PK\x03\x04"}, "unpack it first"},
      {"a CGNS mesh", {".cgns"}, {"\xc0\xa8\xa3\xa9" "ADF"}, by_gmsh},
      {"a MED mesh", {".med"}, {}, by_gmsh},
      {"a PyFR mesh", {".pyfrm"}, {}, "use the Gmsh .msh file that it was imported from"},
      {"an Exodus mesh", {".exo", ".e", ".g"}, {"CDF\x01", "CDF\x02"}, by_meshio},
      {"an HDF5 file, such as a CGNS or MED mesh", {".h5"}, {"\x89HDF"}, by_gmsh},
      {"a Fluent mesh", {".cas"}, {"(0 ", "(1 ", "(2 ", "(10 "}, by_meshio},
      {"an OpenFOAM mesh", {".foam"}, {"/*-----", "FoamFile"},
       "export it with foamToVTK, and then run `meshio convert internal.vtu mesh.msh --output-format gmsh22`"},
      {"a legacy VTK file", {".vtk"}, {"# vtk DataFile"}, by_gmsh},
      {"a VTK or XDMF file", {".vtu", ".xdmf", ".xmf"}, {"<?xml", "<VTKFile"}, by_meshio},
      {"an Abaqus mesh", {".inp"}, {"*Heading", "*HEADING", "*NODE"}, by_meshio},
      {"a Nastran mesh", {".bdf", ".nas"}, {"BEGIN BULK", "$ Created by"}, by_gmsh},
      {"an I-DEAS universal mesh", {".unv"}, {}, by_gmsh},
      {"a Medit mesh", {".mesh"}, {"MeshVersionFormatted"}, by_gmsh},
      {"a Gambit neutral mesh", {".neu"}, {"CONTROL INFO"}, by_gmsh},
      {"a Plot3D grid", {".p3d", ".xyz"}, {}, by_gmsh},
      {"an STL surface, which has no cells inside", {".stl"}, {"solid "}, "fill it with a volume mesh in Gmsh"},
      {"a CAD model", {".step", ".stp", ".iges", ".igs", ".brep"}, {"ISO-10303"}, by_meshing},
      {"a Gmsh geometry script", {".geo"}, {}, by_meshing}};
  // clang-format on
  return known;
}

}  // namespace

std::optional<std::string> foreign_format_advice(const std::filesystem::path& file, std::string_view start) {
  std::string extension = file.extension().string();
  for (char& letter : extension) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  start.remove_prefix(std::min(start.find_first_not_of(" \t\r\n"), start.size()));
  auto found = std::ranges::find_if(
      formats(), [&](const Format& format) { return std::ranges::count(format.extensions, extension) > 0; });
  if (found == formats().end()) {
    found = std::ranges::find_if(formats(), [&](const Format& format) {
      return std::ranges::any_of(format.openings,
                                 [&](std::string_view opening) { return start.starts_with(opening); });
    });
  }
  if (found == formats().end()) return {};
  return std::string("is ") + found->name +
         ", and Brezza reads Gmsh's .msh and SU2's .su2 meshes: " + found->cure;
}

}  // namespace brezza

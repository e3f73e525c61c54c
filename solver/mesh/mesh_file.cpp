#include "solver/mesh/mesh_file.hpp"

#include "solver/mesh/foreign_formats.hpp"
#include "solver/mesh/gmsh_cells.hpp"
#include "solver/mesh/thin_mesh.hpp"

namespace brezza {

CoarseMesh read_mesh_file(const std::filesystem::path& path, const MeshOptions& options) {
  gmsh::Input input(path);
  const std::string_view start = input.bytes().substr(0, 1 << 16);
  const bool is_msh = start.find("$MeshFormat") != std::string_view::npos;
  const bool is_su2 =
      !is_msh && (start.find("NDIME") != std::string_view::npos || path.extension() == ".su2");
  if (const auto advice = foreign_format_advice(path, start); advice && !is_msh && !is_su2)
    input.fail_file(*advice);
  gmsh::Contents contents = is_su2 ? gmsh::parse_su2(input) : gmsh::parse(input);
  if (const std::optional<int> thin = gmsh::thin_direction(contents)) {
    const std::string fact = std::string("the mesh is one cell thick in ") + "xyz"[*thin];
    if (options.prefers_2d) gmsh::flatten(contents, *thin);
    contents.notices.push_back(options.prefers_2d
                                   ? fact + ", and is read as 2D: totals and flows are for a metre of depth"
                                   : fact +
                                         ". To run it as 2D, which is far faster, set mesh.flatten = true "
                                         "and give each vector two entries");
  }
  gmsh::Cells cells = gmsh::make_cells(input, contents);
  cells.mesh.notices.insert(cells.mesh.notices.begin(), contents.notices.begin(), contents.notices.end());
  gmsh::find_boundaries(input, contents, options, gmsh::link_faces(input, cells), cells);
  return std::move(cells.mesh);
}

}  // namespace brezza

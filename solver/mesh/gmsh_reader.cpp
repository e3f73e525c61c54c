#include "solver/mesh/gmsh_reader.hpp"

#include "solver/mesh/gmsh_cells.hpp"

namespace brezza {

CoarseMesh read_gmsh(const std::filesystem::path& path) {
  gmsh::Input input(path);
  const gmsh::Contents contents = gmsh::parse(input);
  gmsh::Cells cells = gmsh::make_cells(input, contents);
  gmsh::connect_cells(input, contents, cells);
  if (contents.has_periodic_links) {
    cells.mesh.notices.emplace_back("the mesh's periodic links are ignored: only a box can be periodic");
  }
  return std::move(cells.mesh);
}

}  // namespace brezza

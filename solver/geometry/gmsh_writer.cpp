#include "solver/geometry/gmsh_writer.hpp"

#include <sstream>

#include "solver/base/polynomials.hpp"
#include "solver/base/vectors.hpp"
#include "solver/mesh/gmsh_lattice.hpp"

namespace brezza {
namespace {

constexpr int order = 4;
constexpr int line_type = 27;
constexpr int quadrilateral_type = 37;

/// Where a point of a part's unit square lies.
Point position(const CoarseMesh& mesh, const CellPart& part, const Point& unit) {
  const auto between = [](const Point& from, const Point& to, double share) {
    return add_scaled(from, share, difference(to, from));
  };
  const Point place = between(between(part.places[0], part.places[1], unit[0]),
                              between(part.places[3], part.places[2], unit[0]), unit[1]);
  const int count = mesh.order() + 1;
  const SmallMatrix weights = lagrange_values(even_points(count), std::span(place).first(2));
  const Point& origin = mesh.node(part.cell, 0);
  Point offset{};
  for (int node = 1; node < count * count; ++node)
    offset = add_scaled(offset, weights(0, node % count) * weights(1, node / count),
                        difference(mesh.node(part.cell, node), origin));
  return add_scaled(origin, 1, offset);
}

/// What all parts that share a node call it: a vertex, a step along an edge, or a node within one part.
std::array<int, 3> node_key(const CellPart& part, int index, int node) {
  if (node < 4) return {part.vertices[node], 0, 0};
  if (node >= 4 * order) return {-1, index, node};
  const int side = (node - 4) / (order - 1);
  const int step = (node - 4) % (order - 1) + 1;
  const int from = part.vertices[side];
  const int to = part.vertices[(side + 1) % 4];
  return from < to ? std::array{from, to, step} : std::array{to, from, order - step};
}

std::ostringstream plain_stream() {
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  stream.precision(17);
  return stream;
}

}  // namespace

std::string gmsh_text(const CoarseMesh& mesh, const std::vector<CellPart>& parts) {
  const std::vector<Point> units = gmsh::reference_nodes(gmsh::Kind::quadrilateral, order);
  const std::size_t fluid = mesh.boundary_names.size() + 1;
  std::map<std::array<int, 3>, std::size_t> tags;
  std::ostringstream nodes = plain_stream();
  std::ostringstream elements = plain_stream();
  int count = 0;
  for (int index = 0; index < std::ssize(parts); ++index) {
    const CellPart& part = parts[index];
    std::vector<std::size_t> own;
    elements << ++count << ' ' << quadrilateral_type << " 2 " << fluid << " 1";
    for (int node = 0; node < std::ssize(units); ++node) {
      const auto [found, is_new] = tags.try_emplace(node_key(part, index, node), tags.size() + 1);
      elements << ' ' << own.emplace_back(found->second);
      if (!is_new) continue;
      const Point point = position(mesh, part, units[node]);
      nodes << found->second << ' ' << point[0] << ' ' << point[1] << " 0\n";
    }
    elements << '\n';
    for (int side = 0; side < 4; ++side) {
      const int group = part.boundaries[side] + 1;
      if (group == 0) continue;
      elements << ++count << ' ' << line_type << " 2 " << group << ' ' << group << ' ' << own[side] << ' '
               << own[(side + 1) % 4];
      for (int step = 0; step < order - 1; ++step) elements << ' ' << own[4 + side * (order - 1) + step];
      elements << '\n';
    }
  }
  std::ostringstream text = plain_stream();
  text << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n" << fluid << '\n';
  for (std::size_t group = 1; group < fluid; ++group)
    text << "1 " << group << " \"" << mesh.boundary_names[group - 1] << "\"\n";
  text << "2 " << fluid << " \"fluid\"\n$EndPhysicalNames\n$Nodes\n"
       << tags.size() << '\n'
       << nodes.view() << "$EndNodes\n$Elements\n"
       << count << '\n'
       << elements.view() << "$EndElements\n";
  return text.str();
}

}  // namespace brezza

#include "solver/mesh/thin_mesh.hpp"

#include <algorithm>
#include <bit>

#include "solver/mesh/gmsh_lattice.hpp"

namespace brezza::gmsh {
namespace {

/// The two planes between which a mesh lies.
struct Layer {
  Layer(const Contents& contents, int direction) : contents(contents), direction(direction) {
    const auto [low, high] =
        std::ranges::minmax(contents.nodes, {}, [=](const Point& node) { return node[direction]; });
    planes = {low[direction], high[direction]};
  }

  /// An element's vertices in one plane.
  VertexSet vertices_in(const Element& element, int plane) const {
    VertexSet set = 0;
    for (int v = 0; v < element.shape().vertex_count(); ++v) {
      const double miss = contents.nodes[contents.nodes_of(element)[v]][direction] - planes[plane];
      if (std::abs(miss) < 1e-6 * (planes[1] - planes[0])) set |= 1U << v;
    }
    return set;
  }

  bool is_spanned_by(const Element& element) const {
    const Shape& shape = element.shape();
    const auto is_end = [&](VertexSet set) {
      return 2 * std::popcount(set) == shape.vertex_count() && std::ranges::count(shape.facets, set) > 0;
    };
    return is_end(vertices_in(element, 0)) && is_end(vertices_in(element, 1));
  }

  const Contents& contents;
  int direction;
  std::array<double, 2> planes{};
};

/// Those of an element's nodes that lie on a facet, in the order of an element of the facet's kind.
std::vector<int> facet_nodes(const ElementType& type, VertexSet facet, Kind kind) {
  const Shape& shape = shape_of(type.kind);
  std::vector<int> ring;
  for (int v = 0; v < shape.vertex_count(); ++v) {
    if ((facet >> v & 1) != 0) ring.push_back(v);
  }
  const auto is_edge = [&](int from, int to) {
    return std::popcount(shape.part_holding(1U << from | 1U << to)) == 2;
  };
  while (ring.size() == 4 && !(is_edge(ring[0], ring[1]) && is_edge(ring[0], ring[3])))
    std::next_permutation(ring.begin() + 1, ring.end());

  std::vector<Point> own = reference_nodes(type.kind, type.order);
  own.resize(type.node_count);
  const Point& origin = shape.vertices[ring[0]];
  std::vector<int> nodes;
  for (const Point& place : reference_nodes(kind, type.order)) {
    const Point wanted = add_scaled(add_scaled(origin, place[0], difference(shape.vertices[ring[1]], origin)),
                                    place[1], difference(shape.vertices[ring.back()], origin));
    const auto found =
        std::ranges::find_if(own, [&](const Point& node) { return norm(difference(node, wanted)) < 1e-9; });
    if (found != own.end()) nodes.push_back(static_cast<int>(found - own.begin()));
  }
  return nodes;
}

Point without(const Point& point, int direction) {
  return {point[direction == 0 ? 1 : 0], point[direction == 2 ? 1 : 2], 0};
}

}  // namespace

std::optional<int> thin_direction(const Contents& contents) {
  const auto is_cell = [](const Element& element) { return element.shape().dimension == 3; };
  if (std::ranges::none_of(contents.elements, is_cell)) return {};
  for (int direction = 2; direction >= 0; --direction) {
    const Layer layer(contents, direction);
    if (std::ranges::all_of(contents.elements, [&](const Element& element) {
          return !is_cell(element) || layer.is_spanned_by(element);
        }))
      return direction;
  }
  return {};
}

void flatten(Contents& contents, int direction) {
  const Layer layer(contents, direction);
  std::vector<Element> elements;
  std::vector<int> element_nodes;
  std::map<std::tuple<Kind, int, VertexSet>, std::vector<int>> chosen;
  for (const Element& element : contents.elements) {
    if (element.shape().dimension < 2 || !layer.is_spanned_by(element)) continue;
    const VertexSet facet = layer.vertices_in(element, 0);
    const Kind kind = std::array{Kind::line, Kind::triangle, Kind::quadrilateral}[std::popcount(facet) - 2];
    std::vector<int>& nodes = chosen[{element.type.kind, element.type.node_count, facet}];
    if (nodes.empty()) nodes = facet_nodes(element.type, facet, kind);
    Element& flat = elements.emplace_back(element);
    flat.type = {kind, static_cast<int>(nodes.size()), element.type.order};
    flat.first_node = element_nodes.size();
    for (const int node : nodes) element_nodes.push_back(contents.nodes_of(element)[node]);
  }
  contents.elements = std::move(elements);
  contents.element_nodes = std::move(element_nodes);
  for (Point& node : contents.nodes) node = without(node, direction);

  std::map<std::pair<int, int>, std::string> names;
  for (const auto& [key, name] : contents.group_names) names[{key.first - 1, key.second}] = name;
  contents.group_names = std::move(names);
  std::erase_if(contents.periodic_links, [&](const PeriodicLink& link) {
    return link.motion && std::abs(link.motion->shift[direction]) > 0.5 * (layer.planes[1] - layer.planes[0]);
  });
  for (PeriodicLink& link : contents.periodic_links) {
    --link.dimension;
    if (!link.motion) continue;
    const auto [matrix, shift] = *link.motion;
    link.motion = {{without(matrix[direction == 0 ? 1 : 0], direction),
                    without(matrix[direction == 2 ? 1 : 2], direction),
                    {0, 0, 1}},
                   without(shift, direction)};
  }
}

}  // namespace brezza::gmsh

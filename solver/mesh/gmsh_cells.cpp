#include "solver/mesh/gmsh_cells.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <set>
#include <unordered_map>

namespace brezza::gmsh {
namespace {

constexpr std::size_t most_cells = 5'000'000;

/// The elements of the highest dimension. MSH 2.2 repeats an element for each physical group that it is in.
std::vector<const Element*> distinct_cells(const Contents& contents, int dimension) {
  std::vector<const Element*> result;
  std::set<std::array<int, 8>> seen;
  for (const Element& element : contents.elements) {
    if (element.shape().dimension != dimension) continue;
    std::array<int, 8> key{};
    key.fill(-1);
    std::copy_n(contents.nodes_of(element), element.shape().vertex_count(), key.begin());
    std::ranges::sort(key);
    if (seen.insert(key).second) result.push_back(&element);
    if (result.size() > most_cells) break;
  }
  return result;
}

/// An element, or a tetrahedron cut from one.
struct Piece {
  const Shape& shape;
  std::array<int, 8> vertices;  ///< the numbers that they have in the element
};

/// Cuts an element into tetrahedra that join its lowest-numbered node to each far face. Quadrilaterals are
/// halved through their own lowest-numbered node, so that neighbours agree.
std::vector<Piece> tetrahedra(const Shape& shape, const int* nodes) {
  const auto lowest = [&](VertexSet set) {
    int best = std::countr_zero(set);
    for (int v = 0; v < shape.vertex_count(); ++v) {
      if ((set >> v & 1) && nodes[v] < nodes[best]) best = v;
    }
    return best;
  };
  std::vector<Piece> pieces;
  const int apex = lowest((1U << shape.vertex_count()) - 1);
  for (const VertexSet facet : shape.facets) {
    if (facet >> apex & 1) continue;
    const int hub = lowest(facet);
    for (const VertexSet edge : shape.nodes) {
      if (std::popcount(edge) != 2 || (edge & facet) != edge || (edge >> hub & 1)) continue;
      pieces.push_back({shape_of(Kind::tetrahedron),
                        {apex, hub, std::countr_zero(edge), static_cast<int>(std::bit_width(edge)) - 1}});
    }
  }
  return pieces;
}

struct PartHash {
  std::size_t operator()(const PartKey& key) const {
    std::size_t hash = 0;
    for (const int vertex : key) hash = hash * 0x9e3779b97f4a7c15U + static_cast<std::size_t>(vertex);
    return hash;
  }
};

class CellMaker {
 public:
  CellMaker(const Input& input, const Contents& contents, int dimension)
      : input_(input), contents_(contents), dimension_(dimension), node_vertices_(contents.nodes.size(), -1) {
    cells_.mesh.dimension = dimension;
  }

  Cells run() {
    const std::vector<const Element*> elements = distinct_cells(contents_, dimension_);
    plan(elements);
    for (const Element* element : elements) add_element(*element);
    if (split_) {
      cells_.mesh.notices.push_back(
          "the mesh's " + std::to_string(elements.size()) + " elements were split into " +
          std::to_string(cells_.mesh.cell_count()) + (dimension_ == 2 ? " quadrilaterals" : " hexahedra") +
          (has_pyramids_ ? ", by way of tetrahedra because some are pyramids" : ""));
    }
    return std::move(cells_);
  }

 private:
  [[noreturn]] void fail(const Element& element, const std::string& message) const {
    input_.fail_at(element.offset, "element " + std::to_string(element.tag) + " near " +
                                       point_text(contents_.nodes[*contents_.nodes_of(element)], dimension_) +
                                       " " + message);
  }

  void plan(const std::vector<const Element*>& elements) {
    order_ = elements.front()->type.order;
    curved_ = order_ > 1;
    side_ = std::max(3, order_ + 1);
    node_count_ = side_ * side_ * (dimension_ == 3 ? side_ : 1);
    if (order_ > 2) cells_.mesh.high_order = order_;
    for (const Element* element : elements) {
      if (element->type.order != order_) fail(*element, "is not of the same order as the elements before it");
      split_ |= element->type.kind != (dimension_ == 2 ? Kind::quadrilateral : Kind::hexahedron);
      has_pyramids_ |= element->type.kind == Kind::pyramid;
    }
    std::size_t count = 0;
    for (const Element* element : elements) {
      for (const Piece& piece : pieces(*element)) count += split_ ? piece.shape.vertex_count() : 1;
    }
    if (count > most_cells)
      input_.fail_file("has more than the limit of 5 million cells, counted after splitting");
    part_vertices_.reserve(split_ ? 2 * count : 0);
    cells_.mesh.vertices.reserve(count + count / 4);
    cells_.mesh.corners.reserve(count << dimension_);
    cells_.elements.reserve(count);
    cells_.facets.reserve(count * 2 * dimension_);
    plane_ = contents_.nodes[*contents_.nodes_of(*elements.front())][2];
  }

  /// Only a vertex where `dimension` edges meet can be a cell's corner, and a pyramid's apex has four.
  std::vector<Piece> pieces(const Element& element) const {
    if (has_pyramids_) return tetrahedra(element.shape(), contents_.nodes_of(element));
    return {{element.shape(), {0, 1, 2, 3, 4, 5, 6, 7}}};
  }

  std::vector<Point> positions(const Element& element) const {
    const int* nodes = contents_.nodes_of(element);
    std::vector<Point> result(element.type.node_count);
    double size = std::abs(plane_);
    for (int n = 0; n < element.type.node_count; ++n) {
      if (std::count(nodes, nodes + n, nodes[n]) > 0) fail(element, "uses one node twice");
      result[n] = contents_.nodes[nodes[n]];
      for (int k = 0; k < 2; ++k) size = std::max(size, std::abs(result[n][k] - result[0][k]));
    }
    for (int n = 0; n < element.type.node_count && dimension_ == 2; ++n) {
      if (std::abs(result[n][2] - plane_) > 1e-6 * size) {
        fail(element,
             "leaves the x-y plane, in which a 2D mesh must lie; for a 3D mesh, add a Physical Volume and "
             "run gmsh -3");
      }
      result[n][2] = 0;
    }
    return result;
  }

  void add_element(const Element& element) {
    const ElementMap map(element.type, positions(element).data());
    own_vertices_.fill(-1);
    for (const Piece& piece : pieces(element)) {
      for (int v = 0; v < (split_ ? piece.shape.vertex_count() : 1); ++v)
        add_cell(element, map, corner_parts(piece, v));
    }
  }

  /// The corners of the cell at one vertex of a piece, each as the centre of some of the element's vertices.
  /// A split cell reaches to the centres of the edges, faces and whole that meet at the vertex.
  std::array<VertexSet, 8> corner_parts(const Piece& piece, int vertex) const {
    if (!split_) return {1 << 0, 1 << 1, 1 << 3, 1 << 2, 1 << 4, 1 << 5, 1 << 7, 1 << 6};
    std::array<VertexSet, 3> edges{};
    std::ranges::copy_if(piece.shape.nodes, edges.begin(),
                         [&](VertexSet part) { return std::popcount(part) == 2 && (part >> vertex & 1); });
    std::array<VertexSet, 8> parts{};
    for (int corner = 0; corner < 1 << dimension_; ++corner) {
      VertexSet set = 1U << vertex;
      for (int k = 0; k < dimension_; ++k) set |= (corner >> k & 1) ? edges[k] : 0;
      set = piece.shape.part_holding(set);
      for (int v = 0; v < piece.shape.vertex_count(); ++v)
        parts[corner] |= (set >> v & 1) << piece.vertices[v];
    }
    return parts;
  }

  int vertex_at(const Element& element, const ElementMap& map, VertexSet part) {
    if (own_vertices_[part] >= 0) return own_vertices_[part];
    const int* nodes = contents_.nodes_of(element);
    const int size = std::popcount(part);
    int& vertex = size == 1   ? node_vertices_[nodes[std::countr_zero(part)]]
                  : size <= 4 ? part_vertices_.try_emplace(part_key(nodes, part), -1).first->second
                              : own_vertices_[part];
    if (vertex < 0) {
      vertex = static_cast<int>(cells_.mesh.vertices.size());
      cells_.mesh.vertices.push_back(map(element.shape().centre(part)));
    }
    return own_vertices_[part] = vertex;
  }

  /// The point of a cell at one of its equally spaced nodes, from its corners.
  Point between(const std::array<Point, 8>& corners, int node) const {
    const std::array<int, 3> at{node % side_, node / side_ % side_, node / (side_ * side_)};
    const double spacing = 1.0 / (side_ - 1);
    Point result{};
    for (int corner = 0; corner < 1 << dimension_; ++corner) {
      double weight = 1;
      for (int k = 0; k < dimension_; ++k)
        weight *= (corner >> k & 1) ? spacing * at[k] : 1 - spacing * at[k];
      for (int k = 0; k < dimension_; ++k) result[k] += weight * corners[corner][k];
    }
    return result;
  }

  /// Returns the cell's handedness. That of a straight tetrahedron's is the same throughout.
  int find_nodes(const Element& element, const ElementMap& map, const std::array<Point, 8>& corners) {
    if (!curved_ && element.type.kind == Kind::tetrahedron) {
      const auto edge = [&](int corner) { return difference(corners[corner], corners[0]); };
      const double sine =
          dot(edge(1), cross(edge(2), edge(4))) / (norm(edge(1)) * norm(edge(2)) * norm(edge(4)));
      return sine > 1e-8 ? 1 : sine < -1e-8 ? -1 : 0;
    }
    for (int n = 0; n < node_count_; ++n)
      nodes_[n] = curved_ ? map(between(corners, n)) : between(corners, n);
    return order_ > 2 ? high_order_handedness(dimension_, nodes_.data(), order_)
                      : handedness(dimension_, nodes_.data(), curved_);
  }

  void add_cell(const Element& element, const ElementMap& map, std::array<VertexSet, 8> parts) {
    const int corner_count = 1 << dimension_;
    std::array<int, 8> vertices{};
    std::array<Point, 8> corners{};
    for (int c = 0; c < corner_count; ++c) {
      vertices[c] = vertex_at(element, map, parts[c]);
      corners[c] = curved_ ? element.shape().centre(parts[c]) : cells_.mesh.vertices[vertices[c]];
    }
    const int sign = find_nodes(element, map, corners);
    if (sign == 0) {
      fail(element, std::string("is inverted or degenerate: its Jacobian changes sign or vanishes") +
                        (curved_ ? "; refine the mesh there, or set Mesh.HighOrderOptimize = 1" : ""));
    }
    if (sign < 0) {
      for (int c = 0; c < corner_count; c += 2) {
        std::swap(vertices[c], vertices[c + 1]);
        std::swap(parts[c], parts[c + 1]);
      }
      for (int n = 0; curved_ && n < node_count_; n += side_) std::reverse(&nodes_[n], &nodes_[n] + side_);
    }

    CoarseMesh& mesh = cells_.mesh;
    mesh.corners.insert(mesh.corners.end(), vertices.begin(), vertices.begin() + corner_count);
    std::vector<Point>& nodes = order_ > 2 ? mesh.high_order_nodes : mesh.quadratic_nodes;
    if (curved_) nodes.insert(nodes.end(), nodes_.begin(), nodes_.begin() + node_count_);
    cells_.elements.push_back(&element);
    for (int face = 0; face < 2 * dimension_; ++face) {
      VertexSet set = 0;
      for (int c = 0; c < corner_count; ++c) set |= (c >> (face / 2) & 1) == face % 2 ? parts[c] : 0;
      set = element.shape().part_holding(set);
      cells_.facets.push_back(std::popcount(set) == element.shape().vertex_count() ? 0 : set);
    }
  }

  const Input& input_;
  const Contents& contents_;
  int dimension_;
  int order_ = 1;
  int side_ = 3;  ///< nodes along a cell's edge
  int node_count_ = 0;
  bool curved_ = false;
  bool split_ = false;
  bool has_pyramids_ = false;
  double plane_ = 0;  ///< z of a 2D mesh
  Cells cells_;
  std::vector<int> node_vertices_;
  std::unordered_map<PartKey, int, PartHash> part_vertices_;
  std::array<int, 256> own_vertices_{};    ///< at the centre of each part of the current element
  std::array<Point, most_nodes> nodes_{};  ///< of the current cell
};

}  // namespace

PartKey part_key(const int* vertices, VertexSet part) {
  PartKey key{-1, -1, -1, -1};
  for (int& entry : key) {
    if (part == 0) break;
    entry = vertices[std::countr_zero(part)];
    part &= part - 1;
  }
  std::ranges::sort(key);
  return key;
}

std::string Cells::describe(int cell) const {
  return "element " + std::to_string(elements[cell]->tag) + " near " +
         point_text(mesh.vertices[mesh.corners[cell << mesh.dimension]], mesh.dimension);
}

Cells make_cells(const Input& input, const Contents& contents) {
  int dimension = 0;
  for (const Element& element : contents.elements) dimension = std::max(dimension, element.shape().dimension);
  if (dimension < 2) {
    input.fail_file(
        "has no 2D or 3D elements; run gmsh -2 or gmsh -3, and note that once any physical group exists, "
        "Gmsh saves the fluid only if it is a Physical Surface or Physical Volume too");
  }
  return CellMaker(input, contents, dimension).run();
}

}  // namespace brezza::gmsh

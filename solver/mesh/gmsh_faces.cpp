#include <algorithm>
#include <numeric>
#include <span>

#include "solver/mesh/gmsh_cells.hpp"
#include "solver/mesh/topology.hpp"

namespace brezza::gmsh {
namespace {

/// The corners of each face, in the order that runs anticlockwise round a 2D cell, or round the face as
/// seen from outside a 3D cell.
constexpr int edge_corners[4][4] = {{2, 0}, {1, 3}, {0, 1}, {3, 2}};
constexpr int face_corners[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                    {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};

/// Whether a point lies in the triangle abc, or on the segment ab if c is b, to within 1e-6 of its width.
bool lies_in(const Point& point, const Point& a, const Point& b, const Point& c) {
  const Point u = difference(b, a);
  const Point v = difference(c, a);
  const Point w = difference(point, a);
  const double gram = dot(u, u) * dot(v, v) - dot(u, v) * dot(u, v);
  const double s = b == c ? dot(w, u) / dot(u, u) : (dot(w, u) * dot(v, v) - dot(w, v) * dot(u, v)) / gram;
  const double t = b == c ? 0 : (dot(w, v) * dot(u, u) - dot(w, u) * dot(u, v)) / gram;
  constexpr double tolerance = 1e-6;
  const Point foot{s * u[0] + t * v[0], s * u[1] + t * v[1], s * u[2] + t * v[2]};
  return s > -tolerance && t > -tolerance && s + t < 1 + tolerance &&
         norm(difference(w, foot)) < tolerance * std::sqrt(std::min(dot(u, u), dot(v, v)));
}

[[noreturn]] void fail(const Input& input, const Cells& cells, int face, int other,
                       const std::string& relation, const std::string& cause) {
  const int sides = 2 * cells.mesh.dimension;
  input.fail_at(cells.elements[face / sides]->offset,
                cells.describe(face / sides) + " " + relation + " element " +
                    std::to_string(cells.elements[other / sides]->tag) + cause);
}

/// A 2D face repeats its last vertex.
std::array<int, 4> ring(const CoarseMesh& mesh, int face) {
  const int sides = 2 * mesh.dimension;
  std::array<int, 4> result{};
  for (int c = 0; c < 4; ++c) {
    const int corner =
        mesh.dimension == 2 ? edge_corners[face % sides][std::min(c, 1)] : face_corners[face % sides][c];
    result[c] = mesh.corners[(face / sides << mesh.dimension) + corner];
  }
  return result;
}

/// The mean of a curved face's nodes.
Point curved_centre(const CoarseMesh& mesh, int face) {
  const int sides = 2 * mesh.dimension;
  const int count = mesh.order() + 1;
  const int stride = std::array{1, count, count * count}[face % sides / 2];
  Point sum{};
  for (int n = 0; n < mesh.nodes_per_cell(); ++n) {
    if (n / stride % count == mesh.order() * (face % 2))
      sum = add_scaled(sum, 1.0 * count / mesh.nodes_per_cell(), mesh.node(face / sides, n));
  }
  return sum;
}

/// Cells on opposite sides of a face run round it in opposite senses.
void check_pair(const Input& input, const Cells& cells, int face, int other) {
  const CoarseMesh& mesh = cells.mesh;
  const std::array<int, 4> ours = ring(mesh, face);
  std::array<int, 4> theirs = ring(mesh, other);
  std::ranges::reverse(theirs);
  if (mesh.dimension == 3) std::rotate(theirs.begin(), std::ranges::find(theirs, ours[0]), theirs.end());
  if (mesh.dimension == 3 ? ours != theirs : ours[0] != theirs[0])
    fail(input, cells, face, other, "overlaps", ": one of them is inverted");
  if (mesh.order() == 1) return;
  const Point middle = curved_centre(mesh, face);
  const double slack = 1e-9 * norm(difference(middle, mesh.vertices[ours[0]])) + 1e-13 * norm(middle);
  if (norm(difference(middle, curved_centre(mesh, other))) > slack)
    fail(input, cells, face, other, "has other mid-side nodes than its neighbour,", "");
}

struct Probe {
  Point position;
  int face;
};

struct Box {
  Point low;
  Point high;

  void widen(const Point& point) {
    for (int k = 0; k < 3; ++k) {
      low[k] = std::min(low[k], point[k]);
      high[k] = std::max(high[k], point[k]);
    }
  }

  bool is_reached_by(const CoarseMesh& mesh, int face) const {
    const std::array<int, 4> vertices = ring(mesh, face);
    Box own{mesh.vertices[vertices[0]], mesh.vertices[vertices[0]]};
    for (const int vertex : vertices) own.widen(mesh.vertices[vertex]);
    const double margin = 1e-6 * norm(difference(own.high, own.low));
    for (int k = 0; k < 3; ++k) {
      if (own.low[k] - margin > high[k] || own.high[k] + margin < low[k]) return false;
    }
    return true;
  }
};

/// Looks for the centre of an untagged face on another outer face, halving the search by position.
void search_seams(const Input& input, const Cells& cells, std::span<Probe> probes, std::vector<int> faces) {
  const CoarseMesh& mesh = cells.mesh;
  Box box{probes[0].position, probes[0].position};
  for (const Probe& probe : probes) box.widen(probe.position);
  std::erase_if(faces, [&](int face) { return !box.is_reached_by(mesh, face); });
  if (probes.size() > 8) {
    const Point extent = difference(box.high, box.low);
    const auto axis = std::ranges::max_element(extent) - extent.begin();
    const std::size_t half = probes.size() / 2;
    std::ranges::nth_element(probes, probes.begin() + half, {},
                             [&](const Probe& probe) { return probe.position[axis]; });
    search_seams(input, cells, probes.first(half), faces);
    return search_seams(input, cells, probes.subspan(half), std::move(faces));
  }
  const int sides = 2 * mesh.dimension;
  for (const int face : faces) {
    const std::array<int, 4> vertices = ring(mesh, face);
    const auto corner = [&](int c) { return mesh.vertices[vertices[c]]; };
    for (const Probe& probe : probes) {
      if (probe.face / sides == face / sides) continue;
      if (lies_in(probe.position, corner(0), corner(1), corner(2)) ||
          lies_in(probe.position, corner(0), corner(2), corner(3))) {
        fail(input, cells, probe.face, face, "touches",
             " without sharing its nodes; join the parts with Coherence or BooleanFragments, or put both "
             "sides in physical groups if a thin wall is meant");
      }
    }
  }
}

}  // namespace

std::array<int, 4> face_vertices(const CoarseMesh& mesh, int face) {
  const int cell = mesh.dimension == 2 ? face / 4 : face / 6;
  const auto vertex = [&](int corner) {
    return mesh.corners[(cell << mesh.dimension) + cell_corner(face - 2 * mesh.dimension * cell, corner)];
  };
  return {vertex(0), vertex(1), mesh.dimension == 2 ? -1 : vertex(2), mesh.dimension == 2 ? -1 : vertex(3)};
}

Point face_centre(const CoarseMesh& mesh, int face) {
  Point sum{};
  for (const int vertex : face_vertices(mesh, face)) {
    if (vertex >= 0) sum = add_scaled(sum, mesh.dimension == 2 ? 0.5 : 0.25, mesh.vertices[vertex]);
  }
  return sum;
}

void link_pair(CoarseMesh& mesh, int face, int other, const std::function<bool(int, int)>& meets) {
  const int sides = 2 * mesh.dimension;
  const std::array<int, 4> ours = face_vertices(mesh, face);
  const std::array<int, 4> theirs = face_vertices(mesh, other);
  int twist = 0;
  while (twist + 1 < 1 << (mesh.dimension - 1) &&
         !(face % sides <= other % sides ? meets(ours[0], theirs[twist]) : meets(ours[twist], theirs[0])))
    ++twist;
  mesh.links[face] = {other, twist};
  mesh.links[other] = {face, twist};
}

// Faces are first put in bins by their highest vertex, which leaves few to compare.
std::vector<int> link_faces(const Input& input, Cells& cells) {
  CoarseMesh& mesh = cells.mesh;
  const int count = mesh.cell_count() * 2 * mesh.dimension;
  mesh.links.resize(count);
  std::vector<int> starts(mesh.vertices.size() + 2);
  for (int face = 0; face < count; ++face) ++starts[std::ranges::max(face_vertices(mesh, face)) + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<int> binned(count);
  for (int face = 0; face < count; ++face)
    binned[starts[std::ranges::max(face_vertices(mesh, face)) + 1]++] = face;

  std::vector<int> outer;
  std::vector<std::pair<PartKey, int>> faces;
  const std::function<bool(int, int)> same_vertex = std::equal_to<>();
  const auto same = [&](std::size_t i, std::size_t j) {
    return j < faces.size() && faces[i].first == faces[j].first;
  };
  for (std::size_t bin = 0; bin < mesh.vertices.size(); ++bin) {
    faces.clear();
    for (int entry = starts[bin]; entry < starts[bin + 1]; ++entry)
      faces.emplace_back(part_key(face_vertices(mesh, binned[entry]).data(), 15), binned[entry]);
    std::ranges::sort(faces);
    for (std::size_t i = 0; i < faces.size(); ++i) {
      if (same(i, i + 2))
        fail(input, cells, faces[i + 2].second, faces[i].second, "shares a face with",
             " and a third; a face may have two cells");
      if (!same(i, i + 1)) {
        outer.push_back(faces[i].second);
        continue;
      }
      check_pair(input, cells, faces[i + 1].second, faces[i].second);
      link_pair(mesh, faces[i].second, faces[i + 1].second, same_vertex);
      ++i;
    }
  }
  std::ranges::sort(outer);
  return outer;
}

void refuse_seams(const Input& input, const Cells& cells, const std::vector<int>& untagged,
                  const std::vector<int>& outer) {
  std::vector<Probe> probes;
  probes.reserve(untagged.size());
  for (const int face : untagged) probes.push_back({face_centre(cells.mesh, face), face});
  if (!probes.empty()) search_seams(input, cells, probes, outer);
}

}  // namespace brezza::gmsh

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "solver/mesh/gmsh_cells.hpp"

namespace brezza::gmsh {
namespace {

constexpr std::size_t most_boundaries = 1000;

/// The corners of each face, in the order that runs anticlockwise round a 2D cell, or round the face as
/// seen from outside a 3D cell.
constexpr int edge_corners[4][4] = {{2, 0}, {1, 3}, {0, 1}, {3, 2}};
constexpr int face_corners[6][4] = {{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4},
                                    {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}};

Point difference(const Point& a, const Point& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

double distance(const Point& a, const Point& b) {
  return std::sqrt(dot(difference(a, b), difference(a, b)));
}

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
         distance(w, foot) < tolerance * std::sqrt(std::min(dot(u, u), dot(v, v)));
}

/// Faces are numbered cell * 2 * dimension + side.
class Connector {
 public:
  Connector(const Input& input, const Contents& contents, Cells& cells)
      : input_(input),
        contents_(contents),
        cells_(cells),
        mesh_(cells.mesh),
        sides_(2 * mesh_.dimension),
        corner_count_(mesh_.dimension == 2 ? 2 : 4) {}

  void run() {
    const std::vector<int> outer = match_faces();
    std::vector<Probe> untagged;
    for (const int face : name_boundaries(outer)) untagged.push_back({centre(face), face});
    refuse_seams(untagged, outer);
  }

 private:
  struct Probe {
    Point position;
    int face;
  };

  [[noreturn]] void fail(int face, int other, const std::string& relation, const std::string& cause) const {
    input_.fail_at(cells_.elements[face / sides_]->offset,
                   cells_.describe(face / sides_) + " " + relation + " element " +
                       std::to_string(cells_.elements[other / sides_]->tag) + cause);
  }

  std::array<int, 4> ring(int face) const {
    const int* corners = mesh_.dimension == 2 ? edge_corners[face % sides_] : face_corners[face % sides_];
    std::array<int, 4> result{};
    for (int c = 0; c < corner_count_; ++c)
      result[c] = mesh_.corners[(face / sides_ << mesh_.dimension) + corners[c]];
    return result;
  }

  Point centre(int face) const {
    Point sum{};
    const std::array<int, 4> vertices = ring(face);
    for (int c = 0; c < corner_count_; ++c) {
      for (int k = 0; k < 3; ++k) sum[k] += mesh_.vertices[vertices[c]][k] / corner_count_;
    }
    return sum;
  }

  /// The mean of a second-order face's nodes.
  Point curved_centre(int face) const {
    const int count = mesh_.dimension == 2 ? 9 : 27;
    const int stride = std::array{1, 3, 9}[face % sides_ / 2];
    Point sum{};
    for (int n = 0; n < count; ++n) {
      if (n / stride % 3 != 2 * (face % 2)) continue;
      for (int k = 0; k < 3; ++k) sum[k] += mesh_.quadratic_nodes[face / sides_ * count + n][k] * 3 / count;
    }
    return sum;
  }

  /// Cells on opposite sides of a face run round it in opposite senses.
  void check_pair(int face, int other) const {
    const std::array<int, 4> ours = ring(face);
    std::array<int, 4> theirs = ring(other);
    std::reverse(theirs.begin(), theirs.begin() + corner_count_);
    if (mesh_.dimension == 3) std::rotate(theirs.begin(), std::ranges::find(theirs, ours[0]), theirs.end());
    if (ours != theirs) fail(face, other, "overlaps", ": one of them is inverted");
    if (mesh_.quadratic_nodes.empty()) return;
    const Point middle = curved_centre(face);
    const double slack = 1e-9 * distance(middle, mesh_.vertices[ours[0]]) + 1e-13 * distance(middle, {});
    if (distance(middle, curved_centre(other)) > slack)
      fail(face, other, "has other mid-side nodes than its neighbour,", "");
  }

  /// Returns the faces that belong to one cell only.
  std::vector<int> match_faces() const {
    std::vector<std::pair<PartKey, int>> faces(mesh_.cell_count() * sides_);
    for (int face = 0; face < std::ssize(faces); ++face)
      faces[face] = {part_key(ring(face).data(), (1U << corner_count_) - 1), face};
    std::ranges::sort(faces);
    const auto same = [&](std::size_t i, std::size_t j) {
      return j < faces.size() && faces[i].first == faces[j].first;
    };
    std::vector<int> outer;
    for (std::size_t i = 0; i < faces.size(); ++i) {
      if (same(i, i + 2))
        fail(faces[i + 2].second, faces[i].second, "shares a face with",
             " and a third; a face may have two cells");
      if (same(i, i + 1)) {
        check_pair(faces[i + 1].second, faces[i].second);
        ++i;
      } else {
        outer.push_back(faces[i].second);
      }
    }
    std::ranges::sort(outer);
    return outer;
  }

  std::string group_name(int tag) const {
    const auto found = contents_.group_names.find({mesh_.dimension - 1, tag});
    return found == contents_.group_names.end() || found->second.empty() ? std::to_string(tag)
                                                                         : found->second;
  }

  /// Returns the faces that are in no physical group.
  std::vector<int> name_boundaries(const std::vector<int>& outer) {
    std::map<PartKey, std::set<int>> facet_groups;
    std::map<int, int> sizes;
    for (const Element& element : contents_.elements) {
      if (element.shape().dimension != mesh_.dimension - 1) continue;
      const PartKey key = part_key(contents_.nodes_of(element), (1U << element.shape().vertex_count()) - 1);
      for (const int tag : contents_.group_lists[element.groups])
        sizes[tag] += facet_groups[key].insert(tag).second ? 1 : 0;
    }
    if (sizes.size() > most_boundaries)
      input_.fail_file("has more than the limit of 1000 physical boundaries");

    std::map<int, std::vector<int>> group_faces;
    std::set<int> outranked;
    std::vector<int> untagged;
    for (const int face : outer) {
      const auto found = facet_groups.find(
          part_key(contents_.nodes_of(*cells_.elements[face / sides_]), cells_.facets[face]));
      if (found == facet_groups.end()) {
        untagged.push_back(face);
        continue;
      }
      const int chosen = std::ranges::min(found->second, {}, [&](int tag) { return sizes[tag]; });
      group_faces[chosen].push_back(face);
      std::ranges::copy_if(found->second, std::inserter(outranked, outranked.end()),
                           [&](int tag) { return tag != chosen; });
    }

    mesh_.face_boundaries.assign(mesh_.cell_count() * sides_, -1);
    for (const auto& [tag, size] : sizes) {
      const std::string group = "the physical group \"" + group_name(tag) + "\"";
      if (outranked.contains(tag)) {
        mesh_.notices.push_back(group + " shares faces with a smaller or earlier group, which takes them");
      } else if (!group_faces.contains(tag)) {
        mesh_.notices.push_back(group + " is not on the boundary, and is ignored");
      }
      add_boundary(group_name(tag), group_faces[tag]);
    }
    if (!untagged.empty()) {
      std::string name = "untagged";
      while (std::ranges::count(mesh_.boundary_names, name) > 0) name += '_';
      add_boundary(name, untagged);
      mesh_.notices.push_back(std::to_string(untagged.size()) + " boundary faces, the first near " +
                              point_text(centre(untagged[0]), mesh_.dimension) +
                              ", are in no physical group: they are walls, named \"" + name + "\"");
    }
    return untagged;
  }

  void add_boundary(const std::string& name, const std::vector<int>& faces) {
    if (faces.empty()) return;
    std::vector<std::string>& names = mesh_.boundary_names;
    const int index = static_cast<int>(std::ranges::find(names, name) - names.begin());
    if (index == std::ssize(names)) names.push_back(name);
    for (const int face : faces) mesh_.face_boundaries[face] = index;
  }

  /// Parts that touch without sharing nodes would be parted by a wall that nobody asked for. Looks for the
  /// centre of an untagged face on another outer face, halving the search by position.
  void refuse_seams(std::span<Probe> probes, std::vector<int> faces) const {
    if (probes.empty()) return;
    Point low = probes[0].position;
    Point high = low;
    for (const Probe& probe : probes) widen(low, high, probe.position);
    std::erase_if(faces, [&](int face) { return !reaches(face, low, high); });
    if (probes.size() > 8) {
      const Point extent = difference(high, low);
      const auto axis = std::ranges::max_element(extent) - extent.begin();
      const std::size_t half = probes.size() / 2;
      std::ranges::nth_element(probes, probes.begin() + half, {},
                               [&](const Probe& probe) { return probe.position[axis]; });
      refuse_seams(probes.first(half), faces);
      return refuse_seams(probes.subspan(half), std::move(faces));
    }
    for (const int face : faces) {
      const std::array<int, 4> vertices = ring(face);
      const auto corner = [&](int c) { return mesh_.vertices[vertices[std::min(c, corner_count_ - 1)]]; };
      for (const Probe& probe : probes) {
        if (probe.face / sides_ == face / sides_) continue;
        if (lies_in(probe.position, corner(0), corner(1), corner(2)) ||
            lies_in(probe.position, corner(0), corner(2), corner(3))) {
          fail(probe.face, face, "touches",
               " without sharing its nodes; join the parts with Coherence or BooleanFragments, or put both "
               "sides in "
               "physical groups if a thin wall is meant");
        }
      }
    }
  }

  static void widen(Point& low, Point& high, const Point& point) {
    for (int k = 0; k < 3; ++k) {
      low[k] = std::min(low[k], point[k]);
      high[k] = std::max(high[k], point[k]);
    }
  }

  bool reaches(int face, const Point& box_low, const Point& box_high) const {
    const std::array<int, 4> vertices = ring(face);
    Point low = mesh_.vertices[vertices[0]];
    Point high = low;
    for (int c = 1; c < corner_count_; ++c) widen(low, high, mesh_.vertices[vertices[c]]);
    const double margin = 1e-6 * distance(low, high);
    for (int k = 0; k < 3; ++k) {
      if (low[k] - margin > box_high[k] || high[k] + margin < box_low[k]) return false;
    }
    return true;
  }

  const Input& input_;
  const Contents& contents_;
  const Cells& cells_;
  CoarseMesh& mesh_;
  int sides_;
  int corner_count_;  ///< of a face
};

}  // namespace

void connect_cells(const Input& input, const Contents& contents, Cells& cells) {
  Connector(input, contents, cells).run();
}

}  // namespace brezza::gmsh

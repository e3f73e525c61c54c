#include <algorithm>
#include <regex>

#include "solver/mesh/periodic_sides.hpp"

namespace brezza::gmsh {
namespace {

constexpr std::size_t most_boundaries = 1000;

class BoundaryFinder {
 public:
  BoundaryFinder(const Input& input, const Contents& contents, const MeshOptions& options, Cells& cells)
      : input_(input), contents_(contents), options_(options), cells_(cells), mesh_(cells.mesh) {}

  void run(const std::vector<int>& outer) {
    read_facets();
    for (const int face : outer) name_face(face);
    refuse_seams(input_, cells_, groups_[untagged].faces, outer);
    find_thin_walls();
    if (options_.joins_sides) {
      for (const PeriodicLink& link : contents_.periodic_links) join_link(link, outer);
      for (const auto& [tag, group] : groups_) join_by_name(group);
    }
    mesh_.face_boundaries.assign(mesh_.links.size(), -1);
    for (auto& [tag, group] : groups_) add_boundary(tag, group);
  }

 private:
  /// It comes after every physical tag.
  static constexpr std::int64_t untagged = std::int64_t{1} << 32;

  struct Facet {
    std::set<int> groups;
    int entity = 0;
  };

  struct Group {
    std::string name;
    int size = 0;
    bool is_outranked = false;
    std::vector<int> faces;
  };

  void read_facets() {
    for (const Element& element : contents_.elements) {
      if (element.shape().dimension != mesh_.dimension - 1) continue;
      Facet& facet =
          facets_[part_key(contents_.nodes_of(element), (1U << element.shape().vertex_count()) - 1)];
      facet.entity = element.entity;
      for (const int tag : contents_.group_lists[element.groups])
        groups_[tag].size += facet.groups.insert(tag).second ? 1 : 0;
    }
    if (groups_.size() > most_boundaries)
      input_.fail_file("has more than the limit of 1000 physical boundaries");
    std::string spare = "untagged";
    for (auto& [tag, group] : groups_) {
      const auto found = contents_.group_names.find({mesh_.dimension - 1, static_cast<int>(tag)});
      group.name =
          found == contents_.group_names.end() || found->second.empty() ? std::to_string(tag) : found->second;
    }
    while (std::ranges::any_of(groups_, [&](const auto& entry) { return entry.second.name == spare; }))
      spare += '_';
    groups_[untagged].name = spare;
  }

  PartKey key_of(int face) const {
    return part_key(contents_.nodes_of(*cells_.elements[face / (2 * mesh_.dimension)]), cells_.facets[face]);
  }

  const Facet* facet_of(int face) const {
    const auto found = facets_.find(key_of(face));
    return found == facets_.end() ? nullptr : &found->second;
  }

  void name_face(int face) {
    const Facet* facet = facet_of(face);
    std::int64_t chosen = untagged;
    if (facet != nullptr && !facet->groups.empty()) {
      chosen = std::ranges::min(facet->groups, {}, [&](int tag) { return groups_[tag].size; });
      for (const int tag : facet->groups)
        groups_[tag].is_outranked = groups_[tag].is_outranked || tag != chosen;
    }
    groups_[chosen].faces.push_back(face);
    group_of_[face] = chosen;
  }

  // A group's size counts facets, each of which is one face or is split into several.
  void find_thin_walls() {
    std::set<int> wanted;
    for (const auto& [tag, group] : groups_) {
      std::set<PartKey> outer;
      for (const int face : group.faces) outer.insert(key_of(face));
      if (std::ssize(outer) < group.size && options_.has_table(group.name))
        wanted.insert(static_cast<int>(tag));
    }
    for (int face = 0; !wanted.empty() && face < std::ssize(mesh_.links); ++face) {
      const Facet* facet = cells_.facets[face] == 0 || group_of_.contains(face) ? nullptr : facet_of(face);
      if (facet == nullptr) continue;
      const auto tag = std::ranges::find_first_of(facet->groups, wanted);
      if (tag == facet->groups.end()) continue;
      groups_[*tag].faces.push_back(face);
      mesh_.links[face] = {};
    }
  }

  /// The faces on one side of a link: by their entity if the file says it, and otherwise by their nodes.
  std::vector<int> faces_of(const PeriodicLink& link, int side, const std::vector<int>& outer) const {
    std::vector<int> faces;
    std::ranges::copy_if(outer, std::back_inserter(faces), [&](int face) {
      if (const Facet* facet = facet_of(face)) return facet->entity == link.entities[side];
      const PartKey key = key_of(face);
      const auto is_listed = [&](int node) { return link.nodes[side].contains(node); };
      // A link may leave out the nodes on its rim, but then has a motion that tells which faces match.
      if (link.motion) return link.nodes[side].empty() || std::ranges::any_of(key, is_listed);
      return std::ranges::all_of(key, [&](int node) { return node < 0 || is_listed(node); });
    });
    return faces;
  }

  void join_link(const PeriodicLink& link, const std::vector<int>& outer) {
    if (link.dimension != mesh_.dimension - 1) return;
    const std::vector<int> from = faces_of(link, 0, outer);
    const std::vector<int> to = faces_of(link, 1, outer);
    std::optional<Motion> motion = link.motion;
    if (motion && mesh_.dimension == 2) motion->shift[2] = 0;
    const auto sides = motion ? match_sides(mesh_, from, to, *motion) : match_sides(mesh_, from, to);
    if (sides && !sides->pairs.empty()) {
      join(*sides);
    } else if (!from.empty() && !to.empty()) {
      mesh_.notices.push_back("the periodic link near " +
                              point_text(face_centre(mesh_, to[0]), mesh_.dimension) +
                              " is no shift or turn of one side onto the other, so both stay boundaries");
    }
  }

  // PyFR's convention.
  void join_by_name(const Group& left) {
    static const std::regex pattern("periodic[ _-]([a-z0-9]+)[ _-]([lr])", std::regex::icase);
    const auto has_open_faces = [&](const Group& group) {
      return std::ranges::any_of(group.faces, [&](int face) { return mesh_.links[face].face < 0; });
    };
    if (!std::regex_match(left.name, pattern) || !has_open_faces(left) || options_.has_table(left.name))
      return;
    std::string name = left.name;
    name.back() = static_cast<char>(name.back() ^ 'l' ^ 'r');
    const auto right = std::ranges::find(groups_, name, [](const auto& entry) { return entry.second.name; });
    if (right != groups_.end() && options_.has_table(name)) return;
    const auto sides =
        right == groups_.end() ? std::nullopt : match_sides(mesh_, left.faces, right->second.faces);
    if (!sides) {
      input_.fail_file("the periodic side \"" + left.name + "\" " +
                       (right == groups_.end() ? "has no partner \"" : "is no shifted or turned copy of \"") +
                       name + "\": mesh both alike, as Gmsh's Periodic does, or give them [boundary] tables");
    }
    join(*sides);
  }

  void join(PeriodicSides sides) {
    std::erase_if(sides.pairs, [&](const std::array<int, 2>& pair) {
      return std::ranges::any_of(pair, [&](int face) {
        return group_of_.at(face) != untagged && options_.has_table(groups_[group_of_.at(face)].name);
      });
    });
    if (!sides.pairs.empty() && !join_sides(mesh_, sides))
      input_.fail_file("has periodic sides that are turned about different axes; one axis is the limit");
  }

  void add_boundary(std::int64_t tag, Group& group) {
    const std::string title = "the physical group \"" + group.name + "\"";
    if (group.is_outranked) {
      mesh_.notices.push_back(title + " shares faces with a smaller or earlier group, which takes them");
    } else if (group.faces.empty() && tag != untagged) {
      mesh_.notices.push_back(
          title + " is not on the boundary, and is ignored; a [boundary] table would make it a thin wall");
    }
    std::erase_if(group.faces, [&](int face) { return mesh_.links[face].face >= 0; });
    if (group.faces.empty()) return;
    std::vector<std::string>& names = mesh_.boundary_names;
    const int index = static_cast<int>(std::ranges::find(names, group.name) - names.begin());
    if (index == std::ssize(names)) names.push_back(group.name);
    for (const int face : group.faces) mesh_.face_boundaries[face] = index;
    if (tag != untagged) return;
    mesh_.notices.push_back(std::to_string(group.faces.size()) + " boundary faces, the first near " +
                            point_text(face_centre(mesh_, group.faces[0]), mesh_.dimension) +
                            ", are in no physical group: they are walls, named \"" + group.name + "\"");
  }

  const Input& input_;
  const Contents& contents_;
  const MeshOptions& options_;
  const Cells& cells_;
  CoarseMesh& mesh_;
  std::map<PartKey, Facet> facets_;
  std::map<std::int64_t, Group> groups_;
  std::map<int, std::int64_t> group_of_;  ///< each outer face
};

}  // namespace

void find_boundaries(const Input& input, const Contents& contents, const MeshOptions& options,
                     const std::vector<int>& outer, Cells& cells) {
  BoundaryFinder(input, contents, options, cells).run(outer);
}

}  // namespace brezza::gmsh

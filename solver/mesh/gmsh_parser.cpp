#include "solver/mesh/gmsh_parser.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_map>

namespace brezza::gmsh {
namespace {

constexpr std::int64_t most_records = 50'000'000;
constexpr std::int64_t most_groups_of_an_entity = 100;

/// Follows "MSH file format" and "Legacy formats" in Gmsh's manual.
class Parser {
 public:
  explicit Parser(Input& input) : input_(input) {}

  Contents run() {
    read_format();
    for (std::string_view word = input_.word(); !word.empty(); word = input_.word()) {
      if (!word.starts_with('$') || word.starts_with("$End")) {
        input_.fail("expected the start of a section, such as $Nodes, found " + quoted(word));
      }
      read_section(std::string(word.substr(1)));
    }
    if (contents_.elements.empty()) {
      input_.fail_file("has no elements: it is truncated, or was saved before meshing (gmsh -2 or gmsh -3)");
    }
    refuse_single_part();
    note_lost_groups();
    return std::move(contents_);
  }

 private:
  // Of other parts, the file of one part holds at most a layer of ghosts.
  void refuse_single_part() const {
    const auto is_own = [](const auto& entry) { return entry.second > 0; };
    if (std::ranges::count_if(parts_, is_own) != 1) return;
    const int part = std::ranges::find_if(parts_, is_own)->first;
    // A whole mesh may be its own first part. Gmsh names the files of a split one NAME_1.msh and so on.
    if (parts_.size() == 1 && part == 1 && !has_gaps_ &&
        !std::filesystem::path(input_.file()).stem().string().ends_with("_1"))
      return;
    input_.fail_file("holds only part " + std::to_string(part) +
                     " of a mesh that was split; save the whole mesh, without -part and -part_split");
  }

  void note_lost_groups() {
    const auto is_tagged = [&](const Element& element) {
      return !contents_.group_lists[element.groups].empty();
    };
    if (contents_.group_names.empty() || std::ranges::any_of(contents_.elements, is_tagged)) return;
    contents_.notices.emplace_back(
        "the mesh file names physical groups, but its elements have lost their tags, as -save_all does to "
        "MSH 2.2: save it without -save_all (Mesh.SaveAll = 0), or with -format msh41");
  }

  void read_format() {
    std::string_view first = input_.word();
    for (; first == "$Comments"; first = input_.word()) input_.skip_past("$EndComments");
    if (first != "$MeshFormat") {
      input_.fail(
          "is not a Gmsh mesh, which starts with $MeshFormat; to mesh a .geo file, run gmsh -2 or gmsh -3");
    }
    const std::string_view version = input_.word();
    legacy_ = version == "2.2" || version == "2.1" || version == "2.0" || version == "2";
    if (!legacy_ && version != "4.1") {
      input_.fail("MSH version " + quoted(version) +
                  " is not supported; save with -format msh41 or -format msh22");
    }
    const int binary = input_.text_integer();
    if (binary != 0 && binary != 1) input_.fail("the file type must be 0 (text) or 1 (binary)");
    if (input_.text_integer() != 8 && binary == 1)
      input_.fail("binary numbers must have 8 bytes; save the mesh as text");
    if (binary == 1) input_.start_binary();
    input_.expect("$EndMeshFormat");
  }

  void read_section(const std::string& name) {
    if (name == "PartitionedEntities") input_.fail("the mesh is partitioned; save it without -part");
    if (name == "PhysicalNames") {
      read_names();
    } else if (name == "Periodic") {
      read_periodic_links();
    } else if (name == "Entities" && !legacy_) {
      read_entities();
    } else if (name == "Nodes" || name == "ParametricNodes") {
      legacy_ ? read_legacy_nodes(name != "Nodes") : read_nodes();
    } else if (name == "Elements") {
      legacy_ ? read_legacy_elements() : read_elements();
    } else {
      return input_.skip_past("$End" + name);
    }
    input_.expect("$End" + name);
  }

  std::int64_t count(std::int64_t declared, const std::string& what) const {
    if (declared > most_records) {
      input_.fail("declares " + std::to_string(declared) + " " + what + "; the limit is 50 million");
    }
    return input_.checked_count(declared, 2, what);
  }

  void read_names() {
    for (auto left = count(input_.text_integer(), "names"); left > 0; --left) {
      const int dimension = input_.text_integer();
      const int tag = input_.text_integer();
      contents_.group_names[{dimension, tag}] = input_.name();
    }
  }

  // Version 2.2 has this section as text, even in a binary file.
  void read_periodic_links() {
    const Input::AsText as_text(input_, legacy_);
    input_.end_line();
    for (auto left = count(input_.size(), "periodic links"); left > 0; --left) {
      PeriodicLink& link = contents_.periodic_links.emplace_back();
      link.dimension = input_.integer();
      link.entities[1] = std::abs(input_.integer());
      link.entities[0] = std::abs(input_.integer());
      const std::int64_t values = legacy_ ? (input_.skip_word("Affine") ? 16 : 0) : input_.size();
      if (values != 0 && values != 16) input_.fail("a periodic link's matrix must have 16 entries");
      for (int entry = 0; entry < values; ++entry) {
        if (!link.motion) link.motion.emplace();
        const double value = input_.real();
        if (entry < 12)
          (entry % 4 < 3 ? link.motion->matrix[entry / 4][entry % 4] : link.motion->shift[entry / 4]) = value;
      }
      for (auto nodes = 2 * count(input_.size(), "periodic nodes"); nodes > 0; --nodes) {
        const auto found = node_index_.find(input_.size());
        if (found != node_index_.end()) link.nodes[1 - nodes % 2].insert(found->second);
      }
    }
  }

  /// A negative physical tag only reverses the entity.
  int add_groups(std::vector<int> tags) {
    std::erase_if(tags, [](int tag) { return tag == 0 || tag == std::numeric_limits<int>::min(); });
    for (int& tag : tags) tag = std::abs(tag);
    if (tags != contents_.group_lists.back()) contents_.group_lists.push_back(std::move(tags));
    return static_cast<int>(contents_.group_lists.size()) - 1;
  }

  void read_entities() {
    if (!contents_.elements.empty()) input_.fail("$Entities must come before $Elements");
    input_.end_line();
    std::array<std::int64_t, 4> counts{};
    for (std::int64_t& value : counts) value = count(input_.size(), "entities");
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (auto left = counts[dimension]; left > 0; --left) {
        const int tag = input_.integer();
        for (int k = 0; k < (dimension == 0 ? 3 : 6); ++k) skip_real();
        const std::int64_t group_count = input_.size();
        if (group_count > most_groups_of_an_entity) input_.fail("an entity may be in 100 physical groups");
        std::vector<int> groups(group_count);
        for (int& group : groups) group = input_.integer();
        entity_groups_[{dimension, tag}] = add_groups(std::move(groups));
        if (dimension == 0) continue;
        for (auto bounds = count(input_.size(), "bounding entities"); bounds > 0; --bounds) input_.integer();
      }
    }
  }

  /// The bounding box of an empty entity may be written beyond the range of a double.
  void skip_real() {
    if (input_.is_binary()) {
      input_.real();
    } else {
      input_.word();
    }
  }

  void add_node_tag(std::int64_t tag) {
    has_gaps_ = has_gaps_ || tag != std::ssize(node_index_) + 1;
    if (!node_index_.emplace(tag, static_cast<int>(node_index_.size())).second) {
      input_.fail("node " + std::to_string(tag) + " is defined twice");
    }
  }

  void read_position() {
    for (double& value : contents_.nodes.emplace_back()) {
      value = input_.real();
      if (!(std::abs(value) < 1e30)) input_.fail("a coordinate is not a finite number below 1e30");
    }
  }

  void read_legacy_nodes(bool parametric) {
    auto left = count(input_.text_integer(), "nodes");
    for (input_.end_line(); left > 0; --left) {
      input_.begin_record();
      add_node_tag(input_.integer());
      read_position();
      if (parametric) {
        const int dimension = input_.integer();
        input_.integer();
        for (int k = 0; k < dimension && dimension < 3; ++k) input_.real();
      }
      input_.end_record();
    }
  }

  /// The frame of $Nodes and $Elements in version 4.1: blocks of (dimension, entity, kind, count).
  template <typename ReadBlock>
  void read_blocks(const std::string& what, const ReadBlock& read_block) {
    input_.end_line();
    const std::int64_t blocks = count(input_.size(), "blocks");
    const std::int64_t declared = count(input_.size(), what);
    input_.size();
    input_.size();
    std::int64_t total = 0;
    for (std::int64_t block = 0; block < blocks; ++block) {
      input_.begin_record();
      const int dimension = input_.integer();
      if (dimension < 0 || dimension > 3) input_.fail("an entity's dimension must be 0 to 3");
      const int entity = input_.integer();
      const int kind = input_.integer();
      const std::int64_t size = count(input_.size(), what);
      input_.end_record();
      total += size;
      if (total > declared) break;
      read_block(dimension, entity, kind, size);
    }
    if (total != declared)
      input_.fail("the blocks do not add up to the " + std::to_string(declared) + " " + what + " declared");
  }

  void read_nodes() {
    read_blocks("nodes", [&](int dimension, int /*entity*/, int parametric, std::int64_t size) {
      for (std::int64_t n = 0; n < size; ++n) add_node_tag(input_.size());
      for (std::int64_t n = 0; n < size; ++n) {
        input_.begin_record();
        read_position();
        for (int k = 0; k < dimension && parametric != 0; ++k) input_.real();
        input_.end_record();
      }
    });
  }

  ElementType known_type(int number) const {
    const auto type = element_type(number);
    if (!type) {
      input_.fail("element type " + std::to_string(number) +
                  " is not supported; mesh with -order 1 to -order 4");
    }
    return *type;
  }

  void read_element_nodes(ElementType type, std::int64_t tag, std::size_t offset, int groups, int entity) {
    contents_.elements.push_back({type, tag, offset, contents_.element_nodes.size(), groups, entity});
    for (int n = 0; n < type.node_count; ++n) {
      const std::int64_t node = legacy_ ? input_.integer() : input_.size();
      const auto found = node_index_.find(node);
      if (found == node_index_.end()) {
        input_.fail("element " + std::to_string(tag) + " uses node " + std::to_string(node) +
                    ", which is not defined");
      }
      contents_.element_nodes.push_back(found->second);
    }
    input_.end_record();
  }

  void read_elements() {
    read_blocks("elements", [&](int dimension, int entity, int number, std::int64_t size) {
      const ElementType type = known_type(number);
      if (shape_of(type.kind).dimension != dimension)
        input_.fail("the element type does not suit the block's dimension");
      const auto found = entity_groups_.find({dimension, entity});
      for (std::int64_t n = 0; n < size; ++n) {
        const std::size_t offset = input_.begin_record();
        read_element_nodes(type, input_.size(), offset, found == entity_groups_.end() ? 0 : found->second,
                           entity);
      }
    });
  }

  void read_legacy_elements() {
    auto left = count(input_.text_integer(), "elements");
    ElementType type{};
    std::int64_t tag_count = 0;
    std::int64_t run = 0;  // binary elements of one type share a header
    for (input_.end_line(); left > 0; --left, --run) {
      if (input_.is_binary() && run == 0) {
        type = known_type(input_.integer());
        run = input_.integer();
        if (run < 1 || run > left) input_.fail("a run of elements does not fit the number declared");
        tag_count = count(input_.integer(), "tags");
      }
      const std::size_t offset = input_.begin_record();
      const int tag = input_.integer();
      if (!input_.is_binary()) {
        type = known_type(input_.integer());
        tag_count = count(input_.integer(), "tags");
      }
      // The tags are the group, the entity, the number of parts, the owner, and the parts that have a ghost.
      std::array<int, 4> tags{};
      for (std::int64_t k = 0; k < tag_count; ++k) {
        const int value = input_.integer();
        if (k < 4) tags[k] = value;
      }
      if (tags[2] > 0 && tags[3] > 0 && shape_of(type.kind).dimension > 1)
        parts_[tags[3]] += tags[2] == 1 ? 1 : 0;
      read_element_nodes(type, tag, offset, add_groups({tags[0]}), tags[1]);
    }
  }

  Input& input_;
  bool legacy_ = false;
  bool has_gaps_ = false;      ///< in the numbers of the nodes
  std::map<int, long> parts_;  ///< the owners in a partitioned file, with the elements that only they have
  Contents contents_;
  std::unordered_map<std::int64_t, int> node_index_;
  std::map<std::pair<int, int>, int> entity_groups_;
};

}  // namespace

Contents parse(Input& input) {
  return Parser(input).run();
}

}  // namespace brezza::gmsh

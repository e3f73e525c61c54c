#include <cmath>

#include "solver/mesh/gmsh_parser.hpp"

namespace brezza::gmsh {
namespace {

/// Follows "Mesh File" in SU2's documentation. Elements have VTK's numbers and order of nodes.
class Su2Parser {
 public:
  explicit Su2Parser(Input& input) : input_(input) {}

  // Whatever else the file holds, such as design boxes, is no part of the mesh.
  Contents run() {
    while (true) {
      if (starts("NZONE")) {
        if (input_.integer() != 1) input_.fail("the mesh has several zones; save the fluid as one");
      } else if (starts("NDIME")) {
        dimension_ = input_.integer();
        if (dimension_ != 2 && dimension_ != 3) input_.fail("NDIME must be 2 or 3");
      } else if (starts("NELEM")) {
        read_elements(0, 0);
      } else if (starts("NPOIN")) {
        read_points();
      } else if (starts("NMARK")) {
        read_markers();
      } else if (input_.skip_word("MARKER_") || starts_with_digit()) {
        if (!has_markers_ || input_.skip_word("TAG")) input_.fail("the section holds more than it declares");
      } else if (input_.word().empty()) {
        break;
      }
      input_.skip_line();
    }
    check_whole();
    return std::move(contents_);
  }

 private:
  void skip_comments() {
    while (input_.skip_word("%")) input_.skip_line();
  }

  bool starts_with_digit() {
    constexpr std::string_view digits = "0123456789";
    for (std::size_t digit = 0; digit < digits.size(); ++digit) {
      if (input_.skip_word(digits.substr(digit, 1))) return true;
    }
    return false;
  }

  bool starts(const char* keyword) {
    skip_comments();
    if (!input_.skip_word(keyword)) return false;
    if (!input_.skip_word("=")) input_.fail(std::string("expected = after ") + keyword);
    return true;
  }

  std::int64_t count(const std::string& what) {
    if (dimension_ == 0) input_.fail("NDIME must come first");
    const std::int64_t declared = input_.checked_count(input_.size(), 2, what);
    input_.skip_line();
    return declared;
  }

  void read_elements(int lower_by, int groups) {
    // VTK's numbers, with Gmsh's.
    static const std::map<int, int> numbers{{3, 1}, {5, 2}, {9, 3}, {10, 4}, {12, 5}, {13, 6}, {14, 7}};
    const std::int64_t total = count("elements");
    for (std::int64_t tag = 0; tag < total; ++tag) {
      skip_comments();
      const std::size_t offset = input_.begin_record();
      const int number = input_.integer();
      const auto type = element_type(numbers.contains(number) ? numbers.at(number) : 0);
      if (!type || shape_of(type->kind).dimension != dimension_ - lower_by)
        input_.fail("element type " + std::to_string(number) + " is not one of the straight " +
                    std::to_string(dimension_ - lower_by) + "D elements");
      contents_.elements.push_back({*type, tag, offset, contents_.element_nodes.size(), groups});
      for (int n = 0; n < type->node_count; ++n) contents_.element_nodes.push_back(input_.integer());
      input_.skip_line();
    }
  }

  void read_points() {
    for (auto left = count("points"); left > 0; --left) {
      skip_comments();
      input_.begin_record();
      Point& point = contents_.nodes.emplace_back();
      for (int k = 0; k < dimension_; ++k) {
        point[k] = input_.real();
        if (!(std::abs(point[k]) < 1e30)) input_.fail("a coordinate is not a finite number below 1e30");
      }
      input_.skip_line();
    }
  }

  void read_markers() {
    has_markers_ = true;
    for (auto left = count("markers"); left > 0; --left) {
      if (!starts("MARKER_TAG"))
        input_.fail("expected MARKER_TAG; the file has fewer markers than NMARK says");
      const int tag = static_cast<int>(contents_.group_lists.size());
      const std::string name = contents_.group_names[{dimension_ - 1, tag}] = input_.name();
      if (name == "SEND_RECEIVE") input_.fail("this is one part of a partitioned mesh; use the whole mesh");
      contents_.group_lists.push_back({tag});
      if (!starts("MARKER_ELEMS")) input_.fail("expected MARKER_ELEMS");
      read_elements(1, tag);
    }
  }

  void check_whole() const {
    if (contents_.elements.empty() || contents_.nodes.empty() || !has_markers_)
      input_.fail_file("is not a whole SU2 mesh, which has NDIME, NELEM, NPOIN and NMARK");
    for (const Element& element : contents_.elements) {
      for (int n = 0; n < element.type.node_count; ++n) {
        const int node = contents_.nodes_of(element)[n];
        if (node < 0 || node >= std::ssize(contents_.nodes))
          input_.fail_at(element.offset, "the element uses point " + std::to_string(node) +
                                             ", which is not defined; points count from 0");
      }
    }
  }

  Input& input_;
  Contents contents_;
  int dimension_ = 0;
  bool has_markers_ = false;
};

}  // namespace

Contents parse_su2(Input& input) {
  return Su2Parser(input).run();
}

}  // namespace brezza::gmsh

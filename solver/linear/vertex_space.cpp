#include "solver/linear/vertex_space.hpp"

#include <algorithm>
#include <numeric>

namespace brezza {
namespace {

class VertexFinder {
 public:
  explicit VertexFinder(const Topology& topology)
      : topology_(topology), corners_(1 << topology.dimension), leaders_(topology.cells.size() * corners_) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
    for_each_face([&](int cell, int face, const Neighbour& other) {
      for (int corner = 0; corner < corners_ / 2; ++corner) {
        const bool shared = other.kind == Neighbour::same
                                ? other.index <= cell
                                : other.kind == Neighbour::coarser && corner == other.part;
        if (shared) join(cell * corners_ + cell_corner(face, corner), facing(other, corner));
      }
    });
    for (int corner = 0; corner < std::ssize(leaders_); ++corner) leaders_[corner] = leader(corner);
    hanging_.assign(leaders_.size(), -1);
    for_each_face([&](int cell, int face, const Neighbour& other) {
      for (int corner = 0; other.kind == Neighbour::coarser && corner < corners_ / 2; ++corner) {
        if (corner == other.part) continue;
        // Along each face direction in which it differs from the shared corner, this vertex lies halfway.
        Parents parents;
        for (int end = 0; end < corners_ / 2; ++end) {
          if (((end ^ other.part) & ~(corner ^ other.part)) == 0)
            parents.corners[parents.count++] = facing(other, end);
        }
        hanging_[leaders_[cell * corners_ + cell_corner(face, corner)]] = static_cast<int>(parents_.size());
        parents_.push_back(parents);
      }
    });
  }

  int corner_count() const { return static_cast<int>(leaders_.size()); }
  bool is_free_vertex(int corner) const { return leaders_[corner] == corner && hanging_[corner] < 0; }

  /// Calls add(vertex, weight) for the free vertices that set the value at a corner.
  template <class Add>
  void expand(int corner, double weight, const Add& add) const {
    const int vertex = leaders_[corner];
    if (hanging_[vertex] < 0) return add(vertex, weight);
    const Parents& parents = parents_[hanging_[vertex]];
    for (int i = 0; i < parents.count; ++i) expand(parents.corners[i], weight / parents.count, add);
  }

 private:
  struct Parents {
    int count = 0;
    std::array<int, 4> corners{};
  };

  template <class Visit>
  void for_each_face(const Visit& visit) const {
    for (int cell = 0; cell < topology_.cell_count(); ++cell) {
      for (int face = 0; face < topology_.face_count(); ++face)
        visit(cell, face, topology_.neighbour(cell, face));
    }
  }

  int facing(const Neighbour& other, int corner) const {
    return other.index * corners_ + cell_corner(other.face, across_face(corner, 2, other.orientation));
  }

  int leader(int corner) {
    while (leaders_[corner] != corner) corner = leaders_[corner] = leaders_[leaders_[corner]];
    return corner;
  }

  void join(int first, int second) {
    first = leader(first);
    second = leader(second);
    leaders_[std::max(first, second)] = std::min(first, second);
  }

  const Topology& topology_;
  int corners_;
  std::vector<int> leaders_;  ///< the first corner at the same vertex
  std::vector<int> hanging_;  ///< a leader's entry in `parents_`, or -1
  std::vector<Parents> parents_;
};

// On a uniform box, numbering the vertices row by row gives the matrix its few diagonals.
void sort_by_rows(const Grid& grid, const Mapping& mapping, std::vector<int>& vertices) {
  const MeshSettings& box = mapping.settings();
  const std::vector<Leaf>& cells = grid.topology.cells;
  const int level = cells[0].level;
  if (box.file || std::ranges::any_of(cells, [&](const Leaf& leaf) { return leaf.level != level; })) return;
  std::vector<int> sorted(vertices.size());
  for (const int corner : vertices) {
    const Leaf& leaf = cells[corner >> grid.dimension];
    const auto place = mapping.box_place(leaf.base);
    int number = 0;
    for (int k = grid.dimension - 1; k >= 0; --k) {
      const int count = (box.cells[k] << level) + (box.periodic[k] ? 0 : 1);
      number = number * count + ((place[k] << level) + leaf.index[k] + ((corner >> k) & 1)) % count;
    }
    sorted[number] = corner;
  }
  vertices = std::move(sorted);
}

}  // namespace

SparseMatrix corners_from_vertices(const Grid& grid, const Mapping& mapping) {
  const VertexFinder finder(grid.topology);
  std::vector<int> vertices;
  for (int corner = 0; corner < finder.corner_count(); ++corner) {
    if (finder.is_free_vertex(corner)) vertices.push_back(corner);
  }
  sort_by_rows(grid, mapping, vertices);
  std::vector<int> numbers(finder.corner_count());
  for (int number = 0; number < std::ssize(vertices); ++number) numbers[vertices[number]] = number;

  RowAssembler result(static_cast<int>(vertices.size()), numbers.size());
  for (int corner = 0; corner < finder.corner_count(); ++corner) {
    finder.expand(corner, 1, [&](int vertex, double weight) { result.add(numbers[vertex], weight); });
    result.end_row();
  }
  return result.take();
}

}  // namespace brezza

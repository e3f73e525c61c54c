#include "solver/linear/vertex_space.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "solver/linear/vertex_finder.hpp"

namespace brezza {
namespace {

void expand(const VertexFinder& finder, const std::vector<int>& numbers, int corner, double weight,
            RowAssembler& row) {
  const VertexFinder::Parents* parents = finder.parents(finder.leader(corner));
  if (parents == nullptr) return row.add(numbers[finder.leader(corner)], weight);
  for (int i = 0; i < parents->count; ++i)
    expand(finder, numbers, parents->corners[i], weight / parents->count, row);
}

VertexSpace space_of_one_rank(const Grid& grid, const Mapping& mapping) {
  const VertexFinder finder(grid.topology);
  const int corners = grid.cell_count() << grid.dimension;
  std::vector<int> vertices;
  for (int corner = 0; corner < corners; ++corner) {
    if (finder.leader(corner) == corner && finder.parents(corner) == nullptr) vertices.push_back(corner);
  }
  sort_by_rows(grid, mapping, vertices);
  std::vector<int> numbers(corners);
  for (int number = 0; number < std::ssize(vertices); ++number) numbers[vertices[number]] = number;

  RowAssembler result(static_cast<int>(vertices.size()), numbers.size());
  for (int corner = 0; corner < corners; ++corner) {
    expand(finder, numbers, corner, 1, result);
    result.end_row();
  }
  return {result.take(), {ranks::offsets(std::ssize(vertices)), {}}};
}

/// A vertex's label is its first corner among the cells of all ranks. The rank that has this corner owns the
/// vertex, and tells the others its number or its parents.
class SharedVertices {
 public:
  SharedVertices(const Grid& grid, const Mapping& mapping)
      : finder_(grid.topology),
        corners_(grid.cell_count() << grid.dimension),
        ranges_(ranks::offsets(corners_)) {
    find_labels(grid);
    report_hanging();
    number_own(grid, mapping);
    ask_owners();
  }

  VertexSpace space() const {
    std::vector<long> foreign;
    for (const auto& [label, vertex] : vertices_) {
      if (vertex.count == 0 && !owns(label)) foreign.push_back(vertex.number);
    }
    std::ranges::sort(foreign);
    Numbering numbering(numbers_, std::move(foreign));
    RowAssembler result(numbering.owned() + numbering.foreign(), corners_);
    for (int corner = 0; corner < corners_; ++corner) {
      expand(numbering, labels_[corner], 1, result);
      result.end_row();
    }
    return {result.take(), std::move(numbering)};
  }

 private:
  struct Vertex {
    long label = 0;
    long number = 0;
    int count = 0;  ///< of its parents
    std::array<long, 4> parents{};
  };

  long first() const { return ranges_[ranks::index()]; }
  bool owns(long label) const { return label >= first() && label < first() + corners_; }

  void find_labels(const Grid& grid) {
    labels_.resize(corners_);
    std::iota(labels_.begin(), labels_.end(), first());
    for (bool has_changed = true; ranks::any(has_changed);) {
      grid.exchange.halo().share(labels_, std::size_t{1} << grid.dimension);
      std::vector<long> least = labels_;
      for (int corner = 0; corner < std::ssize(labels_); ++corner)
        least[finder_.leader(corner)] = std::min(least[finder_.leader(corner)], labels_[corner]);
      has_changed = false;
      for (int corner = 0; corner < corners_; ++corner) {
        const long label = least[finder_.leader(corner)];
        has_changed = std::exchange(labels_[corner], label) != label || has_changed;
      }
    }
  }

  void report_hanging() {
    std::vector<Vertex> hanging;
    for (int corner = 0; corner < corners_; ++corner) {
      const VertexFinder::Parents* parents = finder_.parents(corner);
      if (parents == nullptr) continue;
      Vertex& vertex = hanging.emplace_back(Vertex{labels_[corner], 0, parents->count});
      for (int i = 0; i < parents->count; ++i) vertex.parents[i] = labels_[parents->corners[i]];
    }
    std::ranges::stable_sort(hanging, {}, &Vertex::label);
    std::vector<long> labels(hanging.size());
    std::ranges::transform(hanging, labels.begin(), &Vertex::label);
    for (const Vertex& vertex : Route::to_owners(labels, ranges_).send(hanging.data()))
      vertices_[vertex.label] = vertex;
  }

  void number_own(const Grid& grid, const Mapping& mapping) {
    std::vector<int> free;
    for (int corner = 0; corner < corners_; ++corner) {
      if (labels_[corner] == first() + corner && !vertices_.contains(labels_[corner])) free.push_back(corner);
    }
    sort_by_rows(grid, mapping, free);
    numbers_ = ranks::offsets(std::ssize(free));
    long number = numbers_[ranks::index()];
    for (const int corner : free) vertices_[labels_[corner]] = {labels_[corner], number++};
  }

  // A parent may hang too, and have parents on yet another rank.
  void ask_owners() {
    std::vector<long> wanted(labels_.begin(), labels_.begin() + corners_);
    while (true) {
      for (const auto& [label, vertex] : vertices_)
        wanted.insert(wanted.end(), vertex.parents.begin(), vertex.parents.begin() + vertex.count);
      std::erase_if(wanted, [&](long label) { return owns(label) || vertices_.contains(label); });
      if (ranks::all(wanted.empty())) return;
      std::ranges::sort(wanted);
      wanted.erase(std::unique(wanted.begin(), wanted.end()), wanted.end());
      const Route route = Route::to_owners(wanted, ranges_);
      std::vector<Vertex> answers;
      for (const long label : route.send(wanted.data())) answers.push_back(vertices_.at(label));
      for (const Vertex& vertex : route.reply(answers.data())) vertices_[vertex.label] = vertex;
    }
  }

  void expand(const Numbering& numbering, long label, double weight, RowAssembler& row) const {
    const Vertex& vertex = vertices_.at(label);
    if (vertex.count == 0) row.add(numbering.place(vertex.number), weight);
    for (int i = 0; i < vertex.count; ++i) expand(numbering, vertex.parents[i], weight / vertex.count, row);
  }

  VertexFinder finder_;
  int corners_;
  ranks::Offsets ranges_;   ///< of the labels
  ranks::Offsets numbers_;  ///< of the free vertices
  std::vector<long> labels_;
  std::unordered_map<long, Vertex> vertices_;
};

}  // namespace

VertexSpace find_vertex_space(const Grid& grid, const Mapping& mapping) {
  return ranks::are_several() ? SharedVertices(grid, mapping).space() : space_of_one_rank(grid, mapping);
}

}  // namespace brezza

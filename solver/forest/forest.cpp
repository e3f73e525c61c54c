#include "solver/forest/forest.hpp"

#include <algorithm>

#include "solver/base/route.hpp"
#include "solver/forest/p4est_forest.hpp"

namespace brezza {
namespace {

/// p4est has no one-dimensional forest.
class LineForest final : public Forest {
 public:
  explicit LineForest(const MeshSettings& settings) : periodic_(settings.periodic[0]) {
    for (int base = 0; base < settings.cells[0]; ++base) leaves_.push_back({base, 0, {}});
  }

  std::vector<Leaf> leaves() const override { return leaves_; }

  Topology topology() const override {
    Topology topology{1, leaves_, std::vector<Neighbour>(2 * leaves_.size()), {}};
    for (int cell = 0; cell < topology.cell_count(); ++cell) {
      for (int face = 0; face < 2; ++face) {
        // A point has no parts, so cells of different levels meet as equals.
        const int other = beside(cell, face);
        topology.neighbour(cell, face) =
            other < 0 ? Neighbour{face}
                      : Neighbour{other, Neighbour::same, static_cast<std::uint8_t>(1 - face)};
      }
    }
    return topology;
  }

  bool adapt(std::span<const Mark> marks) override {
    const int count = static_cast<int>(leaves_.size());
    std::vector<int> wanted(count);
    for (int cell = 0; cell < count; ++cell) {
      wanted[cell] = std::max(0, leaves_[cell].level + static_cast<int>(marks[cell]));
    }
    for (bool raised = true; raised;) {
      raised = false;
      for (int cell = 0; cell < count; ++cell) {
        const int least = least_level(cell, wanted);
        raised = raised || least > wanted[cell];
        wanted[cell] = least;
      }
    }
    std::vector<Leaf> next;
    for (int cell = 0; cell < count; ++cell) {
      const Leaf& leaf = leaves_[cell];
      if (wanted[cell] > leaf.level) {
        for (int half = 0; half < 2; ++half)
          next.push_back({leaf.base, wanted[cell], {2 * leaf.index[0] + half}});
      } else if (wanted[cell] == leaf.level) {
        next.push_back(leaf);
      } else if (leaf.index[0] % 2 == 0) {
        next.push_back({leaf.base, wanted[cell], {leaf.index[0] / 2}});
      }
    }
    std::swap(leaves_, next);
    return !std::ranges::equal(leaves_, next, {}, &Leaf::level, &Leaf::level);
  }

 private:
  int beside(int cell, int face) const {
    const int count = static_cast<int>(leaves_.size());
    const int other = cell + 2 * face - 1;
    if (other >= 0 && other < count) return other;
    return periodic_ ? (other + count) % count : -1;
  }

  int least_level(int cell, const std::vector<int>& wanted) const {
    int least = wanted[cell];
    for (int face = 0; face < 2; ++face) {
      if (const int other = beside(cell, face); other >= 0) least = std::max(least, wanted[other] - 1);
    }
    const Leaf& leaf = leaves_[cell];
    if (least < leaf.level) {
      const int sibling = leaf.index[0] % 2 == 0 ? cell + 1 : cell - 1;
      if (leaves_[sibling].level != leaf.level || wanted[sibling] >= leaf.level) return leaf.level;
    }
    return least;
  }

  bool periodic_;
  std::vector<Leaf> leaves_;
};

// Moves `next` past the leaves that fill one cell of this level.
bool skip_cell(std::span<const std::int8_t> levels, std::size_t& next, int level, int children) {
  if (next >= levels.size() || levels[next] < level) return false;
  if (levels[next] == level) {
    ++next;
    return true;
  }
  for (int child = 0; child < children; ++child) {
    if (!skip_cell(levels, next, level + 1, children)) return false;
  }
  return true;
}

}  // namespace

std::unique_ptr<Forest> make_forest(const MeshSettings& settings) {
  if (settings.dimension == 1) return std::make_unique<LineForest>(settings);
  return make_p4est_forest(settings);
}

long most_ranks(const MeshSettings& settings) {
  if (settings.dimension == 1) return 1;
  long cells = settings.file ? settings.file->cell_count() : 1;
  for (int k = 0; k < settings.dimension && !settings.file; ++k) cells *= settings.cells[k];
  return std::max(1L, cells >> settings.dimension);
}

// For a moment, every rank holds a byte for each leaf of the whole forest.
bool refine_to_levels(Forest& forest, int dimension, std::span<const int> levels) {
  if (ranks::any(std::ranges::any_of(levels, [](int level) { return level < 0 || level > deepest_level; })))
    return false;
  const std::vector<std::int8_t> wanted =
      concatenated(std::vector<std::int8_t>(levels.begin(), levels.end()));
  while (true) {
    std::vector<std::int8_t> own;
    for (const Leaf& leaf : forest.leaves()) own.push_back(static_cast<std::int8_t>(leaf.level));
    std::vector<Mark> marks;
    std::size_t next = 0;
    for (const std::int8_t level : concatenated(own)) {
      const std::size_t first = next;
      if (!skip_cell(wanted, next, level, 1 << dimension)) return false;
      marks.push_back(next > first + 1 ? Mark::refine : Mark::keep);
    }
    if (next != wanted.size()) return false;
    if (marks.size() == wanted.size()) return true;
    forest.adapt(std::span(marks).subspan(ranks::offsets(std::ssize(own))[ranks::index()], own.size()));
  }
}

std::vector<std::string> mesh_boundary_names(const MeshSettings& settings) {
  if (settings.file) return settings.file->boundary_names;
  std::vector<std::string> names;
  for (int direction = 0; direction < settings.dimension; ++direction) {
    if (settings.periodic[direction]) continue;
    for (const char* end : {"min", "max"}) names.push_back("xyz"[direction] + std::string(end));
  }
  return names;
}

int boundary_at(const MeshSettings& settings, int base, int face) {
  if (settings.file) return std::max(0, settings.file->face_boundaries[2 * settings.dimension * base + face]);
  const auto periodic_before =
      std::count(settings.periodic.begin(), settings.periodic.begin() + face / 2, true);
  return face - 2 * static_cast<int>(periodic_before);
}

}  // namespace brezza

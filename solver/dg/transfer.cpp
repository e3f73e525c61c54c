#include "solver/dg/transfer.hpp"

#include <numeric>

#include "solver/forest/forest.hpp"

namespace brezza {
namespace {

/// Takes the old cells to the ranks whose new cells cover them. A family is never split between ranks.
Route route_to_new_owners(const Grid& from, const Grid& to) {
  // A place along the curve counts the cells of the deepest level before it.
  __extension__ using Place = unsigned __int128;
  const auto size_of = [&](const Leaf& leaf) {
    return Place{1} << (from.dimension * (deepest_level - leaf.level));
  };
  const auto starts_of = [&](const Grid& grid) {
    std::vector<Place> starts(ranks::count() + 1);
    for (const Leaf& leaf : grid.topology.cells) starts[ranks::index() + 1] += size_of(leaf);
    ranks::add_each(starts);
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    return starts;
  };
  const std::vector<Place> borders = starts_of(to);
  Place place = starts_of(from)[ranks::index()];
  ranks::Offsets after(borders.size());
  std::size_t next = 0;
  for (const Leaf& leaf : from.topology.cells) {
    while (borders[next] <= place) ++next;
    ++after[next];
    place += size_of(leaf);
  }
  ranks::add_each(after);
  std::partial_sum(after.begin(), after.end(), after.begin());
  return Route::between(from.cell_offsets, after);
}

/// `value(batch, index)` gives the `width` packs of each batch. Returns them in batches of the cells that
/// arrive.
template <class Value>
Field moved(const Route& route, const Grid& from, std::size_t width, const Value& value) {
  std::vector<double> values(from.cell_count() * width);
  for (std::size_t entry = 0; entry < values.size(); ++entry)
    values[entry] = value(entry / width / lanes, entry % width)[entry / width % lanes];
  values = route.send(values.data(), width);
  Field field((values.size() / width + lanes - 1) / lanes * width);
  for (std::size_t entry = 0; entry < values.size(); ++entry)
    field[entry / width / lanes * width + entry % width][entry / width % lanes] = values[entry];
  return field;
}

class FamilyTransfer {
 public:
  /// `jacobians` are those of the source's cells, if these are not the grid's own.
  FamilyTransfer(const Grid& from, const Field& source, const Field& jacobians, int components,
                 const Grid& to, Field& target)
      : from_(from),
        to_(to),
        source_(source),
        jacobians_(jacobians),
        target_(target),
        components_(components),
        children_(1 << from.dimension) {
    const int count = from.degree + 1;
    for (int side = 0; side < 2; ++side) {
      for (SmallMatrix* matrix : {&to_half_[side], &from_half_[side]}) *matrix = {count, count, {}};
      for (int entry = 0; entry < count * count; ++entry) {
        to_half_[side].entries.push_back(from.basis.to_half[side][entry / count][entry % count]);
        from_half_[side].entries.push_back(from.basis.from_half[side][entry / count][entry % count]);
      }
    }
  }

  void copy(int old_cell, int new_cell) {
    const double* from = scalars(source_.data()) + offset(old_cell, 0);
    double* to = scalars(target_.data()) + offset(new_cell, 0);
    for (int value = 0; value < components_ * from_.nodes; ++value) to[value * lanes] = from[value * lanes];
  }

  void refine(int parent, int first_child) {
    for (int component = 0; component < components_; ++component) {
      for (int child = 0; child < children_; ++child)
        add(to_half_, child, parent, first_child + child, component);
      conserve(parent, 1, first_child, children_, component);
    }
  }

  void coarsen(int first_child, int parent) {
    for (int component = 0; component < components_; ++component) {
      for (int child = 0; child < children_; ++child)
        add(from_half_, child, first_child + child, parent, component);
      conserve(first_child, children_, parent, 1, component);
    }
  }

 private:
  std::size_t offset(std::size_t cell, int component) const {
    return (cell / lanes * components_ + component) * from_.nodes * lanes + cell % lanes;
  }

  void add(const std::array<SmallMatrix, 2>& halves, int child, int old_cell, int new_cell, int component) {
    const std::array matrices{&halves[child & 1], &halves[(child >> 1) & 1], &halves[(child >> 2) & 1]};
    LeafShape::Values input;
    LeafShape::Values output;
    const double* from = scalars(source_.data()) + offset(old_cell, component);
    double* to = scalars(target_.data()) + offset(new_cell, component);
    for (int node = 0; node < from_.nodes; ++node) input[node] = from[node * lanes];
    apply_tensor_product(std::span(matrices.data(), from_.dimension), input.data(), output.data());
    for (int node = 0; node < from_.nodes; ++node) to[node * lanes] += output[node];
  }

  // The integral of a component over some cells, and their volume.
  std::array<double, 2> integral(const Grid& grid, const Field& field, int first, int count,
                                 int component) const {
    std::array<double, 2> sums{};
    for (int cell = first; cell < first + count; ++cell) {
      const double* values = scalars(field.data()) + offset(cell, component);
      for (int node = 0; node < grid.nodes; ++node) {
        const Real jacobian = &field == &source_ && !jacobians_.empty()
                                  ? jacobians_[cell / lanes * grid.nodes + node]
                                  : grid.jacobian(cell / lanes, node);
        const double volume = grid.node_weight(node) * jacobian[cell % lanes];
        sums = {sums[0] + volume * values[node * lanes], sums[1] + volume};
      }
    }
    return sums;
  }

  // On a curved mesh the reference cell's projection misses the integral by a truncation error.
  void conserve(int old_first, int old_count, int new_first, int new_count, int component) {
    if (!from_.curved) return;
    const auto [after, volume] = integral(to_, target_, new_first, new_count, component);
    const double shortfall = (integral(from_, source_, old_first, old_count, component)[0] - after) / volume;
    for (int cell = new_first; cell < new_first + new_count; ++cell) {
      double* values = scalars(target_.data()) + offset(cell, component);
      for (int node = 0; node < to_.nodes; ++node) values[node * lanes] += shortfall;
    }
  }

  const Grid& from_;
  const Grid& to_;
  const Field& source_;
  const Field& jacobians_;
  Field& target_;
  int components_;
  int children_;
  std::array<SmallMatrix, 2> to_half_;
  std::array<SmallMatrix, 2> from_half_;
};

}  // namespace

Field transfer(const Grid& from, const Field& field, int components, const Grid& to) {
  Field result = to.make_field(components);
  std::vector<int> levels = from.geometry()->levels;
  Field arrived;
  Field jacobians;
  if (ranks::are_several()) {
    const Route route = route_to_new_owners(from, to);
    const std::size_t width = static_cast<std::size_t>(components) * from.nodes;
    levels = route.send(levels.data());
    arrived =
        moved(route, from, width, [&](std::size_t batch, std::size_t i) { return field[batch * width + i]; });
    if (from.curved)
      jacobians = moved(route, from, from.nodes, [&](std::size_t batch, std::size_t node) {
        return from.jacobian(batch, static_cast<int>(node));
      });
  }
  FamilyTransfer family(from, arrived.empty() ? field : arrived, jacobians, components, to, result);
  const int children = 1 << from.dimension;
  // Both meshes follow one curve, so they can be walked side by side.
  for (int old_cell = 0, new_cell = 0; new_cell < to.cell_count();) {
    const int change = to.topology.cells[new_cell].level - levels[old_cell];
    if (change == 0) family.copy(old_cell, new_cell);
    if (change > 0) family.refine(old_cell, new_cell);
    if (change < 0) family.coarsen(old_cell, new_cell);
    old_cell += change < 0 ? children : 1;
    new_cell += change > 0 ? children : 1;
  }
  to.fill_repeats(result.data(), components);
  return result;
}

}  // namespace brezza

#include "solver/dg/transfer.hpp"

namespace brezza {
namespace {

class FamilyTransfer {
 public:
  FamilyTransfer(const Grid& from, const Field& source, int components, const Grid& to, Field& target)
      : from_(from),
        to_(to),
        source_(source),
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
        const double volume = grid.node_weight(node) * grid.jacobian(cell / lanes, node)[cell % lanes];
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
  Field& target_;
  int components_;
  int children_;
  std::array<SmallMatrix, 2> to_half_;
  std::array<SmallMatrix, 2> from_half_;
};

}  // namespace

Field transfer(const Grid& from, const Field& field, int components, const Grid& to) {
  Field result = to.make_field(components);
  FamilyTransfer family(from, field, components, to, result);
  const int children = 1 << from.dimension;
  // Both meshes follow one curve, so they can be walked side by side.
  for (int old_cell = 0, new_cell = 0; new_cell < to.cell_count();) {
    const int change = to.topology.cells[new_cell].level - from.topology.cells[old_cell].level;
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

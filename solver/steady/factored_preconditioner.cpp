#include <set>

#include "solver/diagnostics/overview.hpp"
#include "solver/linear/block_lu.hpp"
#include "solver/steady/preconditioner.hpp"

namespace brezza {
namespace {

/// Each cell's list starts with itself.
Graph cell_graph(const Topology& topology) {
  Graph graph(topology.cell_count());
  for (int cell = 0; cell < topology.cell_count(); ++cell) {
    std::vector<int>& own = graph[cell] = {cell};
    topology.for_each_neighbour(cell, [&](int other) {
      if (std::ranges::count(own, other) == 0) own.push_back(other);
    });
  }
  return graph;
}

/// No cell has two of one colour in its list. The cell with the fewest colours left goes first (Brelaz 1979).
std::vector<int> colour_cells(const Graph& graph) {
  const int count = static_cast<int>(graph.size());
  std::vector<int> colours(count, -1);
  std::vector<std::set<int>> taken(count);
  std::set<std::pair<long, int>> waiting;
  for (int cell = 0; cell < count; ++cell) waiting.emplace(0, cell);
  while (!waiting.empty()) {
    const int cell = waiting.extract(waiting.begin()).value().second;
    int& colour = colours[cell] = 0;
    while (taken[cell].contains(colour)) ++colour;
    for (const int near : graph[cell]) {
      for (const int other : graph[near]) {
        if (colours[other] >= 0 || taken[other].contains(colour)) continue;
        waiting.erase({-std::ssize(taken[other]), other});
        taken[other].insert(colour);
        waiting.emplace(-std::ssize(taken[other]), other);
      }
    }
  }
  return colours;
}

/// The coarse solve comes first, and the incomplete factors smooth what it leaves (Persson and Peraire 2008).
class FactoredPreconditioner final : public Preconditioner {
 public:
  FactoredPreconditioner(const Discretisation& domain, ScaledSystem& system)
      : domain_(domain),
        grid_(domain.grid),
        system_(system),
        shape_{system.block_size()},
        graph_(cell_graph(grid_.topology)),
        coarse_(std::in_place, graph_, system.coarse_size(), BlockLu::Fill::all) {
    starts_.push_back(0);
    for (const std::vector<int>& cells : graph_) starts_.push_back(starts_.back() + cells.size());
    // Beyond this, factorising takes far longer than all else in a step.
    constexpr double most_operations = 3e7;
    if (coarse_->operations() > most_operations * static_cast<double>(grid_.node_count()) ||
        coarse_->bytes() > available_bytes() / 4)
      coarse_.reset();
    if (!coarse_ || grid_.degree > 1) fine_.emplace(graph_, shape_.size, BlockLu::Fill::none);
  }

  bool has_coarse_level() const { return coarse_.has_value(); }
  double bytes() const {
    return 2.0 * static_cast<double>(starts_.back() * shape_.block_packs() * sizeof(Single)) +
           (coarse_ ? coarse_->bytes() : 0);
  }

  // Finite differences change one entry in all cells of a colour at once.
  void linearise() override {
    const PhaseTimes::Scope scope(domain_.times, Work::jacobian);
    constexpr double step = 1e-6;
    if (jacobian_.empty()) allocate();
    Field change = system_.make_vector();
    Field before = system_.make_vector();
    Field after = system_.make_vector();
    system_.evaluate(change.data(), ScaledSystem::Reach::local, before.data());
    std::vector<long> entries(graph_.size());
    for (int colour = 0; colour < colour_count_; ++colour) {
      for (std::size_t cell = 0; cell < graph_.size(); ++cell) {
        const auto found =
            std::ranges::find(graph_[cell], colour, [&](int other) { return colours_[other]; });
        entries[cell] = found == graph_[cell].end()
                            ? -1
                            : static_cast<long>(starts_[cell]) + (found - graph_[cell].begin());
      }
      for (int column = 0; column < shape_.size; ++column) {
        const auto set = [&](double value) {
          for (int cell = 0; cell < grid_.cell_count(); ++cell)
            change[static_cast<std::size_t>(cell / lanes) * shape_.size + column][cell % lanes] =
                colours_[cell] == colour ? value : 0;
        };
        set(step);
        if (system_.evaluate(change.data(), ScaledSystem::Reach::local, after.data()))
          store_column(column, entries, before, after, 1 / step);
        set(0);
      }
    }
  }

  double linearising_cost() const override { return colour_count_ * shape_.size / 5.0; }
  int most_iterations() const override { return 100; }
  int krylov_size() const override { return 50; }

  void prepare() override {
    const PhaseTimes::Scope scope(domain_.times, Work::factorisation);
    const std::size_t count = system_.time_entries().size();
    for (std::size_t index = 0; index < time_terms_.size(); ++index)
      time_terms_[index] = system_.time_term(index / count, system_.time_entries()[index % count]);
    const std::array levels{&coarse_, &fine_};
    Chunks::one_each(2).run([&](std::size_t level) {
      if (std::optional<BlockLu>& factors = *levels[level]) factorise(*factors);
    });
  }

  void apply(Real* vector) override {
    const PhaseTimes::Scope scope(domain_.times, Work::preconditioner);
    const std::size_t packs = shape_.packs();
    const auto for_each_entry = [&](const auto& visit) {
      parallel_for(graph_.size(), shape_.size, [&](std::size_t cell) {
        double* own = scalars(vector + cell / lanes * shape_.size) + cell % lanes;
        for (int row = 0; row < shape_.size; ++row)
          visit(own[row * lanes], scalars(&values_[cell * packs])[row]);
      });
    };
    for_each_entry([](double& given, float& value) { value = static_cast<float>(given); });
    Chunks::one_each(1).run([&](std::size_t) { solve(); });
    for_each_entry([](double& result, float& value) { result = value; });
  }

 private:
  void allocate() {
    colours_ = colour_cells(graph_);
    colour_count_ = std::ranges::max(colours_) + 1;
    jacobian_ = Buffer<Single>(starts_.back() * shape_.block_packs());
    values_ = Buffer<Single>(graph_.size() * shape_.packs());
    coarse_values_ = Buffer<Single>(coarse_ ? graph_.size() * coarse_->shape().packs() : 0);
    time_terms_ = Field(grid_.batches * system_.time_entries().size());
  }

  void store_column(int column, const std::vector<long>& entries, const Field& before, Field& after,
                    double factor) {
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      Real* values = &after[batch * shape_.size];
      for (int row = 0; row < shape_.size; ++row)
        values[row] = factor * (values[row] - before[batch * shape_.size + row]);
      for (std::size_t cell = batch * lanes; cell < std::min((batch + 1) * lanes, entries.size()); ++cell) {
        if (entries[cell] < 0) continue;
        float* target = scalars(&jacobian_[entries[cell] * shape_.block_packs() +
                                           static_cast<std::size_t>(column) * shape_.packs()]);
        for (int row = 0; row < shape_.size; ++row)
          target[row] = static_cast<float>(scalars(values + row)[cell % lanes]);
      }
    });
  }

  /// Calls visit(row, column, value) for the entries of T among the first `size` of a cell.
  template <class Visit>
  void for_each_time_term(std::size_t cell, int size, const Visit& visit) const {
    const auto& entries = system_.time_entries();
    for (std::size_t which = 0; which < entries.size(); ++which) {
      const auto term = static_cast<float>(time_terms_[cell / lanes * entries.size() + which][cell % lanes]);
      for (int first = 0; first < size; first += system_.components())
        visit(first + entries[which][0], first + entries[which][1], term);
    }
  }

  void factorise(BlockLu& factors) const {
    const int size = factors.shape().size;
    const std::size_t packs = factors.shape().packs();
    factors.clear();
    for (int cell = 0; cell < grid_.cell_count(); ++cell) {
      for (std::size_t entry = starts_[cell]; entry < starts_[cell + 1]; ++entry) {
        Single* block = factors.block(cell, graph_[cell][entry - starts_[cell]]);
        for (std::size_t column = 0; column < static_cast<std::size_t>(size); ++column)
          std::copy_n(scalars(&jacobian_[entry * shape_.block_packs() + column * shape_.packs()]), size,
                      scalars(block + column * packs));
      }
      Single* diagonal = factors.block(cell, cell);
      for_each_time_term(cell, size, [&](int row, int column, float value) {
        scalars(diagonal + column * packs)[row] += value;
      });
    }
    factors.factorise();
  }

  void solve() {
    if (!fine_ || !coarse_) return (fine_ ? fine_ : coarse_)->solve(values_.data());
    const int size = coarse_->shape().size;
    const auto fine = [&](std::size_t cell) { return &values_[cell * shape_.packs()]; };
    const auto coarse = [&](std::size_t cell) {
      return scalars(&coarse_values_[cell * coarse_->shape().packs()]);
    };
    for (std::size_t cell = 0; cell < graph_.size(); ++cell)
      std::copy_n(scalars(fine(cell)), size, coarse(cell));
    coarse_->solve(coarse_values_.data());
    for (std::size_t cell = 0; cell < graph_.size(); ++cell) {
      for (std::size_t entry = starts_[cell]; entry < starts_[cell + 1]; ++entry)
        shape_.subtract_product(&jacobian_[entry * shape_.block_packs()],
                                coarse(graph_[cell][entry - starts_[cell]]), size, fine(cell));
      for_each_time_term(cell, size, [&](int row, int column, float value) {
        scalars(fine(cell))[row] -= value * coarse(cell)[column];
      });
    }
    fine_->solve(values_.data());
    for (std::size_t cell = 0; cell < graph_.size(); ++cell) {
      for (int row = 0; row < size; ++row) scalars(fine(cell))[row] += coarse(cell)[row];
    }
  }

  const Discretisation& domain_;
  const Grid& grid_;
  ScaledSystem& system_;
  BlockShape shape_;
  Graph graph_;
  std::vector<std::size_t> starts_;  ///< of each cell's blocks, which follow its list
  std::optional<BlockLu> coarse_;
  std::optional<BlockLu> fine_;
  std::vector<int> colours_;
  int colour_count_ = 0;
  Buffer<Single> jacobian_;  ///< without T
  Field time_terms_;
  Buffer<Single> values_;
  Buffer<Single> coarse_values_;
};

}  // namespace

// In 3D a matrix is twenty times the size of all else, so it is kept for meshes on which that does not
// matter.
std::unique_ptr<Preconditioner> make_factored_preconditioner(const Discretisation& domain,
                                                             ScaledSystem& system, bool is_needed) {
  constexpr std::size_t most_nodes_in_3d = 8000;
  if (!is_needed && domain.grid.dimension == 3 && domain.grid.node_count() > most_nodes_in_3d) return nullptr;
  auto made = std::make_unique<FactoredPreconditioner>(domain, system);
  if (made->bytes() > available_bytes() / 2 || (!is_needed && !made->has_coarse_level())) return nullptr;
  return made;
}

}  // namespace brezza

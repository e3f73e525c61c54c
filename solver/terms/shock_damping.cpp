#include "solver/terms/shock_damping.hpp"

namespace brezza {
namespace {

/// A flow that slows by less than this share of the speed of sound, from node to node, is smooth.
constexpr double smooth_compression = 0.01;

template <class E>
class CellDamping {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;

 public:
  CellDamping(const Domain& domain, const ShockDamping& task, std::size_t batch)
      : grid_(domain.grid),
        task_(task),
        batch_(batch),
        density_(block_at<Nodal>(task.density.data(), batch)) {
    for (int node = 0; node < E::nodes; ++node) {
      sound_speed_ +=
          grid_.node_weight(node) * sqrt(task.stiffness[batch * E::nodes + node] / density_[node]);
      for (int k = 0; k < E::dimension; ++k) {
        Real square{};
        for (int i = 0; i < E::dimension; ++i)
          square += grid_.area_vector(batch, node, k, i) * grid_.area_vector(batch, node, k, i);
        areas_[k][node] = sqrt(square);
      }
    }
  }

  void add(Real* rates) const {
    const Real strength = task_.least_strength + find_strength();
    if (lane_max(strength) == 0) return;
    const Real speed = strength * sound_speed_ / grid_.degree;
    constexpr int components = Layout{E::dimension}.components();
    for (int component = 0; component < components; ++component) {
      Vector flux;
      Nodal divergence;
      E::gradient(block_at<Nodal>(task_.state.data(), batch_ * components + component), flux);
      for (int k = 0; k < E::dimension; ++k) {
        for (int node = 0; node < E::nodes; ++node) flux[k][node] *= speed * areas_[k][node];
      }
      E::weak_divergence(flux, divergence);
      for (int node = 0; node < E::nodes; ++node)
        rates[component * E::nodes + node] += divergence[node] / grid_.jacobian(batch_, node);
    }
  }

 private:
  // The fall of the normal velocity across the cell, added over its directions.
  Real find_strength() const {
    const auto& momentum = block_at<ConservedBlock<E>>(task_.state.data(), batch_).momentum;
    Nodal rise{};
    for (int i = 0; i < E::dimension; ++i) {
      Nodal velocity;
      Vector slopes;
      for (int node = 0; node < E::nodes; ++node) velocity[node] = momentum[i][node] / density_[node];
      E::gradient(velocity, slopes);
      for (int k = 0; k < E::dimension; ++k) {
        for (int node = 0; node < E::nodes; ++node)
          rise[node] += grid_.area_vector(batch_, node, k, i) / areas_[k][node] * slopes[k][node];
      }
    }
    Real compression{};
    for (int node = 0; node < E::nodes; ++node)
      compression += grid_.node_weight(node) * min(rise[node], Real{}) * rise[node];
    const Real excess = max(sqrt(compression) / (grid_.degree * sound_speed_) - smooth_compression, Real{});
    return 3 * excess * excess / (excess + 2 * smooth_compression);
  }

  const Grid& grid_;
  const ShockDamping& task_;
  std::size_t batch_;
  const Nodal& density_;
  Real sound_speed_{};
  Vector areas_;
};

}  // namespace

void add_shock_damping(const Domain& domain, const ShockDamping& task, Field& rates) {
  const PhaseTimes::Scope scope(domain.times, Work::limiter);
  const Grid& grid = domain.grid;
  with_element(grid, [&]<class E>(E) {
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      CellDamping<E>(domain, task, batch).add(domain.part(rates.data(), batch, 0));
    });
  });
}

}  // namespace brezza

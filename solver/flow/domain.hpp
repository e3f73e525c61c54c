#pragma once

#include "solver/base/parallel.hpp"
#include "solver/base/phase_times.hpp"
#include "solver/flow/background.hpp"
#include "solver/flow/layout.hpp"
#include "solver/flow/transport.hpp"

namespace brezza {

/// A case on one mesh: the grid, the gas, and the background at each node.
///
/// A state has the components rho - rho_b, the momentum, and p - p_b. In conservation form the last is
/// E - (rho e)_b, where E = rho e + rho |u|^2 / 2 + (rho - rho_b) phi includes the potential energy.
class Domain {
 public:
  /// The background at one node.
  struct Rest {
    Real density;
    Real pressure;
    Real energy;
    Real potential;
  };

  /// The components of `stratification`. The first two add up to the background's density.
  enum Stratum {
    layering,     ///< what makes the fluid stable or unstable
    compression,  ///< what the weight explains: the integral of dp / c^2
    sound_speed_squared,
    strata
  };

  Domain(const Case& settings, std::unique_ptr<Grid> owned_grid, const Background& background,
         const Transport& transport, PhaseTimes& times);

  /// One entry a node.
  const Rest* rest(std::size_t batch) const { return rest_.data() + batch * rest_stride_; }
  /// The gauge pressure that the user sees where the stored one is 0.
  Real gauge_offset(const Rest& base) const {
    return shown_pressure_ ? base.pressure - *shown_pressure_ : broadcast(pressure_level_);
  }
  /// The background's pressure follows the flow's mean by this much, so that the stored pressure keeps its
  /// digits.
  double pressure_level() const { return pressure_level_; }
  void set_pressure_level(double level);

  Field make_state() const { return grid.make_field(layout.components()); }
  /// The nodes of one component of one batch of a state.
  template <class Pack>
  Pack* part(Pack* state, std::size_t batch, int component) const {
    return state + (batch * layout.components() + component) * grid.nodes;
  }

  /// Fills the gas's inputs from one batch's density and pressure differences, and evaluates it.
  void evaluate_gas(std::size_t batch, const Real* density, const Real* pressure, GasBatch& gas) const {
    const Rest* base = rest(batch);
    for (int node = 0; node < grid.nodes; ++node) {
      gas.density[node] = base[node].density + density[node];
      gas.pressure[node] = base[node].pressure + pressure[node];
    }
    gas.evaluate();
  }

  void evaluate_gas(std::size_t batch, const Real* state, GasBatch& gas) const {
    evaluate_gas(batch, part(state, batch, Layout::density), part(state, batch, layout.pressure()), gas);
  }

  /// The pressure of one batch in conservation form. On entry `pressure` holds a guess.
  void find_pressure(std::size_t batch, const Real* conserved, Real* pressure, GasBatch& gas) const;

  void find_pressure(const Field& conserved, Field& pressure) const;

  /// E - (rho e)_b at a node. `flow` is one batch of a state in either form.
  Real stored_energy(std::size_t batch, const Real* flow, const GasBatch& gas, int node) const {
    const Rest& base = rest(batch)[node];
    return gas.energy[node] - base.energy + kinetic_energy(flow, gas.density[node], node) +
           flow[node] * base.potential;
  }

  Real kinetic_energy(const Real* flow, Real density, int node) const {
    Real square{};
    for (int k = 0; k < grid.dimension; ++k) {
      const Real momentum = flow[Layout::momentum(k) * grid.nodes + node];
      square += momentum * momentum;
    }
    return 0.5 * square / density;
  }

 private:
  std::unique_ptr<Grid> grid_;

 public:
  const Case& settings;
  const GasLaw& law;
  const Background& background;
  const Transport& transport;
  const Grid& grid;
  PhaseTimes& times;
  const Layout layout;
  const bool diffusive;  ///< friction, conduction or a source can change the entropy
  const bool has_gravity;
  Field stratification;  ///< empty if the background is uniform

 private:
  void find_rest();

  Buffer<Rest> rest_;
  std::size_t rest_stride_;
  double pressure_level_ = 0;
  Field first_pressure_;                  ///< the background's at level 0, once the level has moved
  std::optional<double> shown_pressure_;  ///< the user's background, where it is not the solver's
};

/// Calls body(index, entry) for each node: its place in a field of one component, and that of its density in
/// a state.
template <class Body>
void for_each_node(const Domain& domain, const Body& body) {
  const Grid& grid = domain.grid;
  parallel_for(grid.batches, grid.batch_weight(),
               [body, nodes = grid.nodes, components = domain.layout.components()](std::size_t batch) {
                 for (int node = 0; node < nodes; ++node)
                   body(batch * nodes + node, batch * components * nodes + node);
               });
}

/// Density difference and momentum, as the first components of a state, with a pressure that may lie
/// elsewhere.
struct FlowView {
  const Real* flow;
  const Real* pressure;
  int pressure_components = 1;  ///< of the field in which the pressure lies

  static FlowView of(const Domain& domain, const Real* state) {
    return {state, domain.part(state, 0, domain.layout.pressure()), domain.layout.components()};
  }
  const Real* pressure_of(const Grid& grid, std::size_t batch) const {
    return pressure + batch * pressure_components * grid.nodes;
  }
};

}  // namespace brezza

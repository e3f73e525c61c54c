#pragma once

#include "solver/base/phase_times.hpp"
#include "solver/dg/face_pipeline.hpp"
#include "solver/flow/boundaries.hpp"
#include "solver/flow/transport.hpp"

namespace brezza {

/// A case on one mesh: what the terms of the equations need besides the flow itself.
///
/// A state has the components rho - rho_b, the momentum, and E - (rho e)_b, where E = rho e + rho |u|^2 / 2 +
/// (rho - rho_b) phi includes the potential energy, so that the scheme conserves the total. Pressures are p -
/// p_b.
class Domain {
 public:
  /// The background at one node.
  struct Rest {
    Real density;
    Real pressure;
    Real energy;
    Real potential;
  };

  /// Left by the last evaluation of the diffusive terms.
  struct Properties {
    Field density;
    Field temperature;
    Field viscosity;
    Field conductivity;
    Field heat_capacity;  ///< rho cp, or rho cv at fixed density
    Field response;       ///< d(rho)/dT at constant p, or dp/dT at fixed density
    Field enthalpy;       ///< h + phi
  };

  Domain(const Case& settings, std::unique_ptr<Grid> owned_grid, const Background& background,
         const Transport& transport, PhaseTimes& times);

  /// One entry a node.
  const Rest* rest(std::size_t batch) const { return rest_.data() + batch * rest_stride_; }
  Field make_state() const { return grid.make_field(components); }
  /// Room for sets of face values, from set `first` on; there are 2 * dimension + 4.
  Real* face_scratch(int first) {
    return scratch_.data() + first * grid.batches * 2 * grid.dimension * grid.face_points;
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

  /// The pressure of one batch of a state. On entry `pressure` holds a guess.
  void find_pressure(std::size_t batch, const Real* state, Real* pressure, GasBatch& gas) const;

  void find_pressure(const Field& state, Field& pressure) const;

  /// E - (rho e)_b at a node of one batch whose first components are those of a state.
  Real stored_energy(std::size_t batch, const Real* flow, const GasBatch& gas, int node) const {
    const Rest& base = rest(batch)[node];
    return gas.energy[node] - base.energy + kinetic_energy(flow, gas.density[node], node) +
           flow[node] * base.potential;
  }

  Real kinetic_energy(const Real* flow, Real density, int node) const {
    Real square{};
    for (int k = 1; k <= grid.dimension; ++k)
      square += flow[k * grid.nodes + node] * flow[k * grid.nodes + node];
    return 0.5 * square / density;
  }

  /// The weight that the background's pressure does not carry, per unit volume.
  Real weight(const Rest& base, Real density_difference, int k) const {
    return (background.potential_gravity()[k] + background.periodic_gravity()[k]) * density_difference +
           unbalanced_gravity_[k] * base.density;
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
  const int components;
  const bool diffusive;
  const bool has_gravity;
  const double pressure_penalty;  ///< sigma
  Boundaries boundaries;
  FacePipeline pipeline;

  /// dE/d(rho) at constant p and rest, frozen over a step. While continuity is explicit, so is this part of
  /// the enthalpy flux; otherwise part of the sound speed would be.
  Field shift;
  Field capacity;           ///< d(rho e)/dp, from the last evaluation of the acoustic terms
  Field acoustic_enthalpy;  ///< likewise
  Properties properties;
  /// The background's h + phi and its gradient, where that varies; else empty. The explicit terms use it to
  /// turn D(H m) into H D m + m . G H. Both conserve, but the first reverses the stratification for the
  /// shortest waves.
  Field stratification;

 private:
  Buffer<Rest> rest_;
  std::size_t rest_stride_;
  Point unbalanced_gravity_{};
  Field scratch_;
};

/// Density difference and momentum, as the first components of a state, with a pressure that may lie
/// elsewhere.
struct FlowView {
  Real* flow;
  Real* pressure;
  int pressure_components = 1;  ///< of the field in which the pressure lies
};

}  // namespace brezza

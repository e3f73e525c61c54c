#pragma once

#include "solver/terms/conduction.hpp"
#include "solver/terms/discretisation.hpp"
#include "solver/terms/stress.hpp"

namespace brezza {

/// What diffusion needs to know of the gas at each node.
struct TransportFields {
  Field density;
  Field temperature;
  Field viscosity;
  Field conductivity;

  explicit TransportFields(const Grid& grid)
      : density(grid.make_field()),
        temperature(grid.make_field()),
        viscosity(grid.make_field()),
        conductivity(grid.make_field()) {}

  void fill(const Domain& domain, std::size_t batch, const GasBatch& gas);
  void fill(const Domain& domain, const FlowView& view);
};

/// Viscous stress, its work, and heat conduction, by the symmetric interior penalty method.
struct DiffusionTask {
  /// What the last component of `rates` gains: the rate of the total energy, or the heating, which leaves out
  /// the change of kinetic energy.
  enum class Energy { total, heating };

  const Real* flow;  ///< a state in either form
  const TransportFields& gas;
  SlotFlows* flows;       ///< the viscous force, the heat flow and the diffused energy are set
  Real* rates = nullptr;  ///< gains factor * f
  double factor = 1;
  Energy energy = Energy::total;
};

/// Returns the fastest rise of entropy by friction: the largest dissipation over rho T.
double evaluate_diffusion(Discretisation& domain, const DiffusionTask& task);

}  // namespace brezza

#pragma once

#include "solver/terms/diffusion.hpp"
#include "solver/time/scalar_step.hpp"

namespace brezza {

/// The equations that a steady state solves.
///
/// The unknowns are a state with the velocity in place of the momentum, followed by the scalars. Their rows
/// are the rates d(rho)/rho - dp/K, du, d(rho)/rho and dY, with K = rho c^2. Only the third holds the
/// expansion, so no large terms cancel at a low Mach number.
class SteadyRates {
 public:
  /// What the terms take from the flow as a whole.
  struct Form {
    double speed = 0;      ///< of the pressure penalty
    double viscosity = 0;  ///< kinematic, for the same
    bool is_fast = false;  ///< the terms are then in conservation form, and capture shocks
    double damping = 0;    ///< of every cell's slopes in that form, which eases a crude start
  };

  SteadyRates(Workshop& workshop, ScalarStep* scalar_step);

  int components() const { return domain_.layout.components() + static_cast<int>(flow_.scalars.size()); }
  Field make_unknowns() const { return domain_.grid.make_field(components()); }
  void read(const FlowState& flow, Field& unknowns) const;
  void write(const Field& unknowns, FlowState& flow) const;

  /// A cell's rates depend on itself and on its neighbours across faces alone.
  Fault evaluate(const Field& unknowns, const Form& form, Field& rates);
  /// While this is set, viscosity and conductivity keep their values. Far from the solution, their slopes can
  /// turn Newton's step the wrong way: a gas beside a hot wall lessens its residual by cooling.
  bool holds_transport = false;
  /// The rest are of the last evaluation.
  const TransportFields& gas() const { return gas_; }
  const Field& stiffness() const { return stiffness_; }
  /// H = c^2 d(rho e)/dp, so that heat is H (dp / c^2 - d(rho)).
  const Field& enthalpy() const { return enthalpy_; }
  const Field& heat_capacity() const { return heat_capacity_; }
  Exchange exchange() const;

 private:
  class Expansion;

  void keep_gas(std::size_t batch, const GasBatch& gas, Fault& fault);
  Fault evaluate_slow(const Form& form, Field& rates);
  Fault evaluate_fast(double damping, Field& rates);

  Discretisation& domain_;
  SlotFlows* flows_;
  ScalarStep* scalar_step_;
  FlowState flow_;
  Field changes_;  ///< the rates of a state
  TransportFields gas_;
  Field stiffness_;
  Field enthalpy_;
  Field heat_capacity_;  ///< rho cp
  Field carried_pressure_;
  Field expansion_;
  Sources::Supply supply_;

  // For the conservation form.
  std::optional<ConservedFlow> conserved_;
  Field static_energy_;
  Field energy_by_density_;
};

}  // namespace brezza

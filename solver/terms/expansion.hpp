#pragma once

#include "solver/terms/discretisation.hpp"

namespace brezza {

using StateSums = Sums<most_components>;

/// The terms of the low-Mach step that carry sound: the pressure gradient G p, and the rate of expansion
/// D u + V p, where V p is the divergence of the penalty's velocity tau {1 / rho} [[p]].
///
/// The caller's own nodal work is done while a batch is in the cache.
class ExpansionTask {
 public:
  virtual ~ExpansionTask() = default;

  /// Given G p at a batch's nodes, direction after direction, sets 1 / rho and the velocity there.
  virtual void move(std::size_t batch, const Real* gradient, Real* volume, Real* velocity,
                    Fault& fault) const = 0;
  /// Takes the batch's rate of expansion, which it may overwrite. It may add to `sums`.
  virtual void expand(std::size_t batch, Real* expansion, StateSums& sums) const = 0;
};

struct ExpansionResult {
  Fault fault;
  StateSums sums;
};

/// Only the pressure of `view` is read. `expansion` is a field of one component, and `flows` gets its
/// `penalty_mass_flow`.
ExpansionResult evaluate_expansion(Discretisation& domain, const FlowView& view,
                                   const PressurePenalty& penalty, const ExpansionTask& task,
                                   Field& expansion, SlotFlows* flows);

/// Adds factor * G change to the momentum of `state`, for a change of pressure that boundaries do not give.
void add_pressure_gradient(Discretisation& domain, const Field& change, double factor, Real* state);

/// Adds factor * D u to `result`, for a change u of velocity that lies where a state has its momentum.
void add_velocity_divergence(Discretisation& domain, const Real* change, double factor, Field& result);

}  // namespace brezza

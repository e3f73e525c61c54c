#pragma once

#include "solver/steady/scaled_system.hpp"

namespace brezza {

/// An approximate inverse of the Jacobian of a ScaledSystem.
class Preconditioner {
 public:
  virtual ~Preconditioner() = default;

  /// Takes the system's present state, which serves for the following steps too.
  virtual void linearise() = 0;
  /// What that costs, in iterations of the linear solver.
  virtual double linearising_cost() const = 0;
  /// Takes the present steps in pseudo-time, after an evaluation at the present state.
  virtual void prepare() = 0;
  virtual void apply(Real* vector) = 0;
  /// How many iterations a linear solve may take, in groups of `krylov_size`.
  virtual int most_iterations() const = 0;
  virtual int krylov_size() const = 0;
};

/// Factors of the assembled Jacobian: exact ones for the multilinear modes, and incomplete ones for all. Null
/// if the mesh is too large for them.
std::unique_ptr<Preconditioner> make_factored_preconditioner(const Discretisation& domain,
                                                             ScaledSystem& system, bool is_needed);
/// One sweep of a time step's stage, which leaves out advection but stores no matrix.
std::unique_ptr<Preconditioner> make_sweep_preconditioner(Workshop& workshop, const SteadyRates& rates,
                                                          ScaledSystem& system);

}  // namespace brezza

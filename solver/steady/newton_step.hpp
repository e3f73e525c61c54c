#pragma once

#include <sundials/sundials_linearsolver.h>

#include "solver/steady/preconditioner.hpp"
#include "solver/time/sundials.hpp"

namespace brezza {

/// One step of KINSOL's inexact Newton method for a ScaledSystem, by flexible GMRES. Products with the
/// Jacobian are finite differences, so an old preconditioner costs iterations but no accuracy.
class NewtonStep {
 public:
  struct Result {
    bool is_taken = false;
    bool is_solved = false;  ///< the linear solver reached its tolerance
    int iterations = 0;
    double share = 1;      ///< of the full step
    double reduction = 1;  ///< of F
    double change = 0;     ///< the norm of the step
  };

  NewtonStep(Discretisation& domain, ScaledSystem& system, Preconditioner& preconditioner);
  ~NewtonStep();
  NewtonStep(const NewtonStep&) = delete;
  NewtonStep& operator=(const NewtonStep&) = delete;

  /// Evaluates F at the system's state, and returns its norm: infinite for a state that the gas cannot be in.
  double start();
  /// After `start`. If the step is taken, the system's trial is the new state.
  Result take();

 private:
  bool evaluate(N_Vector change, N_Vector result);
  bool multiply(N_Vector vector, N_Vector result);

  Discretisation& domain_;
  ScaledSystem& system_;
  Preconditioner& preconditioner_;
  SundialsContext context_;
  VectorLayout layout_;
  VectorHandle change_;
  VectorHandle ones_;
  VectorHandle first_;  ///< F at no change
  VectorHandle nudge_;
  double first_norm_ = 0;
  bool has_started_ = false;
  Result result_;
  CallbackGuard callbacks_;
  SUNLinearSolver krylov_ = nullptr;
  void* kinsol_ = nullptr;
};

}  // namespace brezza

#pragma once

#include "solver/flow/measures.hpp"
#include "solver/time/corrections.hpp"

namespace brezza {

/// The implicit part of a step.
enum class ImplicitPart {
  sound,                ///< the iterate is the pressure
  sound_and_diffusion,  ///< the iterate is a state with the pressure in place of the energy
  diffusion             ///< likewise, at fixed density
};

/// What stays fixed over the stages of one step.
struct StageSetup {
  double theta = 0;  ///< the step times the tableau's diagonal
  bool implicit_continuity = false;
  Measures measures;
};

/// One pass of a stage's fixed point: the residuals of z = known + theta f(z) at an iterate, and the
/// corrections of temperature, velocity and pressure that they call for.
class Sweep {
 public:
  /// Sizes are those of the velocity that a correction amounts to: the square root of the integral of rho
  /// u^2.
  struct Result {
    Fault fault;
    double size = 0;
    bool changed = false;
    int pressure_iterations = 0;
  };

  Sweep(Domain& domain, Corrections& corrections, ImplicitPart part);

  int components() const { return part_ == ImplicitPart::sound ? 1 : domain_.components; }
  void begin_step(const StageSetup& setup) { setup_ = setup; }
  /// The velocity that a unit of each of the iterate's components amounts to, times the density.
  std::array<double, 5> weights() const;

  /// rates = f(view)
  Fault evaluate(const FlowView& view, Real* rates) { return evaluate(view, rates, nullptr); }
  /// Leaves f(iterate) in `rates`, and the corrected iterate in `next`.
  Result run(const Real* known, Real* iterate, Real* rates, Real* next, const Helmholtz::Tolerance& tolerance,
             bool refresh_coefficients);

 private:
  /// The arrays of the sweep in progress.
  struct Pass {
    const Real* known;
    const Real* iterate;
    const Real* rates;
    Real* change;
    Helmholtz::Tolerance tolerance;
    bool refresh_coefficients;
    Result result;
  };

  Fault evaluate(const FlowView& view, Real* rates, const Real* known);
  double viscous_length_squared() const;
  double penalty_share() const;
  Helmholtz::Result solve(Helmholtz& solver, const Field& right_side, double unit, Work work, Pass& pass);
  template <class Body>
  void for_each_node(const Body& body) const;
  Real defect(const Pass& pass, std::size_t entry) const;

  void correct_temperature(Pass& pass);
  void correct_velocity(Pass& pass);
  void correct_pressure(Pass& pass);

  Domain& domain_;
  Corrections& corrections_;
  ImplicitPart part_;
  StageSetup setup_;
  Field energy_defect_;
  Field correction_;
};

}  // namespace brezza

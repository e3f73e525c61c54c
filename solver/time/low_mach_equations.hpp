#pragma once

#include "solver/limiters/density_bound.hpp"
#include "solver/terms/expansion.hpp"
#include "solver/time/split_equations.hpp"

namespace brezza {

/// The split of the low-Mach step, with X = D u + V p the rate of expansion and Q the heating:
///
///              explicit              implicit
///     rho      -u . G rho            -rho X
///     m        -u . G m + rho' g     -m X - G p + div(stress)
///     p        -u . G p              -rho c^2 X + Q / (d(rho e)/dp)
///
/// This holds what is the same with and without diffusion.
class LowMachEquations : public SplitEquations {
 public:
  /// `entropy` is the range that bounds the density. The step widens it.
  void use_range(Interval& entropy) { entropy_ = &entropy; }
  /// Bounds a state that has all its parts.
  void bound(Real* state, const Measures& measures, double time);
  const DensityBound& density_bound() const { return bound_; }

  void begin_step(const StageSetup& setup, const Real* state) override;
  Exchange explicit_rates(const Real* state, Real* rates) override;
  void begin_stage(const Stage& stage, Real* iterate) override;

 protected:
  LowMachEquations(Discretisation& domain, SlotFlows* flows);

  FlowView view_of(const Stage& stage) const;
  /// Keeps the coefficients of the pressure equation, and looks for a state that the gas cannot be in.
  void keep_coefficients(std::size_t batch, const GasBatch& gas, Fault& fault);
  /// An iteration that stops short misses a little mass, and momentum with it. This returns them in
  /// proportion to the density, which leaves the flux's divergence as it is. Where a boundary leaves the
  /// flow free, the mass counts as having passed there instead, since adding it would cool the fluid.
  void close_totals(Real* rates);
  Exchange vented() const { return {{vented_mass_}, {}}; }

  Discretisation& domain_;
  SlotFlows* flows_;
  StageSetup setup_;
  PressurePenalty penalty_;
  Interval* entropy_ = nullptr;
  DensityBound bound_;
  // At the last evaluation.
  Field volume_;           ///< 1 / rho
  Field softness_;         ///< 1 / c^2
  Field compressibility_;  ///< 1 / (rho c^2)
  Field work_;
  /// 1 for a cell across which heat diffuses within a stage. Its known part is no estimate of the stage's
  /// state, and the stage smooths it anyway. Empty without diffusion.
  Buffer<Real> stiff_cells_;
  StateSums missing_;  ///< the totals of the true rates, less those of the rates in use
  double vented_mass_ = 0;
};

/// For a fluid without diffusion.
std::unique_ptr<LowMachEquations> make_inviscid_equations(Discretisation& domain, SlotFlows* flows);
std::unique_ptr<LowMachEquations> make_diffusive_equations(Discretisation& domain, SlotFlows* flows);

}  // namespace brezza

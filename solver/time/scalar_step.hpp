#pragma once

#include "solver/limiters/scalar_bound.hpp"
#include "solver/terms/scalar_flux.hpp"
#include "solver/time/scheme.hpp"
#include "solver/time/tableau.hpp"

namespace brezza {

/// Carries the passive scalars through a step that the flow has taken, whichever scheme took it.
///
/// Between the step's ends, density and momentum are linear in time. Advection is explicit and diffusion
/// implicit, by ARK2, in as many parts as stability needs. Each scalar stays within the range of its initial
/// and boundary values, and its total changes by just what crosses the boundaries.
class ScalarStep {
 public:
  explicit ScalarStep(Workshop& workshop);

  /// The initial values.
  void start(FlowState& flow);
  /// From another mesh.
  void continue_from(const ScalarStep& earlier, const FlowState& earlier_flow, FlowState& flow);
  /// `crossing_rate` is the largest during the step. `to` takes over the scalars of `from`.
  void advance(double time, double size, double crossing_rate, FlowState& from, FlowState& to);

  /// For a steady state: all the rates of one scalar, in this flow.
  void find_rates(std::size_t index, const FlowState& flow, Field& rates);
  const Interval& bounds(std::size_t index) const { return scalars_[index].bounds; }
  /// Whether a wall or a sponge holds its level.
  bool is_held(std::size_t index) const {
    return !scalars_[index].initial.empty() ||
           (scalars_[index].has_held_face && domain_.settings.scalars[index].diffusivity > 0);
  }

  void save(const FlowState& flow, SavedState& saved) const;
  /// A scalar that is not among the saved ones takes its initial values.
  void restore(const SavedState& saved, FlowState& flow);

 private:
  struct Scalar {
    Interval bounds;
    Field initial;  ///< kept for a sponge
    Buffer<Real> outer;
    Buffer<Real> is_held;
    bool has_held_face = false;
    bool is_unsteady = false;
  };

  /// A part of the step.
  struct Span {
    double time;
    double size;
    std::array<double, 2> shares;  ///< of the whole step, at its ends
  };

  Field initial_values(std::size_t index, Interval& range) const;
  void evaluate_boundaries(std::size_t index, double time);
  void set_boundaries(std::size_t index, double time);
  void blend(const Field& from, const Field& to, double share);
  ScalarOutflow explicit_rates(std::size_t index, const Field& value, Field& rates);
  void solve_stage(std::size_t index, double theta, const Field& known, Field& value, Field& rates);
  void take_part(std::size_t index, const Span& span, const Field& from, const Field& to, Field& value,
                 ScalarTotals& expected);

  Workshop& workshop_;
  Discretisation& domain_;
  const Tableau tableau_ = make_tableau(Method::ark2);
  const double courant_;
  std::vector<Scalar> scalars_;
  Field flow_;  ///< at a stage's time
  Field density_;
  Field known_;
  Field stage_;
  std::array<Field, 3> explicit_rates_;
  std::array<Field, 3> implicit_rates_;
};

}  // namespace brezza

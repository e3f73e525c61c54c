#pragma once

#include "solver/steady/steady_rates.hpp"

namespace brezza {

/// What the steady equations leave open, and a run in time would keep: a closed domain's mass, an insulated
/// one's energy, a scalar's total, and the bulk velocity. Steps in pseudo-time conserve none of them.
class SteadyTotals {
 public:
  /// The totals to keep are those of `flow`.
  SteadyTotals(Discretisation& domain, const ScalarStep* scalar_step, const FlowState& flow);

  /// Nothing holds the level of the pressure.
  bool is_floating() const { return is_floating_; }
  bool is_sealed() const { return is_sealed_; }
  /// Nothing holds the level of the temperature.
  bool is_insulated() const { return is_insulated_; }
  double scalar_range(std::size_t scalar) const;

  /// Adds to `rates` the uniform sources that make the equations solvable. A force makes the mean velocity
  /// relax at `frequency`. Returns that force's power.
  double close(const SteadyRates& evaluated, const Field& unknowns, double frequency, Field& rates) const;
  /// Restores the totals by uniform changes, and moves the pressure's mean into the domain's level.
  void restore(FlowState& flow) const;
  /// Raises the pressure everywhere, at constant temperature.
  void press(double rise, Field& state) const;

  std::vector<double*> entries();

 private:
  void restore_mass(Field& state) const;
  void restore_mass_and_energy(Field& state) const;

  Discretisation& domain_;
  const ScalarStep* scalar_step_;
  bool is_floating_;
  bool is_sealed_;
  bool is_insulated_;
  StoredTotals totals_;
  std::vector<double> scalar_means_;
};

}  // namespace brezza

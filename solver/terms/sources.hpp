#pragma once

#include "solver/flow/flow_state.hpp"
#include "solver/flow/interval.hpp"

namespace brezza {

/// A formula at every node. It is evaluated again only if something that it depends on has changed.
class NodalFormula {
 public:
  NodalFormula(const Domain& domain, Formula formula);

  /// Throws InputError where the formula is not finite. `warming` raises the temperature by that share, at
  /// constant pressure.
  const Field& at(double time, const FlowView& view, double warming = 0);
  bool depends_on_state() const { return formula_.depends_on_temperature || formula_.depends_on_density; }
  /// Appends its values at a few telling nodes, if it depends on time.
  void sample(double time, std::vector<double>& values) const;

 private:
  void choose_samples();
  void evaluate(double time, const FlowView& view, double warming);

  const Domain& domain_;
  Formula formula_;
  Field values_;
  std::vector<FormulaInputs> inputs_;  ///< of each node, unless the formula is evaluated only once
  std::vector<FormulaInputs> samples_;
  std::optional<double> time_;
};

/// Heat, forces and the sponge.
class Sources {
 public:
  /// How the last component of a state is to be read.
  enum class Form { pressure, energy };

  /// The rates at which the totals rise.
  struct Supply {
    double mass = 0;
    double energy = 0;
  };

  /// What the step must follow.
  struct Pace {
    double rate = 0;               ///< the inverse of the longest step
    double acceleration_rate = 0;  ///< as in Measures
  };

  explicit Sources(const Domain& domain);

  bool exist() const { return heat_ || !force_.empty() || sponge_ || domain_.settings.bulk_velocity; }
  bool depend_on_time() const { return depends_on_time_; }
  bool heat_depends_on_time() const { return domain_.settings.source.heat.value_or(0).depends_on_time(); }

  /// Adds `factor` times the explicit sources to `rates`. In the pressure form the heat is not among them:
  /// it expands the fluid, so it is implicit.
  Supply add_rates(Form form, double time, const FlowView& view, Real* rates, double factor = 1);
  /// Adds `factor` times the heat to the last component of `rates`, and returns its power.
  double add_heat(double time, const FlowView& view, Real* rates, double factor = 1);
  /// The range of the heat so far.
  const Interval& heating() const { return heating_; }
  /// The sponge's rate at each node; null without one.
  const Field* sponge();

  Pace pace(double time, const FlowView& view);
  void sample(double time, std::vector<double>& heats, std::vector<double>& forces) const;

  /// The uniform force that holds the bulk velocity.
  Point drive{};

 private:
  double add_force(Form form, double time, const FlowView& view, Real* rates, double factor);
  Supply add_sponge(Form form, const FlowView& view, Real* rates, double factor);
  double heat_rate(double time, const FlowView& view);

  const Domain& domain_;
  std::optional<NodalFormula> heat_;
  std::vector<NodalFormula> force_;
  std::optional<NodalFormula> sponge_;
  bool depends_on_time_ = false;
  Interval sponge_rates_;
  Interval heating_;
  std::optional<ConservedFlow> target_;  ///< the sponge's, with the pressure at level 0
};

}  // namespace brezza

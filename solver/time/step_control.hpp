#pragma once

#include <limits>

#include "solver/base/saved_state.hpp"
#include "solver/diagnostics/measures.hpp"
#include "solver/time/boundary_pace.hpp"
#include "solver/time/scheme.hpp"

namespace brezza {

/// Chooses the size of each step, and lands on the output times in even steps.
class StepControl {
 public:
  struct Step {
    double size = 0;
    double end = 0;
    double nominal = 0;  ///< the size before it was cut to fit, or after a failure
    /// The step is rejected if the flow at its end would cross more of a cell than this in it.
    double largest_courant = std::numeric_limits<double>::infinity();
  };

  /// `initial` measures the state at time 0.
  StepControl(const Discretisation& domain, const Measures& initial);

  /// Call this with each new mesh.
  void set_domain(const Discretisation& domain);
  Step propose(double time, const Measures& measures, SchemeKind scheme) const;
  void accept(const Step& step);
  /// Halves the next proposal. False once a smaller step has no hope.
  bool reject(const Step& step, const Measures& measures, SchemeKind scheme);
  /// True if the step has shrunk so far that the run would never end: the flow is blowing up.
  bool has_collapsed(const Step& step, double time) const;
  bool is_output_time(double time) const;
  /// The ratio of a step to the largest that is linearly stable.
  double instability(double size, const Measures& measures, SchemeKind scheme) const;
  /// True if the initial state is mostly sound, which a step of this size is too long to follow.
  bool loses_sound(double size, const Measures& measures) const;

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  double stable_step(const Measures& measures, SchemeKind scheme) const;
  double sound_step(const Measures& measures) const;
  double wanted_step(const Measures& measures, SchemeKind scheme) const;
  double nominal_step(double time, const Measures& measures, SchemeKind scheme) const;
  double next_output(double time) const;

  const Case& settings_;
  const Discretisation* domain_ = nullptr;
  BoundaryPace pace_;
  double imex_courant_;
  double explicit_courant_;
  double wave_frequency_ = 0;
  bool follows_sound_ = false;  ///< the initial state is mostly a sound wave
  double nominal_ = 0;          ///< the last step before it was cut to fit; 0 at the start
  double largest_ = 0;          ///< of those
  double ceiling_ = 0;          ///< after a failure; 0 when there is none
};

}  // namespace brezza

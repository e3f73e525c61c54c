#pragma once

#include <limits>

#include "solver/base/saved_state.hpp"
#include "solver/diagnostics/roughness.hpp"
#include "solver/time/boundary_pace.hpp"
#include "solver/time/scheme.hpp"
#include "solver/time/sound_pace.hpp"

namespace brezza {

/// Chooses the size of each step, and lands on the output times in even steps.
class StepControl {
 public:
  struct Step {
    double size = 0;
    double end = 0;
    double nominal = 0;     ///< the size before it was cut to fit, or after a failure
    bool is_paced = false;  ///< a boundary changes too fast for a longer one
    /// The step is rejected if the flow at its end would cross more of a cell than this in it.
    double largest_courant = std::numeric_limits<double>::infinity();
  };

  StepControl(Discretisation& domain, const Field& initial, const Measures& measures);

  /// Call this with each new mesh.
  void set_domain(const Discretisation& domain);
  /// Call this every few steps.
  void follow(const Roughnesses& roughnesses);
  Step propose(double time, const Measures& measures, SchemeKind scheme) const;
  void accept(const Step& step, const Measures& measures);
  /// Halves the next proposal. False once a smaller step has no hope.
  bool reject(const Step& step, const Measures& measures, SchemeKind scheme);
  /// True if the step has shrunk so far that the run would never end: the flow is blowing up.
  bool has_collapsed(const Step& step, double time) const;
  bool is_output_time(double time) const;
  /// The ratio of a step to the largest that is linearly stable.
  double instability(double size, const Measures& measures, SchemeKind scheme) const;
  /// The step that would follow the sound, if the flow is mostly sound and a default step of this size loses
  /// it.
  std::optional<double> lost_sound_step(double size, const Measures& measures) const;

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  double stable_step(const Measures& measures, SchemeKind scheme) const;
  double sound_step(const Measures& measures) const;
  double wanted_step(const Measures& measures, SchemeKind scheme) const;
  double smoothed_step(double wanted) const;
  double paced_step(double time, double step, const Measures& measures) const;
  double next_output(double time) const;

  const Case& settings_;
  const Discretisation* domain_ = nullptr;
  BoundaryPace pace_;
  SoundPace sound_;
  double imex_courant_;
  double stiff_share_;  ///< of the advective limit that the stiff one leaves
  double explicit_courant_;
  double wave_frequency_ = 0;
  double accurate_step_ = Interval::endless;
  double nominal_ = 0;  ///< the last step before it was cut to fit; 0 at the start
  double largest_ = 0;  ///< of those
  double ceiling_ = 0;  ///< after a failure; 0 when there is none
};

}  // namespace brezza

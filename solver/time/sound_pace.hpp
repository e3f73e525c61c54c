#pragma once

#include "solver/base/saved_state.hpp"
#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// The IMEX steps damp sound that they outrun, which is what a slow flow wants. But sound that the initial
/// state or an opening makes may be what the case is about. This keeps the step that follows such sound.
class SoundPace {
 public:
  SoundPace(Discretisation& domain, const Field& initial, const Measures& measures);

  /// An opening has changed so fast that it took a step of this size to follow it.
  void hear_opening(double step, const Domain& domain, const Measures& measures);
  /// `mesh_step` follows the shortest sound that the mesh can hold.
  double longest_step(double mesh_step) const;
  /// The step that the sound needs, if `step` loses it although it is most of the flow.
  std::optional<double> missed_step(double step, double mesh_step, const Measures& measures,
                                    double boundary_speed) const;

  bool starts_as_sound = false;

  void save(SavedState& saved) const { saved["sound_pace"] = {needed_}; }
  void restore(const SavedState& saved);

 private:
  double least_step_;
  double needed_ = 0;  ///< 0 while there is no such sound
};

/// The velocity that the differences of pressure would cause as sound.
double imbalance_speed(const Measures& measures, double balanced_pressure = 0);
/// True if the unevenness of the flow is mostly sound, or if it has none.
bool is_loud(const Measures& measures);

}  // namespace brezza

#pragma once

#include <set>

#include "solver/adaptive_flow.hpp"
#include "solver/diagnostics/resolution.hpp"

namespace brezza {

/// Watches a run for reasons to distrust it, and words one warning for each kind. It never changes the flow.
class Doubts {
 public:
  explicit Doubts(std::vector<std::string>& warnings) : warnings_(warnings) {}

  /// Adds a state to the evidence, and warns if need be. What is saved must not depend on where a run ends,
  /// so evidence of a last state that is not due anyway is not kept.
  void review(AdaptiveFlow& flow, const Roughnesses& roughnesses, double time, bool is_kept);
  /// Warns of what the evidence shows already.
  void judge(const AdaptiveFlow& flow, double time) { judge(flow, time, evidence_); }
  /// Looks at a step before it is taken.
  void review_step(const AdaptiveFlow& flow, const StepControl& control, double time,
                   const StepControl::Step& step);
  /// Looks at what has passed the boundaries in a step.
  void review_openings(const AdaptiveFlow& flow, const std::vector<BoundaryLoad>& loads, double time,
                       double size);
  /// Judges it as a run that had held it while the flow passed many times.
  void review_steady_state(AdaptiveFlow& flow, const std::vector<BoundaryLoad>& loads, double passage_time);
  bool saw_unstable_step() const { return told_.contains(Kind::step); }

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  enum class Kind { phase, range, law, step, sound, shock, accuracy, feeding, back_pressure, fixed_step };

  /// What the warnings are drawn from. A run that continues has it too, and so gives them again.
  struct Evidence {
    Resolution resolution;
    double shock_sightings = 0;  ///< in a row
    double shock_time = 0;
    Point shock_place{};

    bool shows_shock() const { return shock_sightings >= 2; }
    std::vector<double*> entries();
  };

  static void look_for_shock(AdaptiveFlow& flow, double time, Evidence& evidence);
  void judge(const AdaptiveFlow& flow, double time, const Evidence& evidence);
  void review_fixed_step(const Case& settings, SchemeKind scheme, double time, const StepControl::Step& step);
  void judge_fluid(const AdaptiveFlow& flow, double time);
  void tell(Kind kind, std::string warning);

  std::vector<std::string>& warnings_;
  std::set<Kind> told_;
  Evidence evidence_;
  std::vector<double> fed_masses_;  ///< that each boundary has let in, less what it has let out
  double next_comparison_ = 0;  ///< the time from which the law is compared with the reference equation again
};

}  // namespace brezza

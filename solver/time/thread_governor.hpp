#pragma once

namespace brezza {

/// Chooses how many of the allowed threads the next step uses. Threads meet at hundreds of barriers a step,
/// so fewer are faster on a small mesh, or while another program holds a core. Results do not depend on the
/// choice.
class ThreadGovernor {
 public:
  explicit ThreadGovernor(int most) : most_(most), chosen_(most), active_(most) {}

  int most() const { return most_; }
  int threads() const { return active_; }
  /// `work` is any measure to which a step's time is roughly proportional.
  void record(double seconds, double work);

 private:
  int most_;
  int chosen_;
  int active_;  ///< differs from `chosen_` during a trial
  double seconds_ = 0;
  double work_ = 0;
  double chosen_cost_ = 0;
  double cost_at_trial_ = 0;
  double wait_ = 0;  ///< seconds until the next trial
  bool try_fewer_ = true;
  bool warm_ = false;
};

}  // namespace brezza

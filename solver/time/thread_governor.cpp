#include "solver/time/thread_governor.hpp"

#include <algorithm>
#include <utility>

namespace brezza {

void ThreadGovernor::record(double seconds, double work) {
  // The first step pays for setting up.
  if (most_ == 1 || !std::exchange(warm_, true)) return;
  seconds_ += seconds;
  work_ += work;
  constexpr double window = 0.01;
  if (seconds_ < window) return;
  const double cost = seconds_ / work_;
  if (active_ != chosen_) {
    // Trials that lose may take a hundredth of the time.
    wait_ = 100 * std::max(seconds_ - chosen_cost_ * work_, 0.2 * window);
    if (cost < 0.9 * chosen_cost_) chosen_ = active_;
    cost_at_trial_ = std::min(cost, chosen_cost_);
    active_ = chosen_;
  } else {
    chosen_cost_ = cost;
    wait_ -= seconds_;
    const bool slowed = chosen_ > 1 && cost > 2 * cost_at_trial_;
    if (slowed || wait_ <= 0) {
      try_fewer_ = slowed || chosen_ == most_ || (chosen_ > 1 && !try_fewer_);
      active_ = try_fewer_ ? chosen_ / 2 : std::min(most_, 2 * chosen_);
    }
  }
  seconds_ = 0;
  work_ = 0;
}

}  // namespace brezza

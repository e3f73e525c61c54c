#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "catalyst/helper.hpp"
#include "catalyst/live_address.hpp"
#include "catalyst/sender.hpp"

namespace brezza {

/// Streams to one ParaView through a helper of its own, which a paused ParaView blocks. Frames that fall due
/// while it is busy are dropped. Until something listens at a local address, no helper runs.
class LiveFeed {
 public:
  /// `options` must outlive the feed.
  LiveFeed(LiveAddress address, const CatalystOptions& options);
  ~LiveFeed();

  /// Gives a ParaView that is already waiting the time to connect, so that it sees the start of the run.
  void wait_for_first_attempt();
  bool wants(long step, bool is_last) const;
  void push(std::shared_ptr<const Snapshot> snapshot);
  /// Gives ParaView a moment to take the last frame, and hangs up.
  void finish();

  const LiveAddress& address() const { return address_; }
  LiveState state() const { return state_; }
  long frames() const { return frames_; }
  std::vector<std::string> take_warnings();

 private:
  using Clock = std::chrono::steady_clock;

  void serve();
  void converse(Helper& helper);
  void note(const Reply& reply);
  void wait(const std::function<bool()>& ready, double seconds);
  void hang_up();

  const LiveAddress address_;
  const CatalystOptions& options_;
  std::atomic<LiveState> state_ = LiveState::starting;
  std::atomic<long> frames_ = 0;
  std::atomic<bool> busy_ = false;
  std::atomic<bool> abandoned_ = false;
  long last_step_ = 0;
  Clock::time_point last_push_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::shared_ptr<const Snapshot> pending_;
  std::string failure_;
  std::thread thread_;
};

}  // namespace brezza

#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "catalyst/helper.hpp"
#include "catalyst/sender.hpp"

namespace brezza {

/// Gives one script, in a helper of its own, every state that it asks for. A thread does the talking, so the
/// run waits only when several states are queued.
class ScriptFeed {
 public:
  /// Starts loading the script on the first state. `options` must outlive the feed.
  ScriptFeed(std::filesystem::path script, std::filesystem::path folder,
             std::shared_ptr<const Snapshot> first, const CatalystOptions& options);
  ~ScriptFeed();

  /// Throws InputError with Python's message if the script fails on loading. Returns the address to which the
  /// script wants to stream, or nothing.
  std::string wait_until_loaded();
  /// False if the script's triggers rule the step out.
  bool may_want(long step, bool at_output_time) const;
  void push(std::shared_ptr<const Snapshot> snapshot);
  /// Waits until the script has seen every state and finalised.
  void finish();

  ScriptState state() const { return state_; }
  long frames() const { return frames_; }
  std::vector<std::string> take_warnings();

 private:
  void serve(std::shared_ptr<const Snapshot> first);
  /// Keeps the first of ParaView's errors as a warning.
  void note(const std::string& complaint, const std::string& moment);
  void process(Helper& helper, const Snapshot& snapshot);
  std::shared_ptr<const Snapshot> next();
  /// Waits for `ready`, or for `patience` seconds without progress once the user has interrupted.
  void wait(const std::function<bool()>& ready, double patience);

  const std::filesystem::path script_;
  const std::filesystem::path folder_;
  const CatalystOptions& options_;
  std::atomic<ScriptState> state_ = ScriptState::none;
  std::atomic<long> frames_ = 0;
  std::atomic<bool> abandoned_ = false;
  long last_step_ = -1;

  std::mutex mutex_;
  std::condition_variable changed_;
  long stride_ = 1;  ///< only its multiples can trigger the script; 0 stands for the output times
  std::string live_address_;
  std::deque<std::shared_ptr<const Snapshot>> queue_;
  bool closed_ = false;
  std::vector<std::string> warnings_;
  bool has_complained_ = false;
  std::string failure_;
  bool failed_on_loading_ = false;
  std::thread thread_;
};

}  // namespace brezza

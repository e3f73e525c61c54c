#include "catalyst/live_feed.hpp"

#include <utility>

#include "solver/output/vtk_grid.hpp"

namespace brezza {
namespace {

using namespace std::chrono_literals;

constexpr double first_attempt_seconds = 5;
constexpr double last_frame_seconds = 3;
constexpr double for_ever = 1e9;

}  // namespace

LiveFeed::LiveFeed(LiveAddress address, const CatalystOptions& options)
    : address_(std::move(address)), options_(options), thread_([this] { serve(); }) {}

LiveFeed::~LiveFeed() {
  hang_up();
}

void LiveFeed::hang_up() {
  {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
  if (state_ != LiveState::failed) state_ = LiveState::off;
}

void LiveFeed::serve() {
  while (!abandoned_) {
    if (!address_.may_be_listening()) {
      note({"waiting", ""});
      std::unique_lock lock(mutex_);
      changed_.wait_for(lock, 500ms, [this] { return abandoned_.load(); });
      continue;
    }
    state_ = LiveState::starting;
    // A ParaView that leaves makes the helper print errors which mean nothing to the user.
    std::string last_line;
    try {
      Helper helper(
          "live", address_.text(), {}, [&](const std::string& line) { last_line = line; }, abandoned_);
      converse(helper);
    } catch (const std::exception& error) {
      // A ParaView that is killed within a frame may take the helper with it: another takes its place.
      const bool was_connected = state_ == LiveState::connected || state_ == LiveState::paused;
      const std::lock_guard lock(mutex_);
      pending_.reset();
      busy_ = false;
      if (was_connected || abandoned_) continue;
      failure_ = "the run goes on without streaming to " + address_.text() + ": the helper " + error.what() +
                 (last_line.empty() ? "" : ": " + last_line);
      state_ = LiveState::failed;
      return;
    }
  }
}

void LiveFeed::converse(Helper& helper) {
  for (;;) {
    while (const std::optional<Reply> reply = helper.receive_if_any()) note(*reply);
    std::unique_lock lock(mutex_);
    if (!changed_.wait_for(lock, 50ms, [this] { return pending_ || abandoned_; }) || abandoned_) continue;
    std::shared_ptr<const Snapshot> snapshot = std::exchange(pending_, nullptr);
    lock.unlock();
    helper.send_grid("frame", *snapshot, grid_field_names(*snapshot));
    snapshot.reset();
    for (Reply reply; reply.word != "done";) note(reply = helper.receive());
  }
}

void LiveFeed::note(const Reply& reply) {
  const std::lock_guard lock(mutex_);
  if (reply.word == "waiting") state_ = LiveState::waiting;
  if (reply.word == "connected") state_ = LiveState::connected;
  if (reply.word == "paused") state_ = LiveState::paused;
  if (reply.word == "done") {
    if (state_ == LiveState::connected) ++frames_;
    busy_ = pending_ != nullptr;
  }
  changed_.notify_all();
}

void LiveFeed::wait(const std::function<bool()>& ready, double seconds) {
  for (const Clock::time_point start = Clock::now(); !options_.interrupted();) {
    std::unique_lock lock(mutex_);
    if (changed_.wait_for(lock, 20ms, ready)) return;
    if (std::chrono::duration<double>(Clock::now() - start).count() > seconds) return;
  }
}

void LiveFeed::wait_for_first_attempt() {
  wait([this] { return state_ != LiveState::starting; },
       options_.follow_pause ? for_ever : first_attempt_seconds);
}

bool LiveFeed::wants(long step, bool is_last) const {
  if (state_ != LiveState::connected) return false;
  if (is_last) return true;
  return !busy_ && (step >= last_step_ + options_.live_every || Clock::now() > last_push_ + 1s);
}

void LiveFeed::push(std::shared_ptr<const Snapshot> snapshot) {
  last_step_ = snapshot->step;
  {
    const std::lock_guard lock(mutex_);
    pending_ = std::move(snapshot);
    busy_ = true;
  }
  changed_.notify_all();
  if (options_.follow_pause) wait([this] { return !busy_ || state_ == LiveState::failed; }, for_ever);
  last_push_ = Clock::now();
}

void LiveFeed::finish() {
  wait([this] { return !busy_ || state_ != LiveState::connected; }, last_frame_seconds);
  hang_up();
}

std::vector<std::string> LiveFeed::take_warnings() {
  if (state_ != LiveState::failed) return {};
  const std::lock_guard lock(mutex_);
  if (failure_.empty()) return {};
  return {std::exchange(failure_, {})};
}

}  // namespace brezza

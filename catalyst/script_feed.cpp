#include "catalyst/script_feed.hpp"

#include <algorithm>
#include <chrono>
#include <sstream>
#include <utility>

#include "solver/output/vtk_grid.hpp"

namespace brezza {
namespace {

constexpr std::size_t longest_queue = 16;
constexpr std::size_t queued_nodes = 4'000'000;  ///< about 250 MB
constexpr double patience_at_end = 10;

/// Python's message, as the helper reports it.
class ScriptError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

Reply checked(Reply reply) {
  if (reply.word == "failed") throw ScriptError(reply.text);
  return reply;
}

}  // namespace

ScriptFeed::ScriptFeed(std::filesystem::path script, std::filesystem::path folder,
                       std::shared_ptr<const Snapshot> first, const CatalystOptions& options)
    : script_(std::move(script)), folder_(std::move(folder)), options_(options) {
  thread_ = std::thread([this, first = std::move(first)]() mutable { serve(std::move(first)); });
}

ScriptFeed::~ScriptFeed() {
  {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
  }
  changed_.notify_all();
  if (thread_.joinable()) thread_.join();
}

void ScriptFeed::serve(std::shared_ptr<const Snapshot> first) {
  std::string moment = "on loading";
  std::string failure;
  try {
    const auto pass_on = [this, told = false](const std::string& line) mutable {
      // The first state arrives twice, for loading and as a frame, and ParaView remarks on it.
      if (line.find("New time step is not after last") != std::string::npos) return;
      // After a crash, ParaView lists dozens of its own frames, each a number and an address.
      const std::size_t address = line.find(" 0x");
      if (line == "Stack trace:" || (address < 9 && line.find_first_not_of("0123456789 ") == address + 2))
        return;
      if (line.find("may not depend on simulation data") == std::string::npos)
        return options_.on_output(line);
      if (std::exchange(told, true)) return;
      options_.on_output(script_.string() + " does not read the run: it has no source named \"grid\".");
    };
    Helper helper("script", script_.string(), folder_, pass_on, abandoned_);
    helper.send_grid("load", *first, grid_field_names(*first));
    first.reset();
    std::istringstream loaded(checked(helper.receive()).text);
    {
      const std::lock_guard lock(mutex_);
      loaded >> stride_ >> live_address_;
      state_ = ScriptState::running;
    }
    changed_.notify_all();
    while (const std::shared_ptr<const Snapshot> snapshot = next()) {
      moment = "at step " + std::to_string(snapshot->step);
      process(helper, *snapshot);
    }
    moment = "at the end of the run";
    note(checked(helper.finish()).text, moment);
  } catch (const HelperGone& gone) {
    failure = gone.what() + (' ' + moment);
  } catch (const std::exception& error) {
    failure = "failed " + moment + ":\n" + error.what();
  }
  const std::lock_guard lock(mutex_);
  failure_ = failure;
  state_ = failure.empty() ? ScriptState::done : ScriptState::failed;
  failed_on_loading_ = moment == "on loading";
  queue_.clear();
  changed_.notify_all();
}

void ScriptFeed::process(Helper& helper, const Snapshot& snapshot) {
  helper.send_moment("ask", snapshot);
  const Reply wish = checked(helper.receive());
  if (wish.word == "skip") return;
  std::vector<std::string> fields = grid_field_names(snapshot);
  if (wish.word == "only") {
    const std::string wanted = ' ' + wish.text + ' ';
    std::erase_if(
        fields, [&](const std::string& name) { return wanted.find(' ' + name + ' ') == std::string::npos; });
  }
  helper.send_grid("frame", snapshot, fields);
  note(checked(helper.receive()).text, "at step " + std::to_string(snapshot.step));
  ++frames_;
}

void ScriptFeed::note(const std::string& complaint, const std::string& moment) {
  const std::lock_guard lock(mutex_);
  if (complaint.empty() || std::exchange(has_complained_, true)) return;
  warnings_.push_back("extracts of the Catalyst script " + script_.string() + " may be missing: " + moment +
                      ", ParaView reported \"" + complaint + "\"");
}

std::shared_ptr<const Snapshot> ScriptFeed::next() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return !queue_.empty() || closed_ || abandoned_; });
  if (abandoned_) throw HelperGone("was given up");
  if (queue_.empty()) return nullptr;
  std::shared_ptr<const Snapshot> snapshot = std::move(queue_.front());
  queue_.pop_front();
  changed_.notify_all();
  return snapshot;
}

void ScriptFeed::wait(const std::function<bool()>& ready, double patience) {
  using Clock = std::chrono::steady_clock;
  Clock::time_point since = Clock::now();
  for (long seen = frames_;;) {
    {
      std::unique_lock lock(mutex_);
      if (changed_.wait_for(lock, std::chrono::milliseconds(20), ready)) return;
    }
    const bool progress = std::exchange(seen, frames_.load()) != frames_;
    if (!options_.interrupted()) {
      since = Clock::now();
    } else if (std::chrono::duration<double>(Clock::now() - since).count() >= patience) {
      return;
    }
    if (progress) since = Clock::now();
  }
}

std::string ScriptFeed::wait_until_loaded() {
  wait([this] { return state_ != ScriptState::none; }, 0);
  const std::lock_guard lock(mutex_);
  if (failed_on_loading_ && state_ == ScriptState::failed) {
    throw InputError({script_.string(), 0, ""}, "the Catalyst script " + failure_);
  }
  return live_address_;
}

bool ScriptFeed::may_want(long step, bool at_output_time) const {
  if (state_ != ScriptState::running) return false;
  return stride_ == 0 ? at_output_time && step > last_step_ : step % stride_ == 0 && step > last_step_;
}

void ScriptFeed::push(std::shared_ptr<const Snapshot> snapshot) {
  last_step_ = snapshot->step;
  const std::size_t room = std::clamp<std::size_t>(queued_nodes / snapshot->density.size(), 1, longest_queue);
  wait([&] { return queue_.size() < room; }, 0);
  const std::lock_guard lock(mutex_);
  if (state_ == ScriptState::running) queue_.push_back(std::move(snapshot));
  changed_.notify_all();
}

void ScriptFeed::finish() {
  {
    const std::lock_guard lock(mutex_);
    closed_ = true;
  }
  changed_.notify_all();
  if (state_ == ScriptState::running)
    wait([this] { return state_ != ScriptState::running; }, patience_at_end);
  abandoned_ = true;
  if (thread_.joinable()) thread_.join();
}

std::vector<std::string> ScriptFeed::take_warnings() {
  const std::lock_guard lock(mutex_);
  if (state_ == ScriptState::failed && !failure_.empty())
    warnings_.push_back("the run goes on without the Catalyst script " + script_.string() + ", which " +
                        std::exchange(failure_, {}));
  return std::exchange(warnings_, {});
}

}  // namespace brezza

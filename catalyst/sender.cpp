#include "catalyst/sender.hpp"

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <utility>

#include "catalyst/live_feed.hpp"
#include "catalyst/script_feed.hpp"
#include "solver/base/ranks.hpp"
#include "solver/base/resources.hpp"
#include "solver/flow/whole_snapshot.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

void require_paraview() {
  if (!catalyst_available()) {
    throw InputError({},
                     "Catalyst needs ParaView's pvbatch: install the packages paraview and python3-paraview");
  }
}

fs::path find_script(const std::string& name) {
  std::error_code error;
  // ParaView also takes a package: a folder with __init__.py, or a zip file of one.
  if (fs::is_regular_file(name, error) || fs::is_regular_file(fs::path(name) / "__init__.py", error)) {
    const fs::path script = fs::absolute(name).lexically_normal();
    return script.has_filename() ? script : script.parent_path();
  }
  std::string names;
  for (const ShippedScript& script : shipped_scripts()) {
    if (name == script.name || name == script.name + ".py")
      return fs::absolute(resources_folder() / "catalyst" / (script.name + ".py"));
    names += (names.empty() ? "" : ", ") + script.name;
  }
  throw InputError({name, 0, ""},
                   "there is no such Catalyst script; those that come with Brezza are " + names);
}

/// The back end for ParaView's original Catalyst interface, which runs in helper processes. Only the leading
/// rank has any, and it collects each state from the others.
class HelperSender final : public CatalystSender {
 public:
  explicit HelperSender(CatalystOptions options) : options_(std::move(options)) {
    if (!options_.interrupted) options_.interrupted = [] { return false; };
    // The feeds' threads take turns at the caller's function.
    options_.on_output = [this, given = options_.on_output](const std::string& line) {
      const std::lock_guard lock(output_mutex_);
      if (given) return given(line);
      std::fprintf(stderr, "%s\n", line.c_str());
    };
    ranks::together([this] {
      if (!ranks::leads()) return;
      for (const std::string& name : options_.scripts) {
        const fs::path script = find_script(name);
        if (std::find(scripts_.begin(), scripts_.end(), script) == scripts_.end()) scripts_.push_back(script);
      }
      if (!scripts_.empty()) require_paraview();
      if (options_.live) start_live(*options_.live);
    });
  }

  CatalystStatus status() const override {
    const std::lock_guard lock(mutex_);
    CatalystStatus status;
    for (const auto& feed : script_feeds_) {
      if (status.scripts != ScriptState::failed && feed->state() != ScriptState::none)
        status.scripts = feed->state();
      status.script_frames += feed->frames();
    }
    if (live_feed_) {
      status.live = live_feed_->state();
      status.live_address = live_feed_->address().text();
      status.live_frames = live_feed_->frames();
    }
    return status;
  }

  void start_live(const std::string& text) override {
    const LiveAddress address = LiveAddress::parse(text);
    require_paraview();
    std::shared_ptr<LiveFeed> replaced;
    const std::lock_guard lock(mutex_);
    if (ended_) return;
    if (live_feed_ && live_feed_->address().text() == address.text() &&
        live_feed_->state() != LiveState::failed)
      return;
    replaced = std::exchange(live_feed_, std::make_shared<LiveFeed>(address, options_));
  }

  void on_prepare(const Simulation& simulation, const RunOptions& options) override {
    simulation_ = &simulation;
    const auto first = options_.scripts.empty() ? nullptr : whole_snapshot(simulation.snapshot());
    ranks::together([&] { start_feeds(options.output.value_or(""), first); });
  }

  bool wants_snapshot(const StepRecord& record, bool at_output_time) override {
    at_output_time_ = at_output_time;
    const auto live = live_feed();
    live_wants_ = live && live->wants(record.step, simulation_ != nullptr && simulation_->finished());
    return ranks::any(live_wants_ ||
                      std::any_of(script_feeds_.begin(), script_feeds_.end(), [&](const auto& feed) {
                        return feed->may_want(record.step, at_output_time);
                      }));
  }

  void on_snapshot(const std::shared_ptr<const Snapshot>& piece) override {
    const std::shared_ptr<const Snapshot> snapshot = whole_snapshot(piece);
    for (const auto& feed : script_feeds_) {
      if (feed->may_want(snapshot->step, at_output_time_)) feed->push(snapshot);
    }
    if (const auto live = live_feed(); live && live_wants_) live->push(snapshot);
  }

  void on_end(const Run& /*run*/) override {
    {
      const std::lock_guard lock(mutex_);
      ended_ = true;
    }
    for (const auto& feed : script_feeds_) feed->finish();
    if (const auto live = live_feed()) live->finish();
  }

  std::vector<std::string> take_warnings() override {
    const auto live = live_feed();
    std::vector<std::string> warnings = live ? live->take_warnings() : std::vector<std::string>();
    for (const auto& feed : script_feeds_) {
      for (std::string& warning : feed->take_warnings()) warnings.push_back(std::move(warning));
    }
    return warnings;
  }

 private:
  void start_feeds(const fs::path& folder, const std::shared_ptr<const Snapshot>& first) {
    for (const fs::path& script : scripts_) {
      const std::lock_guard lock(mutex_);
      script_feeds_.push_back(std::make_unique<ScriptFeed>(script, folder, first, options_));
    }
    for (const auto& feed : script_feeds_) {
      const std::string address = feed->wait_until_loaded();
      if (!address.empty() && !live_feed()) start_live(address);
    }
    if (const auto live = live_feed()) live->wait_for_first_attempt();
  }

  std::shared_ptr<LiveFeed> live_feed() const {
    const std::lock_guard lock(mutex_);
    return live_feed_;
  }

  CatalystOptions options_;
  std::vector<fs::path> scripts_;
  const Simulation* simulation_ = nullptr;
  bool at_output_time_ = false;
  bool live_wants_ = false;
  std::mutex output_mutex_;

  mutable std::mutex mutex_;  ///< guards what follows against callers on other threads than the run's
  bool ended_ = false;
  std::vector<std::unique_ptr<ScriptFeed>> script_feeds_;
  std::shared_ptr<LiveFeed> live_feed_;
};

}  // namespace

std::unique_ptr<CatalystSender> start_catalyst(CatalystOptions options) {
  return std::make_unique<HelperSender>(std::move(options));
}

std::vector<ShippedScript> shipped_scripts() {
  std::vector<ShippedScript> scripts;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(resources_folder() / "catalyst", error)) {
    if (entry.path().extension() != ".py") continue;
    // The description is the first line of the docstring.
    std::ifstream stream(entry.path());
    std::string line;
    while (std::getline(stream, line) && !line.starts_with("\"\"\"")) {
    }
    std::erase(line, '"');
    scripts.push_back({entry.path().stem().string(), line});
  }
  std::sort(scripts.begin(), scripts.end(), [](const auto& a, const auto& b) { return a.name < b.name; });
  return scripts;
}

bool catalyst_available() {
  return find_on_path("pvbatch").has_value();
}

}  // namespace brezza

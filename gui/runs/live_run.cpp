#include "gui/runs/live_run.hpp"

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "gui/base/text.hpp"

namespace brezza {

using namespace std::chrono_literals;

struct LiveRun::News {
  std::optional<StepRecord> record;
  std::vector<std::string> columns;
  std::vector<std::vector<double>> rows;
  std::vector<std::shared_ptr<const Snapshot>> snapshots;
  std::vector<std::string> warnings;
  std::vector<std::string> script_lines;
  std::optional<CatalystStatus> catalyst;
  double wall_seconds = 0;
  RunStatus status = RunStatus::running;
  std::string failure;
  std::optional<Summary> summary;
};

struct LiveRun::Orders {
  bool stop = false;
  bool paused = false;
  int steps = 0;  ///< to take although paused
  std::string live_address{};
};

class LiveRun::Driver : public RunObserver {
 public:
  Driver(Case settings, RunOptions options, CatalystOptions catalyst, bool paused)
      : settings_(std::move(settings)),
        options_(std::move(options)),
        catalyst_(std::move(catalyst)),
        orders_{.paused = paused, .steps = paused ? 1 : 0},
        thread_([this] { drive(); }) {}

  ~Driver() override {
    order([](Orders& orders) { orders.stop = true; });
    thread_.join();
  }

  void order(const std::function<void(Orders&)>& change) {
    {
      const std::lock_guard lock(mutex_);
      change(orders_);
    }
    wake_.notify_one();
  }

  News take_news() {
    const std::lock_guard lock(mutex_);
    if (sender_) news_.catalyst = sender_->status();
    return std::exchange(news_, {});
  }

 private:
  void on_record(const StepRecord& record) override {
    std::vector<double> row = history_row(settings_, record);
    const std::lock_guard lock(mutex_);
    if (!std::exchange(named_columns_, true)) news_.columns = history_columns(settings_, record);
    news_.rows.push_back(std::move(row));
    news_.record = record;
  }

  void on_warning(const std::string& message) override {
    const std::lock_guard lock(mutex_);
    news_.warnings.push_back(message);
  }

  /// About a hundred states over the run for the time slider, and a fresh one for a slow run's live view.
  /// Unless
  /// they are cheap, making them may take a thirtieth of the time.
  bool wants_snapshot(const StepRecord& record, bool at_output_time) override {
    asked_clock_ = std::chrono::steady_clock::now();
    const auto waited = asked_clock_ - snapshot_clock_;
    if (at_output_time || settings_.time.steady) return true;
    if (snapshot_cost_ > 500us && waited < 30 * snapshot_cost_) return false;
    if (waited > 200ms) return true;
    return record.time - snapshot_time_ >= settings_.time.end / 100 && record.step - snapshot_step_ >= 2;
  }

  void on_snapshot(const std::shared_ptr<const Snapshot>& snapshot) override {
    if (snapshot->step == snapshot_step_) return;
    snapshot_clock_ = std::chrono::steady_clock::now();
    snapshot_cost_ = snapshot_clock_ - asked_clock_;
    snapshot_time_ = snapshot->time;
    snapshot_step_ = snapshot->step;
    const std::lock_guard lock(mutex_);
    if (news_.snapshots.size() * snapshot->density.size() > 2'000'000 && news_.snapshots.size() > 1)
      news_.snapshots.pop_back();
    news_.snapshots.push_back(snapshot);
  }

  void drive() {
    RunStatus status = RunStatus::failed;
    std::string failure;
    try {
      connect_catalyst();
      Run run(settings_, options_);
      while (run.status() == RunStatus::running) obey(run);
      status = run.status();
      failure = run.failure();
      const std::lock_guard lock(mutex_);
      news_.summary = run.summary();
    } catch (const std::exception& error) {
      failure = error.what();
    }
    std::unique_lock lock(mutex_);
    std::unique_ptr<CatalystSender> sender = std::move(sender_);
    if (sender) news_.catalyst = sender->status();
    lock.unlock();
    sender.reset();
    lock.lock();
    news_.status = status;
    news_.failure = failure;
  }

  void connect_catalyst() {
    catalyst_.on_output = [this](const std::string& line) {
      const std::lock_guard lock(mutex_);
      if (news_.script_lines.size() < 200) news_.script_lines.push_back(line);
    };
    catalyst_.interrupted = [this] {
      const std::lock_guard lock(mutex_);
      return orders_.stop;
    };
    std::unique_ptr<CatalystSender> sender = start_catalyst(catalyst_);
    options_.observers = {this, sender.get()};
    const std::lock_guard lock(mutex_);
    sender_ = std::move(sender);
  }

  void obey(Run& run) {
    std::unique_lock lock(mutex_);
    const auto has_work = [this] { return orders_.stop || !orders_.paused || orders_.steps > 0; };
    const bool working = has_work();
    const Orders orders = orders_;
    orders_.live_address.clear();
    orders_.steps = std::max(orders_.steps - 1, 0);
    lock.unlock();

    try {
      if (!orders.live_address.empty()) sender_->start_live(orders.live_address);
    } catch (const InputError& error) {
      on_warning(error.what());
    }
    if (orders.stop) {
      run.stop();
    } else if (working) {
      run.step();
    } else {
      asked_clock_ = std::chrono::steady_clock::now();
      if (run.simulation().record().step != snapshot_step_) on_snapshot(run.simulation().snapshot());
      if (sender_->status().live != LiveState::off) run.offer_snapshot();
    }
    lock.lock();
    news_.wall_seconds = run.wall_seconds();
    if (!working) wake_.wait_for(lock, 500ms, has_work);
  }

  Case settings_;
  RunOptions options_;
  CatalystOptions catalyst_;
  bool named_columns_ = false;
  std::chrono::steady_clock::time_point snapshot_clock_;
  std::chrono::steady_clock::time_point asked_clock_;
  std::chrono::steady_clock::duration snapshot_cost_{};
  double snapshot_time_ = 0;
  long snapshot_step_ = -1;

  std::mutex mutex_;
  std::condition_variable wake_;
  Orders orders_;
  News news_;
  std::unique_ptr<CatalystSender> sender_;
  std::thread thread_;
};

LiveRun::LiveRun(std::shared_ptr<Recording> recording, RunOptions options, CatalystOptions catalyst,
                 bool paused)
    : recording_(std::move(recording)),
      driver_(
          std::make_unique<Driver>(recording_->settings, std::move(options), std::move(catalyst), paused)),
      paused_(paused) {
  connect(&timer_, &QTimer::timeout, this, &LiveRun::collect);
  timer_.start(25);
}

LiveRun::~LiveRun() = default;

void LiveRun::set_paused(bool paused) {
  paused_ = paused;
  driver_->order([paused](Orders& orders) { orders.paused = paused; });
}

void LiveRun::step() {
  paused_ = true;
  driver_->order([](Orders& orders) {
    orders.paused = true;
    ++orders.steps;
  });
}

void LiveRun::stop() {
  driver_->order([](Orders& orders) { orders.stop = true; });
}

void LiveRun::start_live(const std::string& address) {
  driver_->order([&](Orders& orders) { orders.live_address = address; });
}

double LiveRun::progress() const {
  const double end = recording_->settings.time.end;
  const TimeSettings& time = recording_->settings.time;
  if (time.steady)
    return record_.residual > 0 ? std::clamp(std::log(record_.residual) / std::log(time.residual), 0.0, 1.0)
                                : 0;
  return end > 0 ? record_.time / end : 1;
}

double LiveRun::seconds_left() const {
  if (recording_->settings.time.steady || pace_.size() < 2 || pace_.back()[1] <= pace_.front()[1]) return -1;
  const double pace = (pace_.back()[0] - pace_.front()[0]) / (pace_.back()[1] - pace_.front()[1]);
  return pace * (recording_->settings.time.end - record_.time);
}

void LiveRun::collect() {
  News news = driver_->take_news();
  Recording& recording = *recording_;
  if (!news.columns.empty()) recording.history.columns = std::move(news.columns);
  for (std::vector<double>& row : news.rows) recording.add_row(std::move(row));
  for (const auto& snapshot : news.snapshots) recording.add_snapshot(snapshot);
  if (news.wall_seconds > 0) recording.wall_seconds = news.wall_seconds;
  if (news.record) {
    record_ = std::move(*news.record);
    started_ = true;
    recording.status = RunStatus::running;
    if (news.wall_seconds > 0) pace_.push_back({news.wall_seconds, record_.time});
    if (pace_.size() > 200) pace_.erase(pace_.begin());
  }
  if (news.catalyst) {
    const CatalystStatus before = std::exchange(catalyst_status_, *news.catalyst);
    if (before.live != news.catalyst->live || before.scripts != news.catalyst->scripts)
      emit catalyst_changed();
  }
  for (const std::string& line : news.script_lines) emit script_printed(to_qt(line));
  const auto worded = [&](const std::string& text) {
    return without_place(to_qt(text), to_qt(recording.settings.file));
  };
  for (const std::string& warning : news.warnings) {
    recording.warnings << worded(warning);
    emit warned(worded(warning));
  }
  if (news.summary) recording.summary = std::move(*news.summary);
  if (news.record || !news.snapshots.empty()) emit advanced();
  if (news.status == RunStatus::running) return;
  timer_.stop();
  active_ = false;
  recording.status = news.status;
  recording.failure = worded(news.failure);
  emit ended();
}

}  // namespace brezza

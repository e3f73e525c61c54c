#include "gui/runs/run_control.hpp"

#include <QDir>
#include <QInputDialog>
#include <QSettings>
#include <QStandardPaths>

#include "gui/base/text.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/runs/catalyst_panel.hpp"
#include "solver/output/results.hpp"

namespace brezza {

RunControl::RunControl(CaseModel& model, CatalystPanel& catalyst, QWidget& window)
    : model_(model), catalyst_(catalyst), window_(window) {
  connect(&model, &CaseModel::checked, this, [this] {
    if (pending_) when_checked(std::exchange(pending_, nullptr));
  });
  connect(&catalyst, &CatalystPanel::live_wanted, this, [this](const QString& address) {
    if (running()) live_->start_live(address.toStdString());
  });
}

QString RunControl::results_root() {
  const QString documents = QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation);
  return QSettings()
      .value("results", (QDir(documents).exists() ? documents : QDir::homePath()) + "/Brezza")
      .toString();
}

void RunControl::run() {
  if (!running()) return when_checked([this](const Case& settings) { start_new(settings, false); });
  live_->set_paused(false);
  emit state_changed();
}

void RunControl::step() {
  if (!running()) return when_checked([this](const Case& settings) { start_new(settings, true); });
  live_->step();
  emit state_changed();
}

void RunControl::pause() {
  if (running()) live_->set_paused(true);
  emit state_changed();
}

void RunControl::stop() {
  pending_ = nullptr;
  if (running()) live_->stop();
  emit state_changed();
}

void RunControl::continue_run(const std::shared_ptr<Recording>& recording) {
  when_checked([this, recording](const Case& settings) {
    const double reached = recording->summary.time;
    if (settings.time.steady || settings.time.end > reached * (1 + 1e-12)) {
      auto continued = std::make_shared<Recording>(*recording);
      continued->settings = settings;
      continued->status = RunStatus::running;
      return start(continued, true, false);
    }
    const QString end = QInputDialog::getText(
        &window_, "Continue",
        QString("The run has reached t = %1. New end time:").arg(format_number(reached)), QLineEdit::Normal,
        format_number(2 * reached, 12));
    if (end.trimmed().isEmpty()) return;
    model_.set_value("time.end", toml_number_or_formula(end.trimmed().toStdString()));
    continue_run(recording);
  });
}

void RunControl::when_checked(std::function<void(const Case&)> action) {
  const Preview& preview = model_.preview();
  if (model_.checking()) {
    pending_ = std::move(action);
  } else if (preview.problems.empty() && preview.settings) {
    action(Case(*preview.settings));
  } else {
    emit message(QString("The case cannot run yet.\n") + InputError(preview.problems).what(), Tone::error);
  }
  emit state_changed();
}

void RunControl::start_new(const Case& settings, bool paused) {
  auto recording = std::make_shared<Recording>(QString("Run %1").arg(++count_), settings);
  std::filesystem::path folder = to_path(output_folder_);
  if (folder.empty()) {
    const std::filesystem::path file = to_path(model_.location());
    folder = unused_folder(model_.has_own_file() ? file.parent_path() / (file.stem().string() + "-results")
                                                 : to_path(results_root()) / file.stem());
  } else if (holds_results(folder)) {
    folder = unused_folder(folder);
  }
  recording->folder = from_path(folder);
  start(recording, false, paused);
}

void RunControl::start(const std::shared_ptr<Recording>& recording, bool restart, bool paused) {
  RunOptions options;
  options.output = to_path(recording->folder);
  options.restart = restart;
  live_ = std::make_unique<LiveRun>(recording, options, catalyst_.options(), paused);
  const auto show_catalyst = [this] { catalyst_.show_status(live_->catalyst_status(), running()); };
  connect(live_.get(), &LiveRun::advanced, this, [this, announced = false]() mutable {
    if (!std::exchange(announced, true)) emit started(live_->recording());
    emit advanced();
  });
  connect(live_.get(), &LiveRun::warned, this,
          [this](const QString& text) { emit message(text, Tone::warning); });
  connect(live_.get(), &LiveRun::script_printed, &catalyst_, &CatalystPanel::print);
  connect(live_.get(), &LiveRun::catalyst_changed, this, show_catalyst);
  connect(live_.get(), &LiveRun::ended, this, show_catalyst);
  connect(live_.get(), &LiveRun::ended, this, &RunControl::report_end);
  emit message({}, Tone::information);
}

void RunControl::report_end() {
  const Recording& recording = *live_->recording();
  if (!live_->started()) {
    emit message("The run could not start.\n" + recording.failure, Tone::error);
  } else if (recording.status == RunStatus::failed) {
    emit message("The run failed; its last good state is on view.\n" + recording.failure, Tone::error);
  }
  emit state_changed();
}

}  // namespace brezza

#include "gui/runs/run_control.hpp"

#include <QDir>
#include <QInputDialog>
#include <QSettings>
#include <QStandardPaths>

#include "gui/base/text.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/runs/catalyst_panel.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/restart_changes.hpp"
#include "solver/output/results.hpp"
#include "solver/study/answers.hpp"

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
  if (!running()) return when_checked([this] { start_open_case(false); });
  live_->set_paused(false);
  emit state_changed();
}

void RunControl::step() {
  if (!running()) return when_checked([this] { start_open_case(true); });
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

std::optional<Case> RunControl::with_later_end(const Case& settings, double reached) {
  const QString end = QInputDialog::getText(
      &window_, "Continue", QString("The run has reached t = %1. New end time:").arg(format_number(reached)),
      QLineEdit::Normal, format_number(2 * reached, 12));
  if (end.trimmed().isEmpty()) return std::nullopt;
  QString refusal = "it must lie after t = " + format_number(reached);
  try {
    Case longer =
        parse_case(settings.text, {"time.end=" + toml_number_or_formula(end.toStdString())}, settings.file);
    if (longer.time.end > reached) return longer;
  } catch (const InputError& error) {
    refusal = to_qt(error.problems().front().message);
  }
  emit message("That end time will not do: " + refusal, Tone::error);
  return std::nullopt;
}

void RunControl::continue_run(const std::shared_ptr<Recording>& recording, bool follows_edits) {
  if (recording->summary.converged == true)
    return emit message("This run has reached its steady state, so there is nothing to continue.",
                        Tone::information);
  when_checked([=, this] {
    const std::optional<Case>& open = model_.preview().settings;
    const bool takes_open =
        follows_edits && open && forbidden_restart_changes(recording->settings.text, open->text).empty();
    std::optional<Case> settings = takes_open ? *open : recording->settings;
    const double reached = recording->summary.time;
    if (!settings->time.steady && settings->time.end <= reached * (1 + 1e-12))
      settings = with_later_end(*settings, reached);
    if (!settings) return;
    auto continued = std::make_shared<Recording>(*recording);
    continued->settings = *settings;
    continued->status = RunStatus::running;
    continued->warnings.clear();
    start(continued, true, false);
  });
}

void RunControl::run_finer(const Recording& recording) {
  const std::vector<std::string> overrides = finer_mesh(recording.settings);
  if (overrides.empty())
    return emit message("This mesh file is run at the highest degree already, so a check needs a finer file.",
                        Tone::warning);
  try {
    auto finer =
        std::make_shared<Recording>(QString("Run %1: finer mesh").arg(++count_),
                                    parse_case(recording.settings.text, overrides, recording.settings.file));
    finer->lineage = recording.lineage;
    start_new(finer, false);
  } catch (const InputError& error) {
    emit message("The finer mesh is refused.\n" + without_place(error.problems().front()), Tone::error);
  }
  emit state_changed();
}

void RunControl::when_checked(std::function<void()> action) {
  if (model_.checking()) {
    pending_ = std::move(action);
  } else {
    action();
  }
  emit state_changed();
}

void RunControl::start_open_case(bool paused) {
  const Preview& preview = model_.preview();
  if (!preview.problems.empty() || !preview.settings) {
    QString text = "The case cannot run yet.";
    for (const Problem& problem : preview.problems) text += "\n" + without_place(problem);
    return emit message(text, Tone::error);
  }
  auto recording = std::make_shared<Recording>(QString("Run %1").arg(++count_), *preview.settings);
  recording->lineage = model_.lineage();
  start_new(recording, paused);
}

std::filesystem::path RunControl::base_folder(const CaseModel& model, const std::string& kind) {
  const std::filesystem::path file = to_path(model.location());
  const std::string stem = file.stem();
  if (model.has_own_file()) return file.parent_path() / (stem + "-" + kind);
  return to_path(results_root()) / (kind == "results" ? stem : stem + "-" + kind);
}

void RunControl::start_new(const std::shared_ptr<Recording>& recording, bool paused) {
  std::filesystem::path folder = to_path(output_folder_);
  if (folder.empty()) {
    folder = unused_folder(base_folder(model_, "results"));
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
  emit ended();
  emit state_changed();
}

}  // namespace brezza

#include <QDir>
#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>

#include "catalyst/open_in_paraview.hpp"
#include "gui/base/pictures.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/chart_panel.hpp"
#include "gui/charts/plot.hpp"
#include "gui/lessons/lesson_page.hpp"
#include "gui/scene/fields.hpp"
#include "gui/shell/main_window.hpp"
#include "gui/shell/start_page.hpp"
#include "gui/shell/workbench.hpp"
#include "gui/views/view_controls.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/read_case.hpp"

namespace brezza {

bool MainWindow::open(const QString& name) {
  return attempt([&] {
    const QFileInfo file(name);
    if (!file.isFile()) {
      const std::optional<std::filesystem::path> example = find_example(name.toStdString());
      if (example && !QDir(name).exists("case.toml"))
        return open_text(load_case_text(*example), from_path(*example), false);
      if (file.isDir()) return open_results(QDir(name).absolutePath());
      for (const std::filesystem::path& lesson : lesson_files()) {
        if (from_path(lesson.stem()) == name) return open_lesson(from_path(lesson));
      }
      // Its error suggests an example with a similar name.
      read_case(to_path(name));
    }
    const std::string text = load_case_text(to_path(name));
    CaseDocument(text).has("question") ? open_lesson(name) : open_text(text, file.absoluteFilePath(), true);
    remember(file.absoluteFilePath());
  });
}

void MainWindow::open_text(const std::string& text, const QString& location, bool own_file) {
  if (!may_discard()) return;
  workbench_->model().reset(text, location, own_file);
  show_page(workbench_);
}

void MainWindow::open_results(const QString& folder) {
  const std::shared_ptr<Recording> recording = Recording::from_folder(folder);
  if (!may_discard()) return;
  // The folder's own case.toml records the run, so saving asks for another name.
  workbench_->model().reset(recording->settings.text, QDir(folder).filePath(QDir(folder).dirName() + ".toml"),
                            false);
  recording->lineage = workbench_->model().lineage();
  show_page(workbench_);
  workbench_->add_results(recording, false);
  remember(folder);
}

void MainWindow::open_lesson(const QString& file) {
  auto* page = new LessonPage(read_lesson(to_path(file)));
  pages_->addWidget(page);
  delete std::exchange(lesson_, page);
  connect(page, &LessonPage::running_changed, this, &MainWindow::update_state);
  connect(page, &LessonPage::case_chosen, this, [this](const QString& text, const QString& location) {
    open_text(text.toStdString(), location, false);
  });
  connect(&page->viewer(), &Viewer::pointed, pointer_, &QLabel::setText);
  show_page(page);
}

void MainWindow::compare_with_folder() {
  const QString folder =
      QFileDialog::getExistingDirectory(this, "Compare with a Results Folder", RunControl::results_root());
  if (!folder.isEmpty()) attempt([&] { workbench_->add_results(Recording::from_folder(folder), true); });
}

bool MainWindow::save(bool ask_for_name) {
  CaseModel& model = workbench_->model();
  const QString path = ask_for_name || !model.has_own_file()
                           ? ask_for_file("Save Case", "Cases (*.toml)", "toml")
                           : model.location();
  if (path.isEmpty() || !attempt([&] { model.save(path); })) return false;
  remember(path);
  return true;
}

bool MainWindow::may_discard(bool is_closing) {
  if (workbench_->control().running() || (is_closing && workbench_->sweeps())) {
    QMessageBox question(QMessageBox::Question, "Still Running",
                         "A run is in progress. Stop it? It keeps a checkpoint, from which it can continue.",
                         QMessageBox::Yes | QMessageBox::Cancel, this);
    question.button(QMessageBox::Yes)->setText("Stop the Run");
    question.setDefaultButton(QMessageBox::Cancel);
    if (question.exec() != QMessageBox::Yes) return false;
  }
  const CaseModel& model = workbench_->model();
  if (!model.modified()) return true;
  QMessageBox question(QMessageBox::Warning, "Unsaved Changes",
                       "Save the changes to “" + QFileInfo(model.location()).completeBaseName() + "”?",
                       QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, this);
  question.setTextFormat(Qt::PlainText);
  question.setDefaultButton(QMessageBox::Save);
  const int answer = question.exec();
  return answer == QMessageBox::Discard || (answer == QMessageBox::Save && save(false));
}

void MainWindow::remember(const QString& path) {
  QStringList paths = QStringList(path) + recent_paths();
  paths.removeDuplicates();
  QSettings().setValue("recent", paths.mid(0, 8));
  start_page_->set_recent(recent_paths());
}

QStringList MainWindow::recent_paths() const {
  QStringList paths = QSettings().value("recent").toStringList();
  paths.removeIf([](const QString& path) { return !QFileInfo::exists(path); });
  return paths;
}

QString MainWindow::ask_for_file(const QString& title, const QString& filter, const QString& suffix) {
  const CaseModel& model = workbench_->model();
  const QFileInfo source(lesson() != nullptr && suffix != "toml" ? from_path(lesson_->lesson().file)
                                                                 : model.location());
  const QString folder = model.has_own_file() ? QFileInfo(model.location()).path()
                                              : QSettings().value("folder", QDir::homePath()).toString();
  QFileDialog dialog(this, title, folder, filter);
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setDefaultSuffix(suffix);
  dialog.selectFile(source.completeBaseName() + "." + suffix);
  if (dialog.exec() != QDialog::Accepted) return {};
  QSettings().setValue("folder", dialog.directory().path());
  return dialog.selectedFiles().value(0);
}

void MainWindow::export_chart(int slot) {
  const Plot* chosen = nullptr;
  if (slot < 0) {
    if (viewer()->curves().isVisible()) chosen = &viewer()->curves();
  } else if (lesson() == nullptr) {
    chosen = &workbench_->charts().plot(slot);
  } else {
    for (const Plot* plot : lesson_->plots()) {
      if (!plot->isHidden() && slot-- == 0) chosen = plot;
    }
  }
  if (chosen == nullptr || chosen->plotted().curves.empty())
    return banner_->say("There are no such curves on view.", Tone::information);
  const QString path = ask_for_file("Export Curves", "Tables and images (*.csv *.png)", "csv");
  if (!path.endsWith(".png", Qt::CaseInsensitive)) {
    if (!path.isEmpty()) attempt([&] { write_whole_file(path, to_csv(chosen->plotted())); });
  } else if (const std::optional<QSize> size = ask_for_size(this, {1400, 900})) {
    attempt([&] { write_png(path, chosen->picture(*size)); });
  }
}

void MainWindow::open_in_paraview() {
  attempt([&] {
    ShownInParaView shown{"density"};
    if (const std::vector<ShownField>& fields = workbench_->viewer().shown(); !fields.empty()) {
      const auto& [recording, scene] = fields.front();
      const std::string& chosen = workbench_->viewer().controls().options().field;
      shown.field =
          std::ranges::count(scene->fields, chosen, &FieldInfo::name) > 0 ? chosen : scene->field.name;
      if (shown.field == temperature_anomaly)
        shown.background = background_levels({scene->snapshot, recording->settings.background});
    }
    const std::shared_ptr<Recording> run = workbench_->shown_run();
    LiveRun* live = workbench_->control().running() ? workbench_->control().live() : nullptr;
    if (live != nullptr && (!run || run == live->recording())) {
      live->start_live(open_live_in_paraview(shown));
    } else if (run) {
      open_results_in_paraview(to_path(run->folder), shown);
    }
    statusBar()->showMessage("ParaView is starting…", 5000);
  });
}

}  // namespace brezza

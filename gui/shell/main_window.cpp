#include "gui/shell/main_window.hpp"

#include <QBoxLayout>
#include <QCloseEvent>
#include <QDir>
#include <QMimeData>
#include <QProgressBar>
#include <QScreen>
#include <QSettings>
#include <QStackedWidget>
#include <QStatusBar>

#include "catalyst/open_in_paraview.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/lessons/lesson_page.hpp"
#include "gui/shell/start_page.hpp"
#include "gui/shell/workbench.hpp"
#include "solver/output/results.hpp"

namespace brezza {

MainWindow::MainWindow()
    : pages_(new QStackedWidget),
      banner_(named(new Banner, "window-banner")),
      status_(named(new QLabel, "status")),
      pointer_(named(new QLabel, "pointer")),
      progress_(named(new QProgressBar, "progress")) {
  auto* paraview = named(new QAction(symbol_icon(Symbol::cube), "Open in &ParaView", this), "paraview");
  paraview->setToolTip(paraview_available() ? "Start ParaView on the live run, or on the results on view"
                                            : "ParaView is not installed");
  connect(paraview, &QAction::triggered, this, &MainWindow::open_in_paraview);
  workbench_ = new Workbench(paraview);
  make_menus();
  start_page_ = new StartPage({action("new"), action("open"), action("open-results")});
  start_page_->set_recent(recent_paths());
  pages_->addWidget(start_page_);
  pages_->addWidget(workbench_);
  auto* centre = new QWidget;
  QBoxLayout* column = make_column(centre, 0, 0);
  column->addWidget(banner_);
  column->addWidget(pages_, 1);
  setCentralWidget(centre);
  setAcceptDrops(true);

  status_->setTextFormat(Qt::PlainText);
  status_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  status_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  progress_->setRange(0, 1000);
  progress_->setFixedSize(160, fontMetrics().height() + 2);
  statusBar()->addWidget(progress_);
  statusBar()->addWidget(status_, 1);
  statusBar()->addPermanentWidget(pointer_);

  connect(start_page_, &StartPage::case_chosen, this, &MainWindow::open);
  connect(start_page_, &StartPage::lesson_chosen, this,
          [this](const QString& file) { attempt([&] { open_lesson(file); }); });
  connect(workbench_, &Workbench::status_changed, this, &MainWindow::update_state);
  connect(workbench_, &Workbench::comparison_wanted, this, &MainWindow::compare_with_folder);
  connect(&workbench_->viewer(), &Viewer::pointed, pointer_, &QLabel::setText);
  connect(&workbench_->model().undo_stack(), &QUndoStack::indexChanged, this, &MainWindow::update_state);
  connect(&workbench_->model(), &CaseModel::file_changed, this, &MainWindow::update_state);

  const QSettings settings;
  resize(QSize(1440, 860).boundedTo(screen()->availableSize() - QSize(20, 80)));  // leaves room for the frame
  restoreGeometry(settings.value("geometry").toByteArray());
  workbench_->restoreState(settings.value("layout").toByteArray());
  update_state();
}

MainWindow::~MainWindow() {
  workbench_->disconnect(this);
  workbench_->model().undo_stack().disconnect();
}

void MainWindow::run() {
  lesson() != nullptr ? lesson()->run() : workbench_->control().run();
}

bool MainWindow::busy() const {
  return workbench_->busy() || (lesson_ != nullptr && lesson_->busy());
}

LessonPage* MainWindow::lesson() const {
  return pages_->currentWidget() == lesson_ ? lesson_ : nullptr;
}

Viewer* MainWindow::viewer() const {
  if (lesson() != nullptr) return &lesson_->viewer();
  return pages_->currentWidget() == workbench_ ? &workbench_->viewer() : nullptr;
}

void MainWindow::show_page(QWidget* page) {
  if (lesson_ != nullptr && page != lesson_) lesson_->stop();
  pages_->setCurrentWidget(page);
  page->setFocus();
  pointer_->clear();
  update_state();
}

bool MainWindow::attempt(const std::function<void()>& action) {
  error_.clear();
  try {
    action();
  } catch (const std::exception& error) {
    error_ = error.what();
  }
  banner_->say(error_, Tone::error);
  return error_.isEmpty();
}

void MainWindow::update_state() {
  if (start_page_ == nullptr) return;
  CaseModel& model = workbench_->model();
  const RunControl& control = workbench_->control();
  const bool working = pages_->currentWidget() == workbench_;
  const bool has_case = !model.location().isEmpty();
  const bool paused = control.running() && control.live()->paused();
  const bool teaching = lesson() != nullptr && lesson_->running();
  const std::shared_ptr<Recording> shown = working ? workbench_->shown_run() : nullptr;
  const auto enable = [this](const char* name, bool on) { action(name)->setEnabled(on); };
  enable("run", working ? paused || !control.busy() : lesson() != nullptr && !teaching);
  enable("pause", control.running() && !paused);
  enable("step", working && (paused || !control.busy()));
  enable("stop", control.busy() || teaching);
  enable("continue", shown && !control.busy() && holds_checkpoint(to_path(shown->folder)));
  enable("paraview", paraview_available() && (control.running() || shown));
  enable("show-folder", shown != nullptr);
  enable("undo", working && model.undo_stack().canUndo());
  enable("redo", working && model.undo_stack().canRedo());
  enable("workbench", has_case);
  for (const char* name : {"save", "save-as", "compare"}) enable(name, working);
  for (const char* name :
       {"export-image", "export-movie", "export-chart-0", "export-chart-1", "export-curves"})
    enable(name, viewer() != nullptr);
  action("run")->setIconText(paused && working ? "Resume" : "Run");
  action("home")->setChecked(pages_->currentWidget() == start_page_);

  const QFileInfo file(model.location());
  const QString case_name = model.has_own_file() ? file.fileName() : file.completeBaseName();
  setWindowTitle(working               ? case_name + "[*] – Brezza"
                 : lesson() != nullptr ? to_qt(lesson_->lesson().title) + "[*] – Brezza"
                                       : "Brezza[*]");
  setWindowModified(working && model.modified());
  update_status();
}

void MainWindow::update_status() {
  const RunControl& control = workbench_->control();
  const LiveRun* live = control.live();
  const std::shared_ptr<Recording> shown =
      pages_->currentWidget() == workbench_ ? workbench_->shown_run() : nullptr;
  progress_->setVisible(control.running());
  QString text;
  if (control.running()) {
    progress_->setValue(qRound(1000 * live->progress()));
    const StepRecord& record = live->record();
    text = QString("t = %1 of %2,  step %3,  %4 cells")
               .arg(format_number(record.time), format_number(live->recording()->settings.time.end))
               .arg(record.step)
               .arg(record.cells);
    if (live->recording()->settings.time.steady)
      text = QString("iteration %1,  residual %2,  %3 cells")
                 .arg(record.step)
                 .arg(format_number(record.residual, 2))
                 .arg(record.cells);
    if (!live->started()) {
      text = "Starting…";
    } else if (live->paused()) {
      text = "Paused at " + text;
    } else if (live->seconds_left() >= 0) {
      text += ",  " + format_duration(std::ceil(live->seconds_left())).remove(".0") + " left";
    }
  } else if (shown) {
    const QString outcome = shown->status == RunStatus::finished ? "Finished"
                            : shown->status == RunStatus::failed ? "Failed"
                                                                 : "Stopped";
    text = QString("%1 at t = %2 after %3 steps")
               .arg(outcome, format_number(shown->summary.time))
               .arg(shown->summary.steps);
    if (shown->summary.converged)
      text = QString("%1 at a residual of %2 after %3 iterations")
                 .arg(*shown->summary.converged ? "Converged" : outcome,
                      format_number(shown->summary.residual, 2))
                 .arg(shown->summary.steps);
    if (shown->wall_seconds > 0) text += " in " + format_duration(shown->wall_seconds);
    const QString home = QDir::homePath() + "/";
    text += ".  Results: " +
            (shown->folder.startsWith(home) ? "~/" + shown->folder.mid(home.size()) : shown->folder);
  }
  status_->setText(text);
}

void MainWindow::closeEvent(QCloseEvent* event) {
  if (!may_discard(true)) return event->ignore();
  if (manual_ != nullptr) manual_->close();
  workbench_->control().stop();
  if (lesson_ != nullptr) lesson_->stop();
  QSettings settings;
  settings.setValue("geometry", saveGeometry());
  if (!workbench_->model().location().isEmpty()) settings.setValue("layout", workbench_->saveState());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (event->mimeData()->urls().value(0).isLocalFile()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  open(event->mimeData()->urls().value(0).toLocalFile());
}

}  // namespace brezza

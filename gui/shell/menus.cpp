#include <QActionGroup>
#include <QDesktopServices>
#include <QDockWidget>
#include <QFileDialog>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QStackedWidget>
#include <QToolBar>
#include <QToolButton>

#include "gui/base/pictures.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/lessons/lesson_page.hpp"
#include "gui/shell/cards.hpp"
#include "gui/shell/main_window.hpp"
#include "gui/shell/manual.hpp"
#include "gui/shell/start_page.hpp"
#include "gui/shell/workbench.hpp"
#include "gui/views/movie.hpp"
#include "gui/views/view_controls.hpp"
#include "solver/base/resources.hpp"

namespace brezza {
namespace {

constexpr const char* pointer_help = R"(<table cellpadding='3'>
<tr><td><b>Drag</b></td><td>Move the view, or turn it in 3D</td></tr>
<tr><td><b>Shift + drag</b></td><td>Move a 3D view</td></tr>
<tr><td><b>Wheel</b></td><td>Zoom a view or a chart at the pointer</td></tr>
<tr><td><b>Double-click</b></td><td>Show the whole domain</td></tr>
<tr><td><b>Click</b></td><td>Edit that boundary, or put a probe there</td></tr>
<tr><td><b>Point</b></td><td>Read the value in the status bar</td></tr>
<tr><td><b>Ctrl+L, then drag</b></td><td>Chart the profile along a line</td></tr>
<tr><td><b>F5, F6, F10, Shift+F5</b></td><td>Run, pause, step and stop</td></tr></table>)";

}  // namespace

QAction* MainWindow::add_action(QMenu* menu, const QString& name, const QString& text,
                                const QKeySequence& shortcut, const std::function<void()>& slot) {
  QAction* added = named(new QAction(text, this), name);
  added->setShortcut(shortcut);
  if (!shortcut.isEmpty())
    added->setToolTip(added->toolTip() + " (" + shortcut.toString(QKeySequence::NativeText) + ")");
  connect(added, &QAction::triggered, this, slot);
  menu->addAction(added);
  return added;
}

QAction* MainWindow::action(const QString& name) const {
  return findChild<QAction*>(name, Qt::FindDirectChildrenOnly);
}

void MainWindow::make_menus() {
  make_file_menu();
  QMenu* edit = menuBar()->addMenu("&Edit");
  QUndoStack* stack = &workbench_->model().undo_stack();
  add_action(edit, "undo", "&Undo", QKeySequence::Undo, [stack] { stack->undo(); });
  add_action(edit, "redo", "&Redo", QKeySequence::Redo, [stack] {
    stack->redo();
  })->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
  edit->addSeparator();
  for (const auto& [text, keys, method] : {std::tuple{"Cu&t", QKeySequence::Cut, "cut"},
                                           {"&Copy", QKeySequence::Copy, "copy"},
                                           {"&Paste", QKeySequence::Paste, "paste"}}) {
    add_action(edit, method, text, keys, [this, method = method] {
      QWidget* editor = focusWidget();
      if (editor != nullptr && editor->metaObject()->indexOfSlot(QByteArray(method) + "()") >= 0)
        QMetaObject::invokeMethod(editor, method);
    });
  }
  make_view_menu();
  make_run_menu();
  make_help_menu();

  QToolBar* bar = addToolBar("Toolbar");
  bar->setMovable(false);
  bar->setIconSize({20, 20});
  bar->setContextMenuPolicy(Qt::PreventContextMenu);
  bar->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  action("new")->setIcon(symbol_icon(Symbol::add));
  action("open-results")->setIcon(symbol_icon(Symbol::folder));
  using Entry = std::pair<const char*, Symbol>;
  const std::vector<std::vector<Entry>> groups{
      {{"home", Symbol::home}},
      {{"open", Symbol::open}, {"save", Symbol::save}, {"undo", Symbol::undo}, {"redo", Symbol::redo}},
      {{"run", Symbol::run},
       {"pause", Symbol::pause},
       {"step", Symbol::step},
       {"stop", Symbol::stop},
       {"continue", Symbol::resume}},
      {{"paraview", Symbol::cube}}};
  for (const std::vector<Entry>& group : groups) {
    if (&group != &groups.front()) bar->addSeparator();
    for (const auto& [name, symbol] : group) {
      action(name)->setIcon(symbol_icon(symbol));
      if (&group == &groups[1]) action(name)->setPriority(QAction::LowPriority);
      bar->addAction(action(name));
    }
  }
}

void MainWindow::make_file_menu() {
  QMenu* file = menuBar()->addMenu("&File");
  add_action(file, "new", "&New Case…", QKeySequence::New, [this] {
    attempt([this] {
      const std::filesystem::path chosen = ask_for_template(this);
      if (!chosen.empty()) open_text(load_case_text(chosen), QDir::home().filePath("untitled.toml"), false);
    });
  });
  add_action(file, "open", "&Open…", QKeySequence::Open, [this] {
    const QString path = QFileDialog::getOpenFileName(this, "Open a Case or a Lesson",
                                                      QFileInfo(recent_paths().value(0)).path(),
                                                      "Cases and lessons (*.toml);;All files (*)");
    if (!path.isEmpty()) open(path);
  });
  add_action(file, "open-results", "Open Results &Folder…", QKeySequence("Ctrl+Shift+O"), [this] {
    const QString folder =
        QFileDialog::getExistingDirectory(this, "Open a Results Folder", RunControl::results_root());
    if (!folder.isEmpty()) open(folder);
  });
  QMenu* recent = file->addMenu("Open &Recent");
  connect(file, &QMenu::aboutToShow, this, [this, recent] {
    recent->clear();
    for (const QString& path : recent_paths())
      recent->addAction(QString(path).replace("&", "&&"), this, [this, path] { open(path); });
    recent->setEnabled(!recent->isEmpty());
  });
  add_action(file, "compare", "&Compare with Results Folder…", {}, [this] { compare_with_folder(); });
  file->addSeparator();
  add_action(file, "save", "&Save", QKeySequence::Save, [this] { save(false); });
  add_action(file, "save-as", "Save &As…", QKeySequence("Ctrl+Shift+S"), [this] { save(true); });
  file->addSeparator();
  QMenu* exports = file->addMenu("&Export");
  add_action(exports, "export-image", "View as &Image…", QKeySequence("Ctrl+E"), [this] {
    const std::optional<QSize> size = ask_for_size(this, viewer()->picture_size());
    const QString path = size ? ask_for_file("Export Image", "PNG images (*.png)", "png") : QString();
    if (size && !path.isEmpty()) attempt([&] { write_png(path, viewer()->picture(*size)); });
  });
  add_action(exports, "export-movie", "View as &Movie…", {}, [this] {
    if (viewer()->moment_count() < 2 || workbench_->control().running() ||
        (lesson() != nullptr && lesson_->running())) {
      return banner_->say("A movie needs a run that has ended, with at least two saved states.",
                          Tone::information);
    }
    const QString path = ask_for_file("Export Movie", "Movies (*.mp4 *.ogv)", "mp4");
    if (!path.isEmpty()) attempt([&] { export_movie(*viewer(), path); });
  });
  add_action(exports, "export-chart-0", "&First Chart as CSV or Image…", {}, [this] { export_chart(0); });
  add_action(exports, "export-chart-1", "&Second Chart as CSV or Image…", {}, [this] { export_chart(1); });
  add_action(exports, "export-curves", "1D &Curves as CSV or Image…", {}, [this] { export_chart(-1); });
  file->addSeparator();
  add_action(file, "quit", "&Quit", QKeySequence("Ctrl+Q"), [this] { close(); });
}

void MainWindow::make_view_menu() {
  QMenu* view = menuBar()->addMenu("&View");
  QAction* home = add_action(view, "home", "&Gallery", QKeySequence("Ctrl+1"), [this] {
    const bool back = pages_->currentWidget() == start_page_ && action("workbench")->isEnabled();
    show_page(back ? static_cast<QWidget*>(workbench_) : start_page_);
  });
  home->setCheckable(true);
  home->setIconVisibleInMenu(false);
  add_action(view, "workbench", "&Workbench", QKeySequence("Ctrl+2"), [this] { show_page(workbench_); });
  view->addSeparator();
  const qsizetype shared = view->actions().size();
  workbench_->viewer().controls().add_to(*view);
  view->addSeparator();
  for (QDockWidget* dock : workbench_->findChildren<QDockWidget*>()) {
    dock->toggleViewAction()->setText(dock->windowTitle() + " Panel");
    view->addAction(dock->toggleViewAction());
  }
  view->addSeparator();
  // These belong to the workbench; a lesson has its own.
  connect(pages_, &QStackedWidget::currentChanged, this, [this, own = view->actions().mid(shared), view] {
    for (QAction* each : own) {
      pages_->currentWidget() == workbench_ ? view->insertAction(action("dark"), each)
                                            : view->removeAction(each);
    }
  });
  QAction* dark = add_action(view, "dark", "&Dark Palette", {}, [this] {
    apply_theme(action("dark")->isChecked());
    QSettings().setValue("dark", theme_is_dark());
  });
  dark->setCheckable(true);
  dark->setChecked(theme_is_dark());
  add_action(view, "full-screen", "&Full Screen", QKeySequence("F11"),
             [this] { setWindowState(windowState() ^ Qt::WindowFullScreen); });
}

void MainWindow::make_run_menu() {
  QMenu* menu = menuBar()->addMenu("&Run");
  RunControl* control = &workbench_->control();
  add_action(menu, "run", "&Run", QKeySequence("F5"), [this] {
    run();
  })->setShortcuts({QKeySequence("F5"), QKeySequence("Ctrl+R")});
  add_action(menu, "pause", "P&ause", QKeySequence("F6"), [control] { control->pause(); });
  add_action(menu, "step", "S&tep", QKeySequence("F10"), [control] { control->step(); });
  add_action(menu, "stop", "&Stop", QKeySequence("Shift+F5"), [this, control] {
    lesson() != nullptr && lesson_->running() ? lesson_->stop() : control->stop();
  });
  add_action(menu, "continue", "&Continue", QKeySequence("Ctrl+F5"), [this] {
    workbench_->continue_shown_run();
  })->setToolTip("Go on from the last checkpoint of the run on view (Ctrl+F5)");
  menu->addSeparator();
  menu->addAction(action("paraview"));
  add_action(menu, "show-folder", "Show Results &Folder", {},
             [this] { QDesktopServices::openUrl(QUrl::fromLocalFile(workbench_->shown_run()->folder)); });
  add_action(menu, "choose-folder", "&Keep Results In…", {}, [this, control] {
    const QString folder =
        QFileDialog::getExistingDirectory(this, "Keep Results In", RunControl::results_root());
    if (folder.isEmpty()) return;
    QSettings().setValue("results", folder);
    control->set_output_folder({});
  });
  QMenu* rates = menu->addMenu("Frame Rat&e");
  auto* group = new QActionGroup(rates);
  for (const int rate : {0, 1, 5, 25}) {
    QAction* choice =
        add_action(rates, QString("rate-%1").arg(rate),
                   rate == 0 ? "Automatic" : QString("%1 a Second").arg(rate), {}, [this, rate] {
                     workbench_->pacer().set_frames_per_second(rate);
                     QSettings().setValue("frame_rate", rate);
                   });
    choice->setCheckable(true);
    choice->setActionGroup(group);
    if (rate == QSettings().value("frame_rate").toInt()) choice->trigger();
  }
}

void MainWindow::make_help_menu() {
  QMenu* help = menuBar()->addMenu("&Help");
  add_action(help, "manual", "&Manual", QKeySequence("F1"), [this] {
    attempt([this] {
      if (manual_ == nullptr) manual_ = make_manual(this);
      manual_->show();
      manual_->raise();
    });
  });
  add_action(help, "help", "Mouse and &Keys", {},
             [this] { QMessageBox::about(this, "Mouse and Keys", pointer_help); });
  add_action(help, "about", "&About Brezza", {}, [this] {
    QMessageBox::about(
        this, "About Brezza",
        "<h3>Brezza " + to_qt(version()) +
            "</h3><p>A solver for slow, hot and non-ideal gas flow, with the IMEX discontinuous "
            "Galerkin method of Orlando, Barbante and Bonaventura (2022).</p><p>Free software under the GNU "
            "General Public "
            "License. It uses SUNDIALS, p4est, Qt, VTK and ParaView Catalyst.</p>");
  });
}

}  // namespace brezza

#pragma once

#include <QMainWindow>
#include <functional>

#include "gui/base/theme.hpp"

class QLabel;
class QProgressBar;
class QStackedWidget;

namespace brezza {

class Banner;
class LessonPage;
class StartPage;
class Viewer;
class Workbench;

/// The application's window: the start page, the workbench or a lesson, under one set of menus.
class MainWindow : public QMainWindow {
 public:
  MainWindow();
  ~MainWindow() override;

  /// Opens a case file, an example, a results folder or a lesson. If it cannot, it says why and returns
  /// false.
  bool open(const QString& name);
  /// Runs the case or the lesson on view.
  void run();
  /// True while anything is being checked, run or drawn.
  bool busy() const;

  Workbench& workbench() { return *workbench_; }
  /// Null unless one is on view.
  LessonPage* lesson() const;
  /// The last failure to open or save.
  const QString& error() const { return error_; }

 protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  void show_page(QWidget* page);
  void update_state();
  void update_status();
  /// Runs `action`, and shows what it throws.
  bool attempt(const std::function<void()>& action);
  /// Null on the start page.
  Viewer* viewer() const;

  // In menus.cpp.
  void make_menus();
  void make_file_menu();
  void make_view_menu();
  void make_run_menu();
  void make_help_menu();
  QAction* add_action(QMenu* menu, const QString& name, const QString& text, const QKeySequence& shortcut,
                      const std::function<void()>& slot);
  QAction* action(const QString& name) const;

  // In file_commands.cpp.
  void open_text(const std::string& text, const QString& location, bool own_file);
  void open_results(const QString& folder);
  void open_lesson(const QString& file);
  void compare_with_folder();
  bool save(bool ask_for_name);
  /// Asks about unsaved work, and about what would be stopped. False if the user wants to go on with either.
  bool may_discard(bool is_closing = false);
  void remember(const QString& path);
  QStringList recent_paths() const;
  QString ask_for_file(const QString& title, const QString& filter, const QString& suffix);
  /// 0 and 1 are the charts, and -1 the curves of a 1D view.
  void export_chart(int slot);
  void open_in_paraview();

  QStackedWidget* pages_;
  Banner* banner_;
  Workbench* workbench_ = nullptr;
  StartPage* start_page_ = nullptr;
  LessonPage* lesson_ = nullptr;
  QWidget* manual_ = nullptr;
  QLabel* status_;
  QLabel* pointer_;
  QProgressBar* progress_;
  QString error_;
};

}  // namespace brezza

#include "gui/shell/application.hpp"

#include <QApplication>
#include <QBuffer>
#include <QCommandLineParser>
#include <QSettings>
#include <QTimer>
#include <clocale>
#include <csignal>
#include <iostream>

#include "gui/base/text.hpp"
#include "gui/lessons/lesson_page.hpp"
#include "gui/shell/main_window.hpp"
#include "gui/shell/workbench.hpp"
#include "gui/views/vtk_canvas.hpp"
#include "solver/base/mpi_start.hpp"
#include "solver/base/resources.hpp"

namespace brezza {
namespace {

constexpr int bad_input = 2;
constexpr int run_failed = 3;
constexpr int interrupted = 130;

volatile std::sig_atomic_t signalled = 0;

int complain(const QString& message, int status) {
  std::cerr << "brezza-gui: " << message.toStdString() << '\n';
  return status;
}

/// Qt aborts if it cannot reach a display.
void explain_missing_display(QtMsgType type, const QMessageLogContext&, const QString&) {
  if (type == QtFatalMsg)
    std::_Exit(complain(
        "cannot open a display. Without one, use \"brezza run\", or start this under xvfb-run.", bad_input));
}

int outcome(MainWindow& window, const QString& open_error) {
  if (!open_error.isEmpty()) return complain(open_error, bad_input);
  const std::vector<Problem>& problems = window.workbench().model().preview().problems;
  if (!problems.empty()) return complain(InputError(problems).what(), bad_input);
  const LiveRun* live = window.workbench().control().live();
  if (live == nullptr || live->recording()->status != RunStatus::failed) return 0;
  return complain(live->recording()->failure, live->started() ? run_failed : bad_input);
}

int save_screenshot(MainWindow& window, const QString& file) {
  QBuffer png;
  window.grab().save(&png, "PNG");
  try {
    write_whole_file(file, png.data());
  } catch (const std::runtime_error& error) {
    return complain(error.what(), bad_input);
  }
  return 0;
}

}  // namespace

void prepare_application() {
  // QApplication adopts the user's decimal comma, and cases are written with points.
  std::setlocale(LC_NUMERIC, "C");
  QLocale::setDefault(QLocale::c());
  QApplication::setOrganizationName("brezza");
  QApplication::setApplicationName("brezza");
  QApplication::setDesktopFileName("brezza");
  try {
    QApplication::setWindowIcon(QIcon(from_path(resources_folder() / "icons" / "brezza.png")));
  } catch (const InputError& error) {
    complain(error.what(), 0);
  }
  const bool desktop_is_dark = theme_is_dark();
  apply_style();
  apply_theme(QSettings().value("dark", desktop_is_dark).toBool());
}

int run_application(int argc, char** argv) {
  QCommandLineParser parser;
  parser.addOptions({{"run", "Runs the case at once."},
                     {"output", "Writes the results to DIR.", "DIR"},
                     {"screenshot", "Saves a PNG of the window once it is idle, and exits.", "FILE"},
                     {{"h", "help"}, "Shows this help."},
                     {"version", "Shows the version."}});
  parser.addPositionalArgument("CASE", "A case file, an example, a results folder or a lesson.", "[CASE]");
  {
    // These need no display.
    const QCoreApplication console(argc, argv);
    if (!parser.parse(QCoreApplication::arguments()))
      return complain(parser.errorText() + " See --help.", bad_input);
    if (parser.positionalArguments().size() > 1)
      return complain("give one case at most. See --help.", bad_input);
    if (parser.isSet("help") || parser.isSet("version")) {
      std::cout << (parser.isSet("help") ? parser.helpText().toStdString()
                                         : "brezza-gui " + version() + "\n");
      return 0;
    }
  }
  start_mpi();
  const QtMessageHandler usual_handler = qInstallMessageHandler(explain_missing_display);
  const QApplication application(argc, argv);
  qInstallMessageHandler(usual_handler);
  prepare_application();

  if (!opengl_available()) complain("this display has no OpenGL 3.2, so fields are not drawn.", 0);
  MainWindow window;
  window.workbench().control().set_output_folder(parser.value("output"));
  const QString name =
      parser.positionalArguments().value(0, parser.isSet("run") ? "cold-bubble-peng-robinson" : "");
  if (!name.isEmpty() && window.open(name) && parser.isSet("run")) window.run();
  const QString open_error = window.error();
  window.show();

  for (const int number : {SIGINT, SIGTERM, SIGHUP}) std::signal(number, [](int) { signalled = 1; });
  QTimer watch;
  int idle_ticks = 0;
  QObject::connect(&watch, &QTimer::timeout, [&] {
    // The window's destructor stops the run, which leaves a checkpoint.
    if (signalled != 0) return QApplication::exit(interrupted);
    idle_ticks = window.busy() ? 0 : idle_ticks + 1;
    if (!parser.isSet("screenshot") || idle_ticks < 3) return;
    const int saved = save_screenshot(window, parser.value("screenshot"));
    QApplication::exit(std::max(saved, outcome(window, open_error)));
  });
  watch.start(100);
  return QApplication::exec();
}

}  // namespace brezza

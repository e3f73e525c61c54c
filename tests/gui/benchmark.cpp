// How the window and the solver disturb each other, on 10,000 cells. It needs a display, such as xvfb-run's.
#include <QApplication>
#include <QElapsedTimer>
#include <QFile>
#include <QJsonDocument>
#include <QProcess>
#include <QTemporaryDir>
#include <algorithm>
#include <iostream>

#include "gui/base/text.hpp"
#include "gui/shell/application.hpp"
#include "gui/shell/main_window.hpp"
#include "gui/shell/workbench.hpp"
#include "solver/base/resources.hpp"
#include "solver/case/read_case.hpp"

namespace brezza {
namespace {

/// Serves events until `done`, and returns the longest time in milliseconds that a timer had to wait.
double longest_delay(const std::function<bool()>& done) {
  QEventLoop loop;
  QTimer timer;
  QElapsedTimer clock;
  double longest = 0;
  QObject::connect(&timer, &QTimer::timeout, [&] {
    longest = std::max(longest, static_cast<double>(clock.restart()));
    if (done()) loop.quit();
  });
  clock.start();
  timer.start(10);
  loop.exec();
  return longest;
}

double wall_seconds(const QString& folder) {
  QFile file(folder + "/summary.json");
  file.open(QIODevice::ReadOnly);
  return QJsonDocument::fromJson(file.readAll())["wall_seconds"].toDouble();
}

void measure_window(const QTemporaryDir& scratch) {
  const QString file = scratch.filePath("case.toml");
  write_whole_file(
      file, QByteArray::fromStdString(read_case("cold-bubble", {"mesh.cells=[100, 100]", "mesh.degree=2",
                                                                "time.end=50", "output.interval="})
                                          .text));
  MainWindow window;
  RunControl& control = window.workbench().control();
  window.show();
  window.open(file);
  const auto idle = [&] { return !window.busy(); };
  longest_delay(idle);
  for (int round = 1; round <= 3; ++round) {
    const QString folder = scratch.filePath(QString::number(round));
    QProcess::execute(from_path(find_program("brezza").value_or("brezza")),
                      {"run", file, "--quiet", "--output", folder});
    window.run();
    const double delay = longest_delay(idle);
    const double in_window = wall_seconds(control.live()->recording()->folder);
    std::cout << "Round " << round << ": command line " << wall_seconds(folder) << " s, window " << in_window
              << " s, speed kept " << wall_seconds(folder) / in_window << "; longest wait of the event loop "
              << delay << " ms\n";
  }

  window.run();
  longest_delay([&] { return control.running() && control.live()->record().step > 20; });
  QElapsedTimer clock;
  clock.start();
  const long known = control.live()->record().step;
  control.stop();
  longest_delay([&] { return !control.running(); });
  const Recording& stopped = *control.live()->recording();
  std::cout << "Stop: " << stopped.summary.steps - known << " steps of "
            << 1e3 * stopped.wall_seconds / static_cast<double>(stopped.summary.steps)
            << " ms beyond the last that the window knew of; results and checkpoint written after "
            << clock.elapsed() << " ms\n";
}

}  // namespace
}  // namespace brezza

int main(int argc, char** argv) {
  const QTemporaryDir scratch;
  qputenv("XDG_CONFIG_HOME", scratch.path().toLocal8Bit());
  const QApplication application(argc, argv);
  brezza::prepare_application();
  brezza::measure_window(scratch);
}

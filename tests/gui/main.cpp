#include "gui/shell/application.hpp"
#include "solver/base/mpi_start.hpp"
#include "tests/gui/window_driver.hpp"

int main(int argc, char** argv) {
  // The user's own settings, lessons and results stay untouched.
  const QTemporaryDir home;
  for (const char* name : {"HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"})
    qputenv(name, home.path().toLocal8Bit());
  brezza::start_mpi();
  QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
  const QApplication application(argc, argv);
  brezza::prepare_application();
  QStringList arguments = QApplication::arguments();
  const auto suite = brezza::WindowDriver::suites().find(arguments.value(1));
  if (suite == brezza::WindowDriver::suites().end()) {
    qCritical("Usage: window_test setting_up|running|views|lessons|program|new_user|clarity [TEST]...");
    return 2;
  }
  arguments.removeAt(1);
  const std::unique_ptr<QObject> tests(suite->second());
  return QTest::qExec(tests.get(), arguments);
}

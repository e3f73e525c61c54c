#include <QImage>

#include "tests/gui/window_driver.hpp"

namespace brezza {

class ProgramTest : public WindowDriver {
  Q_OBJECT

  void start(const QStringList& arguments, const QStringList& environment = {}) {
    process_.start("env", environment + QStringList(program("brezza-gui")) + arguments);
  }

  /// The exit status, or -1 after a crash.
  int finish() {
    process_.waitForFinished(200000);
    errors_ = process_.readAllStandardError();
    return process_.exitStatus() == QProcess::NormalExit ? process_.exitCode() : -1;
  }

  /// The share of a picture that has the yellow at the top of the colour map.
  static double yellow_share(const QImage& image) {
    int count = 0;
    for (int y = 0; y < image.height(); y += 4) {
      for (int x = 0; x < image.width(); x += 4) {
        const QColor pixel = image.pixelColor(x, y);
        count += pixel.red() > 190 && pixel.green() > 210 && pixel.blue() < 70 ? 16 : 0;
      }
    }
    return 1.0 * count / image.width() / image.height();
  }

  QProcess process_;
  QString errors_;

 private slots:
  void init() {
    begin();
    window_.reset();
  }

  void a_screenshot_follows_the_run_at_any_scale() {
    std::vector<QImage> pictures;
    for (const QString scale : {"1", "2"}) {
      start({write("ramp é.toml", ramp_case), "--run", "--output", path(scale), "--screenshot",
             path("shot.png")},
            {"QT_SCALE_FACTOR=" + scale});
      QVERIFY2(finish() == 0, qPrintable(errors_));
      QCOMPARE(summary(path(scale))["status"], "finished");
      pictures.emplace_back(path("shot.png"));
      QVERIFY(yellow_share(pictures.back()) > 2e-4);
    }
  }

  void bad_input_exits_2() {
    start({write("bad.toml", QString(ramp_case).replace("degree", "degre")), "--run", "--screenshot",
           path("shot.png")});
    QCOMPARE(finish(), 2);
    QVERIFY2(errors_.contains("bad.toml:11") && errors_.contains("degree"), qPrintable(errors_));
    start({"--rnu"});
    QCOMPARE(finish(), 2);
    start({}, {"-u", "DISPLAY", "-u", "WAYLAND_DISPLAY"});
    QCOMPARE(finish(), 2);
    QVERIFY(errors_.contains("cannot open a display"));
  }

  void without_opengl_it_still_runs() {
    for (const char* setting : {"QT_XCB_GL_INTEGRATION=none", "QT_QPA_PLATFORM=offscreen"}) {
      start({write("ramp.toml", ramp_case), "--run", "--output", path(setting), "--screenshot",
             path("shot.png")},
            {setting});
      QVERIFY2(finish() == 0, qPrintable(errors_));
      QCOMPARE(summary(path(setting))["status"], "finished");
      QVERIFY(errors_.contains("no OpenGL"));
      QCOMPARE(yellow_share(QImage(path("shot.png"))), 0);
    }
  }

  void a_signal_stops_the_run_cleanly() {
    start({write("long.toml", QString(ramp_case).replace("end = 1", "end = 1e7")), "--run", "--output",
           path("out")});
    wait_for([this] { return QFile::exists(path("out/history.csv")); });
    process_.terminate();
    QCOMPARE(finish(), 130);
    QCOMPARE(summary(path("out"))["status"], "interrupted");
  }
};

const bool program_enrolled = WindowDriver::enrol<ProgramTest>("program");

}  // namespace brezza

#include "program_test.moc"

#include <malloc.h>

#include <QPlainTextEdit>
#include <QScopeGuard>

#include "solver/case/read_case.hpp"
#include "tests/gui/window_driver.hpp"

namespace brezza {

class RunningTest : public WindowDriver {
  Q_OBJECT

  const LiveRun& live() const { return *workbench().control().live(); }

  void open_endless_case() {
    open_case(QString(wave_case).replace("end = 0.25", "end = 1e5").replace("interval = 0.05", ""));
  }

  void start_and_wait_for_steps() const {
    trigger("run");
    wait_for([this] { return workbench().control().running() && live().record().step > 2; });
  }

  static qsizetype entries(const QString& folder) {
    return QDir(folder).entryList(QDir::AllEntries | QDir::System | QDir::NoDotAndDotDot).size();
  }

  static QByteArray child_processes() {
    QByteArray children;
    for (const QString& task : QDir("/proc/self/task").entryList(QDir::Dirs | QDir::NoDotAndDotDot))
      children += read("/proc/self/task/" + task + "/children");
    return children;
  }

 private slots:
  void init() { begin(); }
  void cleanup() { end(); }

  void step_pause_and_stop() {
    open_endless_case();
    for (const int step : {1, 2}) {
      trigger("step");
      wait_for([&] { return workbench().control().running() && scene().snapshot->step == step; });
      QTest::qWait(100);
      QCOMPARE(live().record().step, step);
    }
    QVERIFY2(label("status").startsWith("Paused at t = 0.01 "), qPrintable(label("status")));
    start_and_wait_for_steps();
    wait_for([this] { return label("status").endsWith(" left"); });
    trigger("pause");
    QTest::qWait(500);
    wait_for([this] { return scene().snapshot->step == live().record().step; });
    const long paused_at = live().record().step;
    trigger("stop");
    settle();
    QCOMPARE(live().record().step, paused_at);
    QCOMPARE(summary(live().recording()->folder)["status"], "interrupted");
    QVERIFY(label("status").startsWith("Stopped"));
  }

  void the_solver_does_not_wait_for_a_blocked_window() {
    open_case(wave_case);
    trigger("run");
    for (int i = 0; i < 6000 && summary(live().recording()->folder)["status"] != "finished"; ++i)
      QTest::qSleep(10);
    QCOMPARE(summary(live().recording()->folder)["status"], "finished");
  }

  void charts_follow_the_run() {
    open_case(wave_case);
    run();
    QCOMPARE(summary(path("case-results"))["steps"], 50);
    const auto chart = [this](const QString& title) {
      choose("chart-choice-0", title);
      return find<Plot>("chart-0").plotted().curves;
    };
    VERIFY_NEAR(chart("Kinetic energy")[0].points.back().y(), 0.5, 1e-6);
    for (const Curve& total : chart("Relative change")) VERIFY_NEAR(total.points.back().y(), 0, 1e-12);
    const std::vector<Curve> courant = chart("Courant");
    VERIFY_NEAR(courant[0].points.back().y() / courant[1].points.back().y(), std::sqrt(1.4e4 / 0.8), 2);
    QCOMPARE(chart("Iterations")[0].points.size(), 50);
    const QList<QPointF> probe = chart("Probes: density")[0].points;
    QCOMPARE(probe.size(), 51);
    for (const QPointF& point : probe) VERIFY_NEAR(point.y(), 1 - 0.2 * std::sin(2 * M_PI * point.x()), 1e-3);

    will_enter({path("probe.csv")});
    trigger("export-chart-0");
    const QList<QByteArray> rows = read(path("probe.csv")).trimmed().split('\n');
    QCOMPARE(rows.size(), 52);
    QCOMPARE(rows.back().split(',').back().toDouble(), probe.back().y());
  }

  void a_failure_shows_its_cause_and_keeps_the_last_state() {
    // The gas is pulled apart far faster than sound can fill the gap.
    open_case(QString(ramp_case)
                  .replace("pressure = 100", "pressure = 0.01\nvelocity = [\"x < 0.5 ? -5 : 5\", 0]")
                  .replace("step = 0.1", "method = \"explicit\""));
    run();
    QCOMPARE(live().recording()->status, RunStatus::failed);
    QVERIFY(!live().recording()->failure.isEmpty() &&
            banner().contains(live().recording()->failure.left(100)));
    QCOMPARE(scene().snapshot->time, summary(live().recording()->folder)["time"].toDouble());
    QCOMPARE(workbench().shown_run(), live().recording());
    photograph("failure");
  }

  void a_folder_that_cannot_be_written_is_reported() {
    open_case(wave_case);
    workbench().control().set_output_folder(path("case.toml/inside"));
    run();
    QVERIFY(banner().contains("could not start") && banner().contains("inside"));
    QVERIFY(find<QAction>("run").isEnabled());
  }

  void continuing_equals_an_unbroken_run() {
    open_case(wave_case);
    for (int i = 0; i < 3; ++i) trigger("step");
    wait_for([this] { return live().record().step == 3; });
    trigger("stop");
    settle();
    trigger("continue");
    settle();
    QCOMPARE(live().recording()->status, RunStatus::finished);
    const QString broken = live().recording()->folder;

    reopen();
    QVERIFY(window_->open(broken));
    settle();
    will_enter({"0.5"});
    trigger("continue");
    settle();
    QCOMPARE(scene().snapshot->time, 0.5);
    QCOMPARE(live().recording()->history.rows.size(), 101);
    const std::vector<double> density = scene().snapshot->density;
    type("time.end", "0.5");
    run();
    QVERIFY(live().recording()->folder != broken);
    QCOMPARE(scene().snapshot->density, density);

    type("mesh.degree", "2");
    type("time.end", "1");
    settle();
    choose("shown-run", "Run 1");
    will_enter({"0.75"});
    trigger("continue");
    settle();
    QCOMPARE(live().recording()->settings.mesh.degree, 3);
    QCOMPARE(scene().snapshot->time, 0.75);
  }

  void a_recording_stays_within_its_budget_and_spans_the_run() {
    const Simulation simulation(parse_case(wave_case));
    Recording recording("", simulation.settings(), 300000);
    for (int step = 0; step <= 30000; ++step) {
      recording.add_row({static_cast<double>(step)});
      if (step % 30 != 0) continue;
      auto snapshot = std::make_shared<Snapshot>(*simulation.snapshot());
      snapshot->time = step;
      recording.add_snapshot(snapshot);
      QVERIFY(recording.bytes() <= 300000);
    }
    const auto& moments = recording.moments();
    QCOMPARE(moments.front().time, 0);
    QCOMPARE(moments.back().time, 30000);
    for (std::size_t i = 1; i < moments.size(); ++i)
      QVERIFY(moments[i].time - moments[i - 1].time < 3 * 30000.0 / moments.size());
    QVERIFY(recording.history.rows.size() <= Recording::most_rows &&
            recording.history.rows.size() > Recording::most_rows / 3);
    QCOMPARE(recording.history.rows.front().front(), 0);
    QCOMPARE(recording.history.rows.back().front(), 30000);
  }

  void twenty_cycles_and_closing_mid_run_leave_nothing_behind() {
    open_endless_case();
    const auto cycle = [this](int count) {
      for (int i = 0; i < count; ++i) {
        trigger("step");
        wait_for([this] { return live().record().step == 1; });
        trigger("stop");
        settle();
      }
    };
    // The window keeps five runs, so its memory is level after that many.
    cycle(6);
    const qsizetype threads = entries("/proc/self/task");
    const qsizetype files = entries("/proc/self/fd");
    const std::size_t bytes = mallinfo2().uordblks;
    const std::weak_ptr<Recording> early = live().recording();
    cycle(20);
    QVERIFY(early.expired());
    QVERIFY(entries("/proc/self/task") <= threads);
    QCOMPARE(entries("/proc/self/fd"), files);
    VERIFY_NEAR(static_cast<double>(mallinfo2().uordblks), static_cast<double>(bytes), 1e6);

    start_and_wait_for_steps();
    const QString folder = live().recording()->folder;
    will_press(QMessageBox::Yes);
    QVERIFY(window_->close());
    window_.reset();
    QCOMPARE(summary(folder)["status"], "interrupted");
    QVERIFY(entries("/proc/self/task") < threads);
    QCOMPARE(child_processes(), "");
  }

  void paraview_is_given_the_results_and_the_field_on_view() {
    // A stand-in for the application, which notes what it is asked to show.
    const QString stand_in =
        write("paraview", "#!/bin/sh\necho \"$BREZZA_SHOW_SERIES $BREZZA_SHOW_FIELD\" > \"$0.log\"\n");
    QFile::setPermissions(stand_in, QFile::ReadOwner | QFile::ExeOwner);
    const QByteArray usual = qgetenv("PATH");
    const auto restore = qScopeGuard([&] { qputenv("PATH", usual); });
    qputenv("PATH", path("").toLocal8Bit() + ":" + usual);
    open_case(wave_case);
    QVERIFY(!find<QAction>("paraview").isEnabled());
    run();
    choose("field", "Temperature");
    trigger("paraview");
    QTRY_COMPARE_WITH_TIMEOUT(read(path("paraview.log")),
                              path("case-results/fields.pvd temperature\n").toUtf8(), 60000);
  }

  void catalyst_serves_two_runs_in_a_row() {
    if (!catalyst_available()) QSKIP("ParaView is not installed");
    open_case(wave_case);
    show_panel("Catalyst");
    will_enter({write("count.py", R"python(from paraview import catalyst
from paraview.simple import TrivialProducer

grid = TrivialProducer(registrationName="grid")
options = catalyst.Options()


def catalyst_execute(info):
    grid.UpdatePipeline()
    print("cells:", grid.GetDataInformation().GetNumberOfCells(), flush=True)
)python")});
    click("catalyst-add");
    run();
    QVERIFY2(label("catalyst-script-state").startsWith("Done"), qPrintable(banner()));
    type("mesh.cells[1]", "3");
    run();
    const QString printed = find<QPlainTextEdit>("catalyst-output").toPlainText();
    QVERIFY2(printed.contains("cells: 16") && printed.contains("cells: 24"), qPrintable(printed));
    photograph("catalyst");

    write("count.py", "not Python at all");
    run();
    QVERIFY2(banner().contains("SyntaxError"), qPrintable(banner()));
    QCOMPARE(child_processes(), "");
  }
};

const bool running_enrolled = WindowDriver::enrol<RunningTest>("running");

}  // namespace brezza

#include "running_test.moc"

#include <QTreeWidget>

#include "gui/lessons/lesson_page.hpp"
#include "gui/lessons/lesson_results.hpp"
#include "gui/scene/fields.hpp"
#include "tests/gui/window_driver.hpp"

namespace brezza {

class LessonsTest : public WindowDriver {
  Q_OBJECT

  void open_lesson(const QString& name) {
    click("card-" + name);
    settle();
    QVERIFY2(window_->lesson() != nullptr, qPrintable(window_->error()));
  }

  void run_lesson() {
    click("lesson-run");
    settle();
    QCOMPARE(banner("lesson-banner"), "");
    QVERIFY(!banner("verdict").isEmpty());
    photograph(QString("%1-%2").arg(from_path(window_->lesson()->lesson().file.stem())).arg(++runs_));
    if (!qEnvironmentVariableIsSet("BREZZA_SCREENSHOTS")) return;
    for (const auto& run : window_->lesson()->results()) {
      QString line = run->name + ": " + format_duration(run->wall_seconds);
      for (const std::string& name : window_->lesson()->lesson().table)
        line += ", " + to_qt(name) + " " + format_number(measure(*run, name));
      qInfo("%s", qPrintable(line));
    }
  }

  const Recording& result(int run) const { return *window_->lesson()->results().at(run); }
  double measured(int run, const std::string& name) const { return measure(result(run), name); }
  const QList<QPointF>& curve(int plot, int index) const {
    return window_->lesson()->plots().at(plot)->plotted().curves.at(index).points;
  }

  static double slope(const QList<QPointF>& points) {
    return std::log(points.back().y() / points.front().y()) /
           std::log(points.back().x() / points.front().x());
  }
  static QPointF highest(const QList<QPointF>& points) { return std::ranges::max(points, {}, &QPointF::y); }
  static QPointF lowest(const QList<QPointF>& points) { return std::ranges::min(points, {}, &QPointF::y); }

  int runs_ = 0;

 private slots:
  void init() {
    begin();
    runs_ = 0;
  }
  void cleanup() { end(); }

  void every_setting_of_the_controls_gives_valid_cases() {
    QCOMPARE(lesson_files().size(), 10);
    QCOMPARE(lesson_files().back().stem(), "10-choking");
    for (const std::filesystem::path& file : lesson_files()) {
      const Lesson lesson = read_lesson(file);
      QVERIFY(lesson.controls.size() == 1 || lesson.controls.size() == 2);
      for (std::size_t control = 0; control < lesson.controls.size(); ++control) {
        ControlChoices choices = initial_choices(lesson);
        for (choices[control] = 0; choices[control] < std::ssize(lesson.controls[control].values);
             ++choices[control])
          QVERIFY(plan_runs(lesson, choices).size() >= 2);
      }
    }
  }

  void explicit_steps_grow_as_the_mach_number_falls() {
    open_lesson("1-price-of-sound");
    click("answer-1");
    run_lesson();
    QVERIFY(banner("verdict").contains("right"));
    VERIFY_NEAR(slope(curve(0, 0)), -1, 0.08);
    VERIFY_NEAR(slope(curve(0, 1)), 0, 0.02);
    QVERIFY(measured(3, "steps") > 50 * measured(7, "steps"));
    QVERIFY(measured(7, "error.velocity") < 0.01);
    QCOMPARE(curve(1, 1).size(), 4);
  }

  void acoustic_dissipation_kills_the_vortex() {
    open_lesson("2-vanishing-vortex");
    click("answer-0");
    run_lesson();
    QVERIFY(banner("verdict").contains("Not quite"));
    for (int run = 1; run < 4; ++run)
      QVERIFY(measured(run, "energy_kept") < measured(run - 1, "energy_kept"));
    QVERIFY(measured(3, "energy_kept") < 0.5);
    QVERIFY(measured(7, "energy_kept") > 0.85);
    VERIFY_NEAR(measured(7, "energy_kept"), measured(4, "energy_kept"), 0.02);
  }

  void variations_fall_as_the_mach_number_squared() {
    open_lesson("3-towards-incompressibility");
    run_lesson();
    for (const int quantity : {0, 1}) VERIFY_NEAR(slope(curve(0, quantity)), 2, 0.1);
    // These eddies have a pressure of (cos 4 pi x + cos 4 pi y) / 4.
    VERIFY_NEAR(measured(5, "variation.pressure") / 1.4e-6, 1, 0.1);
    choose("control-0", "Squeezing");
    run_lesson();
    for (const int quantity : {0, 1}) VERIFY_NEAR(slope(curve(1, quantity)), 1, 0.1);
    // After the two new curves and their guide come those of the first run.
    for (const int kept : {3, 4}) VERIFY_NEAR(slope(curve(1, kept)), 2, 0.1);
  }

  void long_steps_lose_the_pulse_and_keep_the_vortex() {
    open_lesson("4-stepping-over-sound");
    run_lesson();
    VERIFY_NEAR(highest(curve(0, 0)).y(), 1, 0.1);
    VERIFY_NEAR(highest(curve(0, 0)).x(), -0.6 + 40 * std::sqrt(2) / 48, 0.02);
    QVERIFY(highest(curve(0, 1)).y() < 0.5);
    for (const int run : {0, 1}) VERIFY_NEAR(highest(curve(1, run)).y(), 1, 0.02);
    VERIFY_NEAR(measured(1, "acoustic_courant"), 10, 0.5);
  }

  void strong_heating_compresses_a_slow_gas() {
    open_lesson("5-slow-is-not-incompressible");
    run_lesson();
    QVERIFY(measured(1, "max.mach") < 1e-3);
    VERIFY_NEAR(highest(curve(1, 1)).y() / lowest(curve(1, 1)).y(), 960.0 / 240, 0.2);
    VERIFY_NEAR(curve(0, 0).back().y(), 1, 1e-3);
    QVERIFY(curve(0, 1).back().y() < 0.92);
  }

  void real_gases_differ_at_high_pressure_only() {
    open_lesson("6-real-gases");
    run_lesson();
    QVERIFY(highest(curve(0, 2)).x() > highest(curve(0, 0)).x() + 0.15);
    choose("control-0", "Shock tube");
    run_lesson();
    QVERIFY(measured(2, "min.compressibility") < 0.85);
    QVERIFY(measured(2, "max.speed") < 0.95 * measured(0, "max.speed"));
    const auto error = [&](int law) {
      return std::abs(measured(law, "max.speed") - measured(3, "max.speed"));
    };
    QVERIFY(error(2) < error(0) / 4);
    find<QSlider>("control-1").setValue(0);
    run_lesson();
    VERIFY_NEAR(measured(2, "max.speed") / measured(0, "max.speed"), 1, 0.01);
  }

  void vorticity_overlooks_a_bubble_at_rest() {
    open_lesson("7-where-the-mesh-goes");
    run_lesson();
    const double coarse = measured(3, "cells") / 16;
    QCOMPARE(curve(0, 1).front().y(), coarse);
    QVERIFY(curve(0, 0).front().y() > coarse && curve(0, 2).front().y() > coarse);
    for (const int run : {0, 1, 2})
      QVERIFY(measured(run, "cells") > coarse && measured(run, "cells") < 8 * coarse);
    const auto miss = [this](int run) {
      return std::abs(lowest(curve(1, run)).y() - lowest(curve(1, 3)).y());
    };
    QVERIFY(miss(2) < 0.5 * miss(1));

    const Lesson& lesson = window_->lesson()->lesson();
    const auto first_cells = [&](const ControlChoices& choices, int run) {
      return static_cast<double>(Simulation(plan_runs(lesson, choices)[run].settings).record().cells);
    };
    QCOMPARE(first_cells({0, 3}, 0), 16 * coarse);
    QVERIFY(first_cells({0, 3}, 2) < 8 * coarse);
    for (const int run : {1, 2})
      QVERIFY(first_cells({1, 1}, run) > coarse && first_cells({1, 1}, run) < 8 * coarse);
  }

  void the_free_coefficient_trades_accuracy_for_monotonicity() {
    open_lesson("8-free-coefficient");
    // With R = exp(z) to third order, the region ends at -2.513 on the real axis.
    VERIFY_NEAR(lowest_x(curve(0, 1)), -2.513, 0.01);
    VERIFY_NEAR(highest(curve(1, 0)).x(), 0.5, 0.06);
    QVERIFY(curve(1, 2).front().y() < 0.1 * curve(1, 1).front().y());
    run_lesson();
    QVERIFY(measured(6, "error.density") < 0.1 * measured(1, "error.density"));
    QVERIFY(measured(9, "error.density") > 5 * measured(4, "error.density"));
  }

  void the_temperature_stalls_on_the_pseudo_critical_line() {
    open_lesson("9-pseudo-critical-line");
    run_lesson();
    // Span and Wagner's cp peaks at 307.8 K at 80 bar, and at 318.2 K at 100 bar.
    for (const auto& [run, peak] : {std::pair{0, 307.8}, {1, 318.2}}) {
      const QList<QPointF>& points = find<Plot>("curves").plotted().curves.at(run).points;
      QList<QPointF> rises;
      for (qsizetype i = 32; i + 32 < points.size(); i += 16)
        rises.append({points[i].y(), points[i + 32].y() - points[i - 32].y()});
      VERIFY_NEAR(lowest(rises).x(), peak, 0.6);
    }
  }

  void a_dense_vapour_chokes_sooner_and_passes_more() {
    open_lesson("10-choking");
    run_lesson();
    const auto flow = [this](int run) { return measured(run, "last.xmax_mass_flow"); };
    // The ideal gas has gamma = 1.0173 and R = 35.15 J/(kg K) at 542 K.
    VERIFY_NEAR(flow(6),
                0.005 * 9e5 * std::sqrt(1.0173 / (35.15 * 542)) * std::pow(2 / 2.0173, 2.0173 / 0.0346), 0.1);
    VERIFY_NEAR(flow(5) / flow(6), 1, 0.002);
    VERIFY_NEAR(flow(11) / flow(13), 1, 0.002);
    QVERIFY(flow(13) > 1.05 * flow(6) && flow(10) / flow(13) > flow(3) / flow(6));
  }

  void a_teacher_adds_a_lesson_without_compiling() {
    const QString lesson = QString(R"toml(title = "Mine"
text = "Some **prose**."
table = ["steps", "max.density"]
question = {text = "Well?", choices = ["Yes", "No"], answer = "No", explanation = "Because."}
control = [{label = "Amplitude", key = "define.amplitude", values = [0.1, 0.3]}]
run = [{label = "Wave", case = "wave"}]
cases.wave = '''%1'''
)toml")
                               .arg(wave_case);
    const QString folder = from_path(user_lessons_folder());
    QDir().mkpath(folder);
    write_whole_file(folder + "/mine.toml", lesson.toUtf8());
    write_whole_file(folder + "/typo.toml", QString(lesson).replace("\"steps\"", "\"stepz\"").toUtf8());
    reopen();
    click("card-typo");
    QVERIFY2(window_->error().contains("typo.toml:3: table") && window_->error().contains("stepz"),
             qPrintable(window_->error()));
    open_lesson("mine");
    QDir(folder).removeRecursively();
    find<QSlider>("control-0").setValue(1);
    run_lesson();
    VERIFY_NEAR(find<QTreeWidget>("lesson-table").topLevelItem(0)->text(2).toDouble(), 1.3, 0.01);
    click("lesson-open");
    QCOMPARE(text_of("define.amplitude"), "0.3");
  }

  void leaving_a_lesson_stops_it() {
    open_lesson("2-vanishing-vortex");
    const LessonPage* page = window_->lesson();
    trigger("run");
    trigger("home");
    settle();
    QVERIFY(page->results().size() < 8);
  }

 private:
  static double lowest_x(const QList<QPointF>& points) {
    return std::ranges::min(points, {}, &QPointF::x).x();
  }
};

const bool lessons_enrolled = WindowDriver::enrol<LessonsTest>("lessons");

}  // namespace brezza

#include "lessons_test.moc"

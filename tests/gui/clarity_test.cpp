#include <QScopeGuard>
#include <QScreen>

#include "gui/scene/fields.hpp"
#include "gui/views/field_view.hpp"
#include "solver/case/case_document.hpp"
#include "tests/gui/window_driver.hpp"

namespace brezza {

/// The window must not mislead: what it shows belongs to the case, the run and the field that it names.
class ClarityTest : public WindowDriver {
  Q_OBJECT

  void open_example(const QString& name) {
    QVERIFY(window_->open(name));
    settle();
  }

  double gap_to_exact_curve() const {
    const std::vector<Curve>& curves = find<Plot>("curves").plotted().curves;
    const auto exact = std::ranges::find(curves, "Exact", &Curve::name);
    if (exact == curves.end()) return HUGE_VAL;
    double sum = 0;
    for (const QPointF& point : exact->points)
      sum += std::abs(scene().value_at({point.x()}).value_or(0) - point.y());
    return sum / static_cast<double>(exact->points.size());
  }

  static PlotData spiky_decay() {
    PlotData data{{}, {"Time"}, {"N"}, {{"Force", {}}}};
    data.start_up = 0.05;
    for (int i = 0; i <= 100; ++i)
      data.curves[0].points.append({0.1 * i, i == 1 ? 500 : 1 + std::exp(-0.1 * i)});
    return data;
  }

 private slots:
  void init() { begin(); }
  void cleanup() { end(); }

  void an_edited_example_loses_its_old_exact_solution() {
    open_example("sod");
    type("mesh.cells[0]", "200");
    QVERIFY(case_text().contains("[exact]"));
    click("section-initial");
    type("initial.pressure", "x < 0 ? 2 : 0.1");
    QVERIFY(!case_text().contains("[exact]") && banner().contains("exact solution"));
    run();
    QVERIFY(gap_to_exact_curve() < 0.005 && workbench().shown_run()->summary.errors.empty());

    will_press(QMessageBox::Discard);
    open_case(
        to_qt(load_case_text(resources_folder() / "examples" / "sod.toml")).replace("cv = 2.5", "cv = 1.5"));
    run();
    QVERIFY(gap_to_exact_curve() < 0.003);
  }

  void an_earlier_run_continues_as_itself_and_leaves_the_open_case_alone() {
    open_case(wave_case);
    run();
    open_example("sod");
    choose("shown-run", "Run 1");
    will_enter({"soon"});
    trigger("continue");
    settle();
    QVERIFY2(banner().startsWith("That end time will not do") && banner().size() < 140, qPrintable(banner()));
    will_enter({"0.5"});
    trigger("continue");
    settle();
    QCOMPARE(banner(), "");
    QCOMPARE(summary(path("case-results"))["time"], 0.5);
    QVERIFY(!window_->isWindowModified());
    QCOMPARE(text_of("time.end"), "0.2");
  }

  void opening_another_case_asks_before_it_stops_a_run() {
    open_case(QString(wave_case).replace("end = 0.25", "end = 1e4"));
    trigger("step");
    wait_for([this] { return workbench().control().live()->started(); });
    will_press(QMessageBox::Cancel);
    window_->open("sod");
    QTest::qWait(100);
    QVERIFY(workbench().control().running() && case_text().contains("Wave"));
    will_press(QMessageBox::Yes);
    open_example("sod");
    QCOMPARE(summary(path("case-results"))["status"], "interrupted");
  }

  void only_runs_of_one_case_are_compared_and_each_keeps_its_colour() {
    const auto colours = [this] {
      QMap<QString, int> found;
      for (const Curve& curve : workbench().charts().chart(0).curves)
        found[curve.name.section(':', 0, 0)] = curve.colour;
      return found;
    };
    open_case(wave_case);
    run();
    const int first = colours().first();
    click("section-fluid");
    type("fluid.viscosity", "0.01");
    run();
    QCOMPARE(workbench().viewer().recordings().at(1)->name, "Run 1: viscosity = 0");
    QVERIFY(colours()["Run 1"] == first && colours()["Run 2"] != first);
    will_press(QMessageBox::Discard);
    open_case(QString(ramp_case).replace("Ramp", "Wave"));
    run();
    QCOMPARE(workbench().viewer().recordings().size(), 1);
    QCOMPARE(workbench().shown_run()->name, "Run 3");
  }

  void a_chart_reads_its_data_zooms_and_passes_over_a_spike() {
    Plot plot;
    plot.resize(500, 400);
    plot.set_data(spiky_decay());
    plot.show();
    QVERIFY(QTest::qWaitForWindowExposed(&plot));
    const auto height_of = [&](double low, double high) {
      return plot.to_pixel({5, low}).y() - plot.to_pixel({5, high}).y();
    };
    QCOMPARE(plot.reading_at(plot.to_pixel({2, 1.2})), "Force: 1.13534 at 2");
    QVERIFY(height_of(1, 1.5) > 200);
    plot.findChild<QAction*>("spike")->trigger();
    QVERIFY(height_of(1, 500) < 400);
    plot.findChild<QAction*>("log-y")->trigger();
    VERIFY_NEAR(height_of(1, 10), height_of(10, 100), 1e-6);

    const double before = height_of(1, 10);
    const QPointF place = plot.to_pixel({5, 10});
    QWheelEvent wheel(place, place, {}, {0, 360}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&plot, &wheel);
    plot.set_data(spiky_decay());
    QCoreApplication::processEvents();
    VERIFY_NEAR(height_of(1, 10) / before, std::pow(0.8, -3), 0.05);
    VERIFY_NEAR(plot.to_pixel({5, 10}).y(), place.y(), 2);
    QTest::mouseDClick(&plot, Qt::LeftButton);
    VERIFY_NEAR(height_of(1, 10), before, 2);
  }

  void charts_have_units_and_pictures_have_the_size_asked_for() {
    start_from("new-shock-tube");
    run();
    QCOMPARE(find<Plot>("curves").plotted().y.label, "kg/m³");
    QCOMPARE(workbench().charts().chart(0).x.label, "Time (s)");
    will_enter({path("chart.png")});
    will_enter({"2100", "900"});
    trigger("export-chart-0");
    QCOMPARE(QImage(path("chart.png")).size(), QSize(2100, 900));

    open_case(wave_case);
    run();
    QCOMPARE(workbench().charts().chart(0).x.label, "Time");
    choose("field", "Density");
    will_enter({"2400", "2000"});
    will_enter({path("large.png")});
    trigger("export-image");
    const QImage large(path("large.png"));
    QCOMPARE(large.size(), QSize(2400, 2000));
    // The crest, which is yellow, has drifted to the middle.
    QVERIFY(large.pixelColor(1160, 1000).red() > 230 && large.pixelColor(1160, 1000).blue() < 70);
    will_enter({path("film")});
    trigger("export-movie");
    QProcess probe;
    probe.start("ffprobe", {"-v", "error", "-show_entries", "stream=codec_name,nb_frames", "-of", "csv=p=0",
                            path("film.mp4")});
    QVERIFY(probe.waitForFinished());
    QCOMPARE(probe.readAllStandardOutput().trimmed(),
             "h264," + QByteArray::number(workbench().viewer().moment_count()));
    if (qEnvironmentVariableIsSet("BREZZA_SCREENSHOTS")) {
      for (const char* name : {"chart.png", "large.png"})
        QImage(path(name)).save(qEnvironmentVariable("BREZZA_SCREENSHOTS") + "/" + name);
    }
  }

  void a_thin_domain_is_stretched_and_still_drawn_in_its_place() {
    open_case(
        QString(ramp_case).replace("upper = [1, 1]", "upper = [1, 0.01]").replace("x + slope*y", "100*y"));
    auto& view = find<FieldView>("field-view-0");
    QVERIFY(view.to_widget({0.5, 0}).y() - view.to_widget({0.5, 0.01}).y() > 150);
    const QImage picture = view.grab().toImage();
    for (const double share : {0.15, 0.85}) {
      const QColor drawn = picture.pixelColor(view.to_widget({0.37, 0.01 * share}).toPoint());
      const double place = (1 + share - scene().range[0]) / (scene().range[1] - scene().range[0]);
      VERIFY_NEAR(drawn.green(), map_colour(ColourMap::viridis, place)[1], 6);
    }
    trigger("stretch");
    settle();
    QVERIFY(view.to_widget({0.5, 0}).y() - view.to_widget({0.5, 0.01}).y() < 10);
  }

  void the_gallery_can_be_read_in_the_dark_and_fits_a_small_screen() {
    QVERIFY(window_->height() + 60 <= window_->screen()->availableSize().height());
    trigger("dark");
    const auto restore = qScopeGuard([] { apply_theme(false); });
    QCoreApplication::processEvents();
    photograph("dark-gallery");
    for (QAbstractButton* button : window_->centralWidget()->findChildren<QAbstractButton*>()) {
      if (button->visibleRegion().isEmpty() || button->objectName().startsWith("card-")) continue;
      const QImage text =
          window_->grab({button->mapTo(window_.get(), QPoint(30, 0)), button->size() - QSize(30, 0)})
              .toImage();
      Range lightness{255, 0};
      for (int i = 0; i < text.width() * text.height(); ++i) {
        const double value = text.pixelColor(i % text.width(), i / text.width()).lightness();
        lightness = {std::min(lightness[0], value), std::max(lightness[1], value)};
      }
      QVERIFY2(lightness[0] < 60 && lightness[1] > 180, qPrintable(button->text()));
    }
  }

  void the_vortex_street_has_the_reynolds_number_that_it_states() {
    open_example("cylinder-shedding");
    QVERIFY(label("overview-numbers").contains("Reynolds number</td><td align='right'>100<"));
    QVERIFY(label("overview-numbers").contains("the size of cylinder"));
  }

  void in_3d_up_is_against_gravity_and_the_isosurface_shows_the_bubble() {
    start_from("new-atmosphere");
    click("section-mesh");
    type("mesh.cells[0]", "6");
    type("mesh.cells[1]", "6");
    choose("dimension", "3");
    settle();
    trigger("isosurface");
    settle();
    auto& view = find<FieldView>("field-view-0");
    const QPointF rise = view.to_widget({500, 1000, 500}) - view.to_widget({500, 0, 500});
    QVERIFY(std::abs(rise.x()) < 1e-6 && rise.y() < -100);
    QCOMPARE(scene().field.name, temperature_anomaly);
    VERIFY_NEAR(label("iso-level-value").toDouble(), 0.2, 0.03);
    QVERIFY(!scene().isosurface.corners.empty());
    QCOMPARE(label("slice-position-value"), "500");
    photograph("upright");
  }

  void paraview_draws_the_anomaly_that_is_on_view() {
    // A stand-in for the application runs its script in pvpython, and notes the range of what is coloured.
    write("note.py",
          "import os, sys\nfrom paraview import simple\nexec(open(sys.argv[1]).read())\n"
          "shown = simple.GetActiveSource()\nname = simple.GetRepresentation(shown).ColorArrayName[1]\n"
          "print(name, *shown.PointData[name].GetRange())\n");
    const QString stand_in = write("paraview",
                                   "#!/bin/sh\ncd \"$(dirname \"$0\")\"\npvpython "
                                   "--force-offscreen-rendering note.py \"$2\" > part 2>&1\nmv part log\n");
    QFile::setPermissions(stand_in, QFile::ReadOwner | QFile::ExeOwner);
    const QByteArray usual = qgetenv("PATH");
    const auto restore = qScopeGuard([&] { qputenv("PATH", usual); });
    qputenv("PATH", path("").toLocal8Bit() + ":" + usual);
    if (!catalyst_available()) QSKIP("ParaView is not installed");
    start_from("new-atmosphere");
    type("time.end", "1");
    run();
    trigger("paraview");
    QTRY_VERIFY_WITH_TIMEOUT(QFile::exists(path("log")), 120000);
    const QList<QByteArray> words = read(path("log")).trimmed().split('\n').back().split(' ');
    QVERIFY2(words.size() == 3 && words[0] == temperature_anomaly, read(path("log")).constData());
    VERIFY_NEAR(words[1].toDouble(), 0, 1e-3);
    VERIFY_NEAR(words[2].toDouble(), 0.5, 1e-3);
  }

  void the_form_shows_and_explains_all_that_it_holds() {
    start_from("new-atmosphere");
    click("section-initial");
    auto& formula = find<GrowingEdit>("initial.temperature");
    formula.setFocus();
    formula.moveCursor(QTextCursor::End);
    QTRY_VERIFY(formula.viewport()->rect().contains(formula.cursorRect()) &&
                formula.viewport()->rect().contains(formula.cursorRect(QTextCursor(formula.document()))));
    QVERIFY(label("form-help").contains("the background's T_b"));
    choose("fluid.eos", "peng-robinson");
    settle();
    VERIFY_NEAR(find<GrowingEdit>("fluid.gas_constant").placeholderText().toDouble(), 287.05, 0.1);
    VERIFY_NEAR(find<GrowingEdit>("fluid.critical_temperature").placeholderText().toDouble(), 132.5, 0.2);
    photograph("form");

    type("time.end", "-1");
    run();
    QCOMPARE(banner(), "The case cannot run yet.\ntime.end: must be at least 0, not -1");
    type("time.end", "100");
    click("section-source");
    type("source.heat", "t < 20 ? 0 : sqrt(-1)");
    run();
    QVERIFY2(banner().contains("source.heat") && !banner().contains(".toml"), qPrintable(banner()));

    will_press(QMessageBox::Discard);
    open_example("sod");
    QVERIFY(label("form-help").startsWith("Choose a field"));
    type("time.step", "0.01");
    run();
    QVERIFY2(banner().contains("in place of time.step = 0.01"), qPrintable(banner()));
  }
};

const bool clarity_enrolled = WindowDriver::enrol<ClarityTest>("clarity");

}  // namespace brezza

#include "clarity_test.moc"

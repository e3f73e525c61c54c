#include <QListWidget>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTreeWidget>

#include "gui/sketch/sketch_canvas.hpp"
#include "gui/views/field_view.hpp"
#include "tests/gui/window_driver.hpp"

namespace brezza {

/// From New to a number, with the mouse and the forms alone.
class NewUserTest : public WindowDriver {
  Q_OBJECT

  /// The figure after a label in the table of answers.
  double answer(const QString& name) const {
    const QRegularExpression row(name + ".*?<b>([-+.e\\d]+)");
    return row.match(label("answers")).captured(1).toDouble();
  }

  SketchCanvas& canvas() const { return find<SketchCanvas>("sketch-canvas"); }
  QPoint at(const Point& point) const { return canvas().to_widget(point).toPoint(); }
  const Sketch& sketch() const {
    static const Sketch none;
    const std::optional<Sketch>& drawn = workbench().model().sketch();
    return drawn ? *drawn : none;
  }

  void click_at(const Point& point) {
    ++actions_;
    QTest::mouseClick(&canvas(), Qt::LeftButton, {}, at(point));
    QCoreApplication::processEvents();
  }

  void drag(const Point& from, const Point& to) {
    const QPoint end = at(to);
    QTest::mousePress(&canvas(), Qt::LeftButton, {}, at(from));
    QMouseEvent move(QEvent::MouseMove, end, canvas().mapToGlobal(end), Qt::NoButton, Qt::LeftButton, {});
    QApplication::sendEvent(&canvas(), &move);
    QTest::mouseRelease(&canvas(), Qt::LeftButton, {}, end);
    settle();
  }

  void verify_quick_and_sound(const QString& name) const {
    qInfo("%d actions", actions_);
    QVERIFY(actions_ <= 15);
    QVERIFY(find("answers").isVisible());
    QCOMPARE(banner(), "");
    photograph(name);
  }

 private slots:
  void init() { begin(); }
  void cleanup() { end(); }

  void nusselt_number_of_air_in_a_box() {
    start_from("new-box");
    type("define.width", "5 cm");
    settle();
    // Air at 298 K has nu = 1.558e-5 and alpha = 2.202e-5 m^2/s.
    const double rayleigh = workbench().model().preview().overview.rayleigh.value_or(0);
    VERIFY_NEAR(rayleigh, 9.81 * 10 / 298.15 * 1.25e-4 / (1.558e-5 * 2.202e-5), 1000);
    QVERIFY(label("overview-numbers").contains("Rayleigh number"));
    photograph("new-box");
    run();
    // Between the benchmark's 4.522 at 1e5 and 8.825 at 1e6 (Hortmann, Peric and Scheuerer 1990).
    const double expected = 4.522 * std::pow(8.825 / 4.522, std::log10(rayleigh / 1e5));
    qInfo("Nusselt number %.4f for %.4f", answer("Nusselt number of xmin"), expected);
    VERIFY_NEAR(answer("Nusselt number of xmin"), expected, 0.005 * expected);
    verify_quick_and_sound("box-answers");

    const double nusselt = answer("Nusselt number of xmin");
    type("reference.length", "10 cm");
    settle();
    VERIFY_NEAR(answer("Nusselt number of xmin"), 2 * nusselt, 1e-3);
    QVERIFY(label("answers-basis").contains("Length 0.1 m, as given"));
  }

  void drag_of_a_drawn_cylinder() {
    start_from("new-channel");
    type("define.length", "2.2");
    type("define.height", "0.41");
    trigger("sketch-circle");
    click_at({0.3, 0.2});
    type("sketch-centre-x", "0.2");
    type("sketch-centre-y", "0.2");
    type("sketch-radius", "5 cm");
    settle();
    // The user reads the Reynolds number at 1 cm/s, and scales the speed to make it 20.
    const double reynolds = workbench().model().preview().overview.reynolds.value_or(0);
    QVERIFY(label("overview-numbers").contains(">" + format_number(reynolds, 3) + "<"));
    type("define.speed", format_number(20 / format_number(reynolds, 3).toDouble()) + " cm/s");
    settle();
    photograph("sketch");
    run();
    qInfo("drag coefficient %.4f", answer("Drag coefficient of cylinder"));
    VERIFY_NEAR(answer("Drag coefficient of cylinder"), 5.5795, 0.005 * 5.5795);
    verify_quick_and_sound("cylinder-answers");

    const long cells = workbench().shown_run()->summary.cells;
    click("finer-check");
    settle();
    QVERIFY(workbench().shown_run()->summary.cells > 1.5 * cells);
    const auto moved = QRegularExpression("Drag coefficient of cylinder.*?</b></td><td[^>]*>([-+.e\\d]+) %")
                           .match(label("answers"));
    QVERIFY2(moved.hasMatch() && std::abs(moved.captured(1).toDouble()) < 0.1, qPrintable(label("answers")));
    photograph("finer");
  }

  void outlet_temperature_of_dense_carbon_dioxide() {
    start_from("new-pipe");
    choose("fluid.name", "CO2");
    type("define.pressure", "80 bar");
    type("define.heating", "2 kW/m^2");
    run();
    // The enthalpy rises by the heat over the mass flow.
    const GasLaw& law = *workbench().shown_run()->settings.fluid.law;
    const auto enthalpy = [&](double temperature) {
      return law.state(law.density(8e6, temperature), temperature).enthalpy;
    };
    const double outlet = answer("Bulk temperature at xmax");
    const double gained = enthalpy(outlet) - enthalpy(293.15);
    qInfo("outlet at %.2f K, enthalpy gain off by %.3f %%", outlet,
          100 * (gained / (2000 * M_PI * 0.002 * 0.1 / 2e-5) - 1));
    VERIFY_NEAR(gained, 2000 * M_PI * 0.002 * 0.1 / 2e-5, 0.005 * gained);
    QVERIFY(law.is_reference() && workbench().shown_run()->settings.gravity == Point{});
    QVERIFY(scene().options.stretch);
    verify_quick_and_sound("pipe-answers");
  }

  void dragging_reshapes_the_sketch_and_shows_its_faults() {
    start_from("new-channel");
    drag({0.5, 0.1}, {0.45, 0.1});
    QVERIFY2(case_text().contains("length = \"45 cm\""), qPrintable(case_text()));
    drag({0.225, 0.1}, {0.225, 0.145});
    VERIFY_NEAR(sketch().outline.sides[2].at(0.5)[1], 0.145, 0.003);
    QTest::mouseDClick(&canvas(), Qt::LeftButton, {}, at({0.1, 0}));
    settle();
    QCOMPARE(sketch().outline.sides.size(), 5);
    VERIFY_NEAR(sketch().outline.sides[1].from[0], 0.1, 0.005);
    for (const auto& [tool, x] : {std::pair{"sketch-naca", 0.15}, {"sketch-polygon", 0.3}}) {
      trigger(tool);
      click_at({x, 0.05});
    }
    settle();
    QVERIFY(workbench().model().preview().runnable());
    QCOMPARE(sketch().names(), (std::vector<std::string>{"walls", "outlet", "inlet", "wing", "block"}));
    photograph("shapes");

    drag({0.3, 0.05}, {0.3, -0.05});
    QVERIFY2(label("sketch-note").contains("outside the outline at (0.3, -0.05)"),
             qPrintable(label("sketch-note")));
    const QColor ring = canvas().grab().toImage().pixelColor(at({0.3, -0.05}) + QPoint(0, 14));
    QVERIFY(ring.red() > 150 && ring.green() < 100);
    photograph("fault");
    trigger("sketch-remove");
    click_at({0.45, 0.02});
    type("sketch-name", "exit");
    QTest::keyClick(&find("sketch-name"), Qt::Key_Return);
    settle();
    QVERIFY(workbench().model().preview().runnable());
    QCOMPARE(workbench().model().document().get("boundary.exit.type"), "\"outflow\"");
  }

  void a_box_becomes_an_outline_and_keeps_its_boundaries() {
    start_from("new-box");
    click("sketch");
    settle();
    QVERIFY(canvas().isVisible() && workbench().model().preview().runnable());
    VERIFY_NEAR(sketch().outline.area(), 0.01, 1e-12);
    VERIFY_NEAR(workbench().model().preview().overview.rayleigh.value_or(0), 9.6e5, 1e4);
    trigger("undo");
    settle();
    QVERIFY(!canvas().isVisible() && !window_->isWindowModified());
  }

  void a_click_edits_a_boundary_or_puts_a_probe() {
    start_from("new-box");
    auto& view = find<FieldView>("field-view-0");
    QTest::mouseClick(&view, Qt::LeftButton, {}, view.to_widget({0.02, 0.1}).toPoint());
    QTRY_VERIFY(find("boundary.ymax.type").hasFocus());
    QVERIFY(!find("boundary.ymax.type").visibleRegion().isEmpty());
    QTest::mouseDClick(&view, Qt::LeftButton, {}, view.to_widget({0.05, 0.05}).toPoint());
    QTest::mouseClick(&view, Qt::LeftButton, {}, view.to_widget({0.03, 0.07}).toPoint());
    QTRY_COMPARE(workbench().model().document().count("output.probe"), 1);
    run();
    const Point& place = workbench().shown_run()->settings.output.probes.at(0).at;
    VERIFY_NEAR(std::hypot(place[0] - 0.03, place[1] - 0.07), 0, 5e-4);
    const std::string name = workbench().shown_run()->settings.output.probes[0].name;
    VERIFY_NEAR(answer("Temperature at " + to_qt(name)), 298.15, 5);
  }

  void a_small_body_is_shown_close_up() {
    start_from("new-body");
    QVERIFY(at({0.005, 0}).x() - at({-0.005, 0}).x() > 25);
    photograph("body-sketch");
    click("sketch");
    settle();
    auto& view = find<FieldView>("field-view-0");
    const auto diameter = [&] { return view.to_widget({0.005, 0}).x() - view.to_widget({-0.005, 0}).x(); };
    QVERIFY(diameter() > 25);
    photograph("body");
    trigger("fit");
    QVERIFY(diameter() < 10);
  }

  void a_sweep_plots_any_result_and_passes_over_a_failure() {
    start_from("new-channel");
    show_panel("Sweep");
    choose("sweep-key", "speed");
    QCOMPARE(text_of("sweep-values"), "0.5 cm/s, 1 cm/s, 2 cm/s");
    type("sweep-values", "5, 10 cm/s");
    click("sweep-run");
    QVERIFY(label("sweep-note").startsWith("Give each value its unit"));
    type("sweep-values", "1 cm/s, 3 bar, 0.03 m/s");
    type("define.length", "20 cm");
    click("sweep-run");
    settle();
    QVERIFY2(label("sweep-note").startsWith("2 of 3"), qPrintable(label("sweep-note")));
    choose("sweep-result", "Pressure drop");
    const PlotData& plot = find<Plot>("sweep-plot").plotted();
    QCOMPARE(plot.x.label, "speed (cm/s)");
    QCOMPARE(plot.curves.at(0).points.size(), 2);
    // Poiseuille's 12 mu U L / H^2.
    for (const QPointF& point : plot.curves[0].points)
      VERIFY_NEAR(point.y() / (12 * 1.8206e-5 * point.x() * 0.2), 1, 0.002);
    photograph("sweep");
    auto& table = find<QTreeWidget>("sweep-table");
    emit table.itemActivated(table.topLevelItem(2), 0);
    settle();
    VERIFY_NEAR(workbench().shown_run()->summary.reference.speed, 0.03, 1e-6);
  }

  void the_manual_opens_under_help() {
    trigger("manual");
    auto& page = find<QTextBrowser>("manual-page");
    QVERIFY(page.toPlainText().startsWith("The window"));
    auto& pages = find<QListWidget>("manual-pages");
    for (int row = pages.count() - 1; row >= 0; --row) {
      pages.setCurrentRow(row);
      QVERIFY(page.toPlainText().size() > 500);
    }
    emit page.anchorClicked(QUrl("case-reference.md#limits"));
    QCOMPARE(pages.currentItem()->text(), "Case reference");
    QCOMPARE(page.textCursor().block().text(), "Limits");
  }
};

const bool new_user_enrolled = WindowDriver::enrol<NewUserTest>("new_user");

}  // namespace brezza

#include "new_user_test.moc"

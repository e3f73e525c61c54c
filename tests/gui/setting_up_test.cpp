#include <QListWidget>
#include <QPlainTextEdit>
#include <QScopeGuard>
#include <QTabBar>
#include <clocale>

#include "gui/shell/application.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/schema.hpp"
#include "tests/gui/window_driver.hpp"

namespace brezza {

class SettingUpTest : public WindowDriver {
  Q_OBJECT

 private slots:
  void init() { begin(); }
  void cleanup() { end(); }

  void gallery_shows_the_examples_and_opens_them() {
    for (const Example& example : list_examples()) {
      QVERIFY(find("card-" + to_qt(example.name)).isVisible());
    }
    // The cavity's picture is dark where the flow is slow.
    QVERIFY(find("card-cavity").grab().toImage().pixelColor(20, 100).lightness() < 110);
    photograph("gallery");
    click("card-cavity");
    settle();
    QCOMPARE(window_->windowTitle(), "cavity[*] – Brezza");
    QVERIFY(label("overview-numbers").contains("Reynolds number</td><td align='right'>100<"));
    QVERIFY(label("overview-numbers").contains("Prandtl number</td><td align='right'>0.71<"));
    QVERIFY(scene().options.mesh && scene().options.boundaries);
    QVERIFY(window_->minimumSizeHint().width() <= 1024 && window_->minimumSizeHint().height() <= 680);
  }

  void every_key_of_the_schema_has_a_control() {
    open_case(QString(ramp_case) +
              "[background]\n[exact]\n[adapt]\n[[output.line]]\n[[output.probe]]\n[[output.surface]]\n"
              "[scalar.xmin]\n[table.xmin]\n[[geometry.hole]]\n[boundary.xmin]\n");
    for (const TableSchema& table : case_schema()) {
      if (table.name != "mesh" && table.name != "time" && table.name != "define")
        click("section-" + to_qt(table.name));
      const QString stem = to_qt(table.name) + (table.kind == TableKind::named      ? ".xmin."
                                                : table.kind == TableKind::repeated ? "[0]."
                                                : table.name.empty()                ? ""
                                                                                    : ".");
      for (const KeySchema& key : table.keys) {
        const QString name = stem + to_qt(key.name) + (key.shape == Shape::map ? ".xmin" : "");
        QVERIFY2(key.name == "format" || window_->findChild<QWidget*>(name + "-note") != nullptr,
                 qPrintable(name));
      }
    }
  }

  void errors_appear_beside_their_fields_and_block_the_run() {
    open_case(ramp_case);
    click("section-initial");
    type("mesh.degree", "7");
    type("initial.density", "1 + slop*y");
    settle();
    QVERIFY2(label("mesh.degree-note").contains("1 to 4"), qPrintable(label("mesh.degree-note")));
    QVERIFY(label("initial.density-note").contains("slope"));
    QVERIFY(label("form-help").startsWith(to_qt(find_key("initial.density")->help)));
    photograph("errors");
    run();
    QVERIFY(banner().contains("mesh.degree"));
    QVERIFY(workbench().control().live() == nullptr);

    type("mesh.degree", "1");
    type("initial.density", "x - 0.5");
    settle();
    QVERIFY(label("mesh.degree-note").isEmpty());
    QVERIFY(!workbench().model().preview().problems.empty());
    type("initial.density", "2");
    settle();
    QVERIFY(banner().isEmpty());
    VERIFY_NEAR(scene().value_at({0.3, 0.3}).value_or(0), 2, 1e-12);
  }

  void forms_and_text_stay_in_step_through_undo() {
    open_case(ramp_case);
    auto& editor = find<QPlainTextEdit>("case-text");
    auto& slider = find<QSlider>("define.slope-slider");
    slider.setValue(slider.maximum());
    settle();
    const QString steep = QString(ramp_case).replace("slope = 2 ", "slope = 20 ");
    QCOMPARE(editor.toPlainText().simplified(), steep.simplified());
    VERIFY_NEAR(scene().value_at({0.5, 0.5}).value_or(0), 11.5, 1e-10);

    show_tab("editors", 1);
    editor.setFocus();
    editor.moveCursor(QTextCursor::End);
    QTest::keyClicks(&editor, "method = \"ark3");
    settle();
    QCOMPARE(find<QListWidget>("problems").count(), 1);
    QVERIFY(!find("mesh.degree").isEnabled());
    photograph("text");
    QTest::keyClicks(&editor, "\"");
    settle();
    QCOMPARE(find<QComboBox>("time.method").currentText(), "ark3");

    for (int i = 0; i < 3; ++i) QTest::keyClick(&editor, Qt::Key_Z, Qt::ControlModifier);
    QCOMPARE(editor.toPlainText(), ramp_case);
    QCOMPARE(text_of("define.slope"), "2");
    QVERIFY(!window_->isWindowModified());
    trigger("redo");
    QCOMPARE(text_of("define.slope"), "20");
  }

  void saving_keeps_comments_and_closing_asks() {
    open_case(ramp_case);
    type("time.end", "3");
    QVERIFY(window_->isWindowModified());
    will_press(QMessageBox::Cancel);
    QVERIFY(!window_->close());
    will_press(QMessageBox::Save);
    QVERIFY(window_->close());
    QCOMPARE(read(path("case.toml")), QByteArray(ramp_case).replace("end = 1", "end = 3"));

    reopen();
    click("recent-case.toml");
    QCOMPARE(text_of("time.end"), "3");
    type("time.end", "4");
    will_press(QMessageBox::Discard);
    QVERIFY(window_->open("sod"));
    QVERIFY(read(path("case.toml")).contains("end = 3"));
  }

  void an_example_with_a_mesh_file_can_be_saved_elsewhere() {
    QVERIFY(window_->open("cylinder"));
    settle();
    photograph("cylinder");
    QVERIFY(!scene().value_at({0.2, 0.2}));
    will_enter({path("my cylinder")});
    trigger("save");
    QVERIFY(window_->open(path("my cylinder.toml")));
    settle();
    QVERIFY(workbench().model().preview().runnable());
    click("section-boundary");
    for (const std::string& name : workbench().model().boundary_names())
      QVERIFY(find("boundary." + to_qt(name) + ".type").isVisible());
  }

  void what_cannot_be_opened_is_named_and_loses_nothing() {
    open_case(ramp_case);
    QVERIFY(!window_->open(path("absent.toml")));
    QVERIFY(banner("window-banner").contains("absent.toml"));
    QVERIFY(!window_->open(path("")));
    QCOMPARE(case_text(), ramp_case);
  }

  void dimension_resizes_every_vector() {
    open_case(wave_case);
    for (const int dimension : {3, 1, 2}) {
      choose("dimension", QString::number(dimension));
      settle();
      QVERIFY(workbench().model().preview().runnable());
      QCOMPARE(scene().dimension(), dimension);
    }
  }

  void a_huge_mesh_is_previewed_without_being_built() {
    open_case(QString(ramp_case).replace("[4, 4]", "[700, 700]"));
    QVERIFY(scene().values.size() < 1000000);
    VERIFY_NEAR(static_cast<double>(workbench().model().preview().overview.nodes), 4.41e6, 1);
  }

  void gas_panel_places_the_case_in_the_phase_diagram() {
    open_case(QString(ramp_case).replace("density = \"1 + x + slope*y\"\npressure = 100",
                                         "temperature = 280\npressure = 3e6"));
    show_tab("panels", 1);
    choose("fluid.name", "CO2");
    choose("fluid.eos", "peng-robinson");
    find<QTabBar>("gas-axes").setCurrentIndex(1);
    settle();
    QVERIFY(!case_text().contains("gamma"));
    const auto curve = [this](const QString& name) {
      const std::vector<Curve>& curves = find<Plot>("gas-diagram").plotted().curves;
      const auto found = std::ranges::find(curves, name, &Curve::name);
      return found == curves.end() ? QList<QPointF>(1) : found->points;
    };
    VERIFY_NEAR(curve("Critical point").front().x(), 304.13, 0.1);
    VERIFY_NEAR(curve("Critical point").front().y(), 7.377e6, 1e4);
    QCOMPARE(curve("Saturation").back(), curve("Critical point").front());
    VERIFY_NEAR(curve("This case").front().y(), 3e6, 1);
    // Carbon dioxide at 280 K condenses at 41.6 bar, and at 30 bar its z is near 0.77.
    QVERIFY2(label("gas-numbers").contains("Compressibility factor</td><td align='right'>0.7"),
             qPrintable(label("gas-numbers")));
    QVERIFY(label("gas-warning").isEmpty());
    VERIFY_NEAR(curve("Reference saturation").back().y(), 7.3773e6, 1e3);
    // At 2.5 times the critical pressure, cp peaks near 345 K.
    VERIFY_NEAR(curve("Pseudo-critical").back().x(), 345, 5);
    QVERIFY2(label("gas-errors").contains("Density</td><td align='right'>7"),
             qPrintable(label("gas-errors")));
    find<QTabBar>("gas-axes").setCurrentIndex(2);
    QVERIFY(curve("Reference").back().y() > curve("Ideal").back().y());
    find<QTabBar>("gas-axes").setCurrentIndex(3);
    VERIFY_NEAR(curve("Reference").back().y(), 1.53e-5, 3e-7);
    find<QTabBar>("gas-axes").setCurrentIndex(1);

    click("section-initial");
    type("initial.pressure", "4e6");
    settle();
    QVERIFY(label("gas-warning").contains("near"));
    type("initial.pressure", "");
    type("initial.density", "150");
    find<QTabBar>("gas-axes").setCurrentIndex(0);
    settle();
    QVERIFY(label("gas-warning").contains("inside"));

    // Own parameters start from the fluid's, and survive a visit to a law that has no use for them.
    choose("fluid.name", "own");
    choose("fluid.eos", "ideal");
    settle();
    QVERIFY(workbench().model().preview().runnable());
    choose("fluid.eos", "van-der-waals");
    find<QTabBar>("gas-axes").setCurrentIndex(1);
    settle();
    VERIFY_NEAR(curve("Critical point").front().x(), 304.13, 0.1);
  }

  void a_case_built_in_the_forms_matches_the_command_line_data() {
    QTest::addColumn<bool>("german");
    QTest::newRow("C") << false;
    QTest::newRow("German") << true;
  }

  void a_case_built_in_the_forms_matches_the_command_line() {
    QFETCH(bool, german);
    const auto restore = qScopeGuard([] { std::setlocale(LC_ALL, "C.UTF-8"); });
    if (german) {
      QCOMPARE(QProcess::execute("localedef", {"-i", "de_DE", "-f", "ISO-8859-1", path("de_DE")}), 0);
      qputenv("LOCPATH", path("").toLocal8Bit());
      QVERIFY(std::setlocale(LC_NUMERIC, "de_DE") != nullptr);
      qunsetenv("LOCPATH");
      QCOMPARE(std::localeconv()->decimal_point, ",");
      QLocale::setDefault(QLocale::German);
      prepare_application();
      reopen();
    }
    start_from("new-atmosphere");
    will_enter({"lid"});
    click("define-add");
    for (const char* section : {"mesh", "boundary", "output.line"}) click(QString("section-") + section);
    type("define.lid", "0.25");
    type("mesh.cells[0]", "5");
    type("mesh.cells[1]", "6");
    type("mesh.upper[0]", "1.5 km");
    click("boundary.xmin-remove");
    click("boundary.xmax-remove");
    click("mesh.periodic-x");
    type("fluid.viscosity", "2.5e-2");
    choose("boundary.ymin.type", "slip");
    type("boundary.ymax.velocity[0]", "2*lid");
    type("time.end", "0.125");
    settle();
    click("output.line-add");
    run();
    QCOMPARE(workbench().shown_run()->status, RunStatus::finished);

    const QString by_hand = write("by-hand.toml", R"toml(
mesh = {lower = [0, 0], upper = [1500, 1000], cells = [5, 6], degree = 3, periodic = ["x"]}
fluid = {name = "air", eos = "reference", viscosity = 0.025}
physics.gravity = [0, -9.81]
background = {pressure = 101325, temperature = 293.15, isentropic = true}
initial = {temperature = "T_b + 0.5*exp(-((x/1000 - 0.5)^2 + (y/1000 - 0.3)^2)/0.14^2)", gauge_pressure = 0}
boundary = {ymax.velocity = [0.5, 0], ymax.temperature = "T_b", ymin.type = "slip"}
time.end = 0.125
output.line = [{name = "line1", from = [0, 500], to = [1500, 500]}]
)toml");
    QCOMPARE(QProcess::execute(program("brezza"), {"run", by_hand, "--quiet", "--output", path("cli")}), 0);
    const QByteArray line = read(path("cli/line_line1.csv"));
    QVERIFY(line.count('\n') > 100);
    QCOMPARE(read(workbench().shown_run()->folder + "/line_line1.csv"), line);
  }

  void layout_and_palette_are_remembered() {
    open_case(ramp_case);
    trigger("dark");
    find("details-dock").close();
    window_->resize(1100, 700);
    settle();
    QVERIFY(workbench().viewer().picture().pixelColor(2, 2).lightness() < 60);
    QVERIFY(window_->close());
    apply_theme(false);
    prepare_application();
    reopen();
    open_case(ramp_case);
    QVERIFY(theme_is_dark());
    QVERIFY(!find("details-dock").isVisible() && find("case-dock").isVisible());
    QCOMPARE(window_->size(), QSize(1100, 700));
    trigger("dark");
    settle();
    QVERIFY(workbench().viewer().picture().pixelColor(2, 2).lightness() > 240);
  }
};

const bool setting_up_enrolled = WindowDriver::enrol<SettingUpTest>("setting_up");

}  // namespace brezza

#include "setting_up_test.moc"

#include <QScopeGuard>
#include <QTemporaryDir>
#include <numbers>

#include "solver/case/case_document.hpp"
#include "solver/geometry/sketch_mesh.hpp"
#include "solver/output/results.hpp"
#include "solver/run.hpp"
#include "tests/case/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

using std::numbers::pi;

/// Case 2D-1 of Schaefer and Turek (1996).
const std::string channel = R"toml([geometry]
outline = [[0, 0], [2.2, 0], [2.2, 0.41], [0, 0.41]]
names = ["walls", "outlet", "walls", "inlet"]
size = 0.08

[[geometry.hole]]
name = "cylinder"
centre = [0.2, 0.2]
radius = "5 cm"
size = 0.02

[fluid]
gas_constant = 1
gamma = 1.4
viscosity = 1e-3
[background]
pressure = 1e5
[initial]
density = 1
gauge_pressure = 0
[boundary]
inlet = { type = "inflow", velocity = ["1.2*y*(0.41 - y)/0.41^2", 0], density = 1 }
outlet = { type = "outflow", gauge_pressure = 0 }
[time]
steady = true
)toml";

Summary last_summary(const Case& settings, const RunOptions& options = {}) {
  Run run(settings, options);
  while (run.status() == RunStatus::running) run.step();
  return run.summary();
}

BoundaryLoad load_of(const Summary& summary, const std::string& name) {
  const auto found = std::ranges::find(summary.boundaries, name, &BoundaryLoad::name);
  return found == summary.boundaries.end() ? BoundaryLoad() : *found;
}

/// The height of the thinnest cell that lies on y = 0.
double thinnest_on_floor(const Case& settings) {
  const CoarseMesh& mesh = *settings.mesh.file;
  double least = HUGE_VAL;
  for (const Point& vertex : mesh.vertices) {
    if (vertex[1] > 1e-9 && vertex[0] > 1 && vertex[0] < 1.5) least = std::min(least, vertex[1]);
  }
  return least;
}

auto without_gmsh() {
  const QByteArray usual = qgetenv("PATH");
  qputenv("PATH", "/nonexistent");
  return qScopeGuard([usual] { qputenv("PATH", usual); });
}

}  // namespace

class GeometryTest : public QObject {
  Q_OBJECT

 private slots:
  void a_drawn_cylinder_has_its_published_drag() {
    const Summary summary = last_summary(parse_case(channel, {"mesh.degree=3"}));
    const BoundaryLoad cylinder = load_of(summary, "cylinder");
    qInfo("drag %.5f, lift %.5f", cylinder.drag_coefficient.value_or(0),
          cylinder.lift_coefficient.value_or(0));
    QVERIFY(std::abs(cylinder.drag_coefficient.value_or(0) / 5.57954 - 1) < 0.002);
    QVERIFY(std::abs(cylinder.lift_coefficient.value_or(0) - 0.010619) < 0.002);
    QVERIFY(std::abs(cylinder.area / (0.1 * pi) - 1) < 1e-5);
  }

  void arcs_bulge_outwards_whichever_way_the_corners_run() {
    for (const bool is_clockwise : {false, true}) {
      std::vector<Point> corners{{0, 0}, {2, 0}, {2, 2}, {0, 2}};
      if (is_clockwise) std::ranges::reverse(corners);
      const Contour contour = polygon_contour(corners, {1, 0, -1, 1});
      QVERIFY(std::abs(std::abs(contour.area()) - 4 - pi / 2) < 1e-12);
      QVERIFY(std::abs(contour.perimeter() - 2 - 3 * pi) < 1e-12);
      QVERIFY(contour.contains({-0.9, 1}) && contour.contains({1, is_clockwise ? 2.9 : -0.9}));
    }
  }

  void a_section_has_its_thickness_and_camber() {
    // The area of a four-digit section with a closed tail is 0.6809 t c^2.
    QVERIFY(std::abs(naca_contour("0012", {}, 2, 0.3).area() / (0.6809 * 0.12 * 4) - 1) < 1e-3);
    const Contour cambered = naca_contour("4412", {0.5, 0}, 1, 0);
    QVERIFY(cambered.contains({0.4, 0.097}) && !cambered.contains({0.4, 0.099}) &&
            !cambered.contains({0.4, -0.019}));
    QVERIFY(naca_contour("0012", {}, 1, 0.2).sides.front().from[1] < -0.09);
  }

  void layers_line_the_walls_of_a_viscous_fluid_alone() {
    const auto share =
        [plain = thinnest_on_floor(parse_case(channel, {"geometry.layers=0"}))](const char* change) {
          return thinnest_on_floor(parse_case(channel, {change})) / plain;
        };
    QVERIFY(std::abs(4 * share("geometry.layers=2") - 1) < 0.05);
    QVERIFY(std::abs(32 * share("geometry.layers=5") - 1) < 0.05);
    QCOMPARE(share("boundary.walls.type=slip"), 1);
    QCOMPARE(share("fluid.viscosity=0"), 1);
  }

  void faults_are_named_with_their_place_data() {
    QTest::addColumn<QString>("change");
    QTest::addColumn<QString>("message");
    const auto row = [](const char* change, const char* message) {
      QTest::newRow(change) << change << message;
    };
    row("geometry.outline=[[0, 0], [2, 1], [2, 0], [0, 1]]",
        "geometry.outline: the outline crosses itself at (1, 0.5)");
    row("geometry.outline=[[0, 0], [2, 0], [2, 0], [0, 1]]", "two corners lie together at (2, 0)");
    row("geometry.outline=[[0, 0], [1, 0], [2, 0], [3, 0]]", "geometry.outline: the outline");
    row("geometry.outline=[[0, 0], [1, 1]]", "at least three corners");
    row("geometry.outline=[0, 0, 1, 1]", "expected points of two coordinates");
    row("geometry.hole[0].centre=[3, 0.2]",
        "case.toml:6: geometry.hole[0]: the hole lies outside the outline at (3, 0.2)");
    row("geometry.hole[0].centre=[0.2, 0.05]", "the hole meets the outline at (0.19");
    row("geometry.hole[0].radius=", "a hole needs a radius");
    row("geometry.hole[0].radius=5 bar", "expected a unit such as m");
    row("geometry.hole[0].naca=23012", "needs four digits");
    row("geometry.names=[\"inlet\", \"outlet\"]", "one entry for each of the outline's 4 sides");
    row("geometry.size=1e-5", "would be too many");
    row("mesh.cells=[4, 4]", "does not apply with [geometry]");
    row("boundary.cylindre.type=slip", "did you mean \"cylinder\"");
  }

  void faults_are_named_with_their_place() {
    QFETCH(QString, change);
    QFETCH(QString, message);
    VERIFY_CONTAINS(refusal(channel, {change.toStdString()}), message.toStdString());
  }

  void a_name_stays_text() {
    const QTemporaryDir folder;
    const std::string name =
        "a\") = {1}; SystemCall \"touch " + folder.filePath("ran").toStdString() + "\"; //";
    const Case settings = parse_case(channel, {"geometry.hole[0].name=" + toml_string(name)});
    QCOMPARE(std::ranges::count(settings.mesh.file->boundary_names, name), 1);
    QVERIFY(!QFile::exists(folder.filePath("ran")));
  }

  void results_keep_their_mesh_and_need_no_gmsh() {
    const QTemporaryDir folder;
    const std::vector<std::string> timed{"time.steady=false", "time.step=0.01", "time.end=0.02",
                                         "mesh.degree=1"};
    RunOptions options;
    options.output = folder.path().toStdString();
    last_summary(parse_case(channel, timed), options);
    // Slip walls would have no layers, but the restart goes on with the mesh that it has.
    std::vector<std::string> longer = timed;
    longer.insert(longer.end(), {"time.end=0.04", "boundary.walls.type=slip"});
    options.restart = true;
    QCOMPARE(last_summary(parse_case(channel, longer), options).cells,
             parse_case(channel).mesh.file->cell_count());

    const auto restore = without_gmsh();
    const Results results = read_results(*options.output);
    QCOMPARE(results.summary.time, 0.04);
    QVERIFY(results.settings.boundaries.contains("inlet"));
    try {
      read_case(*options.output / "case.toml", {"geometry.hole[0].radius=0.06"});
      QFAIL("the mesh of another sketch was taken");
    } catch (const InputError& error) {
      VERIFY_CONTAINS(error.what(), "Gmsh, which is not on the PATH: install the package gmsh");
    }
  }

  void a_sphere_is_half_a_circle_on_the_axis() {
    // At Reynolds number 20 its drag coefficient is 2.71 (Clift, Grace and Weber 1978, table 5.2: 2.715).
    const Summary summary = last_summary(parse_case(R"toml(
geometry.outline = [[-15, 0], [-0.5, 0], [0.5, 0], [25, 0], [25, 15], [-15, 15]]
geometry.names = ["axis", "sphere", "axis", "air", "air", "air"]
geometry.bulge = [0, -1, 0, 0, 0, 0]
mesh = { axisymmetric = true, degree = 3 }
fluid = { gas_constant = 1, gamma = 1.4, viscosity = 0.05 }
background.pressure = 1e4
initial = { density = 1, gauge_pressure = 0, velocity = [1, 0] }
boundary.air = { type = "far-field", density = 1, gauge_pressure = 0, velocity = [1, 0] }
time.steady = true
)toml"));
    const double drag = load_of(summary, "sphere").drag_coefficient.value_or(0);
    qInfo("drag %.4f", drag);
    QVERIFY(std::abs(drag / 2.715 - 1) < 0.01);
  }
};

QTEST_APPLESS_MAIN(GeometryTest)
#include "geometry_test.moc"

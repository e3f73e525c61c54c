#include <QFile>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/case/read_case.hpp"
#include "solver/mesh/mesh_file.hpp"
#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const char* const square = R"(
Point(1) = {0, 0, 0, 0.3}; Point(2) = {1, 0, 0, 0.3}; Point(3) = {1, 1, 0, 0.3}; Point(4) = {0, 1, 0, 0.3};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {1, 4};
Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1};
)";

const char* const two_cells = R"(% two squares
NDIME= 2
NELEM= 2
9 0 1 4 3 0
9 1 2 5 4 1
NPOIN= 6
0 0 0
1 0 1
2 0 2
0 1 3
1 1 4
2 1 5
NMARK= 1
MARKER_TAG= inlet
MARKER_ELEMS= 1
3 0 3
FFD_NBOX= 1
)";

const Overrides fluid{"background.pressure=1e4", "initial.density=1", "initial.gauge_pressure=0"};

}  // namespace

/// Mesh files whose faces are joined or parted, and files of other kinds, each judged by a flow on it.
class JoiningTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;

  std::string write(const QString& name, const QByteArray& bytes) {
    QFile file(folder_.filePath(name));
    if (!file.open(QIODevice::WriteOnly) || file.write(bytes) != bytes.size()) qFatal("cannot write a file");
    return file.fileName().toStdString();
  }

  std::string mesh(const QByteArray& script, const QString& options = "") {
    const QString output = folder_.filePath("made.msh");
    QFile::remove(output);
    QProcess::execute("gmsh", QStringList{write("made.geo", script).c_str(), "-3", "-v", "1", "-o", output} +
                                  options.split(' ', Qt::SkipEmptyParts));
    return output.toStdString();
  }

  static Overrides on(const std::string& file) { return fluid + Overrides{"mesh.file='" + file + "'"}; }

 private slots:
  void a_wave_crosses_periodic_sides_data() {
    QTest::addColumn<QByteArray>("script");
    QTest::addColumn<QString>("options");
    const QByteArray links =
        "Periodic Curve{2} = {4} Translate{1, 0, 0}; Periodic Curve{3} = {1} Translate{0, 1, 0};\n"
        "Physical Surface(1) = {1};\n";
    QTest::newRow("links") << links << "";
    QTest::newRow("links, MSH 2.2, order 2") << links + "Physical Curve(2) = {1:4};\n"
                                             << "-format msh22 -order 2";
    QTest::newRow("links, binary") << links << "-bin";
    QTest::newRow("names") << QByteArray(R"(Transfinite Curve{1:4} = 5; Physical Surface(1) = {1};
        Physical Curve("periodic_0_l") = {4}; Physical Curve("periodic_0_r") = {2};
        Physical Curve("periodic_1_l") = {1}; Physical Curve("periodic_1_r") = {3};
        )") << "-format msh22";
  }

  void a_wave_crosses_periodic_sides() {
    QFETCH(QByteArray, script);
    QFETCH(QString, options);
    const Outcome outcome =
        run(on(mesh(square + script, options)) +
            exact_solution({"density='2 + sin(2*pi*(x + y - 1.5*t))'", "velocity=[1,0.5]"}) +
            Overrides{"mesh.degree=3", "time.end=0.3"});
    QVERIFY(outcome.summary.boundaries.empty());
    CHECK_BELOW(outcome.error("density"), 2e-3);
    CHECK_BELOW(outcome.drift(), 1e-12);
  }

  void a_turned_sector_holds_couette_flow() {
    CHECK_BELOW(run_example("couette-sector", {}).error("velocity"), 5e-4);
  }

  void a_baffle_parts_two_temperatures() {
    const std::string file = mesh(QByteArray(square) + R"(Extrude {1, 0, 0} { Curve{2}; }
        Physical Curve("plate") = {2}; Physical Surface(1) = Surface{:};
        )");
    const Overrides halves =
        on(file) + Overrides{"initial.density='x < 1 ? 1 : 2'", "fluid.viscosity=0.1", "time.end=0.1"};
    const Outcome parted = run(halves + Overrides{"boundary.plate.type='wall'"});
    CHECK_BELOW(parted.speed(), 1e-9);
    CHECK_BELOW(std::abs(parted.summary.boundaries.at(0).area - 2), 1e-12);
    CHECK_ABOVE(run(halves).speed(), 1e-3);
  }

  void each_order_is_rounder_data() {
    QTest::addColumn<QString>("options");
    for (const char* options :
         {"-setnumber quads 2", "-setnumber quads 0", "-setnumber quads 1 -setnumber layers 1"})
      QTest::newRow(options) << options;
  }

  void each_order_is_rounder() {
    QFETCH(QString, options);
    const QByteArray ring = "Include \"" GEOMETRY_FOLDER "/ring.geo\";\n";
    for (const auto& [order, bound] : {std::pair{3, 3e-6}, {4, 1e-8}}) {
      const Case settings = make_case(on(mesh(ring, options + " -order " + QString::number(order))) +
                                      Overrides{"mesh.degree=4", "time.end=1"});
      CHECK_BELOW(std::abs(Simulation(settings, 1).record().totals.mass / (0.75 * std::numbers::pi) - 1),
                  bound);
    }
  }

  void a_thin_mesh_is_offered_as_2d() {
    const std::string file =
        mesh(QByteArray(square) + "Extrude {0, 0, 0.1} { Surface{1}; Layers{1}; Recombine; }\n");
    QVERIFY(mentions(read_mesh_file(file).notices.at(0), {"one cell thick", "mesh.flatten"}));
    const Case flat = make_case(on(file) + Overrides{"mesh.flatten=true", "time.end=1"});
    QCOMPARE(flat.mesh.dimension, 2);
    QCOMPARE(Simulation(flat, 1).record().totals.mass, 1.0);
  }

  void reads_su2() {
    const CoarseMesh read = read_mesh_file(write("a.su2", two_cells));
    QCOMPARE(read.cell_count(), 2);
    QCOMPARE(read.boundary_names, (std::vector<std::string>{"inlet", "untagged"}));
    const auto refusal = [&](const char* from, const char* to) {
      return message_of<InputError>(on(write("b.su2", QByteArray(two_cells).replace(from, to))) +
                                    Overrides{"time.end=1"});
    };
    QVERIFY(mentions(refusal("9 1 2 5 4", "9 1 2 6 4"), {"b.su2:5", "point 6"}));
    QVERIFY(mentions(refusal("NELEM= 2", "NELEM= 1"), {"b.su2:5", "more than it declares"}));
    QVERIFY(mentions(refusal("NMARK= 1", "NMARK= 2"), {"fewer markers"}));
  }

  void files_that_will_not_do_are_explained() {
    const auto refusal = [&](const std::string& file) {
      return message_of<InputError>(on(file) + Overrides{"time.end=1"});
    };
    QVERIFY(mentions(refusal(write("wing.msh", "(0 \"Fluent\")\n(2 2)\n")), {"Fluent", "meshio"}));
    QVERIFY(mentions(refusal(write("wing.cgns", "\x89HDF")), {"CGNS", "gmsh"}));
    const QByteArray named =
        square + QByteArray("Physical Curve(\"top\") = {3}; Physical Surface(\"in\") = {1};\n");
    mesh(named, "-format msh22 -part 2 -part_split");
    QVERIFY(mentions(refusal(folder_.filePath("made_1.msh").toStdString()), {"part"}));
    const Overrides lost = on(mesh(named, "-format msh22 -save_all")) + Overrides{"time.end=0.01"};
    QVERIFY(mentions(message_of<InputError>(lost + Overrides{"boundary.top.type='slip'"}), {"-save_all"}));
  }
};

QTEST_GUILESS_MAIN(JoiningTest)
#include "joining_test.moc"

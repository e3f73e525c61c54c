#include <QFile>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <random>
#include <set>

#include "solver/base/errors.hpp"
#include "solver/mesh/mesh_file.hpp"

using namespace brezza;

namespace {

/// The cell's map at a point of the unit square or cube.
Point position(const CoarseMesh& mesh, int cell, const Point& at) {
  const int line = mesh.quadratic_nodes.empty() ? 2 : 3;
  const int count = mesh.dimension == 2 ? line * line : line * line * line;
  Point result{};
  for (int n = 0; n < count; ++n) {
    double weight = 1;
    for (int k = 0, rest = n; k < mesh.dimension; ++k, rest /= line) {
      const double t = at[k];
      weight *= (line == 2 ? Point{1 - t, t, 0}
                           : Point{(1 - t) * (1 - 2 * t), 4 * t * (1 - t), t * (2 * t - 1)})[rest % line];
    }
    const Point& node = line == 2 ? mesh.vertices.at(mesh.corners.at(cell * count + n))
                                  : mesh.quadratic_nodes.at(cell * count + n);
    for (int k = 0; k < 3; ++k) result[k] += weight * node[k];
  }
  return result;
}

double jacobian(const CoarseMesh& mesh, int cell, const Point& at) {
  std::array<Point, 3> by{Point{}, Point{}, Point{0, 0, 1}};
  for (int k = 0; k < mesh.dimension; ++k) {
    Point ahead = at;
    Point behind = at;
    ahead[k] += 0.5;  // a central difference is exact for a parabola
    behind[k] -= 0.5;
    const Point end = position(mesh, cell, ahead);
    const Point start = position(mesh, cell, behind);
    by[k] = {end[0] - start[0], end[1] - start[1], end[2] - start[2]};
  }
  const auto& [a, b, c] = by;
  return dot(a, {b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]});
}

/// By two Gauss points a direction. NaN if a Jacobian is not positive.
double volume(const CoarseMesh& mesh) {
  double sum = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int q = 0; q < 1 << mesh.dimension; ++q) {
      Point at{};
      for (int k = 0; k < 3; ++k) at[k] = 0.5 + ((q >> k & 1) - 0.5) / std::numbers::sqrt3;
      const double value = jacobian(mesh, cell, at);
      sum += value > 0 ? value / (1 << mesh.dimension) : std::nan("");
    }
  }
  return sum;
}

/// Each vertex is used, each inner face has two cells, and each boundary face has one.
bool is_conforming(const CoarseMesh& mesh) {
  std::map<std::set<int>, int> weights;
  const int sides = 2 * mesh.dimension;
  for (int face = 0; face < mesh.cell_count() * sides; ++face) {
    std::set<int> vertices;
    for (int c = 0; c < 1 << mesh.dimension; ++c) {
      if ((c >> (face % sides / 2) & 1) == face % 2)
        vertices.insert(mesh.corners.at((face / sides << mesh.dimension) + c));
    }
    if (mesh.face_boundaries.at(face) >= std::ssize(mesh.boundary_names)) return false;
    weights[vertices] += mesh.face_boundaries[face] < 0 ? 1 : 2;
  }
  return std::ranges::all_of(weights, [](const auto& entry) { return entry.second == 2; }) &&
         std::set(mesh.corners.begin(), mesh.corners.end()).size() == mesh.vertices.size();
}

/// MSH 2.2 text from lines of nodes ("x y z") and of elements ("type group node...").
QByteArray legacy(const QByteArrayList& nodes, const QByteArrayList& elements) {
  QByteArray text =
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" + QByteArray::number(nodes.size()) + "\n";
  for (int n = 0; n < nodes.size(); ++n) text += QByteArray::number(n + 1) + " " + nodes[n] + "\n";
  text += "$EndNodes\n$Elements\n" + QByteArray::number(elements.size()) + "\n";
  for (int n = 0; n < elements.size(); ++n) {
    text += QByteArray::number(n + 1) + " " + QByteArray(elements[n]).insert(elements[n].indexOf(' '), " 1") +
            "\n";
  }
  return text + "$EndElements\n";
}

const QByteArrayList square{"0 0 0", "1 0 0", "1 1 0", "0 1 0"};

}  // namespace

class GmshTest : public QObject {
  Q_OBJECT

  QTemporaryDir folder_;

  QByteArray run_gmsh(const QString& geometry, const QString& options) {
    const QString output = folder_.filePath("made.msh");
    QFile::remove(output);
    QProcess::execute("gmsh", QStringList{GEOMETRY_FOLDER "/" + geometry, "-3", "-v", "1", "-o", output} +
                                  options.split(' ', Qt::SkipEmptyParts));
    QFile file(output);
    if (!file.open(QIODevice::ReadOnly)) qFatal("gmsh made no mesh; is it installed?");
    return file.readAll();
  }

  CoarseMesh read(const QByteArray& bytes) {
    QFile file(folder_.filePath("a mesh.msh"));
    file.remove();
    if (!file.open(QIODevice::WriteOnly) || file.write(bytes) != bytes.size()) qFatal("cannot write a mesh");
    file.close();
    return read_mesh_file(file.fileName().toStdString());
  }

  QString refusal(const QByteArray& bytes) {
    try {
      read(bytes);
    } catch (const InputError& error) {
      return error.what();
    }
    return "accepted";
  }

 private slots:
  void fills_the_ring_data() {
    QTest::addColumn<QString>("geometry");
    QTest::addColumn<QString>("options");
    QTest::addColumn<int>("cells");  // 0 where Gmsh's algorithm decides
    const QString incomplete = " -order 2 -setnumber Mesh.SecondOrderIncomplete 1";
    for (const QString& order : {QString(), QString(" -order 2"), incomplete}) {
      const auto row = [&](const char* name, const char* geometry, const QString& options, int cells) {
        QTest::newRow(qPrintable(name + order)) << geometry << options + order << cells;
      };
      row("quadrilaterals", "ring.geo", "-setnumber quads 2", 12);
      row("with triangles", "ring.geo", "-setnumber quads 1 -format msh22", 0);
      row("hexahedra", "ring.geo", "-setnumber quads 2 -setnumber layers 2 -bin", 24);
      row("with prisms", "ring.geo", "-setnumber quads 1 -setnumber layers 1 -bin -format msh22", 0);
      row("with pyramids", "wedge.geo", "-setnumber pyramids 1", 0);
      if (order != incomplete) row("tetrahedra", "wedge.geo", "", 0);
    }
  }

  void fills_the_ring() {
    QFETCH(QString, geometry);
    QFETCH(QString, options);
    QFETCH(int, cells);
    const CoarseMesh mesh = read(run_gmsh(geometry, options));
    const bool curved = options.contains("-order 2");
    QCOMPARE(mesh.quadratic_nodes.empty(), !curved);
    if (cells > 0) QCOMPARE(mesh.cell_count(), cells);
    QVERIFY(is_conforming(mesh));
    const double error = volume(mesh) / (0.75 * std::numbers::pi) - 1;
    QVERIFY2(std::abs(error) < (curved ? 1e-4 : 2e-2), qPrintable(QString::number(error)));

    // The named faces are those on the two arcs, and stay on them after splitting.
    QCOMPARE(std::set(mesh.boundary_names.begin(), mesh.boundary_names.end()),
             (std::set<std::string>{"inner wall", "7", "untagged"}));
    QVERIFY(mesh.notices.back().find("they are walls") != std::string::npos);
    const int sides = 2 * mesh.dimension;
    for (int face = 0; face < mesh.cell_count() * sides; ++face) {
      if (mesh.face_boundaries[face] < 0) continue;
      const auto on_arc = [&](double radius) {
        return std::ranges::all_of(
            std::array<Point, 4>{{{0, 0, 0}, {1, 0, 1}, {1, 1, 0}, {0.4, 0.6, 0.7}}}, [&](Point at) {
              at[face % sides / 2] = face % 2;
              const Point point = position(mesh, face / sides, at);
              return std::abs(std::hypot(point[0], point[1]) - radius) < (curved ? 1e-3 : 4e-2);
            });
      };
      const char* expected = on_arc(1) ? "inner wall" : on_arc(2) ? "7" : "untagged";
      QCOMPARE(mesh.boundary_names[mesh.face_boundaries[face]], expected);
    }
  }

  void every_format_gives_the_same_mesh() {
    const QString options = "-order 2 -setnumber quads 1 ";
    const QByteArray text = run_gmsh("ring.geo", options);
    const CoarseMesh expected = read(text);
    const QString wide = QString::fromUtf8("\xef\xbb\xbf" + text);
    QByteArrayList forms{QByteArray(text).replace("\n", " \r\n"), "\xef\xbb\xbf" + text,
                         text + "$NodeData\n1\n$EndNodeData",
                         QByteArray(reinterpret_cast<const char*>(wide.utf16()), 2 * wide.size())};
    for (const char* format :
         {"-bin", "-save_parametric", "-format msh22", "-format msh22 -bin -save_parametric"}) {
      forms.push_back(run_gmsh("ring.geo", options + format));
    }
    for (const QByteArray& form : forms) {
      const CoarseMesh mesh = read(form);
      QCOMPARE(mesh.cell_count(), expected.cell_count());
      QCOMPARE(mesh.boundary_names, expected.boundary_names);
      QCOMPARE(mesh.notices.size(), expected.notices.size());
      QCOMPARE(volume(mesh), volume(expected));
    }
    const CoarseMesh accented = read(QByteArray(text).replace("inner wall",
                                                              "entr\xe9"
                                                              "e"));
    QCOMPARE(std::ranges::count(accented.boundary_names, "entrée"), 1);
  }

  void a_face_in_two_groups_takes_the_smaller() {
    const CoarseMesh mesh =
        read(legacy(square + QByteArrayList{"9 9 9"},
                    {"1 4 1 2", "1 4 2 3", "1 4 3 4", "1 4 4 1", "1 5 1 4", "3 1 1 2 3 4"}));
    QCOMPARE(mesh.boundary_names, (std::vector<std::string>{"4", "5"}));
    QCOMPARE(mesh.face_boundaries, (std::vector{1, 0, 0, 0}));
    QCOMPARE(mesh.vertices.size(), 4U);
    QCOMPARE(mesh.notices.size(), 1U);
  }

  void refuses_data() {
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<QString>("message");
    const auto row = [](const QByteArray& bytes, const char* message) {
      QTest::newRow(message) << bytes << message;
    };
    const auto with = [](const QByteArrayList& nodes) { return square + nodes; };
    const QByteArray good = legacy(square, {"3 1 1 2 3 4"});
    const auto edited = [&](const char* from, const char* to) { return QByteArray(good).replace(from, to); };
    row("Point(1) = {0, 0, 0};", "msh:1: is not a Gmsh mesh");
    row(edited("2.2", "4"), "msh:2: MSH version \"4\"");
    row(edited("$Nodes\n4", "$Nodes\n2000000000"), "msh:5: declares 2000000000 nodes");
    row(edited("$Nodes\n4", "$Nodes\n5"), "msh:10: expected a whole number");
    row(edited("$Nodes\n4", "$Nodes\n3"), "msh:9: expected $EndNodes");
    row(edited("2 1 0 0", "1 1 0 0"), "msh:7: node 1 is defined twice");
    row(edited("2 1 0 0", "2 1,5 0 0"), "decimal comma");
    row(edited("2 1 0 0", "2 nan 0 0"), "msh:7: a coordinate is not");
    row(edited("2 1 0 0", "2 1 0"), "msh:7: this line has too few");
    row(edited("2 1 0 0", "2 1 0 1"), "leaves the x-y plane");
    row(edited("2 3 4\n", "2 3 5\n"), "msh:13: element 1 uses node 5");
    row(edited("2 3 4\n", "2 3 3\n"), "uses one node twice");
    row(edited("2 3 4\n", "2 4 3\n"), "msh:13: element 1 near (0, 0) is inverted");
    row(edited("3 1 1 0", "3 0.3 0.3 0"), "Jacobian changes sign");
    row(legacy(square, {"1 1 1 2"}), "Physical Surface");
    row(legacy(square, {"25 1 1 2"}), "-order 4");
    row(legacy(with({"0.5 1.2 0", "1 0.5 0", "0.5 1 0", "0 0.5 0"}), {"16 1 1 2 3 4 5 6 7 8"}),
        "HighOrderOptimize");
    row(legacy(square, {"2 1 1 2 3", "2 1 2 1 4"}), "overlaps element 1");
    row(legacy(with({"0 -1 0"}), {"2 1 1 2 3", "2 1 2 1 5", "2 1 2 1 4"}), "a face may have two cells");
    row(legacy(with({"1 0 0", "2 0 0", "2 1 0", "1 1 0"}), {"3 1 1 2 3 4", "3 1 5 6 7 8"}),
        "without sharing its nodes");
    row(legacy(with({"1 0.4 0", "2 0.5 0"}), {"3 1 1 2 3 4", "2 1 2 6 5", "2 1 5 6 3"}), "Coherence");
    row(legacy(with({"0 0 1", "1 0 1", "1 1 1", "0 1 1", "0.5 0.5 -1"}),
               {"5 1 1 2 3 4 5 6 7 8", "4 1 1 2 3 9", "4 1 1 3 4 9"}),
        "touches element");
  }

  void refuses() {
    QFETCH(QByteArray, bytes);
    QFETCH(QString, message);
    QVERIFY2(refusal(bytes).contains(message), qPrintable(refusal(bytes)));
  }

  // BREZZA_FUZZ_ROUNDS asks for a longer run.
  void damage_gives_an_error_or_a_valid_mesh() {
    const int rounds = std::max(300, qEnvironmentVariableIntValue("BREZZA_FUZZ_ROUNDS"));
    std::mt19937 generator(11);
    const QByteArrayList words{"0",   "1", "7",  "-1", "4294967296",       "1e308",
                               "nan", " ", "\n", "$",  "\xff\xff\xff\x7f", ""};
    for (const char* options : {"-setnumber quads 1", "-setnumber quads 1 -setnumber layers 1 -format msh22",
                                "-setnumber quads 2 -order 2 -bin", "-format msh22 -bin"}) {
      const QByteArray whole = run_gmsh("ring.geo", options);
      for (int round = 0; round < rounds; ++round) {
        QByteArray bytes = whole;
        const auto place = [&] { return static_cast<qsizetype>(generator() % (bytes.size() - 2)); };
        if (round % 5 == 0) {
          QVERIFY(refusal(bytes.left(place())).contains("a mesh.msh"));
          continue;
        }
        for (int edit = 0; edit <= round % 3; ++edit) {
          const qsizetype at = place();
          bytes.replace(at, 1,
                        round % 2 == 0 ? words[generator() % words.size()]
                                       : QByteArray(1, static_cast<char>(generator())));
        }
        if (refusal(bytes) != "accepted") continue;
        const CoarseMesh mesh = read(bytes);
        QVERIFY(is_conforming(mesh));
        QVERIFY(volume(mesh) > 0);
      }
    }
  }
};

QTEST_GUILESS_MAIN(GmshTest)
#include "gmsh_test.moc"

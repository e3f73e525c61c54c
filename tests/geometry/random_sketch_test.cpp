#include <QTest>
#include <numbers>
#include <random>

#include "solver/case/read_case.hpp"
#include "solver/case/wording.hpp"
#include "solver/geometry/sketch_mesh.hpp"
#include "solver/simulation.hpp"

using namespace brezza;

namespace {

using std::numbers::pi;
using wording::number;

/// What a hurried user might draw: any scale and sense, dents, arcs, and holes wherever they fall.
class Scribbler {
 public:
  explicit Scribbler(unsigned seed) : engine_(seed), scale_(std::pow(10, between(-4, 3))) {}

  std::string text() {
    const int corners = 3 + static_cast<int>(between(0, 6));
    std::string text = "[geometry]\n" + polygon({}, {between(1, 3), 1, 0}, corners) +
                       "layers = " + number(std::floor(between(0, 4))) +
                       "\nsize = " + number(scale_ * between(0.15, 0.6)) + "\n";
    std::vector<std::string> names(corners);
    for (std::string& name : names) name = between(0, 1) < 0.7 ? "'hot'" : "'smooth'";
    names[0] = "'hot'";
    names[1] = "'smooth'";
    text += "names = [" + wording::joined(names, ", ") + "]\n";
    for (int holes = static_cast<int>(between(0, 3)); holes > 0; --holes) text += hole();
    return text + "[boundary]\nhot.temperature = 301\nsmooth.type = 'slip'\n" +
           "[fluid]\ngas_constant = 287\ngamma = 1.4\nviscosity = " + number(1e-3 * scale_) +
           "\n[initial]\ntemperature = 300\npressure = 1e5\n[time]\nend = " + number(scale_) +
           "\nstep = " + number(scale_ / 2) + "\n";
  }

 private:
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_()) / 0x1p32;
  }
  std::string point(double x, double y) const {
    return "[" + number(scale_ * x) + ", " + number(scale_ * y) + "]";
  }

  std::string polygon(const Point& centre, const Point& radii, int corners) {
    const double sense = between(0, 1) < 0.5 ? 1 : -1;
    const double scatter = between(0, 1) < 0.1 ? 1.5 : 0.35;
    std::vector<std::string> points(corners);
    std::vector<std::string> bulges(corners);
    for (int i = 0; i < corners; ++i) {
      const double angle = sense * 2 * pi * (i + between(-scatter, scatter)) / corners;
      const double reach = between(0.5, 1.2);
      points[i] = point(centre[0] + radii[0] * reach * std::cos(angle),
                        centre[1] + radii[1] * reach * std::sin(angle));
      bulges[i] = between(0, 1) < 0.3 ? number(between(-0.3, 0.7), 2) : "0";
    }
    return "outline = [" + wording::joined(points, ", ") + "]\nbulge = [" + wording::joined(bulges, ", ") +
           "]\n";
  }

  std::string hole() {
    const Point centre{between(-0.6, 0.6), between(-0.35, 0.35), 0};
    const double size = between(0.02, 0.2);
    const double kind = between(0, 3);
    const std::string head = "[[geometry.hole]]\n";
    if (kind < 1) return head + polygon(centre, {size, size, 0}, 3 + static_cast<int>(between(0, 3)));
    const std::string place = head + "centre = " + point(centre[0], centre[1]) + "\n";
    if (kind < 2) return place + "radius = " + number(scale_ * size) + "\n";
    const std::string digits = number(std::floor(between(0, 7))) + "4" + number(std::floor(between(10, 25)));
    return place + "naca = '" + digits + "'\nchord = " + number(3 * scale_ * size) +
           "\nangle = " + number(between(-30, 30)) + "\n";
  }

  std::mt19937 engine_;
  double scale_;
};

}  // namespace

class RandomSketchTest : public QObject {
  Q_OBJECT

 private slots:
  void each_is_meshed_and_run_or_refused_with_its_fault() {
    const int count = 25 * std::max(1, qEnvironmentVariableIntValue("BREZZA_FUZZ"));
    int meshed = 0;
    for (unsigned seed = 1; static_cast<int>(seed) <= count; ++seed) {
      const std::string text = Scribbler(seed).text();
      const QByteArray label = QByteArray::number(seed) + "\n" + QByteArray::fromStdString(text);
      std::optional<Case> settings;
      try {
        settings = parse_case(text);
      } catch (const InputError& error) {
        const Problem& problem = error.problems().front();
        const bool names_place = problem.origin.key.starts_with("geometry.") && problem.origin.line > 0 &&
                                 problem.message.find(" at (") != std::string::npos;
        QVERIFY2(names_place, (label + error.what()).constData());
        continue;
      }
      Simulation simulation(*settings);
      while (!simulation.finished()) simulation.step();
      const Summary summary = simulation.summary();
      const Sketch& sketch = settings->mesh.drawn->sketch;
      double area = std::abs(sketch.outline.area());
      for (const Contour& hole : sketch.holes) area -= std::abs(hole.area());
      QVERIFY2(std::abs(summary.initial.mass * 287 * 300 / 1e5 / area - 1) < 1e-4, label.constData());
      QVERIFY2(std::abs(summary.final.mass / summary.initial.mass - 1) < 1e-10, label.constData());
      // The wall warms the gas, by no more than its own excess and what compression adds.
      QVERIFY2(summary.final.energy > summary.initial.energy, label.constData());
      QVERIFY2(summary.range.at("temperature")[0] > 299.5 && summary.range.at("temperature")[1] < 301.5,
               label.constData());
      ++meshed;
    }
    qInfo("%d meshed and run, and %d refused", meshed, count - meshed);
    QVERIFY(2 * meshed > count);
  }
};

QTEST_APPLESS_MAIN(RandomSketchTest)
#include "random_sketch_test.moc"

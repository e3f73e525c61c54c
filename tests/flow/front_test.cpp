#include <QTest>
#include <algorithm>
#include <cmath>

#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

/// How far a range leaves an interval, as a share of the interval.
double overshoot(const Range& range, double least, double most) {
  return std::max(least - range[0], range[1] - most) / (most - least);
}

}  // namespace

/// Fronts far thinner than the mesh.
class FrontTest : public QObject {
  Q_OBJECT

 private slots:
  void shear_layer_keeps_its_billows_data() {
    QTest::addColumn<double>("pressure");
    QTest::addColumn<QString>("limiter");
    for (const double pressure : {1.0, 1e4}) {
      for (const char* limiter : {"none", "shock"})
        QTest::addRow("pressure %g, %s", pressure, limiter) << pressure << limiter;
    }
  }

  // The seed has a vertical speed of 0.07 in the mean square. Without billows it only decays. They stand
  // highest at t = 2, and are chaotic later.
  void shear_layer_keeps_its_billows() {
    QFETCH(double, pressure);
    QFETCH(QString, limiter);
    const Overrides settings{"mesh.cells=[16,16]", set("initial.pressure", pressure),
                             "numerics.limiter='" + limiter.toStdString() + "'"};
    const std::vector<double> vertical =
        run_case("shear-layer", settings + Overrides{"time.end=2"}).snapshot->velocity[1];
    CHECK_ABOVE(distance(vertical, std::vector<double>(vertical.size())), 0.12);
    const Outcome outcome = run_case("shear-layer", settings);
    CHECK_ABOVE(distance(outcome.snapshot->velocity[1], std::vector<double>(vertical.size())), 0.1);
    CHECK_ABOVE(outcome.summary.final.kinetic_energy / outcome.summary.initial.kinetic_energy, 0.75);
    CHECK_BELOW(outcome.drift(), 1e-12);
    if (pressure > 1) CHECK_BELOW(overshoot(outcome.range("density"), 0.5, 2), 0.02);
  }

  void strong_contrast_stays_bounded_data() {
    QTest::addColumn<double>("ratio");
    for (const double ratio : {14.0, 100.0}) QTest::addRow("1 to %g", ratio) << ratio;
  }

  void strong_contrast_stays_bounded() {
    QFETCH(double, ratio);
    const Outcome outcome = run_case("shear-layer", {"mesh.cells=[8,8]", "initial.pressure=1e6", "time.end=6",
                                                     "initial.density='1 + " + number(ratio - 1) + "*B/2'"});
    CHECK_BELOW(overshoot(outcome.range("density"), 1, ratio), 0.02);
    CHECK_BELOW(outcome.summary.final.kinetic_energy / outcome.summary.initial.kinetic_energy, 1.05);
    QVERIFY(mentions(outcome.warnings.at(0), {"too coarse"}));
  }

  void heavy_fluid_falls_within_its_densities() {
    const Outcome outcome = run_case("heavy-over-light");
    CHECK_BELOW(overshoot(outcome.range("density"), 1, 3), 0.015);
    CHECK_ABOVE(outcome.speed(), 1);
    CHECK_BELOW(outcome.drift(), 1e-13);
  }

  void dense_fluid_bears_a_hot_wall() {
    CHECK_BELOW(overshoot(run_case("hot-channel", {"time.end=0.5"}).range("temperature"), 300, 330), 0.015);
  }

  // At first the layer is far thinner than its cell. Flattening that cell would let in too much heat.
  void young_wall_layer_is_not_flattened() {
    const Outcome outcome = run(Overrides{
        "mesh.lower=[0]", "mesh.upper=[10]", "mesh.cells=[10]", "mesh.degree=3", "background.pressure=1",
        "initial.gauge_pressure=0", "initial.temperature=1", "fluid.viscosity=1e-4",
        "fluid.conductivity=3.5e-4", "boundary.xmin.temperature=1.001", "boundary.xmax.type='outflow'",
        "boundary.xmax.gauge_pressure=0", "time.end=1200", "output.probe=[{name='probe', at=[1.24]}]"});
    const double exact = std::erfc(1.24 / (2 * std::sqrt(1e-4 * 1200)));
    CHECK_BELOW(std::abs((outcome.record.probes[0].temperature - 1) / 0.001 - exact), 0.025);
  }

  // The front is far thinner than its cell, so the bound smooths it. That is no event of the flow.
  void sharp_initial_front_keeps_its_pressure() {
    const Outcome outcome = run(Overrides{
        "mesh.lower=[0]", "mesh.upper=[1]", "mesh.cells=[4]", "mesh.degree=4", "fluid.eos='peng-robinson'",
        "fluid.name='CO2'", "fluid.viscosity=0", "background.pressure=8e6", "initial.gauge_pressure=0",
        "initial.density='x < 0.4 ? 800 : 200'", "time.end=1"});
    CHECK_BELOW(std::abs(outcome.range("gauge_pressure")[0]), 1.0);
  }

  void supercritical_channel_runs_nearer_the_critical_point() {
    const Outcome outcome =
        run_example("supercritical-channel", {"define.outlet_pressure=7.8e6", "time.end=1"});
    CHECK_BELOW(overshoot(outcome.range("temperature"), 300, 330), 0.015);
  }
};

QTEST_APPLESS_MAIN(FrontTest)
#include "front_test.moc"

#include <QTest>
#include <cmath>

#include "solver/case/read_case.hpp"
#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides tube{"mesh.lower=[-1]", "mesh.upper=[1]", "mesh.cells=[40]", "time.end=0.3"};
const Overrides still = tube + Overrides{"initial.density=1", "initial.pressure=1"};

/// The first coordinate of the place that a message names.
double place_in(const std::string& message) {
  return std::stod(message.substr(message.find("near (") + 6));
}

}  // namespace

/// Each warning and each failure must name its cause, and its cure must work.
class WarningTest : public QObject {
  Q_OBJECT

 private slots:
  // The layer on the hot wall at x = 1 is 0.002 thick. The exact heat flow is k dT / sqrt(pi alpha t).
  void unresolved_layer_is_found() {
    const Overrides slab = still + Overrides{"initial.pressure=1e6", "fluid.conductivity=3.5e-6",
                                             "time.end=1", "boundary.xmax.temperature=1.001e6"};
    const Outcome coarse = run(slab);
    QCOMPARE(coarse.doubts().size(), 1);
    QVERIFY(mentions(coarse.doubts()[0], {"too coarse", "temperature", "mesh.map"}));
    CHECK_ABOVE(place_in(coarse.doubts()[0]), 0.95);

    const Outcome graded = run(slab + Overrides{"mesh.map=['1 - 2*(exp(4*(1 - x)) - 1)/(exp(8) - 1)']"});
    QVERIFY(graded.doubts().empty());
    CHECK_BELOW(std::abs(-graded.summary.boundaries[1].heat_flow / (3.5e-3 / std::sqrt(M_PI * 1e-6)) - 1),
                0.01);
  }

  void smeared_blob_is_found() {
    const Overrides blob =
        tube +
        exact_solution({"density='1 + exp(-(sin(pi*(x - t)/2)/0.04)^2)'", "velocity=[1]", "pressure=1e4"}) +
        Overrides{"mesh.periodic=['x']", "time.end=10"};
    const Outcome coarse = run(blob);
    QCOMPARE(coarse.doubts().size(), 1);
    QVERIFY(mentions(coarse.doubts()[0], {"too coarse", "mesh.cells"}));
    const Outcome fine = run(blob + Overrides{"mesh.cells=[320]"});
    QVERIFY(fine.doubts().empty());
    CHECK_BELOW(fine.error("density"), 5e-3);  // steps at the stability limit would leave 0.024
  }

  void coarse_cavity_is_warned_of_once_and_again_when_it_continues() {
    const Overrides cavity{"define.Re=1000", "mesh.degree=2", "time.end=5"};
    const Outcome coarse = run_example("cavity", cavity + Overrides{cells(4, 2)});
    QCOMPARE(coarse.doubts().size(), 1);
    QVERIFY(mentions(coarse.doubts()[0], {"too coarse", "velocity"}));
    Simulation continued(read_case("cavity", cavity + Overrides{cells(4, 2)}), coarse.saved, 1);
    QCOMPARE(continued.take_warnings().size(), 1);
    QVERIFY(run_example("cavity", cavity + Overrides{cells(24, 2), "mesh.degree=3", "time.end=2"})
                .doubts()
                .empty());
  }

  // Mixing dense and light nitrogen at fixed pressure does not keep the energy, and a coarse mesh mixes them.
  void budget_falls_as_the_mesh_is_refined() {
    const auto outcome = [](int count) {
      return run_case("dense-contact", {cells(count, 1), "mesh.degree=2"});
    };
    const Outcome coarse = outcome(7);
    CHECK_ABOVE(coarse.summary.budget.energy, 0.02);
    CHECK_BELOW(coarse.summary.budget.mass, 1e-10);
    CHECK_BELOW(coarse.drift(), 1e-13);
    QCOMPARE(coarse.doubts().size(), 1);
    QVERIFY(mentions(coarse.doubts()[0], {"too coarse", "near ("}));
    const Outcome fine = outcome(160);
    CHECK_BELOW(fine.summary.budget.energy, 1e-3);
    QVERIFY(fine.doubts().empty());
  }

  // The exact flow never leaves its two temperatures, of which the lower is 192.5 K.
  void small_defect_near_the_critical_point_is_warned_of() {
    const Outcome outcome =
        run({"mesh.lower=[0,0]", "mesh.upper=[0.0036,0.012]", "mesh.cells=[7,24]", "mesh.degree=2",
             "fluid.eos='peng-robinson'", "fluid.name='CH4'", "fluid.viscosity=8e-5", "fluid.conductivity=0",
             "background.pressure=4.97e6", "background.temperature=192.5", "initial.gauge_pressure=0",
             "initial.density='150 - 30*tanh((0.006 - y + 0.0005*cos(pi*x/0.0036))/0.00014)'",
             "physics.gravity=[0,-9.81]", "time.end=0.066"});
    CHECK_BELOW(outcome.summary.budget.energy, 0.02);
    CHECK_BELOW(outcome.range("temperature")[0], 192.45);
    QCOMPARE(outcome.doubts().size(), 1);
    QVERIFY(mentions(outcome.doubts()[0], {"energy budget leaves", "too coarse"}));
  }

  void budget_counts_what_crosses_the_boundaries() {
    const Outcome outcome = run(
        {"mesh.lower=[0,0]", "mesh.upper=[3,1]", "mesh.cells=[12,6]", "mesh.degree=3", "fluid.viscosity=0.05",
         "initial.density=1", "initial.pressure=1e4", "time.end=4", "define.on='1 - exp(-t^2)'",
         "boundary.xmin={type='inflow', velocity=['on*4*y*(1 - y)', 0], temperature=1e4}",
         "boundary.xmax={type='outflow', pressure=1e4}", "boundary.ymin.heat_flux='on*500*sin(pi*x/3)^2'"});
    CHECK_BELOW(outcome.summary.final.mass / outcome.summary.initial.mass, 0.99);
    CHECK_BELOW(outcome.summary.budget.mass, 1e-8);
    CHECK_BELOW(outcome.summary.budget.energy, 1e-4);
    QVERIFY(outcome.doubts().empty());
  }

  // A sine of speed U steepens into a shock at t = 1 / (1.2 pi U) = 2.65.
  void shock_without_its_limiter_is_warned_of() {
    const Overrides wave =
        tube +
        Overrides{"mesh.periodic=['x']",        "define.c='1 + 0.02*sin(pi*x)'",  "initial.density='c^5'",
                  "initial.pressure='c^7/1.4'", "initial.velocity=['5*(c - 1)']", "mesh.degree=3"};
    QVERIFY(run(wave + Overrides{"time.end=1.5"}).doubts().empty());
    const Outcome unlimited = run(wave + Overrides{"time.end=4"});
    QCOMPARE(unlimited.doubts().size(), 1);
    QVERIFY(mentions(unlimited.doubts()[0], {"a shock near", "numerics.limiter = \"shock\""}));
    QCOMPARE(unlimited.record.scheme, SchemeKind::low_mach);
    const Outcome limited = run(wave + Overrides{"time.end=4", "numerics.limiter='shock'"});
    QVERIFY(limited.doubts().empty());
    QCOMPARE(limited.record.scheme, SchemeKind::shock);
  }

  void two_phase_region_warns_once() {
    const Overrides vapour =
        tube + Overrides{"fluid.eos='peng-robinson'", "fluid.name='CO2'", "initial.temperature=280"};
    QVERIFY(run(vapour + Overrides{"initial.density=100"}).doubts().empty());
    const Outcome outcome = run(vapour + Overrides{"initial.density=135"});
    QCOMPARE(outcome.doubts().size(), 1);
    QVERIFY(mentions(outcome.doubts()[0], {"two-phase", " at (", "density 135"}));
  }

  void advice_fits_the_cause_data() {
    QTest::addColumn<Overrides>("settings");
    QTest::addColumn<QString>("advice");
    const Overrides parting =
        still + Overrides{"initial.pressure=0.1", "initial.velocity=['x < 0 ? -5 : 5']"};
    QTest::newRow("vacuum") << parting << "numerics.limiter";
    QTest::newRow("drained of heat") << still + Overrides{"fluid.conductivity=0.01",
                                                          "boundary.xmin.heat_flux=-5", "time.end=10"}
                                     << "heat_flux";
    QTest::newRow("filled") << tube + Overrides{"fluid.eos='van-der-waals'",
                                                "fluid.name='N2'",
                                                "initial.temperature=300",
                                                "initial.pressure=1e7",
                                                "boundary.xmin={type='inflow', velocity=[1], density=1300}",
                                                "time.end=100"}
                            << "no outflow";
    QTest::newRow("transport") << still + Overrides{"fluid.viscosity='0.01*(1.5 - T)'",
                                                    "fluid.conductivity=0.1", "boundary.xmin.temperature=2",
                                                    "time.end=10"}
                               << "fluid.viscosity";
    QTest::newRow("condensing") << tube + Overrides{"fluid.eos='peng-robinson'",
                                                    "fluid.name='CO2'",
                                                    "initial.temperature=310",
                                                    "initial.density=400",
                                                    "fluid.conductivity=1e5",
                                                    "boundary.xmin.temperature=280",
                                                    "time.end=100"}
                                << "condense";
  }

  void advice_fits_the_cause() {
    QFETCH(Overrides, settings);
    QFETCH(QString, advice);
    const std::string message = message_of<RunError>(settings);
    QVERIFY(mentions(message, {"at t = ", " at (", qPrintable(advice)}));
    QCOMPARE(message.find("limiter") != std::string::npos, advice.contains("limiter"));
  }
};

QTEST_APPLESS_MAIN(WarningTest)
#include "warning_test.moc"

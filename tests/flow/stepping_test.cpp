#include <QTest>
#include <cmath>
#include <numbers>

#include "solver/case/read_case.hpp"
#include "solver/time/stability.hpp"
#include "solver/time/tableau.hpp"
#include "solver/time/thread_governor.hpp"
#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides tube{"mesh.lower=[-1]", "mesh.upper=[1]", "mesh.cells=[40]", "time.end=0.3"};

}  // namespace

class SteppingTest : public QObject {
  Q_OBJECT

 private slots:
  // The paper's appendix gives A(xi), b(xi), e(xi) and phi(xi) of the explicit tableau in closed form.
  void monotonicity_follows_the_appendix() {
    const double g = 2 - std::numbers::sqrt2;
    const auto least_entry = [g](double a, double x) {
      return std::min({1 + a * (g * x - 1), 2 + g * (-1 + x * (4 - g + 2 * a * (g * x - 1))),
                       2 + g * (2 * a * x - 1), 1 + g * x, 1 + x + a * g * x * x,
                       1 + x + x * x / 2 + (3 - 2 * std::numbers::sqrt2) * a * x * x * x});
    };
    const double best = monotonicity_radius(make_tableau(Method::ark2));
    for (int percent = 5; percent < 100; percent += 5) {
      const double a32 = percent / 100.0;
      double expected = 0;
      while (least_entry(a32, -(expected + 1e-4)) >= 0) expected += 1e-4;
      const double radius = monotonicity_radius(make_tableau(Method::ark2, a32));
      QVERIFY(std::abs(radius - expected) < 2e-4);
      QVERIFY(radius <= best + 1e-6);
    }
    CHECK_BELOW(std::abs(monotonicity_radius(make_tableau(Method::ark2_giraldo)) - 0.05), 1e-3);
    CHECK_BELOW(std::abs(monotonicity_radius(make_tableau(Method::ssp3)) - 1), 1e-6);
    const std::complex<double> z(-0.3, 0.8);
    CHECK_BELOW(std::abs(explicit_amplification(make_tableau(Method::ark2, 0.7, true), z) -
                         (1.0 + z + 0.7 * g * z * z)),
                1e-15);
  }

  // Cockburn and Shu (2001), table 2.2, for third-order Runge-Kutta.
  void courant_limits_match_the_published_ones() {
    for (int degree = 1; degree <= 4; ++degree) {
      CHECK_BELOW(std::abs(stable_courant(Method::ssp3, {}, false, degree) -
                           std::array{0.409, 0.209, 0.130, 0.089}[degree - 1]),
                  2e-3);
    }
  }

  void default_step_is_stable_data() {
    QTest::addColumn<QString>("method");
    for (const char* method : {"ark2", "ark2-giraldo", "ark3", "ars443"}) QTest::newRow(method) << method;
  }

  // Rough data on a stream, for 20 crossings: no mode may grow.
  void default_step_is_stable() {
    QFETCH(QString, method);
    for (int degree = 1; degree <= 4; ++degree) {
      for (const double mach : {2.0, 0.5, 0.2, 0.05, 1e-3}) {
        const Outcome outcome =
            run({"mesh.lower=[0,0]", "mesh.upper=[1,1]", "mesh.cells=[4,4]", "mesh.periodic=['x','y']",
                 set("mesh.degree", degree), "define.noise='1e-4*sin(1e4*x*x + 7e3*y*y)'",
                 "initial.density='1 + noise'", set("initial.pressure", 1 / (1.4 * mach * mach)),
                 "initial.velocity=['1 + noise', 0.2]", "exact.velocity=[1,0.2]", "time.end=20",
                 "time.method='" + method.toStdString() + "'"});
        QVERIFY2(outcome.error("velocity") < 1e-4,
                 qPrintable(
                     QString("degree %1, Mach %2: %3").arg(degree).arg(mach).arg(outcome.error("velocity"))));
        QCOMPARE(outcome.summary.retried_steps, 0);
      }
    }
  }

  // This step is within the tableau's advective limit, but twice its stiff one.
  void fixed_step_is_stable_up_to_the_advective_limit() {
    const Outcome outcome =
        run(tube + exact_solution({"density='1 + 0.1*sin(pi*(x - t))'", "velocity=[1]", "pressure=1e4"}) +
            Overrides{"mesh.periodic=['x']", "mesh.degree=3", "time.method='ark2-giraldo'", "time.step=0.005",
                      "time.end=4"});
    CHECK_BELOW(outcome.error("velocity"), 1e-10);
    QVERIFY(outcome.warnings.empty());
  }

  void steps_land_evenly_on_output_times() {
    Simulation simulation(
        read_case("gresho", {"mesh.cells=[6,6]", "time.step=0.03", "output.interval=0.1", "time.end=0.35"}),
        1);
    std::vector<double> outputs;
    while (!simulation.finished()) {
      simulation.step();
      QVERIFY(std::abs(simulation.record().step_size - 0.025) < 1e-12);
      if (simulation.at_output_time()) outputs.push_back(simulation.record().time);
    }
    QCOMPARE(outputs, (std::vector{0.1, 0.2, 3 * 0.1, 0.35}));
  }

  void failed_stage_is_retried() {
    const Outcome outcome =
        run(tube + Overrides{"initial.density=1", "initial.pressure='1 + 30*exp(-30*x^2)'", "time.step=0.05",
                             "time.end=0.05", "numerics.max_sweeps=3"});
    QVERIFY(outcome.summary.retried_steps > 0);
    QCOMPARE(outcome.summary.time, 0.05);
    CHECK_BELOW(outcome.drift(), 1e-13);
  }

  void unphysical_state_stops_the_run_data() {
    QTest::addColumn<QString>("method");
    for (const char* method : {"ark2", "explicit"}) QTest::newRow(method) << method;
  }

  void unphysical_state_stops_the_run() {
    QFETCH(QString, method);
    Simulation simulation(make_case(tube + Overrides{"initial.density=1", "initial.pressure=0.1",
                                                     "initial.velocity=['x < 0 ? -5 : 5']",
                                                     "time.method='" + method.toStdString() + "'"}),
                          1);
    try {
      while (!simulation.finished()) simulation.step();
      QFAIL("a vacuum opened unnoticed");
    } catch (const RunError& error) {
      QVERIFY(mentions(error.what(), {"at t = ", " at (", "density ", "pressure ", "shock"}));
    }
    QVERIFY(simulation.summary().range.at("pressure")[0] > 0);
    QVERIFY(simulation.record().step < 2000);
  }

  void impossible_input_names_its_key() {
    QVERIFY(mentions(message_of<InputError>(tube + Overrides{"initial.density='x'", "initial.pressure=1"}),
                     {"initial.density", "positive"}));
    QVERIFY(
        mentions(message_of<InputError>(tube + Overrides{"initial.density=1", "initial.pressure='log(x)'"}),
                 {"initial.pressure", "finite"}));
    const Overrides dense = tube + Overrides{"fluid.eos='van-der-waals'", "fluid.gas_constant=1",
                                             "fluid.cv=50", "fluid.a=0.5", "fluid.b=0.5"};
    QVERIFY(mentions(message_of<InputError>(dense + Overrides{"initial.density=3", "initial.pressure=1"}),
                     {"initial.density", "1/b"}));
    QVERIFY(mentions(
        message_of<InputError>(dense + Overrides{"initial.density=0.66", "initial.temperature=0.26"}),
        {"initial.density", "sound speed"}));
    const Overrides still = tube + Overrides{"initial.density=1", "initial.pressure=1"};
    QVERIFY(mentions(message_of<InputError>(still + Overrides{"fluid.viscosity='0.5 - T'"}),
                     {"fluid.viscosity"}));
    QVERIFY(mentions(message_of<InputError>(still + Overrides{"physics.gravity=[-9]", "background.pressure=1",
                                                              "background.density=1"}),
                     {"background"}));
    QVERIFY(
        mentions(message_of<RunError>(still + Overrides{"fluid.viscosity=0.01",
                                                        "boundary.xmin.temperature='1 + 0*sqrt(0.1 - t)'"}),
                 {"boundary.xmin.temperature"}));
  }

  void extended_run_changes_no_bit() {
    const Outcome first = run_case("extend-adaptive", {"time.end=0.2"});
    Simulation extended(read_test_case("extend-adaptive"), first.saved, 1);
    while (!extended.finished()) extended.step();
    QVERIFY(extended.save() == run_case("extend-adaptive").saved);
  }

  void threads_and_restarts_change_no_bit_data() {
    QTest::addColumn<QString>("example");
    QTest::addColumn<QStringList>("overrides");
    QTest::newRow("adaptive") << "cold-bubble-adaptive" << QStringList{"mesh.cells=[25,50]", "adapt.every=4"};
    QTest::newRow("coupled") << "heated-cavity" << QStringList{"mesh.cells=[21,21]"};
    QTest::newRow("split") << "cavity" << QStringList{"time.diffusion='split'", "time.method='explicit'"};
    QTest::newRow("open") << "supercritical-channel" << QStringList{};
    QTest::newRow("reference") << "supercritical-channel-reference" << QStringList{};
    QTest::newRow("shock") << "sod-peng-robinson"
                           << QStringList{"mesh.cells=[4001]", "adapt.indicator='density'", "adapt.every=3"};
  }

  void threads_and_restarts_change_no_bit() {
    QFETCH(QString, example);
    QFETCH(QStringList, overrides);
    Overrides list;
    for (const QString& one : overrides) list.push_back(one.toStdString());
    const Case settings = read_case(example.toStdString(), list);
    Simulation unbroken(settings, 1);
    auto broken = std::make_unique<Simulation>(settings, 3);
    for (int step = 1; step <= 13; ++step) {
      unbroken.step();
      broken->step();
      if (step % 3 == 0 || step == 8)
        broken = std::make_unique<Simulation>(settings, broken->save(), 2 + step % 2);
    }
    QVERIFY(unbroken.save() == broken->save());
    SavedState damaged = unbroken.save();
    damaged["levels"].push_back(1);
    QVERIFY_THROWS_EXCEPTION(InputError, Simulation(settings, damaged));
  }

  void governor_finds_the_faster_thread_count() {
    ThreadGovernor governor(4);
    const auto share_of_best = [&](const std::array<double, 5>& seconds, int best) {
      double total = 0;
      for (int step = 0; step < 20000; ++step) {
        total += seconds[governor.threads()];
        governor.record(seconds[governor.threads()], 1);
      }
      return 20000 * seconds[best] / total;
    };
    CHECK_ABOVE(share_of_best({0, 0.04, 0.02, 0, 0.01}, 4), 0.95);
    CHECK_ABOVE(share_of_best({0, 0.04, 0.5, 0, 1.0}, 1), 0.9);
    CHECK_ABOVE(share_of_best({0, 0.04, 0.02, 0, 0.01}, 4), 0.7);
  }
};

QTEST_APPLESS_MAIN(SteppingTest)
#include "stepping_test.moc"

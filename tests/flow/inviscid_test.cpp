#include <QTest>
#include <algorithm>
#include <cmath>

#include "solver/base/polynomials.hpp"
#include "solver/case/read_case.hpp"
#include "tests/flow/rows.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides unit_line{"mesh.lower=[0]", "mesh.upper=[1]", "mesh.periodic=['x']"};
const Overrides unit_cube{"mesh.lower=[0,0,0]", "mesh.upper=[1,1,1]", "mesh.periodic=['x','y','z']"};

/// The mean of p' / (gamma - 1) + rho |u|^2 / 2 on an even mesh in 2D; the mean of its second term if `share`
/// is 0.
double flow_energy(const Snapshot& flow, double share = 1 / 0.4) {
  const std::vector<double> weights = gauss_legendre(flow.geometry->degree + 1).weights;
  const std::size_t count = weights.size();
  double sum = 0;
  for (std::size_t node = 0; node < flow.density.size(); ++node) {
    const double square = std::pow(flow.velocity[0][node], 2) + std::pow(flow.velocity[1][node], 2);
    sum += weights[node % count] * weights[node / count % count] *
           (share * flow.gauge_pressure[node] + flow.density[node] * square / 2);
  }
  return sum * static_cast<double>(count * count) / static_cast<double>(flow.density.size());
}

}  // namespace

class InviscidTest : public QObject {
  Q_OBJECT

 private slots:
  // Orlando, Barbante and Bonaventura: r = 2, 80 x 80, C = 0.15, a32 = 1/2.
  void vortex_matches_the_paper() {
    const Overrides size{cells(80, 2), "time.step=0.015625"};
    const Outcome paper = run_example("isentropic-vortex", size + Overrides{"numerics.preset='paper'"});
    CHECK_BELOW(std::abs(paper.error("density") / 2.97e-5 - 1), 0.1);
    CHECK_BELOW(std::abs(paper.error("velocity") / 1.60e-4 - 1), 0.1);
    CHECK_BELOW(std::abs(paper.error("pressure") / 2.77e-5 - 1), 0.1);
    CHECK_BELOW(run_example("isentropic-vortex", size).error("velocity"), 8e-6);
  }

  void order_in_space_data() { add_degree_rows(); }

  void order_in_space() {
    QFETCH(int, degree);
    const auto vortex = [&](int count) {
      return run_example("isentropic-vortex", {set("mesh.degree", degree), "mesh.lower=[-7,-7]",
                                               "mesh.upper=[7,7]", "output.line=[]", cells(count, 2),
                                               "time.method='ark3'", "time.end=0.2", "time.step=0.005"});
    };
    const Outcome coarse = vortex(degree == 1 ? 40 : 20);
    const Outcome fine = vortex(degree == 1 ? 80 : 40);
    for (const char* quantity : {"density", "velocity", "pressure"}) {
      CHECK_ABOVE(std::log2(coarse.error(quantity) / fine.error(quantity)), degree + 0.5);
    }
  }

  void order_in_three_dimensions_data() { add_degree_rows(); }

  // An oblique entropy and shear wave solves the Euler equations at any amplitude.
  void order_in_three_dimensions() {
    QFETCH(int, degree);
    const auto wave = [&](int count) {
      return run(unit_cube +
                 exact_solution({"density='1 + 0.2*s'",
                                 "velocity=['1.2 + 0.1*s', '1 - 0.2*s', '0.8 + 0.1*s']", "pressure=3"}) +
                 Overrides{"define.s='sin(2*pi*(x + y + z - 3*t))'", set("mesh.degree", degree),
                           cells(count, 3), "time.method='ark3'", "time.end=0.1",
                           set("time.step", degree < 3 ? 0.005 : 0.0025)});
    };
    const Outcome coarse = wave(std::array{8, 6, 5, 4}[degree - 1]);
    const Outcome fine = wave(std::array{16, 12, 10, 8}[degree - 1]);
    CHECK_ABOVE(std::log2(coarse.error("density") / fine.error("density")), degree + 0.5);
    CHECK_ABOVE(std::log2(coarse.error("velocity") / fine.error("velocity")), degree + 0.5);
    CHECK_BELOW(fine.drift(), 1e-14);
  }

  void order_in_time_data() {
    QTest::addColumn<QString>("method");
    QTest::addColumn<int>("order");
    for (const char* method : {"ark2", "ark2-giraldo"}) QTest::newRow(method) << method << 2;
    for (const char* method : {"ark3", "ars443", "explicit"}) QTest::newRow(method) << method << 3;
  }

  // A strong sound wave on a stream at Mach 0.5, against the same mesh with a far smaller step.
  void order_in_time() {
    QFETCH(QString, method);
    QFETCH(int, order);
    const auto velocity = [&](double step) {
      return run(unit_line + Overrides{"mesh.cells=[12]", "mesh.degree=4",
                                       "initial.density='1 + 0.2*sin(2*pi*x)'",
                                       "initial.pressure='(1 + 0.1*cos(2*pi*x))/1.4'",
                                       "initial.velocity=[0.5]", "time.end=0.4", set("time.step", step),
                                       "time.method='" + method.toStdString() + "'"})
          .snapshot->velocity[0];
    };
    const auto reference = velocity(1e-4);
    const double observed =
        std::log2(distance(velocity(4e-3), reference) / distance(velocity(2e-3), reference));
    CHECK_BELOW(std::abs(observed - order), 0.2);
  }

  void gresho_does_not_feel_the_mach_number() {
    const Summary usual = run_example("gresho", {"define.M=1e-2"}).summary;
    for (const double mach : {1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6}) {
      const Outcome outcome = run_example("gresho", {set("define.M", mach)});
      const Summary& summary = outcome.summary;
      CHECK_ABOVE(summary.final.kinetic_energy / summary.initial.kinetic_energy, 0.999);
      QVERIFY(summary.final.kinetic_energy < summary.initial.kinetic_energy);
      QCOMPARE(summary.steps, usual.steps);
      CHECK_BELOW(outcome.error("gauge_pressure"), 1e-2);
      CHECK_BELOW(outcome.drift(), 1e-14);
      // The total is mostly the background's, whose rounding is 1e-14 / M^2 of the kinetic energy.
      const double start =
          flow_energy(*Simulation(read_case("gresho", {set("define.M", mach)}), 1).snapshot());
      CHECK_BELOW(std::abs(flow_energy(*outcome.snapshot) - start) / flow_energy(*outcome.snapshot, 0),
                  std::min(2e-3, 2e-14 / (mach * mach)));
      if (mach < 1e-2) CHECK_BELOW(summary.pressure_per_step / usual.pressure_per_step, 1.5);
    }
  }

  void iterations_stay_flat_data() { add_degree_rows(); }

  void iterations_stay_flat() {
    QFETCH(int, degree);
    const auto iterations = [&](int columns, int rows) {
      const double step = 0.05 / (degree * rows);
      return run_example("gresho", {set("mesh.degree", degree),
                                    "mesh.cells=[" + number(columns) + "," + number(rows) + "]",
                                    "define.M=1e-5", set("time.step", step), set("time.end", 4 * step)})
          .summary.pressure_per_step;
    };
    const double coarse = iterations(17, 19);
    CHECK_BELOW(iterations(37, 53) / coarse, 1.4);
    CHECK_BELOW(iterations(degree < 3 ? 151 : 79, degree < 3 ? 149 : 83) / coarse, 1.4);
  }

  void bubble_conserves_and_agrees_with_explicit_steps_data() {
    QTest::addColumn<QString>("example");
    for (const char* name :
         {"cold-bubble", "cold-bubble-van-der-waals-z083", "cold-bubble-peng-robinson-z083"})
      QTest::newRow(name) << name;
  }

  void bubble_conserves_and_agrees_with_explicit_steps() {
    QFETCH(QString, example);
    const Overrides small{"mesh.cells=[10,20]", "mesh.degree=2", "time.end=30"};
    const Outcome imex = run_example(example.toStdString(), small);
    const Outcome reference = run_example(example.toStdString(), small + Overrides{"time.method='explicit'"});
    CHECK_BELOW(distance(imex.snapshot->velocity[1], reference.snapshot->velocity[1]) / reference.speed(),
                5e-3);
    CHECK_BELOW(imex.drift(), 1e-14);
    CHECK_BELOW(reference.drift(), 1e-14);
  }

  void unresolved_bubble_stays_bounded_data() { add_degree_rows(); }

  // Long after it has hit the ground. The exact temperature stays between 269 and 303 K.
  void unresolved_bubble_stays_bounded() {
    QFETCH(int, degree);
    const Outcome outcome =
        run_example("cold-bubble", {set("mesh.degree", degree), "mesh.cells=[8,16]", "time.end=600"});
    CHECK_ABOVE(outcome.summary.range.at("temperature")[0], 260);
    CHECK_BELOW(outcome.summary.range.at("temperature")[1], 312);
    CHECK_BELOW(outcome.drift(), 1e-13);
  }

  void sound_travels_at_the_laws_speed_data() { add_gas_rows(); }

  // With the default step, which must notice that the flow is sound.
  void sound_travels_at_the_laws_speed() {
    QFETCH(int, gas);
    const NamedGas named = gases()[gas];
    const Overrides line =
        named.fluid + unit_line +
        Overrides{"mesh.cells=[16]", "mesh.degree=3", set("background.pressure", named.pressure)};
    const auto law = make_case(line + Overrides{set("initial.temperature", named.temperature),
                                                "initial.gauge_pressure=0", "time.end=1"})
                         .fluid.law;
    const GasState state = law->state(law->density(named.pressure, named.temperature), named.temperature);
    const Outcome outcome = run(
        line + exact_solution({"density='rho*(1 + s)'", "velocity=['c*s']", "gauge_pressure='rho*c^2*s'"}) +
        Overrides{set("define.rho", state.density), set("define.c", state.sound_speed),
                  "define.s='1e-7*sin(2*pi*(x - c*t))'", "time.end='1.25/c'"});
    CHECK_BELOW(outcome.error("velocity"), 2e-3);  // a speed that is off by 0.03 % would give more
    CHECK_BELOW(outcome.error("gauge_pressure"), 2e-3);
  }

  void slow_density_wave_is_stable_data() {
    QTest::addColumn<bool>("water");
    QTest::addColumn<QString>("method");
    for (const char* method : {"ark2", "ark3", "ars443"}) {
      QTest::addRow("water, %s", method) << true << method;
      QTest::addRow("van der Waals, %s", method) << false << method;
    }
  }

  void slow_density_wave_is_stable() {
    QFETCH(bool, water);
    QFETCH(QString, method);
    const Overrides fluid = water ? gases().back().fluid + Overrides{"define.rho=1000", "define.U=0.15",
                                                                     "background.pressure=1e5"}
                                  : Overrides{"fluid.eos='van-der-waals'",
                                              "fluid.gas_constant=1",
                                              "fluid.cv=2.5",
                                              "fluid.a=0.5",
                                              "fluid.b=0.3",
                                              "define.rho=1",
                                              "define.U=1.4e-4",
                                              "background.pressure=1"};
    const Outcome outcome = run(fluid + unit_line +
                                exact_solution({"density='rho*(1 + 0.1*sin(2*pi*(x - U*t)))'",
                                                "velocity=['U']", "gauge_pressure=0"}) +
                                Overrides{"mesh.cells=[16]", "mesh.degree=3", "time.end='3/U'",
                                          "time.method='" + method.toStdString() + "'"});
    CHECK_ABOVE(outcome.summary.courant.acoustic, 1000);
    CHECK_BELOW(outcome.error("density"), 2e-4);
    CHECK_BELOW(outcome.error("velocity"), 2e-4);
    QCOMPARE(outcome.summary.retried_steps, 0);
  }

  void shock_limiter_beats_the_papers_data() { add_degree_rows(); }

  void shock_limiter_beats_the_papers() {
    QFETCH(int, degree);
    const Overrides mesh{set("mesh.degree", degree), "mesh.cells=[200]"};
    const Outcome limited = run_example("sod", mesh);
    CHECK_BELOW(limited.summary.range.at("density")[1], 1.01);
    CHECK_ABOVE(limited.summary.range.at("density")[0], 0.99 * 0.125);
    CHECK_BELOW(limited.speed(), 1.01 * 0.92745);  // Toro's table 4.3
    CHECK_BELOW(limited.drift(), 1e-13);
    CHECK_BELOW(limited.error("density"), 0.02);
    if (degree == 1)
      CHECK_BELOW(limited.error("density") /
                      run_example("sod", mesh + Overrides{"numerics.limiter='q0-density'"}).error("density"),
                  0.7);
  }

  void toros_tubes_finish_data() { add_degree_rows(); }

  // Toro, Riemann Solvers and Numerical Methods for Fluid Dynamics, tables 4.1 and 4.3.
  void toros_tubes_finish() {
    QFETCH(int, degree);
    struct Tube {
      std::string density, velocity, pressure;
      double end, star_pressure, star_velocity;
    };
    for (const Tube& tube :
         {Tube{"1 : 1", "-2 : 2", "0.4 : 0.4", 0.15, 0.00189, 0},
          Tube{"1 : 1", "0 : 0", "1000 : 0.01", 0.012, 460.894, 19.5975},
          Tube{"1 : 1", "0 : 0", "0.01 : 100", 0.035, 46.095, -6.19633},
          Tube{"5.99924 : 5.99242", "19.5975 : -6.19633", "460.894 : 46.095", 0.035, 1691.64, 8.68975}}) {
      Simulation simulation(
          make_case(
              {"mesh.lower=[-1.5]", "mesh.upper=[1.5]", "mesh.cells=[401]", set("mesh.degree", degree),
               "initial.density='x < 0 ? " + tube.density + "'",
               "initial.velocity=['x < 0 ? " + tube.velocity + "']",
               "initial.pressure='x < 0 ? " + tube.pressure + "'", "numerics.limiter='shock'",
               set("time.end", tube.end),
               "output.probe=[{name='star', at=[" + number(0.7 * tube.star_velocity * tube.end) + "]}]"}),
          1);
      while (!simulation.finished()) simulation.step();
      // Near the vacuum, the error is measured against the initial pressure.
      CHECK_BELOW(std::abs(simulation.record().probes[0].pressure - tube.star_pressure),
                  0.02 * std::max(tube.star_pressure, 0.4));
    }
  }

  void shock_limiter_leaves_smooth_flow_alone_data() { add_degree_rows(); }

  void shock_limiter_leaves_smooth_flow_alone() {
    QFETCH(int, degree);
    for (const int count : {10, 20, 40}) {
      const Overrides wave =
          unit_line + exact_solution({"density='1 + 0.2*sin(2*pi*(x - t))'", "velocity=[1]", "pressure=1"}) +
          Overrides{cells(count, 1), set("mesh.degree", degree), "time.end=1"};
      CHECK_BELOW(
          run(wave + Overrides{"numerics.limiter='shock'"}).error("density") / run(wave).error("density"),
          1.01);
    }
  }
};

QTEST_APPLESS_MAIN(InviscidTest)
#include "inviscid_test.moc"

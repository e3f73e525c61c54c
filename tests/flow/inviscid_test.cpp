#include <QTest>
#include <algorithm>
#include <cmath>

#include "solver/case/read_case.hpp"
#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides unit_line{"mesh.lower=[0]", "mesh.upper=[1]", "mesh.periodic=['x']"};
const Overrides unit_cube{"mesh.lower=[0,0,0]", "mesh.upper=[1,1,1]", "mesh.periodic=['x','y','z']"};

void add_gas_rows() {
  QTest::addColumn<int>("gas");
  for (int index = 0; index < std::ssize(gases()); ++index) QTest::newRow(gases()[index].name) << index;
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

  void order_in_space_data() {
    QTest::addColumn<int>("degree");
    for (int degree = 1; degree <= 4; ++degree) QTest::addRow("degree %d", degree) << degree;
  }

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

  void order_in_three_dimensions_data() { order_in_space_data(); }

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
      if (mach < 1e-2) CHECK_BELOW(summary.pressure_per_step / usual.pressure_per_step, 1.5);
    }
  }

  void iterations_stay_flat_data() { order_in_space_data(); }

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

  void atmosphere_stays_at_rest_data() { add_gas_rows(); }

  void atmosphere_stays_at_rest() {
    QFETCH(int, gas);
    const NamedGas named = gases()[gas];
    const std::string profile = "temperature='" + number(named.temperature) + " + 0.02*y'";
    const Overrides column =
        named.fluid + Overrides{"mesh.lower=[0,0]",          "mesh.upper=[300,300]",
                                "mesh.cells=[5,7]",          "mesh.degree=3",
                                "physics.gravity=[0,-9.81]", set("background.pressure", named.pressure),
                                "background." + profile,     "time.end=200"};
    CHECK_BELOW(run(column + Overrides{"initial." + profile, "initial.gauge_pressure=0"}).speed(), 1e-10);
    const Overrides hill{"mesh.map=['x', 'y + (300 - y)*0.2*sin(pi*x/300)^2']", "initial.density='rho_b'",
                         "initial.pressure='p_b'"};
    CHECK_BELOW(run(column + hill + Overrides{"background.isentropic=true"}).speed(), 1e-10);
    CHECK_BELOW(run(column + hill + Overrides{"time.method='explicit'", "time.end=1"}).speed(), 1e-10);
  }

  void disturbed_atmosphere_is_stable_data() { add_gas_rows(); }

  // Steps from well below to far above sqrt(h / g), the period of the shortest gravity wave that the mesh
  // could hold.
  void disturbed_atmosphere_is_stable() {
    QFETCH(int, gas);
    const NamedGas named = gases()[gas];
    for (const double step : {0.03, 0.045, 0.1, 1.0}) {
      for (const char* viscosity : {"fluid.viscosity=0", "fluid.viscosity=1e-5"}) {
        const Outcome outcome = run(
            named.fluid + Overrides{"mesh.lower=[0,0]", "mesh.upper=[0.3,0.6]", "mesh.cells=[3,6]",
                                    set("mesh.degree", 1 + gas % 4), "physics.gravity=[0,-9.81]",
                                    set("background.pressure", named.pressure),
                                    set("background.temperature", named.temperature),
                                    "background.isentropic=true", "initial.density='rho_b'",
                                    "initial.gauge_pressure=0", viscosity, "fluid.conductivity=0",
                                    "initial.velocity=['1e-6*sin(300*y + 77*x)', '1e-6*sin(300*y + 55*x)']",
                                    set("time.step", step), set("time.end", 200 * step)});
        QVERIFY2(outcome.speed() < 3e-6,
                 qPrintable(QString("step %1, %2: %3").arg(step).arg(viscosity).arg(outcome.speed())));
      }
    }
  }

  void stratified_atmosphere_is_stable_data() { order_in_space_data(); }

  // For 40 / N, over a hill. A reversed stratification would grow at about N.
  void stratified_atmosphere_is_stable() {
    QFETCH(int, degree);
    for (const char* method : {"time.method='ark2'", "time.method='ars443'"}) {
      const Outcome outcome =
          run(gases()[0].fluid +
              Overrides{"mesh.lower=[0,0]", "mesh.upper=[3000,8000]", "mesh.cells=[3,8]",
                        set("mesh.degree", degree), "mesh.map=['x', 'y + (8000 - y)*0.03*sin(pi*x/3000)^2']",
                        "physics.gravity=[0,-9.81]", "background.pressure=1e5", "background.temperature=273",
                        "initial.density='rho_b'", "initial.gauge_pressure=0",
                        "initial.velocity=['1e-6*sin(300*y + 77*x)', '1e-6*sin(300*y + 55*x)']",
                        "time.end=2100", method});
      CHECK_BELOW(outcome.speed(), 5e-6);
      CHECK_BELOW(outcome.drift(), 1e-13);
    }
  }

  void background_is_hydrostatic() {
    const Outcome outcome =
        run({"mesh.lower=[1]", "mesh.upper=[3]", "mesh.cells=[8]", "physics.gravity=[-1]",
             "background.pressure=1", "background.temperature=1", "background.isentropic=true",
             "initial.density='rho_b'", "initial.gauge_pressure=0", "time.end=0.1"});
    const std::vector<double>& heights = outcome.snapshot->geometry->positions[0];
    double largest = 0;
    for (std::size_t node = 0; node < heights.size(); ++node) {
      largest = std::max(largest, std::abs(outcome.snapshot->background_pressure[node] -
                                           std::pow(1 - heights[node] / 3.5, 3.5)));
    }
    CHECK_BELOW(largest, 1e-13);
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

  void unresolved_bubble_stays_bounded_data() { order_in_space_data(); }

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

  void shock_limiter_beats_the_papers_data() { order_in_space_data(); }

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

  void toros_tubes_finish_data() { order_in_space_data(); }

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

  void shock_limiter_leaves_smooth_flow_alone_data() { order_in_space_data(); }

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

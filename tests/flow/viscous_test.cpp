#include <QTest>
#include <algorithm>
#include <cmath>

#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides channel{"mesh.lower=[0,0]", "mesh.upper=[1,1]", "mesh.periodic=['x']"};

const Overrides strang{"time.method='explicit'", "time.diffusion='split'"};

const BoundaryLoad& load(const Outcome& outcome, const std::string& name) {
  return *std::ranges::find(outcome.summary.boundaries, name, &BoundaryLoad::name);
}

// With constant mu and k, u = y and T = 1 + Pr y (1 - y) / (2 cp) between walls at T = 1.
Overrides couette(double prandtl) {
  return channel + Overrides{"mesh.cells=[1,4]",
                             "mesh.degree=3",
                             "fluid.viscosity=0.1",
                             set("fluid.prandtl", prandtl),
                             "initial.density=1",
                             "initial.temperature=1",
                             "boundary.ymin.temperature=1",
                             "boundary.ymax.temperature=1",
                             "boundary.ymax.velocity=[1,0]",
                             "exact.velocity=['y',0]",
                             "exact.temperature='1 + " + number(prandtl) + "*y*(1 - y)/7'",
                             "time.end=30"};
}

}  // namespace

class ViscousTest : public QObject {
  Q_OBJECT

 private slots:
  void couette_flow_data() {
    QTest::addColumn<Overrides>("settings");
    QTest::addColumn<double>("tolerance");
    QTest::newRow("coupled") << Overrides{} << 1e-6;
    QTest::newRow("split") << strang << 1e-4;
    QTest::newRow("explicit") << Overrides{"time.method='explicit'"} << 1e-6;
    QTest::newRow("third order") << Overrides{"time.method='ars443'"} << 1e-6;
  }

  void couette_flow() {
    QFETCH(Overrides, settings);
    QFETCH(double, tolerance);
    const Outcome outcome = run(couette(2) + settings);
    CHECK_BELOW(outcome.error("velocity"), tolerance);
    CHECK_BELOW(outcome.error("temperature"), tolerance);
    // The lid's work, mu U^2 / H, leaves as heat through both walls.
    CHECK_BELOW(std::abs(load(outcome, "ymin").force[0] / 0.1 - 1), 10 * tolerance);
    CHECK_BELOW(std::abs(load(outcome, "ymax").force[0] / -0.1 - 1), 10 * tolerance);
    CHECK_BELOW(std::abs(load(outcome, "ymax").heat_flow / 0.05 - 1), 100 * tolerance);
  }

  // With k proportional to T, T^2 is linear, and a given flux fixes its slope.
  void conduction_with_a_formula_and_a_heat_flux() {
    const Outcome outcome =
        run({"mesh.lower=[0]", "mesh.upper=[1]", "mesh.cells=[8]", "mesh.degree=4",
             "fluid.viscosity='1e-3*sqrt(T)'", "fluid.conductivity='T/1e4'", "initial.density=1",
             "initial.temperature=1e4", "boundary.xmin.temperature=1e4", "boundary.xmax.heat_flux=15000",
             "exact.temperature='1e4*sqrt(1 + 3*x)'", "time.end=30"});
    CHECK_BELOW(outcome.error("temperature"), 1e-6);
    CHECK_BELOW(std::abs(load(outcome, "xmin").heat_flow / 15000 - 1), 1e-5);
    CHECK_BELOW(std::abs(load(outcome, "xmax").heat_flow / -15000 - 1), 1e-12);
  }

  void temperature_wave_data() {
    QTest::addColumn<int>("gas");
    for (int index = 0; index < std::ssize(gases()); ++index) QTest::newRow(gases()[index].name) << index;
  }

  // As Mach -> 0 a small wave decays at constant pressure, and its expansion gives u = diffusivity *
  // expansivity * dT/dx.
  void temperature_wave() {
    QFETCH(int, gas);
    const NamedGas named = gases()[gas];
    const Overrides line = named.fluid + Overrides{"mesh.lower=[0]",
                                                   "mesh.upper=[1]",
                                                   "mesh.periodic=['x']",
                                                   "mesh.cells=[16]",
                                                   "mesh.degree=4",
                                                   set("background.pressure", named.pressure),
                                                   set("define.T0", named.temperature),
                                                   "initial.gauge_pressure=0"};
    const auto law = make_case(line + Overrides{"initial.temperature='T0'", "time.end=1"}).fluid.law;
    const auto density = [&](double factor) {
      return law->density(named.pressure, factor * named.temperature);
    };
    const GasState state = law->state(density(1), named.temperature);
    const double diffusivity = 1e-4 * state.sound_speed;
    const auto outcome = [&](int steps) {
      return run(
          line +
          exact_solution(
              {"temperature='T0*(1 + a*sin(2*pi*x))'", "velocity=['D*expansion*2*pi*a*cos(2*pi*x)']"}) +
          Overrides{set("define.D", diffusivity),
                    set("define.expansion", (density(1 - 1e-6) - density(1 + 1e-6)) / (2e-6 * state.density)),
                    "define.a='1e-6*exp(-4*pi^2*D*t)'",
                    set("fluid.conductivity", diffusivity * state.density * state.cp),
                    set("fluid.viscosity", 0.7 * diffusivity * state.density), "time.end='1/(4*pi^2*D)'",
                    "time.step='1/(4*pi^2*D*" + number(steps) + ")'"});
    };
    // Step * diffusivity * (degree / h)^2 is 26 with four steps.
    const Outcome coarse = outcome(4);
    CHECK_BELOW(coarse.error("velocity"), 5e-3);
    CHECK_ABOVE(std::log2(coarse.error("velocity") / outcome(8).error("velocity")), 1.8);
    CHECK_BELOW(coarse.drift(), 1e-13);
  }

  void splitting_has_its_order_data() {
    QTest::addColumn<Overrides>("scheme");
    QTest::addColumn<int>("order");
    QTest::newRow("paper") << Overrides{"numerics.preset='paper'"} << 1;
    QTest::newRow("Strang") << strang << 2;
    QTest::newRow("coupled") << Overrides{} << 2;
  }

  void splitting_has_its_order() {
    QFETCH(Overrides, scheme);
    QFETCH(int, order);
    const auto velocity = [&](const Overrides& settings, double step) {
      return run(settings + Overrides{"mesh.lower=[0]", "mesh.upper=[1]", "mesh.periodic=['x']",
                                      "mesh.cells=[12]", "mesh.degree=4", "fluid.viscosity=0.05",
                                      "initial.density='1 + 0.2*sin(2*pi*x)'",
                                      "initial.pressure='1 + 0.1*cos(2*pi*x)'", "initial.velocity=[0.5]",
                                      "time.end=0.2", set("time.step", step)})
          .snapshot->velocity[0];
    };
    const auto reference = velocity({"time.method='explicit'"}, 5e-5);
    CHECK_BELOW(std::abs(std::log2(distance(velocity(scheme, 4e-3), reference) /
                                   distance(velocity(scheme, 2e-3), reference)) -
                         order),
                0.25);
  }

  // The step is some 10,000 times the explicit limit, at low Mach number and where diffusion outruns sound.
  void no_diffusive_step_limit() {
    for (const double pressure : {1e4, 1e8}) {
      const Outcome cavity =
          run_example("cavity", {"mesh.cells=[8,8]", "define.Re=0.1", set("define.M2", 1 / pressure),
                                 "time.step=0.02", "time.end=1"});
      QCOMPARE(cavity.summary.retried_steps, 0);
      CHECK_BELOW(cavity.speed(), 1);
      CHECK_BELOW(cavity.summary.fixed_point_per_stage, 10);
    }
    for (const char* diffusion : {"time.diffusion='auto'", "numerics.preset='paper'"}) {
      const Outcome shear =
          run(couette(0.7) + Overrides{diffusion, "fluid.viscosity=20", "time.step=0.02", "time.end=1"});
      QCOMPARE(shear.summary.retried_steps, 0);
      // Along the walls only. Across them, friction's heat still expands the gas, for a time of mu / p = 20.
      CHECK_BELOW(distance(shear.snapshot->velocity[0], shear.snapshot->geometry->positions[1]), 1e-6);
    }
  }

  // At the paper's Courant numbers: 0.12, and 49 for sound.
  void split_cavity_follows_the_coupled_one() {
    const Overrides start{"time.step=0.005", "time.end=1"};
    const Outcome coupled = run_example("cavity", start);
    const Outcome split = run_example("cavity", start + Overrides{"numerics.preset='paper'"});
    QCOMPARE(split.summary.retried_steps, 0);
    CHECK_BELOW(distance(split.snapshot->velocity[0], coupled.snapshot->velocity[0]), 1e-2);
  }

  void taylor_green_decays_between_slip_walls_data() {
    QTest::addColumn<int>("degree");
    for (int degree = 1; degree <= 4; ++degree) QTest::addRow("degree %d", degree) << degree;
  }

  void taylor_green_decays_between_slip_walls() {
    QFETCH(int, degree);
    const auto outcome = [&](int count) {
      return run(exact_solution({"density=1", "velocity=['sin(x)*cos(y)*a', '-cos(x)*sin(y)*a']",
                                 "gauge_pressure='(cos(2*x) + cos(2*y))*a^2/4'"}) +
                 Overrides{"define.a='exp(-0.2*t)'", "mesh.lower=[0,0]", "mesh.upper=['pi','pi']",
                           cells(count, 2), set("mesh.degree", degree),
                           "mesh.map=['x + 0.1*sin(x)*sin(y)', 'y + 0.1*sin(2*x)*sin(y)']",
                           "fluid.viscosity=0.1", "background.pressure=1e9", "boundary.xmin.type='slip'",
                           "boundary.xmax.type='slip'", "boundary.ymin.type='slip'",
                           "boundary.ymax.type='slip'", "time.end=0.3", "time.step=0.01",
                           "time.method='ars443'"});
    };
    const Outcome fine = outcome(12);
    CHECK_ABOVE(std::log2(outcome(6).error("velocity") / fine.error("velocity")), degree + 0.5);
    CHECK_BELOW(fine.drift(), 1e-13);
  }

  void gravity_drives_a_periodic_channel() {
    const Outcome outcome =
        run(channel + Overrides{"mesh.cells=[2,3]", "fluid.viscosity=0.5", "physics.gravity=[4,0]",
                                "initial.density=1", "initial.pressure=1e7",
                                "exact.velocity=['4*y*(1 - y)',0]", "time.end=4"});
    CHECK_BELOW(outcome.error("velocity"), 1e-5);
  }

  void channel_settles_from_a_cold_start_data() { temperature_wave_data(); }

  // Poiseuille flow at Reynolds number 10: the pressure falls by 8 mu U L / H^2.
  void channel_settles_from_a_cold_start() {
    QFETCH(int, gas);
    const NamedGas named = gases()[gas];
    const Overrides duct = named.fluid + Overrides{"mesh.lower=[0,0]",
                                                   "mesh.upper=[3,1]",
                                                   "mesh.cells=[6,3]",
                                                   set("background.pressure", named.pressure),
                                                   set("initial.temperature", named.temperature),
                                                   "initial.gauge_pressure=0"};
    const auto law = make_case(duct + Overrides{"time.end=1"}).fluid.law;
    const GasState state = law->state(law->density(named.pressure, named.temperature), named.temperature);
    for (const double mach : {5e-3, 1e-4}) {
      const double speed = mach * state.sound_speed;
      const Outcome outcome =
          run(duct + Overrides{set("define.U", speed), set("define.mu", 0.1 * speed * state.density),
                               "fluid.viscosity='mu'", "boundary.xmin.type='inflow'",
                               "boundary.xmin.velocity=['4*U*y*(1 - y)',0]",
                               set("boundary.xmin.temperature", named.temperature),
                               "boundary.xmax.type='outflow'", "boundary.xmax.gauge_pressure=0",
                               "exact.velocity=['4*U*y*(1 - y)',0]", "exact.gauge_pressure='8*mu*U*(3 - x)'",
                               "time.end='5/U'"});
      CHECK_BELOW(outcome.error("velocity"), 2e-4);
      CHECK_BELOW(outcome.error("gauge_pressure"), 1e-3);
      const double inflow = -load(outcome, "xmin").mass_flow;
      CHECK_BELOW(std::abs(inflow / (2.0 / 3 * speed * state.density) - 1),
                  20 * mach * mach);  // the pressure drop compresses it
      CHECK_BELOW(std::abs(load(outcome, "xmax").mass_flow / inflow - 1), 1e-4);
    }
  }
};

QTEST_APPLESS_MAIN(ViscousTest)
#include "viscous_test.moc"

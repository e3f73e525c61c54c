#include <QTest>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/case/read_case.hpp"
#include "solver/thermo/gas_law.hpp"
#include "tests/flow/rows.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides duct{"mesh.lower=[0]", "mesh.upper=[1]", "mesh.cells=[10]", "mesh.degree=2"};

Overrides filled_with(const NamedGas& gas) {
  return gas.fluid + Overrides{set("background.pressure", gas.pressure), "initial.gauge_pressure=0",
                               set("initial.temperature", gas.temperature)};
}

GasState state_of(const GasLaw& law, double pressure, double temperature) {
  return law.state(law.density(pressure, temperature), temperature);
}

/// By bisection on the temperature.
GasState on_isentrope(const GasLaw& law, const GasState& start, double pressure) {
  double cold = 0.95 * start.temperature;
  double warm = start.temperature;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (cold + warm) / 2;
    (state_of(law, pressure, middle).entropy > start.entropy ? warm : cold) = middle;
  }
  return state_of(law, pressure, cold);
}

const BoundaryLoad& load(const Outcome& outcome, const char* name) {
  return *std::ranges::find(outcome.summary.boundaries, name, &BoundaryLoad::name);
}

/// What is left of a bump of 1e-4 in the speed of a stream, whose sound speed is 1.
double stream_disturbance(double mach, const Overrides& settings) {
  const Range speed =
      run(duct +
          Overrides{"background.pressure=1", "initial.gauge_pressure=0", "initial.density=1.4",
                    "initial.velocity=['" + number(mach) + "*(1 + 1e-4*exp(-200*(x - 0.5)^2))']",
                    "boundary.xmin.type='inflow'", set("boundary.xmin.temperature", 1 / 1.4),
                    "boundary.xmax.type='outflow'", "boundary.xmax.gauge_pressure=0"} +
          settings)
          .range("speed");
  return std::max(speed[1] / mach - 1, 1 - speed[0] / mach);
}

}  // namespace

/// Boundaries through which fluid passes.
class OpeningTest : public QObject {
  Q_OBJECT

 private slots:
  void reservoir_feeds_along_the_isentrope_data() { add_gas_rows(); }

  void reservoir_feeds_along_the_isentrope() {
    QFETCH(int, gas);
    const NamedGas fluid = gases()[gas];
    const auto law = make_case(duct + filled_with(fluid) + Overrides{"time.end=1"}).fluid.law;
    for (const double share : {0.05, 1e-7}) {
      const GasState still = state_of(*law, (1 + share) * fluid.pressure, fluid.temperature);
      const GasState moving = on_isentrope(*law, still, fluid.pressure);
      // Bernoulli, by the trapezoidal rule: a difference of enthalpies would be lost in round-off.
      const double speed = std::sqrt(share * fluid.pressure * (1 / still.density + 1 / moving.density));
      const Outcome outcome =
          run(duct + filled_with(fluid) +
              Overrides{"boundary.xmin.type='reservoir'", set("boundary.xmin.temperature", fluid.temperature),
                        set("boundary.xmin.gauge_pressure", share * fluid.pressure),
                        "boundary.xmax={type='outflow', gauge_pressure=0}", set("time.end", 12 / speed)});
      CHECK_BELOW(std::abs(load(outcome, "xmax").mass_flow / (moving.density * speed) - 1), 1e-3);
      CHECK_BELOW(std::abs(outcome.range("temperature")[1] - moving.temperature),
                  0.01 * (still.temperature - moving.temperature) + 1e-7);
      CHECK_BELOW(outcome.summary.budget.mass, 1e-7);
      for (const std::string& doubt : outcome.doubts()) QFAIL(doubt.c_str());
    }
  }

  void mass_flow_is_what_enters_data() { add_gas_rows(); }

  void mass_flow_is_what_enters() {
    QFETCH(int, gas);
    const NamedGas fluid = gases()[gas];
    const Overrides pipe = filled_with(fluid) + Overrides{"mesh.lower=[0,0]", "mesh.upper=[1,0.1]",
                                                          "mesh.cells=[12,2]", "mesh.axisymmetric=true"};
    const GasState base =
        state_of(*make_case(pipe + Overrides{"time.end=1"}).fluid.law, fluid.pressure, fluid.temperature + 5);
    const double flow = 0.01 * std::numbers::pi * base.density * 0.1;
    const Outcome outcome =
        run(pipe + Overrides{"boundary.xmin.type='inflow'", set("boundary.xmin.mass_flow", flow),
                             set("boundary.xmin.temperature", fluid.temperature + 5), "time.end=30",
                             "boundary.xmax={type='outflow', gauge_pressure=0}"});
    CHECK_BELOW(std::abs(load(outcome, "xmin").mass_flow / flow + 1), 1e-6);
    CHECK_BELOW(std::abs(outcome.speed() / 0.1 - 1), 1e-4);
    const BoundaryLoad& outlet = load(outcome, "xmax");
    CHECK_BELOW(std::abs(outlet.area / (0.01 * std::numbers::pi) - 1), 1e-12);
    CHECK_BELOW(std::abs(outlet.bulk_temperature.value_or(0) - base.temperature), 1e-3);
    CHECK_BELOW(std::abs(outlet.enthalpy_flow.value_or(0) / (flow * base.enthalpy) - 1), 1e-4);
  }

  void stream_is_stable_at_any_acoustic_courant_number_data() { add_degree_rows(); }

  // The step is often set by smaller cells elsewhere, so an outflow's cells may see any.
  void stream_is_stable_at_any_acoustic_courant_number() {
    QFETCH(int, degree);
    for (const double courant : {0.5, 0.8, 1.2, 1.7, 2.4, 4.0}) {
      const double step = courant * 0.1 / (degree + 1);
      CHECK_BELOW(
          stream_disturbance(0.01, {"boundary.xmin.velocity=[0.01]", "mesh.degree=" + std::to_string(degree),
                                    set("time.step", step), set("time.end", 500 * step)}),
          1e-4);
    }
  }

  void fast_mass_flow_is_stable_with_every_tableau() {
    for (const std::string method : {"ark2", "ark3", "ars443"}) {
      for (const double mach : {0.25, 0.8}) {
        CHECK_BELOW(stream_disturbance(mach, {set("boundary.xmin.mass_flow", 1.4 * mach), "mesh.degree=3",
                                              "time.method='" + method + "'", set("time.end", 2 / mach)}),
                    1e-4);
      }
    }
  }

  void pulse_leaves_through_a_far_field_data() {
    QTest::addColumn<double>("mach");
    QTest::addColumn<double>("height");
    QTest::addColumn<QString>("scheme");
    for (const char* scheme : {"time.method='ark2'", "time.method='explicit'", "numerics.limiter='shock'"}) {
      for (const auto& [mach, height] : {std::pair{0.0, 1e-6}, {1e-3, 1e-3}, {0.4, 1e-3}, {-0.4, 1e-4}})
        QTest::addRow("%s, Mach %g", scheme, mach) << mach << height << scheme;
    }
  }

  void pulse_leaves_through_a_far_field() {
    QFETCH(double, mach);
    QFETCH(double, height);
    QFETCH(QString, scheme);
    const std::string far = "={type='far-field', velocity=['M'], density=1, gauge_pressure=0}";
    const Outcome outcome = run(
        duct + Overrides{"mesh.cells=[30]", "mesh.degree=3", set("define.M", mach), set("define.a", height),
                         "define.pulse='a*exp(-((x - 0.5)/0.08)^2)'", "background.pressure='1/1.4'",
                         "initial.density='1 + pulse'", "initial.gauge_pressure='pulse'",
                         "initial.velocity=['M + pulse']", "boundary.xmin" + far, "boundary.xmax" + far,
                         "time.end='0.85/(1 + M)'", scheme.toStdString()});
    for (const double echo : outcome.range("gauge_pressure")) CHECK_BELOW(std::abs(echo) / height, 0.01);
    QVERIFY(outcome.warnings.empty());
  }

  void far_field_sets_up_its_stream_data() {
    QTest::addColumn<double>("mach");
    for (const double mach : {1e-5, 0.03, 0.5, 2.0}) QTest::addRow("Mach %g", mach) << mach;
  }

  // The start is a tenth too slow, at another angle, and too dense.
  void far_field_sets_up_its_stream() {
    QFETCH(double, mach);
    Overrides settings{"mesh.lower=[0,0]",
                       "mesh.upper=[1,1]",
                       "mesh.cells=[4,4]",
                       set("define.M", mach),
                       "background.pressure='1/1.4'",
                       "initial.density=1.05",
                       "initial.gauge_pressure=0",
                       "initial.velocity=['0.75*M', '-0.5*M']",
                       "exact.velocity=['0.8*M', '-0.6*M']",
                       "exact.density=1",
                       "time.end='12/M'"};
    for (const std::string side : {"xmin", "xmax", "ymin", "ymax"}) {
      settings.push_back("boundary." + side +
                         "={type='far-field', velocity=['0.8*M', '-0.6*M'], density=1, gauge_pressure=0}");
    }
    const Outcome outcome = run(settings);
    CHECK_BELOW(outcome.error("velocity"), 1e-3);
    CHECK_BELOW(outcome.error("density"), 1e-3);
  }

  void supersonic_inflow_keeps_its_pressure() {
    const Outcome outcome = run_example("wedge", {"mesh.cells=[13,10]", "time.end=0.02"});
    CHECK_BELOW(std::abs(load(outcome, "xmin").mean_pressure / 1e5 - 1), 1e-6);
    const std::vector<SurfacePoint>& ramp = outcome.snapshot->surfaces.at(0).points;
    const auto last = std::ranges::max(ramp, {}, [](const SurfacePoint& point) { return point.position[0]; });
    CHECK_BELOW(std::abs(last.pressure / 1.7066e5 - 1), 0.01);
  }

  // A piston draws fluid in through the outflow.
  void backflow_has_the_given_temperature() {
    const Overrides drawn =
        duct + Overrides{"background.pressure=100",
                         "initial.temperature=100",
                         "initial.gauge_pressure=0",
                         "boundary.xmin={type='inflow', velocity=[-0.01], temperature=100}",
                         "boundary.xmax={type='outflow', gauge_pressure=0}",
                         "time.end=400"};
    for (const double extreme : run(drawn).range("temperature")) CHECK_BELOW(std::abs(extreme - 100), 1e-3);
    for (const double extreme : run(drawn + Overrides{"boundary.xmax.temperature=120"}).range("temperature"))
      CHECK_BELOW(std::abs(extreme - 120), 1e-2);
  }

  void outflow_that_feeds_stays_cool_and_is_named() {
    const Outcome outcome =
        run(duct + Overrides{"background.pressure=100", "initial.temperature=100", "initial.gauge_pressure=0",
                             "boundary.xmin={type='outflow', gauge_pressure=0.5}",
                             "boundary.xmax={type='outflow', gauge_pressure=0}", "time.end=20"});
    CHECK_BELOW(outcome.range("temperature")[1], 100.001);
    QCOMPARE(outcome.warnings.size(), 1);
    QVERIFY(mentions(outcome.warnings[0], {"boundary.xmin", "reservoir"}));
  }

  void inflow_all_round_is_refused() {
    const Overrides around{"boundary.xmax={type='inflow', velocity=[1,0], density=1}"};
    QVERIFY_THROWS_EXCEPTION(InputError, Simulation(read_case("open-cylinder", around), 1));
  }

  void level_pressure_across_gravity_is_warned_of() {
    const Overrides channel{"mesh.lower=[0,0]",
                            "mesh.upper=[2,1]",
                            "mesh.cells=[4,2]",
                            "physics.gravity=[0,-1]",
                            "background={pressure=100, temperature=100}",
                            "initial={temperature=100, gauge_pressure=0, velocity=[0.1,0]}",
                            "time.end=0.1",
                            "boundary.xmin={type='inflow', velocity=[0.1,0], temperature=100}"};
    const Outcome level = run(channel + Overrides{"boundary.xmax={type='outflow', pressure=100}"});
    QVERIFY(mentions(level.warnings.at(0), {"boundary.xmax", "jet", "gauge_pressure"}));
    QVERIFY(run(channel + Overrides{"boundary.xmax={type='outflow', gauge_pressure=0}"}).warnings.empty());
  }

  void round_flow_is_conserved_data() {
    QTest::addColumn<QString>("scheme");
    for (const char* scheme : {"time.method='ark2'", "time.method='explicit'", "numerics.limiter='shock'",
                               "numerics.preset='paper'"})
      QTest::newRow(scheme) << scheme;
  }

  // A warm ball on the axis of a closed drum, with walls that bulge. Rest must stay rest without it.
  void round_flow_is_conserved() {
    QFETCH(QString, scheme);
    const Overrides drum{"mesh.lower=[-1,0]",
                         "mesh.upper=[1,1]",
                         "mesh.cells=[8,4]",
                         "mesh.axisymmetric=true",
                         "mesh.map=['x', 'y*(1 + 0.2*cos(x))']",
                         "initial.density=1",
                         "time.end=0.4",
                         scheme.toStdString()};
    CHECK_BELOW(run(drum + Overrides{"initial.pressure=1"}).speed(), 1e-13);
    const Outcome outcome =
        run(drum + Overrides{"initial.pressure='1 + 0.2*exp(-10*(x^2 + y^2))'", "adapt.indicator='density'",
                             "adapt.max_level=1", "adapt.every=3", "adapt.refine_fraction=0.2"});
    QVERIFY(outcome.has_hanging_faces());
    CHECK_BELOW(outcome.drift(), 1e-12);
    // The integral of pi (1 + 0.2 cos x)^2.
    const double volume = std::numbers::pi * (2.04 + 0.8 * std::sin(1) + 0.02 * std::sin(2));
    CHECK_BELOW(std::abs(outcome.summary.final.mass / volume - 1), 1e-5);
  }
};

QTEST_APPLESS_MAIN(OpeningTest)
#include "opening_test.moc"

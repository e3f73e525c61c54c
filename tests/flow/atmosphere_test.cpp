#include <QTest>
#include <algorithm>
#include <cmath>

#include "tests/flow/rows.hpp"

using namespace brezza;
using namespace brezza::testing;

class AtmosphereTest : public QObject {
  Q_OBJECT

 private slots:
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

  void stratified_atmosphere_is_stable_data() { add_degree_rows(); }

  // For 190 / N, over a hill. A reversed stratification would grow at about N.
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
                        "time.end=10000", method});
      CHECK_BELOW(outcome.speed(), 2e-6);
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

  // The spot's buoyancy can feed speeds of g dT / (T N) = 0.02 m/s.
  void warm_spot_only_rings() {
    CHECK_BELOW(run_case("atmosphere-background", {"time.end=86400"}).speed(), 0.02);
  }

  // Sound would take 700,000 steps.
  void atmosphere_without_a_background_rests_in_long_steps() {
    const Outcome outcome = run_case("atmosphere-initial");
    CHECK_BELOW(outcome.speed(), 1e-9);
    for (const double temperature : outcome.range("temperature"))
      CHECK_BELOW(std::abs(temperature - 288), 1e-9);
    CHECK_BELOW(outcome.summary.steps, 3000);
    QVERIFY(outcome.warnings.empty());
  }
};

QTEST_APPLESS_MAIN(AtmosphereTest)
#include "atmosphere_test.moc"

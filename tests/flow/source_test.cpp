#include <QTest>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/flow/manufactured.hpp"
#include "tests/flow/rows.hpp"
#include "tests/flow/twisted_mesh.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

Overrides unit_box(int dimension, int count, int degree) {
  const auto all = [&](const char* key, const std::string& entry) {
    std::string text = std::string(key) + "=[" + entry;
    for (int k = 1; k < dimension; ++k) text += "," + entry;
    return text + "]";
  };
  return {all("mesh.lower", "0"), all("mesh.upper", "1"), cells(count, dimension),
          set("mesh.degree", degree)};
}

const Overrides at_rest{"background.pressure=100", "initial.density=1", "initial.gauge_pressure=0"};

/// One setting of each way to take a step.
void add_scheme_rows() {
  QTest::addColumn<QString>("scheme");
  for (const char* scheme : {"time.method='ark2'", "time.method='ars443'", "time.method='explicit'",
                             "numerics.limiter='shock'", "numerics.preset='paper'"})
    QTest::newRow(scheme) << scheme;
}

/// The paper's preset is of first order in time.
double allowance(const QString& scheme) {
  return scheme.contains("paper") ? 1e-2 : 1e-3;
}

double largest_miss(const Snapshot& snapshot, const std::vector<double>& field,
                    const std::function<double(double, double)>& exact) {
  const auto& positions = snapshot.geometry->positions;
  double miss = 0;
  for (std::size_t node = 0; node < field.size(); ++node) {
    const double y = snapshot.geometry->dimension > 1 ? positions[1][node] : 0;
    miss = std::max(miss, std::abs(field[node] - exact(positions[0][node], y)));
  }
  return miss;
}

}  // namespace

/// Sources, the held bulk velocity, the convective wall and passive scalars.
class SourceTest : public QObject {
  Q_OBJECT

 private slots:
  void manufactured_flow_converges_data() {
    QTest::addColumn<QString>("shape");
    QTest::addColumn<int>("gas");
    QTest::addColumn<int>("degree");
    QTest::addColumn<int>("count");
    QTest::addColumn<double>("mach");
    QTest::addColumn<QString>("scheme");
    QTest::newRow("plane, ideal") << "plane" << 0 << 1 << 8 << 1e-3 << "time.method='ark2'";
    QTest::newRow("plane, fast") << "plane" << 2 << 3 << 3 << 0.2 << "time.method='ark3'";
    QTest::newRow("plane, explicit") << "plane" << 0 << 2 << 4 << 0.2 << "time.method='explicit'";
    QTest::newRow("plane, liquid") << "plane" << 5 << 4 << 2 << 1e-4 << "time.method='ars443'";
    QTest::newRow("round, ideal") << "round" << 0 << 1 << 8 << 1e-2 << "time.method='ark2'";
    QTest::newRow("round, dense") << "round" << 2 << 2 << 4 << 1e-4 << "time.method='ark2'";
    QTest::newRow("round, vapour") << "round" << 4 << 4 << 3 << 1e-2 << "time.method='ark3'";
    QTest::newRow("round, explicit") << "round" << 0 << 3 << 3 << 0.2 << "time.method='explicit'";
    QTest::newRow("curved 3D, dense") << "solid" << 2 << 2 << 2 << 1e-2 << "time.method='ark2'";
  }

  // Every term is of a similar size: the Reynolds and Peclet numbers are 20.
  void manufactured_flow_converges() {
    QFETCH(QString, shape);
    QFETCH(int, gas);
    QFETCH(int, degree);
    QFETCH(int, count);
    QFETCH(double, mach);
    QFETCH(QString, scheme);
    const NamedGas fluid = gases()[gas];
    const int dimension = shape == "solid" ? 3 : 2;
    const auto outcome = [&](int cell_count) {
      const Overrides box = unit_box(dimension, cell_count, degree) + fluid.fluid +
                            Overrides{set("background.pressure", fluid.pressure), "initial.gauge_pressure=0",
                                      set("initial.temperature", fluid.temperature), "time.end=1",
                                      shape == "round" ? "mesh.axisymmetric=true" : "title='flat'"};
      const auto law = make_case(box).fluid.law;
      const GasState base = law->state(law->density(fluid.pressure, fluid.temperature), fluid.temperature);
      const double speed = mach * base.sound_speed;
      const std::string viscosity = number(base.density * speed / 20) + "*T/" + number(fluid.temperature);
      Case settings =
          make_case(box + Overrides{"fluid.viscosity='" + viscosity + "'",
                                    "fluid.conductivity='" + number(base.cp) + "*" + viscosity + "'",
                                    set("time.end", 0.5 / speed), scheme.toStdString()});
      if (shape != "round") settings.mesh.file = twisted_mesh(dimension, cell_count, 5);
      manufacture(settings, fluid.temperature, speed, 0.02 * fluid.temperature);
      return run(settings);
    };
    const Outcome coarse = outcome(count);
    const Outcome fine = outcome(2 * count);
    for (const char* quantity : {"velocity", "temperature"})
      CHECK_ABOVE(std::log2(coarse.error(quantity) / fine.error(quantity)), degree + 0.5);
    CHECK_BELOW(std::abs(fine.summary.final.mass / fine.summary.initial.mass - 1), 1e-12);
  }

  void heat_and_work_reach_the_energy_data() { add_scheme_rows(); }

  // The force 2 rho gives u = 2 t, and the heat 30 t raises the pressure by 0.4 * 15 t^2.
  void heat_and_work_reach_the_energy() {
    QFETCH(QString, scheme);
    const Outcome outcome =
        run(unit_box(1, 4, 2) + at_rest +
            Overrides{"mesh.periodic=['x']", "source.force=['2*rho']", "source.heat='30*t'", "time.end=1",
                      "exact.velocity=['2*t']", "exact.gauge_pressure='6*t^2'", scheme.toStdString()});
    CHECK_BELOW(outcome.error("velocity"), 1e-9);
    CHECK_BELOW(std::abs(outcome.range("gauge_pressure")[1] / 6 - 1), allowance(scheme));
    CHECK_BELOW(std::abs(outcome.summary.budget.energy), 1e-3);
    QVERIFY(outcome.warnings.empty());
  }

  // rho cv dT/dt = -a (T - 90), however fast that is beside the run.
  void heat_may_depend_on_temperature() {
    for (const double rate : {1.0, 1e3}) {
      const Outcome outcome =
          run(unit_box(1, 4, 2) + at_rest +
              Overrides{set("define.a", rate), "source.heat='-2.5*a*(T - 90)'", "time.end=2"});
      CHECK_BELOW(std::abs(outcome.range("temperature")[0] - 90 - 10 * std::exp(-2 * rate)), 0.02);
    }
  }

  void sponge_absorbs_sound_data() { add_scheme_rows(); }

  void sponge_absorbs_sound() {
    QFETCH(QString, scheme);
    const Outcome outcome =
        run(unit_box(1, 40, 3) +
            Overrides{"background.pressure='1/1.4'", "define.pulse='1e-3*exp(-((x - 0.25)/0.05)^2)'",
                      "initial.density='1 + pulse'", "initial.gauge_pressure='pulse'",
                      "initial.velocity=['pulse']", "source.sponge='100*max(0, 2*x - 1)^2'", "time.end=1.5",
                      scheme.toStdString()});
    CHECK_BELOW(outcome.speed(), 1e-5);
  }

  void bulk_velocity_is_held_data() { add_scheme_rows(); }

  // Poiseuille's flow, whose walls each bear 6 mu U / H.
  void bulk_velocity_is_held() {
    QFETCH(QString, scheme);
    const Outcome outcome =
        run(unit_box(2, 2, 2) + at_rest +
            Overrides{"mesh.periodic=['x']", "fluid.viscosity=0.1", "physics.bulk_velocity=[0.1,0]",
                      "time.end=4", "exact.velocity=['0.6*y*(1 - y)',0]", scheme.toStdString()});
    CHECK_BELOW(outcome.error("velocity"), allowance(scheme));
    CHECK_BELOW(std::abs(outcome.summary.final.momentum[0] / 0.1 - 1), 1e-5);
    if (!scheme.contains("paper"))  // its split diffusion lags the force, most of all at the wall
      CHECK_BELOW(std::abs(outcome.summary.boundaries.at(0).force[0] / 0.06 - 1), 2e-3);
    QVERIFY(outcome.warnings.empty());
  }

  // The slab and the film are two resistances in a row.
  void convective_wall_passes_its_heat() {
    for (const double coefficient : {0.1, 3.0, 1e6}) {
      const Outcome outcome =
          run(unit_box(1, 4, 2) + at_rest +
              Overrides{"fluid.viscosity=1", "fluid.conductivity=2", "boundary.xmin.temperature=110",
                        "time.end=60", set("boundary.xmax.heat_transfer_coefficient", coefficient),
                        "boundary.xmax.ambient_temperature=90"});
      const double flux = 20 / (0.5 + 1 / coefficient);
      const BoundaryLoad& wall = outcome.summary.boundaries.at(1);
      CHECK_BELOW(std::abs(wall.heat_flow / flux - 1), 1e-4);
      CHECK_BELOW(std::abs(wall.mean_temperature - 90 - flux / coefficient), 1e-3);
    }
  }

  void scalar_drifts_and_spreads_data() { add_degree_rows(); }

  void scalar_drifts_and_spreads() {
    QFETCH(int, degree);
    const auto miss = [&](int count) {
      using std::numbers::pi;
      const Outcome outcome =
          run(unit_box(1, count, degree) + at_rest +
              Overrides{"mesh.periodic=['x']", "initial.velocity=[1]", "scalar.dye.diffusivity=0.01",
                        "scalar.dye.initial='(1 + sin(2*pi*x))/2'", "time.end=0.5", "time.step=1e-4"});
      return largest_miss(*outcome.snapshot, outcome.snapshot->extras.at(0).values, [](double x, double) {
        return (1 + std::exp(-0.02 * pi * pi) * std::sin(2 * pi * (x - 0.5))) / 2;
      });
    };
    const int count = degree == 1 ? 16 : 5;
    CHECK_ABOVE(std::log2(miss(count) / miss(2 * count)), degree + 0.5);
  }

  void scalar_is_bounded_and_conserved_data() { add_scheme_rows(); }

  // A sharp patch and a uniform scalar, stirred in a fluid of uneven density on a mesh that adapts.
  void scalar_is_bounded_and_conserved() {
    QFETCH(QString, scheme);
    const Case settings = make_case(
        unit_box(2, 6, 2) +
        Overrides{"background.pressure=10", "initial.density='1 + x*y/2'", "initial.gauge_pressure=0",
                  "initial.velocity=['sin(pi*x)*cos(pi*y)', '-cos(pi*x)*sin(pi*y)']",
                  "scalar.even.initial=0.3", "scalar.patch.initial='x < 0.5 ? 1 : 0'", "time.end=0.6",
                  "adapt.indicator='density'", "adapt.max_level=1", "adapt.every=4",
                  "adapt.refine_fraction=0.2", "adapt.coarsen_fraction=0.3", scheme.toStdString()});
    // Cells are squares, and the nodes are Gauss's.
    const auto total = [](const Snapshot& snapshot) {
      const std::array<double, 3> weights{5, 8, 5};
      double sum = 0;
      for (std::size_t node = 0; node < snapshot.density.size(); ++node) {
        sum += weights[node % 3] * weights[node / 3 % 3] *
               std::pow(0.25, snapshot.geometry->levels[node / 9]) * snapshot.density[node] *
               snapshot.extras.at(1).values[node];
      }
      return sum;
    };
    const Outcome outcome = run(settings);
    const Snapshot& last = *outcome.snapshot;
    QVERIFY(outcome.has_hanging_faces());
    CHECK_BELOW(largest_miss(last, last.extras.at(0).values, [](double, double) { return 0.3; }), 1e-10);
    CHECK_BELOW(largest_miss(last, last.extras.at(1).values, [](double, double) { return 0.5; }), 0.5 + 1e-9);
    CHECK_BELOW(std::abs(total(last) / total(*Simulation(settings, 1).snapshot()) - 1), 1e-12);
  }

  void scalar_enters_and_is_held_by_walls() {
    const Outcome entering =
        run(unit_box(1, 8, 2) + at_rest +
            Overrides{"initial.velocity=[1]", "boundary.xmin={type='inflow', velocity=[1], density=1}",
                      "boundary.xmax={type='outflow', gauge_pressure=0}", "scalar.dye.initial=0",
                      "boundary.xmin.scalars={dye='t'}", "time.end=3"});
    CHECK_BELOW(largest_miss(*entering.snapshot, entering.snapshot->extras.at(0).values,
                             [](double x, double) { return 3 - x; }),
                1e-3);
    const Outcome held = run(unit_box(1, 8, 2) + at_rest +
                             Overrides{"scalar.dye.diffusivity=1", "boundary.xmin.scalars={dye=1}",
                                       "boundary.xmax.scalars={dye=0}", "time.end=5"});
    CHECK_BELOW(largest_miss(*held.snapshot, held.snapshot->extras.at(0).values,
                             [](double x, double) { return 1 - x; }),
                1e-4);
  }
};

QTEST_APPLESS_MAIN(SourceTest)
#include "source_test.moc"

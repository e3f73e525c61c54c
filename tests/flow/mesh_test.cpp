#include <QTest>
#include <algorithm>
#include <cmath>

#include "solver/case/read_case.hpp"
#include "tests/flow/support.hpp"
#include "tests/flow/twisted_mesh.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

// A stream through the unit square or cube that carries the density `rho`.
Overrides stream(int dimension, int degree, const std::string& density) {
  const std::string velocity = dimension == 2 ? "velocity=[1,0.5]" : "velocity=[1,0.5,0.25]";
  Overrides settings = exact_solution({"density='rho'", velocity, "gauge_pressure=0"}) +
                       Overrides{dimension == 2 ? "mesh.lower=[0,0]" : "mesh.lower=[0,0,0]",
                                 dimension == 2 ? "mesh.upper=[1,1]" : "mesh.upper=[1,1,1]",
                                 cells(1, dimension),
                                 set("mesh.degree", degree),
                                 "define.rho='" + density + "'",
                                 "background.pressure=100"};
  for (int k = 0; k < dimension; ++k) {
    const std::string side = std::string("boundary.") + "xyz"[k];
    const std::string inflow = side + "min.";
    settings = settings + Overrides{inflow + "type='inflow'", inflow + velocity, inflow + "density='rho'",
                                    side + "max.type='outflow'", side + "max.gauge_pressure=0"};
  }
  return settings;
}

Outcome run_twisted(const Overrides& overrides, int count) {
  Case settings = make_case(overrides);
  settings.mesh.file = twisted_mesh(settings.mesh.dimension, count, 7);
  return run(settings);
}

}  // namespace

class MeshTest : public QObject {
  Q_OBJECT

 private slots:
  void uniform_flow_stays_uniform_data() {
    QTest::addColumn<int>("dimension");
    QTest::addColumn<int>("degree");
    for (int dimension = 2; dimension <= 3; ++dimension) {
      for (int degree = 1; degree <= 4; ++degree)
        QTest::addRow("%dD, degree %d", dimension, degree) << dimension << degree;
    }
  }

  // Fractions of a blob of 1e-13 in the density steer the mesh, which changes as it goes.
  void uniform_flow_stays_uniform() {
    QFETCH(int, dimension);
    QFETCH(int, degree);
    const Overrides adaptive =
        stream(dimension, degree, "1 + 1e-13*exp(-30*((x - 0.3)^2 + (y - 0.3)^2 + z^2))") +
        Overrides{"adapt.indicator='density'",
                  "adapt.max_level=2",
                  "adapt.every=2",
                  "adapt.refine_fraction=0.02",
                  "adapt.coarsen_fraction=0.7",
                  "adapt.max_cells=250",
                  "time.step=1e-4",
                  "time.end=5e-4"};
    for (const char* variant : {"fluid.viscosity=0", "fluid.viscosity=0.01", "time.method='explicit'"}) {
      const Outcome outcome = run_twisted(adaptive + Overrides{variant}, dimension == 2 ? 5 : 3);
      QVERIFY(outcome.has_hanging_faces());
      CHECK_BELOW(outcome.error("velocity"), 1e-12);
      CHECK_BELOW(outcome.error("density"), 1e-12);
    }
  }

  void smooth_flow_keeps_its_order_data() { uniform_flow_stays_uniform_data(); }

  // The indicator refines the band in which the wave is steep, so the wave crosses hanging faces.
  void smooth_flow_keeps_its_order() {
    QFETCH(int, dimension);
    QFETCH(int, degree);
    const Overrides wave =
        stream(dimension, degree,
               "1 + 0.2*sin(2*(x + y + z) - " + std::string(dimension == 2 ? "3" : "3.5") + "*t)") +
        Overrides{"adapt.indicator='density'", "adapt.max_level=1", "time.method='ark3'", "time.end=0.04",
                  set("time.step", degree < 3                      ? 4e-3
                                   : degree == 4 && dimension == 2 ? 2.5e-4
                                                                   : 2e-3)};
    const int count = dimension == 2 ? 8 : 3;
    const auto outcome = [&](int cell_count) {
      Case settings =
          make_case(wave + Overrides{"adapt.refine_above=0.55", "adapt.coarsen_below=0", "adapt.every=1",
                                     "adapt.max_cells=" + number(1.5 * std::pow(cell_count, dimension) +
                                                                 0.5 * (cell_count % 2))});
      settings.mesh.file = twisted_mesh(dimension, cell_count, 3);
      return run(settings);
    };
    const Outcome coarse = outcome(count);
    const Outcome fine = outcome(2 * count);
    QVERIFY(coarse.has_hanging_faces() && fine.has_hanging_faces());
    // Degree 2 in 3D sits at the r + 1/2 that theory promises, and is 2.4 to 2.5 on any pair of these meshes.
    CHECK_ABOVE(std::log2(coarse.error("density") / fine.error("density")),
                degree + (dimension == 3 && degree == 2 ? 0.35 : 0.5));
  }

  void adaptation_conserves_data() {
    QTest::addColumn<int>("dimension");
    QTest::addColumn<QString>("variant");
    for (int dimension = 1; dimension <= 3; ++dimension) {
      for (const char* variant : {"fluid.viscosity=0", "fluid.viscosity=0.02", "numerics.limiter='shock'",
                                  "time.method='explicit'"}) {
        QTest::addRow("%dD, %s", dimension, variant) << dimension << variant;
      }
    }
  }

  // A blob crosses the periodic sides of a curved box.
  void adaptation_conserves() {
    QFETCH(int, dimension);
    QFETCH(QString, variant);
    const auto list = [&](const std::array<std::string, 3>& entries) {
      std::string text = "[" + entries[0];
      for (int k = 1; k < dimension; ++k) text += "," + entries[k];
      return text + "]";
    };
    const Outcome outcome = run(
        {"mesh.lower=" + list({"0", "0", "0"}), "mesh.upper=" + list({"1", "1", "1"}),
         cells(dimension == 3 ? 7 : 11, dimension), "mesh.periodic=" + list({"'x'", "'y'", "'z'"}),
         "define.bend='0.03*sin(2*pi*(x + y + z))'",
         "mesh.map=" + list({"'x + bend'", "'y + bend'", "'z - bend'"}),
         set("mesh.degree", dimension == 3 ? 1 : 3),
         "initial.density='1 + exp(-8*(sin(pi*(x + 0.1))^2 + sin(pi*y)^2 + sin(pi*z)^2))'",
         "initial.pressure=10", "initial.velocity=" + list({"1", "0.3", "-0.2"}), "adapt.indicator='density'",
         "adapt.refine_above=2", "adapt.coarsen_below=1", set("adapt.max_level", dimension == 3 ? 1 : 2),
         "adapt.every=3", "time.end=0.12", "time.courant=0.1", variant.toStdString()});
    QVERIFY(outcome.has_hanging_faces());
    CHECK_BELOW(outcome.drift(), 1e-13);
    if (!variant.contains("0.02"))
      CHECK_BELOW(std::abs(outcome.summary.final.momentum[0] / outcome.summary.initial.momentum[0] - 1),
                  1e-13);
  }

  void adapted_atmosphere_stays_at_rest() {
    const Outcome outcome =
        run_example("cold-bubble-peng-robinson",
                    {"mesh.cells=[6,9]", "initial.temperature='T_b'", "adapt.indicator='density'",
                     "adapt.max_level=2", "adapt.every=7", "adapt.refine_fraction=0.1"});
    QVERIFY(outcome.has_hanging_faces());
    CHECK_BELOW(outcome.speed(), 1e-12);
  }

  void remeshing_makes_no_pressure_spike() {
    Simulation simulation(
        read_case("travelling-vortex",
                  {"define.M=1e-4", "mesh.cells=[12,12]", "mesh.degree=2", "adapt.indicator='vorticity'",
                   "adapt.refine_above=1", "adapt.coarsen_below=0.5", "adapt.max_level=2", "time.end=0.2"}),
        1);
    const double depth = std::exp(1.0) / 8;  // of the exact pressure
    double largest = 0;
    int remeshings = 0;
    for (long cells = simulation.record().cells; !simulation.finished(); cells = simulation.record().cells) {
      simulation.step();
      remeshings += simulation.record().cells != cells ? 1 : 0;
      const auto [least, most] = std::ranges::minmax(simulation.snapshot()->gauge_pressure);
      if (simulation.record().step > 3) largest = std::max(largest, std::abs((most - least) / depth - 1));
    }
    CHECK_ABOVE(remeshings, 10);
    CHECK_BELOW(largest, 0.1);
    CHECK_BELOW(simulation.summary().errors.at("velocity"), 1e-3);
  }

  // Iterations for each sweep at a tight tolerance, so that both meshes must gain the same factor. Iterations
  // a step would compare first guesses instead: the fine uniform mesh starts almost converged, and takes two.
  void multigrid_works_on_adapted_meshes() {
    for (const auto& row : {std::pair{"gresho", 1.6}, std::pair{"travelling-vortex", 2.0}}) {
      const auto iterations = [&](const Overrides& mesh) {
        const Summary summary =
            run_example(row.first, mesh + Overrides{"define.M=1e-5", "time.step=1e-4", "time.end=2e-4",
                                                    "numerics.tolerance=1e-7"})
                .summary;
        return summary.pressure_per_step / summary.fixed_point_per_stage;
      };
      CHECK_BELOW(iterations({"mesh.cells=[11,13]", "adapt.indicator='vorticity'", "adapt.refine_above=3",
                              "adapt.max_level=3"}) /
                      iterations({"mesh.cells=[88,104]"}),
                  row.second);
    }
  }

  void refinement_stops_at_its_budget() {
    const Outcome outcome =
        run_example("gresho", {"adapt.indicator='vorticity'", "adapt.refine_above=0.1", "adapt.max_level=6",
                               "adapt.max_cells=900", "adapt.every=2", "time.end=0.02", "time.step=0.002"});
    QVERIFY(outcome.summary.cells <= 900 && outcome.summary.cells > 800);
    QCOMPARE(outcome.warnings.size(), 1);
    QVERIFY(outcome.warnings[0].find("900") != std::string::npos);
  }

  void bad_maps_are_refused() {
    for (const char* map : {"mesh.map=['x + 0.5*sin(2*pi*x)', 'y']", "mesh.map=['x', 'y*(1 + x)']",
                            "mesh.map=['x', 'sqrt(y - 0.5)']"}) {
      try {
        const Simulation simulation(read_case("gresho", {map, "output.line=[]"}));
        QFAIL(map);
      } catch (const InputError& error) {
        QVERIFY2(error.problems()[0].origin.key.starts_with("mesh.map"), error.what());
      }
    }
  }
};

QTEST_APPLESS_MAIN(MeshTest)
#include "mesh_test.moc"

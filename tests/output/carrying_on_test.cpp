#include <QTemporaryDir>
#include <QTest>
#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/output/files.hpp"
#include "solver/output/results.hpp"
#include "tests/output/drifting_blob.hpp"

using namespace brezza;
using namespace brezza::testing;
namespace fs = std::filesystem;

namespace {

using Words = std::vector<std::string>;

/// A wave of density that drifts once round a ring.
constexpr const char* ring = R"toml(
[mesh]
lower = [0]
upper = [1]
cells = [12]
degree = 3
periodic = ["x"]
[fluid]
gamma = 1.4
gas_constant = 1
[background]
pressure = 1000
[initial]
density = "2 + sin(2*pi*x)"
velocity = [1]
gauge_pressure = 0
[exact]
density = "2 + sin(2*pi*(x - t))"
[time]
end = 1
courant = 0.1
)toml";

/// A pipe with nearly all that a restart must carry.
constexpr const char* rig = R"toml(
[mesh]
lower = [0, 0]
upper = [3, 1]
cells = [6, 3]
axisymmetric = true
[fluid]
gamma = 1.4
gas_constant = 1
viscosity = 0.05
[background]
pressure = 100
[initial]
temperature = 100
gauge_pressure = 0
[scalar.dye]
diffusivity = 0.01
[source]
heat = "20*exp(-x)*(1 + sin(5*t))"
sponge = "max(0, x - 2.5)"
[boundary]
xmin = { type = "reservoir", gauge_pressure = 2, temperature = 110, scalars = { dye = 1 } }
xmax = { type = "far-field", gauge_pressure = 0, temperature = 100, velocity = [0.5, 0] }
ymax = { heat_transfer_coefficient = 1, ambient_temperature = 90 }
[adapt]
indicator = "density"
max_level = 1
every = 4
refine_fraction = 0.2
[time]
end = 1
[output]
average_from = 0.1
interval = 0.5
[[output.surface]]
boundary = "ymax"
[[output.line]]
name = "axis"
from = [0, 0]
to = [3, 0]
)toml";

RunOptions continuing(const fs::path& folder) {
  RunOptions options = into(folder);
  options.restart = true;
  return options;
}

std::shared_ptr<const Snapshot> last_frame(const fs::path& folder) {
  const Results results = read_results(folder);
  return results.snapshot(results.frames.size() - 1);
}

}  // namespace

/// Restarts with changes, starts from other results, and what accumulates over a run.
class CarryingOnTest : public QObject {
  Q_OBJECT

  QTemporaryDir scratch_;

  fs::path folder(const std::string& name = "run") const {
    return fs::path(scratch_.path().toStdString()) / QTest::currentTestFunction() / name;
  }

 private slots:
  void averages_are_those_of_the_wave() {
    complete(parse_case(ring, {"time.end=1.3", "output.average_from=0.3"}), into(folder()));
    const auto last = last_frame(folder());
    for (const auto& [name, exact] : {std::pair{"mean_density", 2.0},
                                      {"rms_density", 1 / std::numbers::sqrt2},
                                      {"mean_velocity_x", 1.0}}) {
      const auto field = std::ranges::find(last->extras, name, &ExtraField::name);
      QVERIFY2(field != last->extras.end(), name);
      for (const double value : field->values) QVERIFY2(std::abs(value - exact) < 1e-3, name);
    }
  }

  void a_stop_changes_no_bit() {
    for (const char* scheme : {"time.method='ark2'", "time.method='explicit'"}) {
      const Case settings = parse_case(rig, {scheme});
      const fs::path whole = folder(scheme) / "whole";
      const fs::path broken = folder(scheme) / "broken";
      QVERIFY(complete(settings, into(whole)) == RunStatus::finished);
      {
        Run run(settings, into(broken));
        for (long step = 0; step < read_results(whole).summary.steps / 2; ++step) run.step();
      }
      complete(settings, continuing(broken));
      for (const char* file : {"history.csv", "line_axis.csv", "surface_ymax.csv"})
        QVERIFY2(read_whole_file(whole / file) == read_whole_file(broken / file), file);
      QVERIFY(mentions(read_whole_file(whole / "line_axis.csv"), "temperature,dye,mean_density"));
    }
  }

  void any_step_is_a_place_to_restart() {
    for (const Case& settings : {blob_case({"time.end=2"}), parse_case(rig)}) {
      Simulation unbroken(settings, 1);
      while (!unbroken.finished() && unbroken.record().step < 80) {
        Simulation restarted(settings, unbroken.save(), 1);
        unbroken.step();
        restarted.step();
        const SavedState found = restarted.save();
        for (const auto& [name, values] : unbroken.save())
          QVERIFY2(found.at(name) == values,
                   (name + " at step " + std::to_string(restarted.record().step)).c_str());
      }
    }
  }

  void a_surface_adds_up_to_its_totals() {
    complete(parse_case(rig), into(folder()));
    const QStringList rows =
        QString::fromStdString(read_whole_file(folder() / "surface_ymax.csv")).trimmed().split('\n');
    QCOMPARE(rows[0], "x,y,z,area,pressure,gauge_pressure,temperature,shear_x,shear_y,shear_z,heat_flux");
    double area = 0;
    double drag = 0;
    double heat = 0;
    for (const QString& row : rows.mid(1)) {
      const QStringList cells = row.split(',');
      area += cells[3].toDouble();
      drag += cells[3].toDouble() * cells[7].toDouble();
      heat += cells[3].toDouble() * cells[10].toDouble();
    }
    const Results results = read_results(folder());
    const BoundaryLoad& wall = *std::ranges::find(results.summary.boundaries, "ymax", &BoundaryLoad::name);
    QVERIFY(std::abs(area / (6 * std::numbers::pi) - 1) < 1e-9);
    QVERIFY(drag > 0 && std::abs(drag / wall.force[0] - 1) < 1e-6);
    QVERIFY(heat > 0 && std::abs(heat / wall.heat_flow - 1) < 1e-6);
  }

  void a_restart_records_what_it_changes() {
    complete(parse_case(rig, {"time.end=0.3"}), into(folder()));
    const Words changes{"numerics.limiter='shock'",     "fluid.viscosity=0.1", "time.method='ark3'",
                        "boundary.xmin.temperature=90", "adapt.max_level=2",   "time.end=2"};
    QVERIFY(complete(parse_case(rig, changes), continuing(folder())) == RunStatus::finished);
    const std::string summary = read_whole_file(folder() / "summary.json");
    for (const char* key : {"numerics.limiter", "fluid.viscosity", "boundary.xmin.temperature"})
      QVERIFY2(mentions(summary, key), key);
    QVERIFY(std::abs(read_results(folder()).summary.boundaries.at(0).mean_temperature - 90) < 2);
  }

  // The wave has drifted a quarter of the way when the second run takes it over, on another mesh and in 2D.
  void a_run_starts_from_another() {
    complete(parse_case(ring, {"time.end=0.25"}), into(folder("first")));
    const Case second =
        parse_case(ring, {"initial={from='" + folder("first").string() + "'}", "mesh.lower=[0,0]",
                          "mesh.upper=[1,1]", "mesh.cells=[7,2]", "mesh.degree=4",
                          "exact.density='2 + sin(2*pi*(x - t - 0.25))'", "time.end=0.25"});
    complete(second, into(folder()));
    QVERIFY(read_results(folder()).summary.errors.at("density") < 1e-3);

    fs::remove_all(folder("first"));
    const Case kept = read_case((folder() / "case.toml").string(), {"time.end=0.5"});
    QVERIFY(complete(kept, continuing(folder())) == RunStatus::finished);
    QVERIFY(read_results(folder()).summary.errors.at("density") < 1e-3);
    QVERIFY(mentions(refusal(second, into(folder("third"))), "initial.from"));
  }
};

QTEST_GUILESS_MAIN(CarryingOnTest)
#include "carrying_on_test.moc"

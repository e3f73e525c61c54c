// Drives the real program through mpirun.

#include <QDir>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <csignal>
#include <fstream>

#include "solver/base/process.hpp"
#include "solver/output/checkpoint.hpp"
#include "solver/output/results.hpp"
#include "tests/catalyst/private_network.hpp"
#include "tests/output/drifting_blob.hpp"

using namespace brezza;
using namespace brezza::testing;
namespace fs = std::filesystem;

namespace {

const bool in_private_network = enter_private_network();

/// A warm blob in a closed, twisted box.
const char* const twisted_box = R"toml(
[mesh]
lower = [0, 0, 0]
upper = [1, 1, 1]
cells = [4, 3, 3]
degree = 1
map = ["x + 0.05*sin(pi*x)*sin(pi*y)", "y + 0.1*x*z", "z"]
[fluid]
gamma = 1.4
gas_constant = 1
viscosity = 0.01
[background]
pressure = 1000
[initial]
density = "1 + exp(-30*((x - 0.4)^2 + (y - 0.5)^2 + (z - 0.45)^2))/2"
gauge_pressure = 0
[boundary.zmax]
velocity = ["sin(pi*x)*sin(pi*y)", 0, 0]
[time]
end = 0.06
step = 0.01
[adapt]
indicator = "density"
max_level = 2
every = 2
refine_fraction = 0.15
coarsen_fraction = 0.3
)toml";

class Job {
 public:
  Job(int ranks, const QString& source, const QString& folder, const QStringList& settings = {},
      const QStringList& flags = {}) {
    QStringList command{BREZZA_PROGRAM, "run", source, "--output", folder, "--quiet"};
    for (const QString& setting : settings) command << "--set" << setting;
    QStringList variables = QProcess::systemEnvironment();
    variables.removeIf([](const QString& variable) { return variable.startsWith("OMPI_"); });
    process.setEnvironment(variables);
    if (ranks > 1)
      command = QStringList{BREZZA_MPIRUN,
                            "--allow-run-as-root",
                            "--oversubscribe",
                            "--bind-to",
                            "none",
                            "--mca",
                            "pml",
                            "ob1",
                            "--mca",
                            "btl",
                            "self,vader",
                            "-n",
                            QString::number(ranks)} +
                command;
    const QString program = command.takeFirst();
    process.start(program, command + flags);
  }

  /// The exit status, or -1 if it hangs.
  int finish() {
    const bool has_ended = process.state() == QProcess::NotRunning || process.waitForFinished(200000);
    errors += process.readAllStandardError();
    return has_ended ? process.exitCode() : -1;
  }

  std::vector<int> ranks() const {
    std::vector<int> children;
    for (const auto& task :
         fs::directory_iterator("/proc/" + std::to_string(process.processId()) + "/task")) {
      std::ifstream list(task.path() / "children");
      for (int child = 0; list >> child;) children.push_back(child);
    }
    return children;
  }

  QProcess process;
  QString errors;
};

#define VERIFY_EXIT(expected, ...)                                \
  do {                                                            \
    Job job(__VA_ARGS__);                                         \
    QVERIFY2(job.finish() == (expected), qPrintable(job.errors)); \
  } while (false)

/// The largest difference, over the variation of the first and `floor`.
double difference(const std::vector<double>& first, const std::vector<double>& second, double floor = 1e-30) {
  if (first.size() != second.size() || first.empty()) return HUGE_VAL;
  double largest = 0;
  for (std::size_t i = 0; i < first.size(); ++i) largest = std::max(std::abs(first[i] - second[i]), largest);
  const auto [least, most] = std::ranges::minmax(first);
  return largest / (most - least + 1e-9 * std::abs(most) + floor);
}

std::vector<double> numbers_in(const fs::path& table) {
  const QStringList entries = QString::fromStdString(read_whole_file(table)).replace('\n', ',').split(',');
  std::vector<double> numbers;
  for (const QString& entry : entries) numbers.push_back(entry == "nan" ? -1 : entry.toDouble());
  return numbers;
}

void verify_same_flow(const fs::path& first_folder, const fs::path& second_folder, double tolerance) {
  const Results first = read_results(first_folder);
  const Results second = read_results(second_folder);
  QCOMPARE(second.summary.cells, first.summary.cells);
  QCOMPARE(second.summary.steps, first.summary.steps);
  const auto one = first.snapshot(first.frames.size() - 1);
  const auto other = second.snapshot(second.frames.size() - 1);
  std::vector<double> errors{difference(one->temperature, other->temperature),
                             difference(one->gauge_pressure, other->gauge_pressure),
                             difference(one->velocity[0], other->velocity[0])};
  QCOMPARE(other->extras.size(), one->extras.size());
  for (std::size_t i = 0; i < one->extras.size(); ++i) {
    if (!one->extras[i].is_root() && !one->extras[i].name.ends_with("_y"))
      errors.push_back(difference(one->extras[i].values, other->extras[i].values));
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(first_folder)) {
    const fs::path name = entry.path().filename();
    if (name.extension() == ".csv" && name != "history.csv")
      errors.push_back(difference(numbers_in(entry.path()), numbers_in(second_folder / name)));
  }
  for (const std::string& column : first.history.columns) {
    const double floor = column.ends_with("_velocity_x") ? first.summary.range.at("speed")[1] : 1e-6;
    if (column.ends_with("_velocity_x") || column.ends_with("max_force_x"))
      errors.push_back(difference(first.history.column(column), second.history.column(column), floor));
  }
  QVERIFY2(std::ranges::all_of(errors, [=](double error) { return error <= tolerance; }),
           csv_line(errors).c_str());
}

}  // namespace

class RanksTest : public QObject {
  Q_OBJECT

  QTemporaryDir scratch_;

 private slots:
  void initTestCase() {
    if (!in_private_network)
      QSKIP("mpirun would listen on every interface, and no private network is allowed");
    QVERIFY(QDir::setCurrent(scratch_.path()));
    write_atomically("blob.toml", {drifting_blob});
    write_atomically("twisted.toml", {twisted_box});
  }

  void cleanup() {
    for (const char* folder : {"one", "several"}) fs::remove_all(folder);
  }

  void several_ranks_agree_with_one_data() {
    QTest::addColumn<int>("ranks");
    QTest::addColumn<QString>("source");
    QTest::addColumn<QStringList>("settings");
    QTest::addColumn<bool>("is_closed");
    const QString shock = "numerics.limiter='shock'";
    QTest::newRow("adaptive, with a scalar and averages")
        << 3 << "blob.toml"
        << QStringList{"scalar.dye.initial='blob'", "scalar.dye.diffusivity=1e-3", "output.average_from=0.05"}
        << true;
    QTest::newRow("at its budget of cells")
        << 4 << "blob.toml" << QStringList{"adapt.max_cells=90", "time.end=0.05"} << true;
    QTest::newRow("curved, adaptive and viscous in 3D") << 4 << "twisted.toml" << QStringList{} << true;
    QTest::newRow("shocks in 3D") << 3 << "twisted.toml"
                                  << QStringList{shock,
                                                 "initial.gauge_pressure='2000*(x + y < 0.7)'",
                                                 "time.step=",
                                                 "time.end=0.002",
                                                 "fluid.viscosity=0",
                                                 "boundary.zmax.velocity="}
                                  << true;
    QTest::newRow("an oblique shock") << 2 << "wedge" << QStringList{"time.end=2e-4"} << false;
    QTest::newRow("a mesh file") << 3 << "cylinder"
                                 << QStringList{"time.end=0.01", "time.step=5e-4",
                                                "output.surface=[{boundary='cylinder'}]"}
                                 << false;
    QTest::newRow("turned periodic sides") << 2 << "couette-sector" << QStringList{"time.end=0.1"} << true;
    QTest::newRow("a real fluid in a pipe")
        << 2 << "supercritical-pipe" << QStringList{"time.end=0.002", "time.step=1e-4"} << false;
    QTest::newRow("a sponge and gravity")
        << 4 << "mountain-wave" << QStringList{"time.end=100", "time.step=5"} << false;
    QTest::newRow("the paper's scheme")
        << 2 << "cavity" << QStringList{"numerics.preset='paper'", "time.end=0.05", "time.step=2e-3"} << true;
    QTest::newRow("many levels of multigrid")
        << 3 << "cold-bubble"
        << QStringList{"mesh.cells=[96,192]", "mesh.degree=1", "time.end=1", "time.step=0.2"} << true;
  }

  void several_ranks_agree_with_one() {
    QFETCH(const int, ranks);
    QFETCH(const QString, source);
    QFETCH(const QStringList, settings);
    QFETCH(const bool, is_closed);
    const QStringList tight = settings + QStringList{"numerics.tolerance=1e-6"};
    VERIFY_EXIT(0, 1, source, "one", tight);
    VERIFY_EXIT(0, ranks, source, "several", tight);
    verify_same_flow("one", "several", 1e-3);
    const Results one = read_results("one");
    const Results several = read_results("several");
    const Summary& summary = several.summary;
    QCOMPARE(summary.ranks, ranks);
    QCOMPARE(several.warnings.size(), one.warnings.size());
    QVERIFY(summary.pressure_per_step <= 1.2 * one.summary.pressure_per_step);
    QCOMPARE(summary.reference.length, one.summary.reference.length);
    if (is_closed) QVERIFY(std::abs(summary.final.mass / summary.initial.mass - 1) < 1e-13);
  }

  void a_checkpoint_continues_on_any_number() {
    const QStringList scalar{"scalar.dye.initial='blob'", "output.average_from=0.01", "time.step=2e-3"};
    VERIFY_EXIT(0, 3, "blob.toml", "unbroken", scalar);
    VERIFY_EXIT(0, 3, "blob.toml", "several", scalar + QStringList{"time.end=0.1"});
    fs::copy("several", "one", fs::copy_options::recursive);
    VERIFY_EXIT(0, 3, "blob.toml", "several", scalar, {"--restart"});
    VERIFY_EXIT(0, 1, "blob.toml", "one", scalar + QStringList{"time.end=0.15"}, {"--restart"});
    VERIFY_EXIT(0, 4, "blob.toml", "one", scalar, {"--restart"});
    verify_same_flow("unbroken", "several", 0);
    verify_same_flow("unbroken", "one", 1e-3);
    QCOMPARE(read_results("one").frames.size(), read_results("unbroken").frames.size());
  }

  void a_run_starts_from_an_earlier_result() {
    VERIFY_EXIT(0, 2, "blob.toml", "earlier", {"time.end=0.02", "time.step=2e-3"});
    const QStringList settings{"initial.from='earlier'", "mesh.degree=3", "time.end=0.01", "time.step=1e-3"};
    VERIFY_EXIT(0, 1, "blob.toml", "one", settings);
    VERIFY_EXIT(0, 3, "blob.toml", "several", settings);
    verify_same_flow("one", "several", 1e-3);
  }

  void a_fault_on_one_rank_ends_all_with_one_message_data() {
    QTest::addColumn<QStringList>("settings");
    QTest::addColumn<int>("status");
    QTest::addColumn<QString>("message");
    QTest::newRow("initial state") << QStringList{"initial.density='1 - 2*(y > 0.9)'"} << 2
                                   << "initial.density";
    QTest::newRow("a wall, later") << QStringList{"fluid.viscosity=0.01",
                                                  "boundary.ymax.temperature='1000 + sqrt(0.01 - t)'"}
                                   << 3 << "boundary.ymax.temperature";
    QTest::newRow("the flow") << QStringList{"source.heat='-1e6*(y > 0.9)'"} << 3
                              << "source.heat takes more heat";
    QTest::newRow("a probe") << QStringList{"output.probe[0].at=[2, 2]"} << 2 << "outside the mesh";
    QTest::newRow("steady") << QStringList{"time.steady=true", "fluid.viscosity=0.01"} << 2
                            << "without mpirun";
  }

  void a_fault_on_one_rank_ends_all_with_one_message() {
    QFETCH(const QStringList, settings);
    QFETCH(const int, status);
    QFETCH(const QString, message);
    Job job(2, "blob.toml", "several", settings);
    QVERIFY2(job.finish() == status && job.errors.count("error: ") == 1 && job.errors.contains(message) &&
                 !job.errors.contains("on rank"),
             qPrintable(job.errors));
  }

  void a_signal_to_one_rank_ends_all_and_leaves_a_checkpoint() {
    for (const int signal : {SIGINT, SIGKILL}) {
      fs::remove_all("several");
      Job job(2, "blob.toml", "several", {"time.end=1000", "output.checkpoint_interval=0.02"});
      QTRY_VERIFY_WITH_TIMEOUT(checkpoint_files("several").size() > 1, 60000);
      const std::vector<int> ranks = job.ranks();
      QCOMPARE(ranks.size(), 2U);
      kill(ranks.back(), signal);
      QCOMPARE(job.finish(), 128 + signal);
      QCOMPARE(job.errors.count("Interrupted at"), signal == SIGINT ? 1 : 0);
      const fs::path last = checkpoint_files("several").back();
      const double time = parse_checkpoint(read_whole_file(last), last).time;
      VERIFY_EXIT(0, 3, "blob.toml", "several", {"time.end=" + QString::number(time + 0.01)}, {"--restart"});
    }
  }

  void surplus_ranks_stay_idle() {
    Job job(3, "sod", "several", {"time.end=0.01"});
    QVERIFY2(job.finish() == 0 && job.errors.contains("1 of the 3 ranks"), qPrintable(job.errors));
    QCOMPARE(read_results("several").summary.ranks, 1);
  }

  void paraview_sees_the_whole_domain() {
    if (!find_on_path("pvbatch")) QSKIP("ParaView is not installed");
    write_atomically("count.py", {R"(from paraview import catalyst, simple
options = catalyst.Options()
grid = simple.TrivialProducer(registrationName="grid")
def catalyst_finalize():
    files = simple.PVDReader(FileName="fields.pvd")
    files.UpdatePipeline(files.TimestepValues[-1])
    for name, source in (("files", files), ("script", grid)):
        print(name, source.GetDataInformation().GetNumberOfCells(), "cells")
def catalyst_execute(info):
    grid.UpdatePipeline()
)"});
    Job job(2, "blob.toml", "several", {"time.end=0.02"}, {"--catalyst", "count.py"});
    QVERIFY2(job.finish() == 0, qPrintable(job.errors));
    const QString cells = QString::number(read_results("several").summary.cells) + " cells";
    QVERIFY2(job.errors.contains("files " + cells) && job.errors.contains("script " + cells),
             qPrintable(job.errors));
  }
};

QTEST_GUILESS_MAIN(RanksTest)
#include "ranks_test.moc"

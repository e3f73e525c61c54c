#include <QProcess>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QTest>
#include <fstream>
#include <set>
#include <sstream>

#include "catalyst/live_address.hpp"
#include "catalyst/open_in_paraview.hpp"
#include "catalyst/script_feed.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/output/results.hpp"
#include "solver/output/vtu.hpp"
#include "tests/output/drifting_blob.hpp"
#include "tests/output/made_up_flow.hpp"

using namespace brezza;
using namespace brezza::testing;
namespace fs = std::filesystem;

namespace {

/// The command lines of the live processes whose working folder is `folder`, as helpers' is.
std::vector<std::string> processes_in(const fs::path& folder) {
  std::vector<std::string> commands;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator("/proc", error)) {
    if (fs::read_symlink(entry.path() / "cwd", error) != fs::weakly_canonical(folder)) continue;
    std::getline(std::ifstream(entry.path() / "cmdline"), commands.emplace_back());
  }
  return commands;
}

long cells_in_extract(const fs::path& pvtu) {
  const fs::path piece = pvtu.parent_path() / pvtu.stem() / (pvtu.stem().string() + "_0.vtu");
  const QString header = QString::fromStdString(read_whole_file(piece).substr(0, 2000));
  return QRegularExpression("NumberOfCells=\"(\\d+)\"").match(header).captured(1).toLong();
}

CatalystOptions with_scripts(const std::vector<std::string>& scripts, std::string& output) {
  CatalystOptions options;
  options.scripts = scripts;
  options.on_output = [&output](const std::string& line) { output += line + '\n'; };
  options.interrupted = [] { return false; };
  return options;
}

}  // namespace

class ScriptTest : public QObject {
  Q_OBJECT

  QTemporaryDir scratch_;

  fs::path file(const std::string& name) const {
    const fs::path folder =
        fs::path(scratch_.path().toStdString()) / QTest::currentTestFunction() / "it's $(é)";
    fs::create_directories(folder);
    return folder / name;
  }

  std::string script(const std::string& name, const std::string& on_step_4) const {
    write_atomically(
        file(name),
        {"import os, subprocess, sys\nfrom paraview import catalyst\noptions = catalyst.Options()\n"
         "def catalyst_execute(info):\n    if info.timestep == 4:\n        ",
         on_step_4, "\n"});
    return file(name).string();
  }

 private slots:
  void initTestCase() {
    qunsetenv("DISPLAY");
    qputenv("OMPI_MCA_ess_singleton_isolated", "1");
    qputenv("OMPI_MCA_btl", "self");
    qputenv("OMPI_MCA_pml", "ob1");
  }

  void paraview_finds_the_solvers_values_inside_cells() {
    std::mt19937 random(5);
    std::uniform_real_distribution<double> any(0.02, 0.98);
    std::vector<std::shared_ptr<const Snapshot>> snapshots;
    std::vector<std::pair<std::string, std::array<double, 4>>> expected;
    for (int step = 0; step < 12; ++step) {
      const int dimension = 1 + step / 4;
      const int degree = 1 + step % 4;
      const auto snapshot =
          std::make_shared<Snapshot>(rough_snapshot(box_geometry(dimension, degree, 2), random));
      snapshot->step = step;
      snapshot->time = step;
      snapshots.push_back(snapshot);
      const CellGeometry& geometry = *snapshot->geometry;
      const std::string name = std::to_string(step);
      VtuWriter(false).write(file(name + ".lagrange.vtu"), *snapshot);
      VtuWriter(true).write(file(name + ".linear.vtu"), *snapshot);

      const auto line_for = [&](const CellPoint& where) {
        std::vector<double> point(3);
        for (int k = 0; k < dimension; ++k) point[k] = interpolate(geometry, geometry.positions[k], where);
        return csv_line(point);
      };
      std::vector<CellPoint> places(10);
      std::string points;
      for (CellPoint& where : places) {
        where = {static_cast<int>(random() % geometry.cell_count()), {any(random), any(random), any(random)}};
        points += line_for(where);
      }
      write_atomically(file(name + ".csv"), {points});
      for (const char* label : {"live", "lagrange"}) {
        for (const CellPoint& where : places) {
          const PointValues values = sample(*snapshot, where);
          expected.push_back(
              {label, {66.0 + 2 * dimension, values.density, values.velocity[0], 1.0 * (where.cell % 3)}});
        }
      }
      // In the middle of a plain cell, here the last one, the value is the mean of its corners.
      const double middle = 1 - 0.5 / degree;
      write_atomically(file(name + ".centres"), {line_for({1, {middle, middle, middle}})});
      std::array<double, 4> mean{std::array{3.0, 9.0, 12.0}[dimension - 1], 0, 0, 1};
      for (int corner = 0; corner < 8; ++corner) {
        const auto end = [&](int bit) { return corner & bit ? 1 : 1 - 1.0 / degree; };
        const PointValues values = sample(*snapshot, {1, {end(1), end(2), end(4)}});
        mean[1] += values.density / 8;
        mean[2] += values.velocity[0] / 8;
      }
      expected.emplace_back("linear", mean);
    }

    std::string output;
    const CatalystOptions options = with_scripts({}, output);
    ScriptFeed feed(TEST_FOLDER "/probe.py", file(""), snapshots[0], options);
    feed.wait_until_loaded();
    for (const auto& snapshot : snapshots) feed.push(snapshot);
    feed.finish();
    for (const std::string& warning : feed.take_warnings()) QFAIL(warning.c_str());
    std::istringstream lines(output);
    for (const auto& [label, values] : expected) {
      std::string found_label;
      int arrays = 0;
      std::array<double, 4> found{};
      lines >> found_label >> found[0] >> arrays >> found[1] >> found[2] >> found[3];
      QVERIFY2(found_label == label, output.c_str());
      QVERIFY((arrays == 2) == (label == "live"));
      for (int i = 0; i < 4; ++i)
        QVERIFY2(std::abs(found[i] - values[i]) < 1e-9,
                 (label + ' ' + csv_line({values[0], values[i], found[i]})).c_str());
    }
  }

  void an_exported_script_follows_the_adaptation_in_two_runs() {
    Recorder first;
    complete(blob_case(), into(file("first"), {&first}));
    QProcess paraview;
    paraview.start("pvpython", {"--disable-registry", TEST_FOLDER "/export_state.py",
                                file("first/fields.pvd").c_str(), file("signal.py").c_str()});
    QVERIFY2(paraview.waitForFinished(-1) && paraview.exitCode() == 0, paraview.readAllStandardError());
    std::string counts;
    for (const auto& snapshot : first.snapshots)
      counts += "cells " + std::to_string(snapshot->geometry->cell_count()) + '\n';
    QCOMPARE(paraview.readAllStandardOutput(), counts.c_str());

    for (const char* folder : {"second", "third"}) {
      std::string output;
      const auto sender = start_catalyst(with_scripts({file("signal.py").string()}, output));
      QVERIFY(complete(blob_case(), into(file(folder), {sender.get()})) == RunStatus::finished);
      QCOMPARE(output.c_str(), "");
      QVERIFY(sender->status().scripts == ScriptState::done && processes_in(file(folder)).empty());
      std::set<long> sizes;
      long frames = 0;
      for (const StepRecord& record : first.records) {
        frames += record.step % 4 == 0 || record.step % 10 == 0;
        for (const auto& [name, every] : {std::pair{"fourth_", 4}, std::pair{"tenth_", 10}}) {
          const fs::path extract = file(folder) / "datasets" / (name + std::to_string(record.step) + ".pvtu");
          QCOMPARE(fs::exists(extract), record.step % every == 0);
          if (record.step % every != 0) continue;
          QCOMPARE(cells_in_extract(extract), record.cells);
          sizes.insert(record.cells);
        }
      }
      QVERIFY(sizes.size() > 2);
      QCOMPARE(sender->status().script_frames, frames);
    }
  }

  void a_later_paraviews_script_with_a_renamed_reader_sees_the_run() {
    complete(blob_case({"mesh.cells=[3,3]", "time.end=0.01"}), into(file("old"), {}));
    write_atomically(file("later.py"), {R"(# Catalyst state generated using paraview version 5.99.0
from paraview import catalyst
from paraview.simple import *
mine = PVDReader(registrationName='my "results"', FileName=")",
                                        file("old/fields.pvd").string(), R"(")
extractor = CreateExtractor('VTU', mine)
extractor.Trigger = 'Time Step'
extractor.Trigger.Frequency = 4
extractor.Writer.SettingOfTheFuture = 1
extractor.Writer.FileName = 'mine_{timestep}.pvtu'
options = catalyst.Options()
options.GenerateCinemaSpecification = 1
options.GlobalTrigger = 'Time Step'
)"});
    std::string output;
    const auto sender = start_catalyst(with_scripts({file("later.py").string()}, output));
    Recorder seen;
    complete(blob_case(), into(file("run"), {sender.get(), &seen}));
    for (const std::string& warning : seen.warnings) QFAIL(warning.c_str());
    QVERIFY2(mentions(output, "5.99") && mentions(output, "SettingOfTheFuture"), output.c_str());
    QCOMPARE(cells_in_extract(file("run/datasets/mine_4.pvtu")), seen.records[4].cells);
    QVERIFY(fs::exists(file("run/datasets/data.csv")));
  }

  void extracts_that_cannot_be_written_are_in_the_summary() {
    write_atomically(file("plain file"), {""});
    write_atomically(file("blocked.py"), {R"(from paraview import catalyst
from paraview.simple import *
CreateExtractor('VTU', TrivialProducer(registrationName='grid')).Writer.FileName = 'a_{timestep}.pvtu'
options = catalyst.Options()
options.ExtractsOutputDirectory = '../plain file/extracts'
)"});
    std::string output;
    const auto sender = start_catalyst(with_scripts({file("blocked.py").string()}, output));
    QVERIFY(complete(blob_case({"time.end=0.01"}), into(file("run"), {sender.get()})) == RunStatus::finished);
    const std::string summary = read_whole_file(file("run/summary.json"));
    QVERIFY2(mentions(summary, "blocked.py may be missing"), summary.c_str());
  }

  void shipped_scripts_draw_without_a_display() {
    std::vector<std::string> names;
    for (const ShippedScript& shipped : shipped_scripts()) names.push_back(shipped.name);
    std::string output;
    const auto sender = start_catalyst(with_scripts(names, output));
    Recorder seen;
    complete(blob_case({"time.end=0.05", "mesh.cells=[12,12]"}), into(file("run"), {sender.get(), &seen}));
    for (const std::string& warning : seen.warnings) QFAIL(warning.c_str());
    QCOMPARE(output.c_str(), "");
    QCOMPARE(sender->status().script_frames, 2 * std::ssize(names));
    const auto extract = [&](const std::string& name, const char* extension) {
      return file("run/extracts") / (name + '_' + padded(seen.records.back().step, 6) + extension);
    };
    QCOMPARE(cells_in_extract(extract("data", ".pvtu")), seen.records.back().cells);
    QVERIFY(fs::exists(extract("isosurfaces", ".pvtp")));
    // An empty view of this size packs into under 10 kB.
    for (const char* name : {"image", "slices"}) QVERIFY(fs::file_size(extract(name, ".png")) > 25000);
    QVERIFY(processes_in(file("run")).empty());
  }

  void a_script_that_cannot_load_refuses_the_run() {
    std::string output;
    QVERIFY_THROWS_EXCEPTION(InputError, start_catalyst(with_scripts({"absent.py"}, output)));
    const auto sender = start_catalyst(with_scripts({script("broken.py", "1 +")}, output));
    const std::string message = refusal(blob_case(), into(file("run"), {sender.get()}));
    QVERIFY2(mentions(message, "SyntaxError") && mentions(message, "line 6"), message.c_str());
    QVERIFY(!fs::exists(file("run")));
  }

  void a_script_that_fails_later_costs_one_warning() {
    std::string output;
    const auto sender =
        start_catalyst(with_scripts({script("raises.py", "1 / 0"), script("exits.py", "sys.exit(7)"),
                                     script("crashes.py", "os.kill(os.getpid(), 9)")},
                                    output));
    Recorder seen;
    QVERIFY(complete(blob_case(), into(file("run"), {sender.get(), &seen})) == RunStatus::finished);
    QCOMPARE(seen.warnings.size(), 3U);
    const std::string warnings = seen.warnings[0] + seen.warnings[1] + seen.warnings[2];
    for (const char* cause : {"ZeroDivisionError", "SystemExit: 7", "crashed (Killed) at step 4"})
      QVERIFY2(mentions(warnings, cause), warnings.c_str());
    QCOMPARE(read_results(file("run")).frames.size(), 5U);
  }

  void no_helper_outlives_a_kill() {
    write_atomically(file("case.toml"), {drifting_blob});
    QProcess program;
    program.start(BREZZA_PROGRAM,
                  {"run", file("case.toml").c_str(), "--output", file("run").c_str(), "--catalyst",
                   script("hangs.py", "subprocess.run(['sleep', '600'])").c_str()});
    const auto is_hanging = [&] {
      const std::vector<std::string> commands = processes_in(file("run"));
      return std::any_of(commands.begin(), commands.end(),
                         [](const std::string& c) { return c.starts_with("sleep"); });
    };
    QVERIFY(QTest::qWaitFor([&] { return program.waitForFinished(100) || is_hanging(); }, 120000) &&
            is_hanging());
    program.kill();
    program.waitForFinished();
    QTRY_VERIFY_WITH_TIMEOUT(processes_in(file("run")).empty(), 20000);
  }

  void live_addresses() {
    QCOMPARE(LiveAddress::parse("").text().c_str(), "127.0.0.1:22222");
    QCOMPARE(LiveAddress::parse("4000").text().c_str(), "127.0.0.1:4000");
    QCOMPARE(LiveAddress::parse("localhost").text().c_str(), "localhost:22222");
    for (const char* bad : {"a b:1", "host:0", "host:70000", "host:1x", "h';x:1"}) {
      QVERIFY_THROWS_EXCEPTION(InputError, LiveAddress::parse(bad));
    }
    QVERIFY_THROWS_EXCEPTION(InputError, open_results_in_paraview(file(""), {"density"}));
  }
};

QTEST_GUILESS_MAIN(ScriptTest)
#include "script_test.moc"

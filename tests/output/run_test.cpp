#include <sys/resource.h>

#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <QThread>
#include <cmath>
#include <map>
#include <random>

#include "solver/output/checkpoint.hpp"
#include "solver/output/files.hpp"
#include "solver/output/results.hpp"
#include "tests/output/drifting_blob.hpp"

using namespace brezza;
using namespace brezza::testing;
namespace fs = std::filesystem;

namespace {

RunOptions continuing(const fs::path& folder) {
  RunOptions options = into(folder);
  options.restart = true;
  return options;
}

void run_steps(const Case& settings, const RunOptions& options, int steps) {
  Run run(settings, options);
  for (int step = 0; step < steps; ++step) run.step();
}

/// Every file, or without `timed` those that hold no wall time.
std::map<fs::path, std::string> contents(const fs::path& folder, bool timed = false) {
  std::map<fs::path, std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    const fs::path name = entry.path().lexically_relative(folder);
    if (!timed && (name == "summary.json" || name.parent_path() == "checkpoints")) continue;
    if (entry.is_regular_file()) files[name] = read_whole_file(entry.path());
  }
  return files;
}

Checkpoint newest_checkpoint(const fs::path& folder) {
  return parse_checkpoint(read_whole_file(checkpoint_files(folder).back()), "checkpoint");
}

/// Throws unless everything that the folder lists can be read.
Results open_everything(const fs::path& folder) {
  Results results = read_results(folder);
  for (std::size_t frame = 0; frame < results.frames.size(); ++frame) results.snapshot(frame);
  for (const fs::path& file : checkpoint_files(folder))
    parse_checkpoint(read_whole_file(file), file.string());
  return results;
}

}  // namespace

class RunTest : public QObject {
  Q_OBJECT

  QTemporaryDir scratch_;

  fs::path folder(const std::string& name = "run") const {
    return fs::path(scratch_.path().toStdString()) / QTest::currentTestFunction() / ("é & " + name);
  }

 private slots:
  void the_folder_holds_what_observers_saw() {
    Recorder seen;
    QVERIFY(complete(blob_case(), into(folder(), {&seen})) == RunStatus::finished);
    const Results results = read_results(folder());
    QCOMPARE(results.status.c_str(), "finished");
    QVERIFY(results.settings.title == blob_case().title);
    QCOMPARE(results.summary.steps, seen.records.back().step);
    QCOMPARE(results.summary.final.mass, seen.records.back().totals.mass);
    QVERIFY(results.summary.phase_seconds.at("output") > 0);

    const std::vector<StepRecord> records = results.records();
    QCOMPARE(records.size(), seen.records.size());
    for (std::size_t i = 0; i < records.size(); ++i) {
      QCOMPARE(records[i].step, static_cast<long>(i));
      QVERIFY(history_row(results.settings, records[i]) == history_row(results.settings, seen.records[i]));
    }
    QCOMPARE(results.frames.size(), 5U);
    for (std::size_t frame = 0; frame < 5; ++frame) {
      QVERIFY(std::abs(results.frames[frame].time - 0.05 * frame) < 1e-15);
      QVERIFY(results.snapshot(frame)->geometry->levels == seen.snapshots.at(frame)->geometry->levels);
    }
    // The probe lies on the line's tenth point.
    const QStringList rows =
        QString::fromStdString(read_whole_file(folder() / "line_across.csv")).split('\n');
    QCOMPARE(rows.size(), 23);
    QCOMPARE(rows[0], "x,y,z,density,velocity_x,velocity_y,velocity_z,pressure,gauge_pressure,temperature");
    QVERIFY(std::abs(rows[10].split(',')[3].toDouble() - records.back().probes.at(0).density) < 1e-12);
  }

  void results_are_never_overwritten_unasked() {
    {
      const Run first(blob_case(), into(folder()));
      QVERIFY(mentions(refusal(blob_case(), continuing(folder())), "in use by another run"));
    }
    complete(blob_case(), continuing(folder()));
    write_atomically(folder() / "notes.txt", {"mine"});
    const auto before = contents(folder(), true);
    QVERIFY(mentions(refusal(blob_case(), into(folder())), "already holds"));
    RunOptions replacing = into(folder());
    replacing.overwrite = true;
    Case astray = blob_case();
    astray.output.lines[0].from[1] = astray.output.lines[0].to[1] = 2;
    QVERIFY(mentions(refusal(astray, replacing), "outside"));
    QVERIFY(contents(folder(), true) == before);
    QVERIFY(unused_folder(folder()) == folder("run-2"));

    complete(blob_case({"time.end=0.01", "output.fields=false"}), replacing);
    QVERIFY(fs::is_empty(folder() / "fields") && !fs::exists(folder() / "fields.pvd"));
    QCOMPARE(checkpoint_files(folder()).size(), 1U);
    QVERIFY(fs::exists(folder() / "notes.txt"));

    fs::create_directories(folder("mine"));
    write_atomically(folder("mine") / "case.toml", {drifting_blob});
    QVERIFY(mentions(refusal(blob_case({"time.end=1"}), into(folder("mine"))), "would be overwritten"));
    QVERIFY(refusal(blob_case(), into(folder("mine"))).empty());
  }

  void stops_and_checkpoints_leave_no_trace() {
    complete(blob_case(), into(folder("unbroken")));
    const Case settings = blob_case({"output.checkpoint_interval=0.013"});
    run_steps(settings, into(folder()), 7);
    QCOMPARE(read_results(folder()).status.c_str(), "interrupted");
    QCOMPARE(read_results(folder()).snapshot(read_results(folder()).frames.size() - 1)->step, 7);
    run_steps(settings, continuing(folder()), 0);
    run_steps(settings, continuing(folder()), 11);
    QCOMPARE(checkpoint_files(folder()).size(), 2U);
    complete(blob_case(), continuing(folder()));
    QVERIFY(contents(folder()) == contents(folder("unbroken")));
    QVERIFY(complete(blob_case(), continuing(folder())) == RunStatus::finished);
    QVERIFY(contents(folder()) == contents(folder("unbroken")));
  }

  void a_restart_refuses_other_physics_by_name() {
    QVERIFY(mentions(refusal(blob_case(), continuing(folder())), "no checkpoint"));
    QVERIFY(!fs::exists(folder()));
    complete(blob_case({"time.end=0.03"}), into(folder()));
    const std::string message =
        refusal(blob_case({"fluid.gamma=1.3", "mesh.degree=3"}), continuing(folder()));
    QVERIFY(mentions(message, "fluid.gamma") && mentions(message, "mesh.degree") &&
            mentions(message, "initial.from"));
    QVERIFY(mentions(refusal(blob_case({"time.end=0.01"}), continuing(folder())), "before the checkpoint"));

    complete(blob_case({"time.end=0.06", "output.probe[0].name=\"other\""}), continuing(folder()));
    const Results results = read_results(folder());
    QCOMPARE(results.frames.size(), 4U);
    QVERIFY(results.history.column("gauge_density").front() > 1 &&
            results.history.column("other_density").back() > 1);
  }

  void a_truncated_checkpoint_is_named_and_the_previous_one_serves() {
    const Case settings = blob_case({"output.checkpoint_interval=0.07"});
    complete(settings, into(folder()));
    const auto whole = contents(folder());
    const fs::path newest = checkpoint_files(folder()).back();
    fs::resize_file(newest, fs::file_size(newest) / 2);
    const std::string message = refusal(settings, continuing(folder()));
    QVERIFY(mentions(message, newest.string()) && mentions(message, "truncated") &&
            mentions(message, "Delete"));
    fs::remove(newest);
    complete(settings, continuing(folder()));
    QVERIFY(contents(folder()) == whole);
  }

  void a_checkpoint_with_a_wrong_state_is_refused_or_runs() {
    run_steps(blob_case(), into(folder()), 4);
    const Checkpoint sound = newest_checkpoint(folder());
    std::mt19937 random(7);
    int refused = 0;
    for (int trial = 0; trial < 150; ++trial) {
      SavedState state = sound.state;
      const auto array = std::next(state.begin(), static_cast<long>(random() % state.size()));
      std::vector<double>& values = array->second;
      const std::array<double, 7> odd{NAN, INFINITY, -1, 0, 0.5, 31, 1e18};
      if (trial % 8 == 0) {
        state.erase(array);
      } else if (trial % 8 == 1 || values.empty()) {
        values.resize(random() % (2 * values.size() + 2));
      } else {
        values[random() % values.size()] = odd[random() % odd.size()];
      }
      try {
        QVERIFY(Simulation(blob_case(), state).snapshot()->geometry->cell_count() >= 36);
      } catch (const InputError&) {
        ++refused;
      }
    }
    QVERIFY(refused > 30);
  }

  void results_run_again_without_the_mesh_file() {
    const Case example = read_case("cylinder", {"time.end=1e-3", "mesh.degree=1"});
    fs::create_directories(folder("meshes"));
    fs::copy_file(example.mesh.path, folder("meshes") / "my mesh.msh");
    const Case settings =
        parse_case(example.text, {"mesh.file=\"my mesh.msh\""}, folder("meshes") / "case.toml");
    complete(settings, into(folder()));
    fs::remove_all(folder("meshes"));
    fs::rename(folder(), folder("moved"));
    const Case kept = read_case((folder("moved") / "case.toml").string(), {"time.end=2e-3"});
    QVERIFY(complete(kept, continuing(folder("moved"))) == RunStatus::finished);

    Case changed = kept;
    CoarseMesh mesh = *kept.mesh.file;
    mesh.vertices[0][0] += 1e-9;
    changed.mesh.file = std::make_shared<CoarseMesh>(mesh);
    QVERIFY(mentions(refusal(changed, continuing(folder("moved"))), "mesh.file"));
  }

  void a_failure_keeps_the_last_good_state() {
    const Case settings = blob_case({"source.heat=-1e5"});
    QVERIFY(complete(settings, into(folder())) == RunStatus::failed);
    const Results results = open_everything(folder());
    QVERIFY(results.status == "failed" && !results.failure.empty());
    const auto last = results.snapshot(results.frames.size() - 1);
    QCOMPARE(last->time, results.summary.time);
    for (const double density : last->density) QVERIFY(density > 0);
  }

  void a_full_disk_leaves_whole_files() {
    const Case settings = blob_case({"output.checkpoint_interval=0.02"});
    complete(settings, into(folder("unbroken")));
    // The first limit is met by the next frame or checkpoint, the second by a row of the history.
    for (const rlim_t bytes : {20000, 3500}) {
      const fs::path output = folder(std::to_string(bytes));
      {
        Run run(settings, into(output));
        for (int step = 0; step < 5; ++step) run.step();
        rlimit before{};
        getrlimit(RLIMIT_FSIZE, &before);
        const rlimit limited{bytes, before.rlim_max};
        setrlimit(RLIMIT_FSIZE, &limited);
        while (run.status() == RunStatus::running) run.step();
        setrlimit(RLIMIT_FSIZE, &before);
        QVERIFY(run.status() == RunStatus::failed && mentions(run.failure(), "cannot write"));
      }
      QCOMPARE(open_everything(output).status.c_str(), "failed");
      QVERIFY(read_whole_file(output / "history.csv").ends_with('\n'));
      complete(settings, continuing(output));
      QVERIFY(contents(output) == contents(folder("unbroken")));
    }
  }

  void twenty_kills_change_no_bit() {
    fs::create_directories(folder().parent_path());
    write_atomically(folder("case.toml"), {drifting_blob});
    const auto start = [&](QProcess& process, const fs::path& output, bool restart) {
      QStringList arguments{"run",
                            folder("case.toml").c_str(),
                            "--output",
                            output.c_str(),
                            "--quiet",
                            "--set",
                            "time.end=2",
                            "--set",
                            "output.checkpoint_interval=0.02"};
      if (restart) arguments << "--restart";
      process.start(BREZZA_PROGRAM, arguments);
    };
    QProcess process;
    start(process, folder("unbroken"), false);
    QVERIFY(process.waitForFinished(-1) && process.exitCode() == 0);
    const std::uintmax_t full_size = fs::file_size(folder("unbroken") / "history.csv");

    // Each kill comes a random moment after the history passes the next mark; every fourth, during start-up.
    std::mt19937 random(6);
    for (int kill = 0; kill < 20; ++kill) {
      start(process, folder(), kill > 0);
      const std::uintmax_t mark = kill % 4 == 3 ? 0 : full_size * (kill + 1) / 30;
      std::error_code missing;
      while (fs::file_size(folder() / "history.csv", missing) < mark || missing) {
        QVERIFY2(!process.waitForFinished(1), process.readAllStandardError());
      }
      QThread::usleep(random() % (mark == 0 ? 60000 : 10000));
      process.kill();
      QVERIFY(process.waitForFinished() && process.exitStatus() == QProcess::CrashExit);
      open_everything(folder());
    }
    start(process, folder(), true);
    QVERIFY(process.waitForFinished(-1) && process.exitCode() == 0);
    for (const auto& [name, bytes] : contents(folder()))
      QVERIFY2(contents(folder("unbroken"))[name] == bytes, name.c_str());
    QCOMPARE(contents(folder()).size(), contents(folder("unbroken")).size());
    QVERIFY(newest_checkpoint(folder()).state == newest_checkpoint(folder("unbroken")).state);
    const Summary killed = read_results(folder()).summary;
    const Summary unbroken = read_results(folder("unbroken")).summary;
    QVERIFY(killed.initial.mass == unbroken.initial.mass && killed.final.energy == unbroken.final.energy);
    QVERIFY(killed.courant.acoustic == unbroken.courant.acoustic &&
            killed.pressure_per_step == unbroken.pressure_per_step);
  }
};

QTEST_GUILESS_MAIN(RunTest)
#include "run_test.moc"

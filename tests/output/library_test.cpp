#include <mpi.h>

#include <QTemporaryDir>
#include <QTest>

#include "solver/output/files.hpp"
#include "solver/output/results.hpp"
#include "tests/output/drifting_blob.hpp"

using namespace brezza;
using namespace brezza::testing;

/// The library within another program, which has started MPI for its own ends.
class LibraryTest : public QObject {
  Q_OBJECT

 private slots:
  void initTestCase() {
    qputenv("OMPI_MCA_ess_singleton_isolated", "1");
    qputenv("OMPI_MCA_btl", "self");
    qputenv("OMPI_MCA_pml", "ob1");
    QCOMPARE(MPI_Init(nullptr, nullptr), MPI_SUCCESS);
  }

  void edited_members_reach_the_stored_case() {
    Case settings = blob_case();
    settings.time.end = 0.03;
    settings.mesh.cells = {6, 4, 1};
    settings.adapt.reset();
    settings.fluid.viscosity = 0.01;
    settings.output.probes = {{"edge", {0.1, 0.2, 0}, {}}};
    const QTemporaryDir folder;
    const std::filesystem::path first = folder.filePath("first").toStdString();
    const std::filesystem::path second = folder.filePath("second").toStdString();
    QVERIFY(complete(settings, into(first)) == RunStatus::finished);
    const Results results = read_results(first);
    QCOMPARE(results.summary.cells, 24);
    QVERIFY(complete(results.settings, into(second)) == RunStatus::finished);
    QCOMPARE(read_whole_file(second / "history.csv"), read_whole_file(first / "history.csv"));
  }

  void what_text_cannot_hold_is_named() {
    Case settings = blob_case({"time.end=0.01"});
    settings.initial.density =
        Formula([](const FormulaInputs& at) { return 1 + at.position[0] * at.position[0]; }, false);
    const QTemporaryDir folder;
    complete(settings, into(folder.path().toStdString()));
    const Results results = read_results(folder.path().toStdString());
    QVERIFY(results.settings.text.starts_with(
        "# This is not the whole case. The program that ran it had its own initial.density."));
    QVERIFY(mentions(results.warnings.at(0), "initial.density"));
  }

  void cleanupTestCase() {
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    QCOMPARE(has_ended, 0);
    QCOMPARE(MPI_Finalize(), MPI_SUCCESS);
  }
};

QTEST_APPLESS_MAIN(LibraryTest)
#include "library_test.moc"

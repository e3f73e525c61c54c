#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <filesystem>

/// Each folder here was written by the first release of its format, and holds five steps of a flow with an
/// exact solution.
class ReleasedTest : public QObject {
  Q_OBJECT

 private slots:
  void stored_run_continues_data() {
    QTest::addColumn<QString>("folder");
    for (const QFileInfo& entry : QDir(TEST_FOLDER).entryInfoList({"format-*"})) {
      QTest::newRow(qPrintable(entry.fileName())) << entry.filePath();
    }
  }

  void stored_run_continues() {
    QFETCH(QString, folder);
    const QTemporaryDir copy;
    std::filesystem::copy(folder.toStdString(), copy.path().toStdString(),
                          std::filesystem::copy_options::recursive);
    // A run that found no checkpoint would warn that it begins afresh.
    QProcess run;
    run.start(BREZZA_PROGRAM, {"run", copy.filePath("case.toml"), "--output", copy.path(), "--restart",
                               "--quiet", "--set", "time.end=0.02"});
    QVERIFY(run.waitForFinished());
    QCOMPARE(run.readAllStandardError(), "");
    QCOMPARE(run.exitCode(), 0);

    QFile file(copy.filePath("summary.json"));
    QVERIFY(file.open(QIODevice::ReadOnly));
    const QJsonObject summary = QJsonDocument::fromJson(file.readAll()).object();
    QCOMPARE(summary["steps"].toInt(), 10);
    QVERIFY(summary["errors"]["velocity"].toDouble(1) < 1e-3);
  }
};

QTEST_GUILESS_MAIN(ReleasedTest)
#include "released_test.moc"

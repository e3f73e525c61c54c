#include <QProcess>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QTest>
#include <csignal>

namespace {

/// Gas that drifts at speed U in a unit box, so that its kinetic energy is density U^2 / 2.
const char* const drift = R"toml([define]
U = 1
[mesh]
lower = [0]
upper = [1]
cells = [4]
periodic = ["x"]
[fluid]
gas_constant = 1
gamma = 1.4
[initial]
density = 1
pressure = 100
velocity = ["U"]
[time]
end = 0.1
)toml";

const char* const quoted_titles = "title='=1+1','a, \"b\"'";

using Row = QMap<QString, QString>;

QStringList cells_of(const QString& line) {
  QStringList cells;
  for (const auto& match : QRegularExpression("(?:^|,)(?:\"((?:[^\"]|\"\")*)\"|([^,]*))").globalMatch(line))
    cells << match.captured(1).replace("\"\"", "\"") + match.captured(2);
  return cells;
}

}  // namespace

class SweepTest : public QObject {
  Q_OBJECT

  std::unique_ptr<QTemporaryDir> folder_;
  QString said_;

  void start(QProcess& process, const QStringList& arguments) const {
    process.setWorkingDirectory(folder_->path());
    process.start(BREZZA_PROGRAM, QStringList{"sweep", "case.toml", "--output", "out"} + arguments);
  }

  int sweep(const QStringList& arguments) {
    QProcess process;
    start(process, arguments);
    process.waitForFinished(-1);
    said_ = process.readAllStandardError();
    return process.exitCode();
  }

  QList<Row> table() const {
    QFile file(folder_->filePath("out/sweep.csv"));
    if (!file.open(QFile::ReadOnly)) return {};
    const QStringList columns = cells_of(file.readLine().trimmed());
    QList<Row> rows;
    while (!file.atEnd()) {
      const QStringList cells = cells_of(file.readLine().trimmed());
      if (cells.size() != columns.size()) return {};
      Row& row = rows.emplace_back();
      for (qsizetype i = 0; i < cells.size(); ++i) row[columns[i]] = cells[i];
    }
    return rows;
  }

  QDateTime written(const Row& row) const {
    return QFileInfo(folder_->filePath("out/" + row["folder"] + "/summary.json")).lastModified();
  }

 private slots:
  void init() {
    folder_ = std::make_unique<QTemporaryDir>();
    QFile file(folder_->filePath("case.toml"));
    QVERIFY(file.open(QFile::WriteOnly) && file.write(drift) > 0);
  }

  void every_combination_gets_a_row() {
    QCOMPARE(sweep({"--vary", "define.U=-1,max(2, 3),36 km/h", "--vary", "mesh.cells=[2],[3]", "--set",
                    "initial.density=4"}),
             0);
    const QList<Row> rows = table();
    QCOMPARE(rows.size(), 6);
    for (int i = 0; i < 6; ++i) {
      QCOMPARE(rows[i]["status"], "finished");
      QCOMPARE(rows[i]["define.U"], (QStringList{"-1", "max(2, 3)", "36 km/h"}[i / 2]));
      QCOMPARE(rows[i]["cells"].toInt(), 2 + i % 2);
      QVERIFY(std::abs(rows[i]["final.kinetic_energy"].toDouble() / std::array{2, 18, 200}[i / 2] - 1) <
              1e-10);
      QVERIFY(written(rows[i]).isValid());
    }
  }

  void a_failure_does_not_stop_the_rest() {
    QCOMPARE(sweep({"--vary", "source.heat=nonsense,-1e5,1"}), 3);
    const QList<Row> rows = table();
    QCOMPARE(rows.size(), 3);
    QVERIFY(rows[0]["status"] == "failed" && rows[0]["message"].contains("unknown name"));
    QVERIFY(rows[1]["status"] == "failed" && rows[1]["message"].contains("source.heat"));
    QCOMPARE(rows[2]["status"], "finished");
    QVERIFY(std::abs(rows[2]["final.energy"].toDouble() - rows[2]["initial.energy"].toDouble() - 0.1) < 1e-6);
  }

  void a_stopped_sweep_resumes_and_a_longer_one_adds_to_it() {
    const QStringList arguments{"--set", "time.step=1e-3", "--vary", "time.end=0.1,40,0.2"};
    QProcess process;
    start(process, arguments);
    QTRY_VERIFY_WITH_TIMEOUT(QFileInfo(folder_->filePath("out/run-002/history.csv")).size() > 2000, 60000);
    kill(static_cast<pid_t>(process.processId()), SIGINT);
    QVERIFY(process.waitForFinished(-1));
    QCOMPARE(process.exitCode(), 130);
    const QList<Row> stopped = table();
    QCOMPARE(stopped.size(), 3);
    QCOMPARE(stopped[0]["status"] + stopped[1]["status"] + stopped[2]["status"],
             "finishedinterruptedwaiting");
    const QDateTime first = written(stopped[0]);

    QCOMPARE(sweep({"--set", "time.step=1e-3", "--vary", "time.end=0.05,0.1,40,0.2"}), 0);
    const QList<Row> rows = table();
    QCOMPARE(rows[1]["folder"], stopped[0]["folder"]);
    QCOMPARE(written(rows[1]), first);
    QCOMPARE(rows[2]["folder"], stopped[1]["folder"]);
    for (const Row& row : rows) QCOMPARE(row["time"].toDouble(), row["time.end"].toDouble());
  }

  void mistakes_are_refused_before_anything_runs() {
    for (const auto& [vary, message] : {std::pair{"define.u=1,2", "did you mean \"U\""},
                                        {"time.ennd=1,2", "did you mean \"end\""},
                                        {"time.end", "is not KEY=V1,V2"},
                                        {"time.end=1,,2", "empty value"}}) {
      QCOMPARE(sweep({"--vary", vary}), 2);
      QVERIFY2(said_.contains(message), qPrintable(said_));
      QVERIFY(!QFile::exists(folder_->filePath("out")));
    }
    QCOMPARE(sweep({"--vary", "define.U=1,2"}), 0);
    QCOMPARE(sweep({"--vary", "initial.density=2,3"}), 2);
    QVERIFY(said_.contains("--overwrite") && table()[0].contains("define.U"));
    QCOMPARE(sweep({"--vary", "initial.density=2,3", "--overwrite"}), 0);
    QVERIFY(std::abs(table()[1]["final.mass"].toDouble() - 3) < 1e-12);
  }

  void text_stays_text_in_a_spreadsheet() {
    QCOMPARE(sweep({"--vary", quoted_titles}), 0);
    QCOMPARE(table()[0]["title"], "'=1+1");
    QCOMPARE(table()[1]["title"], "a, \"b\"");
  }
};

QTEST_GUILESS_MAIN(SweepTest)
#include "sweep_test.moc"

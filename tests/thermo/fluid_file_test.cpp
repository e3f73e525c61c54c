#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QTemporaryDir>
#include <QTest>
#include <cmath>

namespace {

// A made-up fluid: a monatomic gas with two virial coefficients, p / (rho R T) = 1 - tau delta + delta^2 / 3.
// Its critical point is at tau = delta = 1.
const QString fluid_text = R"json({
  "INFO": {"NAME": "Virial \u0022gas\u0022"},
  "EOS": [{
    "molar_mass": 0.04, "gas_constant": 8.314, "T_max": 900, "p_max": 1e8, "acentric": 0,
    "STATES": {"reducing": {"T": 300, "rhomolar": 10000, "p": 8314000}, "sat_min_liquid": {"T": 220, "rhomolar": 24000}},
    "alpha0": [{"type": "IdealGasHelmholtzLead", "a1": 0, "a2": 0}, {"type": "IdealGasHelmholtzLogTau", "a": 1.5}],
    "alphar": [{"type": "ResidualHelmholtzPower", "n": [-1, 0.16666666666666666], "d": [1, 2], "t": [1, 0], "l": [0, 0]}]
  }],
  "TRANSPORT": {"viscosity": {"dilute": {"type": "powers_of_T", "a": [1e-6], "t": [0.5]}}, "conductivity": {"type": "ECS"}}
})json";

const QString case_text = R"toml(
[mesh]
lower = [0]
upper = [1]
cells = [8]
[fluid]
eos = "reference"
file = "data/my fluid.json"
viscosity = "reference"
[initial]
temperature = "400 + 20*cos(pi*x)"
pressure = 1e7
[time]
end = 1
)toml";

}  // namespace

class FluidFileTest : public QObject {
  Q_OBJECT

  struct Reply {
    int status;
    QString output;
    QString errors;

    double number(const char* key) const {
      return QJsonDocument::fromJson(output.toUtf8()).object()[key].toDouble(NAN);
    }
  };

  Reply brezza(const QStringList& arguments) const {
    QProcess process;
    process.setWorkingDirectory(folder_.path());
    process.start(BREZZA_PROGRAM, arguments);
    process.waitForFinished(60000);
    return {process.exitCode(), process.readAllStandardOutput(), process.readAllStandardError()};
  }

  void write(const QString& name, const QString& text) const {
    QDir(folder_.path()).mkpath(QFileInfo(name).path());
    QFile file(folder_.filePath(name));
    QVERIFY(file.open(QFile::WriteOnly));
    file.write(text.toUtf8());
  }

  QTemporaryDir folder_;

 private slots:
  void init() {
    write("data/my fluid.json", fluid_text);
    write("case.toml", case_text);
  }

  void any_two_quantities_give_the_state() {
    const double pressure = 200 * 8.314 / 0.04 * 400 * (1 - 0.75 * 0.5 + 0.25 / 3);
    const QStringList given{"--density=200", "--temperature=400",
                            "--pressure=" + QString::number(pressure, 'g', 17)};
    for (int absent = 0; absent < 3; ++absent) {
      const Reply reply = brezza({"fluid", "data/my fluid.json", "--eos=reference", given[(absent + 1) % 3],
                                  given[(absent + 2) % 3]});
      QCOMPARE(reply.number("pressure"), pressure);
      QCOMPARE(reply.number("density"), 200.0);
      QCOMPARE(reply.number("temperature"), 400.0);
      QCOMPARE(reply.number("viscosity"), 2e-5);
      QVERIFY(reply.output.contains("conductivity of Virial") && reply.output.contains("Chung"));
    }
  }

  void results_keep_the_file_and_notice_a_change() {
    const Reply first = brezza({"run", "case.toml", "--output=out", "--quiet"});
    QVERIFY2(first.status == 0 && first.errors.contains("estimate"), qPrintable(first.errors));
    QVERIFY(QDir(folder_.filePath("data")).removeRecursively());
    QCOMPARE(brezza({"run", "out/case.toml", "--output=out", "--restart", "--set=time.end=2"}).status, 0);
    write("out/my fluid.json", QString(fluid_text).replace("1.5}", "2.5}"));
    const Reply changed = brezza({"run", "out/case.toml", "--output=out", "--restart", "--set=time.end=3"});
    QVERIFY2(changed.status == 2 && changed.errors.contains("fluid.file"), qPrintable(changed.errors));
  }

  void bad_file_is_named_data() {
    QTest::addColumn<QString>("text");
    QTest::addColumn<QString>("message");
    const auto with = [](const char* from, const char* to) { return QString(fluid_text).replace(from, to); };
    QTest::newRow("not JSON") << "a,b\n1,2\n"
                              << "not valid JSON";
    QTest::newRow("cut short") << fluid_text.left(300) << "my fluid.json:6";
    QTest::newRow("other JSON") << R"({"a": 1})"
                                << "EOS: is missing";
    QTest::newRow("empty list") << "[]"
                                << "is empty";
    QTest::newRow("deep") << QString(5000, '[') << "nested";
    QTest::newRow("unknown term") << with("HelmholtzPower", "HelmholtzSAFT")
                                  << "no term \"ResidualHelmholtzSAFT\"";
    QTest::newRow("short column") << with(R"("d": [1, 2])", R"("d": [1])") << "alphar[0].d";
    QTest::newRow("text for a number") << with("0.04", R"("0.04")") << "molar_mass";
    QTest::newRow("wrong coefficient") << with("[-1,", "[-7,") << "reducing state";
  }

  void bad_file_is_named() {
    QFETCH(QString, text);
    QFETCH(QString, message);
    write("data/my fluid.json", text);
    for (const Reply& reply :
         {brezza({"check", "case.toml"}),
          brezza({"fluid", "data/my fluid.json", "--pressure=1e5", "--temperature=300"})})
      QVERIFY2(reply.status == 2 && reply.errors.contains("my fluid.json") && reply.errors.contains(message),
               qPrintable(reply.errors));
  }
};

QTEST_GUILESS_MAIN(FluidFileTest)
#include "fluid_file_test.moc"

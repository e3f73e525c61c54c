// Drives the real `brezza` program.

#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>
#include <QProcess>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QTest>
#include <cmath>
#include <csignal>

#define VERIFY_EXIT(answer, expected)                           \
  do {                                                          \
    const Answer got = answer;                                  \
    QVERIFY2(got.status == (expected), qPrintable(got.errors)); \
  } while (false)

#define VERIFY_CONTAINS(text, part)                \
  do {                                             \
    const QString& got = text;                     \
    QVERIFY2(got.contains(part), qPrintable(got)); \
  } while (false)

namespace {

/// A density wave carried at speed 2 through a gas whose sound speed is 20 where its density is 1.4.
const char* const wave = R"toml(title = "Wave"
[define]
rho = "1.4 + 0.01*sin(2*pi*(x - 2*t))"
[mesh]
lower = [0]
upper = [1]
cells = [10]
periodic = ["x"]
[fluid]
gamma = 1.4
gas_constant = 1
[initial]
density = "rho"
velocity = [2]
pressure = 400
[exact]
density = "rho"
[time]
end = 0.05
)toml";

struct Answer {
  int status = -1;
  QString output;
  QString errors;
};

Answer finish(QProcess& process) {
  const bool has_exited = process.waitForFinished(120000) && process.exitStatus() == QProcess::NormalExit;
  return {has_exited ? process.exitCode() : -1, process.readAllStandardOutput(),
          process.readAllStandardError()};
}

Answer brezza(const QString& arguments, const QStringList& variables = {}) {
  QProcess process;
  process.setEnvironment(QProcess::systemEnvironment() + variables);
  process.start(BREZZA_PROGRAM, QProcess::splitCommand(arguments));
  return finish(process);
}

QByteArray read(const QString& name) {
  QFile file(name);
  return file.open(QFile::ReadOnly) ? file.readAll() : QByteArray();
}

void write(const QString& name, const QByteArray& bytes) {
  QFile file(name);
  QVERIFY(file.open(QFile::WriteOnly) && file.write(bytes) == bytes.size());
}

QJsonDocument summary(const QString& folder) {
  return QJsonDocument::fromJson(read(folder + "/summary.json"));
}

/// The number after `label` in what `check` prints.
double figure(const QString& text, const QString& label) {
  return QRegularExpression("# " + label + " +(\\S+)").match(text).captured(1).toDouble();
}

}  // namespace

class CommandTest : public QObject {
  Q_OBJECT

  QTemporaryDir scratch_;

 private slots:
  void initTestCase() {
    QVERIFY(QDir::setCurrent(scratch_.path()));
    write("wave.toml", wave);
  }

  void runs_a_case() {
    const Answer answer = brezza("run --set time.end=0.1 wave.toml --output \"mes résultats\" --threads 2");
    VERIFY_EXIT(answer, 0);
    VERIFY_CONTAINS(answer.output, "The results are in mes résultats");
    VERIFY_CONTAINS(answer.errors, " left ");
    const QJsonDocument result = summary("mes résultats");
    QCOMPARE(result["status"].toString(), "finished");
    QCOMPARE(result["time"].toDouble(), 0.1);
    QVERIFY(result["errors"]["density"].toDouble(1) < 1e-4);
    QCOMPARE(read("mes résultats/case.toml"), QByteArray(wave).replace("0.05", "0.1"));
  }

  void runs_alone_inside_a_cluster_job() {
    const QStringList job{"SLURM_JOBID=1", "SLURM_STEP_ID=0", "SLURM_NODELIST=localhost", "OMPI_MCA_pml=ucx"};
    VERIFY_EXIT(brezza("check cavity", job), 0);
    VERIFY_EXIT(brezza("run wave.toml -o ten --threads 010", job), 0);
    QCOMPARE(summary("ten")["threads"].toInt(), 10);
  }

  void keeps_earlier_results_unless_asked() {
    const Answer quiet = brezza("run wave.toml --quiet");
    VERIFY_EXIT(quiet, 0);
    QCOMPARE(quiet.output + quiet.errors, "");
    VERIFY_CONTAINS(brezza("run wave.toml").output, "results/wave-2");
    VERIFY_CONTAINS(brezza("run wave.toml --restart --set time.end=0.06").output, "results/wave-2");

    const Answer refused = brezza("run wave.toml --set time.end=0.01 --output results/wave");
    VERIFY_EXIT(refused, 2);
    VERIFY_CONTAINS(refused.errors, "--overwrite");
    QCOMPARE(summary("results/wave")["time"].toDouble(), 0.05);
    VERIFY_EXIT(brezza("run wave.toml --set time.end=0.01 --output results/wave --overwrite"), 0);
    QCOMPARE(summary("results/wave")["time"].toDouble(), 0.01);
  }

  void bad_input_exits_2_and_writes_nothing() {
    write("typo.toml", QByteArray(wave).replace("cells", "cels"));
    write("negative.toml", QByteArray(wave).replace("1.4 + ", ""));
    const QList<std::pair<QString, QString>> faults{
        {"run typo.toml -o none", "typo.toml:7: mesh.cels: unknown key; did you mean \"cells\"?"},
        {"check typo.toml", "typo.toml:7: mesh.cels"},
        {"run negative.toml -o none", "negative.toml:13: initial.density"},
        {"check negative.toml", "negative.toml:13: initial.density"},
        {"run wave -o none", "did you mean \"wave.toml\"?"},
        {"run cavty -o none", "did you mean \"cavity\"?"},
        {"run wave.toml -o none --set time.end=0,5", "--set: time.end: a decimal comma"},
        {"run wave.toml -o none --restart", "checkpoint"},
        {"run wave.toml -o none --threads 0", "--threads"},
        {"run wave.toml -o none --catalyst missing.py", "missing.py"},
        {"run wave.toml --ouput none", "did you mean \"--output\"?"},
        {"run --live typo.toml -o none", "typo.toml:7: mesh.cels"},
        {"run", "CASE is required"},
        {"rnu wave.toml", "did you mean \"run\"?"},
        {"", "Usage"},
        {"examples cavty", "did you mean \"cavity\"?"},
        {"fluid nitrogn --pressure 1e5 --temperature 300", "unknown fluid"},
        {"fluid N2 --pressure -1 --temperature 300", "--pressure"},
        {"fluid N2 --pressure 1e5", "--temperature"},
        {"fluid N2 --eos idael --pressure 1e5 --temperature 300", "did you mean \"ideal\"?"}};
    for (const auto& [arguments, message] : faults) {
      const Answer answer = brezza(arguments);
      VERIFY_CONTAINS(answer.errors, message);
      VERIFY_EXIT(answer, 2);
      QVERIFY2(answer.output.isEmpty() && !QFile::exists("none"), qPrintable(arguments));
    }
  }

  void a_failed_run_exits_3() {
    // The inflow's temperature falls through zero.
    const Answer answer = brezza(
        "run wave.toml -o failed --set mesh.periodic= --set \"boundary.xmax={type='outflow', pressure=400}\" "
        "--set \"boundary.xmin={type='inflow', velocity=[2], temperature='t < 0.02 ? 400/1.4 : -1'}\"");
    VERIFY_EXIT(answer, 3);
    VERIFY_CONTAINS(answer.errors, "error: ");
    QCOMPARE(summary("failed")["status"].toString(), "failed");
  }

  void a_signal_leaves_a_checkpoint_to_continue_from() {
    for (const int signal : {SIGINT, SIGTERM}) {
      const QString folder = "signal" + QString::number(signal);
      QProcess process;
      process.start(BREZZA_PROGRAM, {"run", "wave.toml", "--set", "time.end=1e5", "--output", folder});
      QVERIFY(process.waitForReadyRead(60000));
      QCOMPARE(kill(static_cast<pid_t>(process.processId()), signal), 0);
      const Answer answer = finish(process);
      VERIFY_EXIT(answer, 130);
      VERIFY_CONTAINS(answer.errors, "--restart");
      QCOMPARE(summary(folder)["status"].toString(), "interrupted");

      const QString restart = QString("run wave.toml --restart --output %1 --set time.end=%2")
                                  .arg(folder)
                                  .arg(summary(folder)["time"].toDouble() + 0.01);
      const Answer refused = brezza(restart + " --set mesh.degree=3");
      VERIFY_EXIT(refused, 2);
      VERIFY_CONTAINS(refused.errors, "mesh.degree");
      VERIFY_EXIT(brezza(restart), 0);
      QCOMPARE(summary(folder)["status"].toString(), "finished");
    }
  }

  void check_prints_settings_and_numbers() {
    const Answer answer = brezza(
        "check wave.toml --set fluid.viscosity=1.4/100 --set fluid.prandtl=2 --set physics.gravity=[-1]");
    VERIFY_EXIT(answer, 0);
    VERIFY_CONTAINS(answer.output, "method = \"ark2\"");
    QVERIFY(std::abs(figure(answer.output, "Mach number") / 0.1 - 1) < 0.01);
    QVERIFY(std::abs(figure(answer.output, "Reynolds number") / 200 - 1) < 0.01);
    QCOMPARE(figure(answer.output, "Prandtl number"), 2.0);
    QCOMPARE(figure(answer.output, "Froude number"), 2.0);
    QVERIFY(figure(answer.output, "Courant number, acoustic") > 0 &&
            figure(answer.output, "Memory needed") > 0);
  }

  void a_printed_example_works_elsewhere() {
    VERIFY_CONTAINS(brezza("examples").output, "cold-bubble-peng-robinson ");
    write("copy.toml", brezza("examples cylinder").output.toUtf8());
    VERIFY_EXIT(brezza("check copy.toml"), 0);
  }

  void fluid_prints_json() {
    const auto state = [](const QString& arguments) {
      return QJsonDocument::fromJson(brezza("fluid " + arguments).output.toUtf8());
    };
    const QJsonDocument gas = state("n2 --eos ideal --pressure 1e5 --temperature 300");
    const double gas_constant = 8.314462618 / 0.0280134;
    const double gamma = gas["cp"].toDouble() / gas["cv"].toDouble();
    QVERIFY(std::abs(gas["density"].toDouble() * gas_constant * 300 / 1e5 - 1) < 1e-4);
    QVERIFY(std::abs(gamma - 1.4) < 2e-3);
    QVERIFY(std::abs(gas["sound_speed"].toDouble() / std::sqrt(gamma * gas_constant * 300) - 1) < 1e-4);
    QCOMPARE(gas["compressibility"].toDouble(), 1.0);
    QVERIFY(gas["enthalpy"].isDouble());
    QCOMPARE(gas["phase"].toString(), "gas");
    QCOMPARE(state("CO2 --pressure 6e6 --temperature 280")["phase"].toString(), "liquid");
    QCOMPARE(state("CO2 --pressure 9e6 --temperature 320")["phase"].toString(), "supercritical");
  }

  void each_flag_is_documented() {
    const QString page = read(SOURCE_FOLDER "/docs/command-line.md");
    const QString manual = read(SOURCE_FOLDER "/packaging/brezza.1").replace("\\-", "-");
    const QString help = brezza("run --help").output + brezza("fluid --help").output;
    VERIFY_CONTAINS(help, "--restart");
    for (const QRegularExpressionMatch& flag : QRegularExpression("--(?!help)[a-z-]+").globalMatch(help)) {
      QVERIFY2(page.contains(flag.captured()) && manual.contains(flag.captured()),
               qPrintable(flag.captured()));
    }
  }
};

QTEST_GUILESS_MAIN(CommandTest)
#include "command_test.moc"

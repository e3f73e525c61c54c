#include <QFile>
#include <QTemporaryDir>

#include "solver/case/data_table.hpp"
#include "tests/case/support.hpp"

using namespace brezza;
using namespace brezza::testing;

class TableTest : public QObject {
  Q_OBJECT

 private slots:
  void reads_what_people_save_data() {
    QTest::addColumn<QByteArray>("bytes");
    const auto row = [](const char* name, const QByteArray& bytes) { QTest::newRow(name) << bytes; };
    row("plain", "0,1.5\n2,-1000.5\n");
    row("heading, mark and CRLF", "\xef\xbb\xbftime (s),\"T, wall\"\r\n0,1.5\r\n2,-1000.5\r\n\r\n");
    row("decimal commas", "t;T\n0;1,5\n2;-1000,5");
    row("quoted commas", "\"0\",\"1,5\"\n\"2\",\"-1.000,5\"\n");
    row("grouped thousands", "0,1.5\n2,\"-1,000.5\"\n");
    row("logger", "# rig 4\nt\tT\ns\tK\n0\t1.5\n2\t-1.0005E+03\t\n");
    row("Fortran", "  0.0D0   1.5D0\n  2.0D0  -1.0005D3\n");
    row("falling", "2,-1000.5\n0,1.5\n");
    row("Latin-1",
        "t,\xb0"
        "C\r0,1.5\r2,-1000.5\r");
    const QString text = QString::fromUtf8("t\tT\n0\t1.5\n2\t\u22121000.5\n").prepend(QChar(0xfeff));
    row("UTF-16", QByteArray(reinterpret_cast<const char*>(text.utf16()), 2 * text.size()));
  }

  void reads_what_people_save() {
    QFETCH(QByteArray, bytes);
    const DataTable table(bytes.toStdString(), "data.csv");
    QCOMPARE(table(-1), 1.5);
    QCOMPARE(table(0.5), -249.0);
    QCOMPARE(table(7), -1000.5);
  }

  void refuses_data() {
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<QString>("message");
    const auto row = [](const char* bytes, const char* message) {
      QTest::newRow(message) << QByteArray(bytes) << message;
    };
    row("", "at least two rows");
    row("t,T\n0,1\n1,n/a\n2,3\n", "data.csv:3: \"n/a\" is not a number");
    row("0,1\n1,\n2,3\n", "data.csv:2: has 1 entry");
    row("0,1\n2,2\n1,3\n3,4\n", "data.csv:3: the first column turns back");
    row("0\t1,000\n1\t2,000\n", "decimal marks");
    row("PK\x03\x04", "spreadsheet");
  }

  void refuses() {
    QFETCH(QByteArray, bytes);
    QFETCH(QString, message);
    std::string found;
    try {
      const DataTable table(bytes.toStdString(), "data.csv");
    } catch (const InputError& error) {
      found = error.what();
    }
    VERIFY_CONTAINS(found, message.toStdString());
  }

  void formulas_call_a_table() {
    const QTemporaryDir folder;
    QFile file(folder.filePath("my data.csv"));
    QVERIFY(file.open(QIODevice::WriteOnly) && file.write("0,1\n2,5\n") > 0 && file.flush());
    const std::string table = "table.measured.file='" + file.fileName().toStdString() + "'";
    const Case settings = parse_case(small_case, {table, "initial.density='2*measured(x)'"});
    QCOMPARE(settings.initial.density.value_or(0)({.position = {0.5, 0, 0}}), 4.0);
    VERIFY_CONTAINS(refusal(small_case, {"table.measured.file='absent.csv'"}), "table.measured.file");
    VERIFY_CONTAINS(refusal(small_case, {table, "initial.density='measured'"}), "needs an argument");
  }
};

QTEST_GUILESS_MAIN(TableTest)
#include "table_test.moc"

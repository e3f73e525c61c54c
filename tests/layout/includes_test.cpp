#include <QDirIterator>
#include <QRegularExpression>
#include <QTest>

namespace {

/// For each folder, the other folders whose headers it includes.
using Graph = QMap<QString, QSet<QString>>;

Graph read_includes() {
  const QDir root(SOURCE_FOLDER);
  const QRegularExpression include(R"(^#include "(.+)/[\w.]+")", QRegularExpression::MultilineOption);
  Graph graph;
  for (const char* part : {"solver", "catalyst", "gui", "app"}) {
    QDirIterator files(root.filePath(part), {"*.cpp", "*.hpp"}, QDir::Files, QDirIterator::Subdirectories);
    while (files.hasNext()) {
      QFile file(files.next());
      if (!file.open(QFile::ReadOnly)) qFatal("cannot read %s", qPrintable(file.fileName()));
      const QString folder = root.relativeFilePath(files.fileInfo().path());
      for (const QRegularExpressionMatch& match : include.globalMatch(QString::fromUtf8(file.readAll()))) {
        if (match.captured(1) != folder) graph[folder].insert(match.captured(1));
      }
    }
  }
  return graph;
}

/// Takes away each folder that includes none of those left. What remains is in a cycle, or leads to one.
QStringList folders_in_cycles(Graph graph) {
  for (qsizetype before = -1; graph.size() != before;) {
    before = graph.size();
    for (const QString& folder : graph.keys()) {
      const QSet<QString> used = graph.value(folder);
      if (std::none_of(used.begin(), used.end(), [&](const QString& other) { return graph.contains(other); }))
        graph.remove(folder);
    }
  }
  return graph.keys();
}

}  // namespace

class IncludesTest : public QObject {
  Q_OBJECT

 private slots:
  void includes_point_one_way() {
    const Graph graph = read_includes();
    QVERIFY(graph.value("solver/time").contains("solver/terms"));
    QCOMPARE(folders_in_cycles(graph).join(", "), QString());
  }

  void a_cycle_is_found() {
    Graph graph = read_includes();
    graph["solver/dg"].insert("solver/flow");
    QVERIFY(folders_in_cycles(graph).contains("solver/dg"));
  }
};

QTEST_APPLESS_MAIN(IncludesTest)
#include "includes_test.moc"

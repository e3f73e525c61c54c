#pragma once

#include <QAbstractButton>
#include <QAbstractSpinBox>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QJsonDocument>
#include <QJsonObject>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QProcess>
#include <QPushButton>
#include <QSettings>
#include <QSlider>
#include <QTabWidget>
#include <QTemporaryDir>
#include <QTest>
#include <deque>
#include <map>

#include "gui/base/growing_edit.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/chart_panel.hpp"
#include "gui/charts/plot.hpp"
#include "gui/shell/main_window.hpp"
#include "gui/shell/workbench.hpp"
#include "solver/base/resources.hpp"

#define VERIFY_NEAR(actual, expected, tolerance)      \
  QVERIFY2(                                           \
      std::abs((actual) - (expected)) <= (tolerance), \
      qPrintable(QString("%1 is %2, not %3")          \
                     .arg(#actual, QString::number(actual, 'g', 12), QString::number(expected, 'g', 12))))

namespace brezza {

/// Density 1 + x + 2 y, drifting along x: every degree holds it exactly at the start.
inline constexpr const char* ramp_case = R"toml(title = "Ramp"
# Keep this remark.

[define]
slope = 2                 # of the density

[mesh]
lower = [0, 0]
upper = [1, 1]
cells = [4, 4]
degree = 2

[fluid]
gas_constant = 1
gamma = 1.4

[initial]
density = "1 + x + slope*y"
pressure = 100

[time]
end = 1
step = 0.1
)toml";

/// A wave of density that drifts at speed 1, with its exact solution.
inline constexpr const char* wave_case = R"toml(title = "Wave"

[define]
amplitude = 0.2

[mesh]
lower = [0, 0]
upper = [1, 1]
cells = [8, 2]
degree = 3
periodic = ["x", "y"]

[fluid]
gas_constant = 1
gamma = 1.4

[background]
pressure = 1e4

[initial]
density = "1 + amplitude*sin(2*pi*x)"
velocity = [1, 0]
gauge_pressure = 0

[exact]
density = "1 + amplitude*sin(2*pi*(x - t))"

[time]
end = 0.25
step = 0.005

[output]
interval = 0.05

[[output.probe]]
name = "origin"
at = [0, 0.5]
)toml";

/// A suite that works the real window as a user does, with a fresh window and folder for each test.
class WindowDriver : public QObject {
 public:
  using Factory = std::function<QObject*()>;

  static std::map<QString, Factory>& suites() {
    static std::map<QString, Factory> all;
    return all;
  }

  template <class Suite>
  static bool enrol(const QString& name) {
    return suites().emplace(name, [] { return new Suite; }).second;
  }

 protected:
  void begin() {
    actions_ = 0;
    QSettings().clear();
    folder_ = std::make_unique<QTemporaryDir>();
    QSettings().setValue("results", path("results"));
    QSettings().setValue("frame_rate", 5);
    reopen();
    connect(&watch_, &QTimer::timeout, this, &WindowDriver::answer_dialog, Qt::UniqueConnection);
    watch_.start(20);
  }

  void end() {
    window_.reset();
    QVERIFY2(std::exchange(answers_, {}).empty(), "an expected dialog never came");
  }

  void reopen() {
    window_.reset();
    window_ = std::make_unique<MainWindow>();
    window_->show();
    window_->activateWindow();
    QVERIFY(QTest::qWaitForWindowActive(window_.get()));
  }

  QString path(const QString& name) const { return folder_->filePath(name); }

  QString write(const QString& name, const QString& text) const {
    write_whole_file(path(name), text.toUtf8());
    return path(name);
  }

  static QByteArray read(const QString& file) {
    QFile source(file);
    return source.open(QIODevice::ReadOnly) ? source.readAll() : QByteArray();
  }

  static QJsonObject summary(const QString& folder) {
    return QJsonDocument::fromJson(read(folder + "/summary.json")).object();
  }

  static QString program(const std::string& name) { return from_path(find_program(name).value_or(name)); }

  /// Prefers one that is on view.
  template <class Object = QWidget>
  Object& find(const QString& name) const {
    Object* found = nullptr;
    for (QObject* object : window_->findChildren<QObject*>(name)) {
      auto* candidate = dynamic_cast<Object*>(object);
      const auto* widget = qobject_cast<QWidget*>(object);
      if (candidate != nullptr && (found == nullptr || (widget != nullptr && widget->isVisible())))
        found = candidate;
    }
    if (found == nullptr) qFatal("the window has no %s", qPrintable(name));
    return *found;
  }

  static void wait_for(const std::function<bool()>& condition) {
    if (!QTest::qWaitFor(condition, 280000)) qFatal("timed out in %s", QTest::currentTestFunction());
  }

  void settle() const {
    do {
      wait_for([this] { return !window_->busy(); });
      QTest::qWait(10);
    } while (window_->busy());
  }

  void open_case(const QString& text) {
    QVERIFY(window_->open(write("case.toml", text)));
    settle();
  }

  void trigger(const QString& name) const {
    QVERIFY2(find<QAction>(name).isEnabled(), qPrintable(name));
    ++actions_;
    find<QAction>(name).trigger();
  }

  void run() const {
    trigger("run");
    settle();
  }

  void click(const QString& name) const {
    ++actions_;
    auto& button = find<QAbstractButton>(name);
    QTest::mouseClick(&button, Qt::LeftButton, {}, {10, button.height() / 2});
    QCoreApplication::processEvents();
  }

  void type(const QString& name, const QString& text) const {
    ++actions_;
    auto& edit = find<GrowingEdit>(name);
    QVERIFY2(edit.isVisible(), qPrintable(name));
    edit.setFocus();
    edit.selectAll();
    text.isEmpty() ? QTest::keyClick(&edit, Qt::Key_Delete) : QTest::keyClicks(&edit, text);
  }

  void choose(const QString& name, const QString& start) const {
    ++actions_;
    auto& list = find<QComboBox>(name);
    const int index = list.findText(start, Qt::MatchStartsWith);
    QVERIFY2(index >= 0, qPrintable(start));
    const QString text = list.itemText(index);
    list.setCurrentIndex(index);
    emit list.activated(index);
    emit list.textActivated(text);
    QCoreApplication::processEvents();
  }

  void show_tab(const QString& tabs, int index) const {
    find<QTabWidget>(tabs).setCurrentIndex(index);
    QCoreApplication::processEvents();
  }

  void show_panel(const QString& title) const {
    for (int index = 0; index < find<QTabWidget>("panels").count(); ++index) {
      if (find<QTabWidget>("panels").tabText(index) == title) show_tab("panels", index);
    }
  }

  void start_from(const QString& name) {
    answers_.emplace_back([this, name](QDialog& dialog) {
      ++actions_;
      const QString folder = qEnvironmentVariable("BREZZA_SCREENSHOTS");
      if (!folder.isEmpty()) dialog.grab().save(folder + "/templates.png");
      dialog.findChild<QAbstractButton*>("card-" + name)->click();
    });
    trigger("new");
    settle();
  }

  QString text_of(const QString& name) const { return find<GrowingEdit>(name).text(); }
  QString label(const QString& name) const { return find<QLabel>(name).text(); }
  QString banner(const QString& name = "banner") const { return find<Banner>(name).text(); }
  QString case_text() const { return to_qt(workbench().model().document().text()); }
  Workbench& workbench() const { return window_->workbench(); }
  const Scene& scene(int view = 0) const { return *workbench().viewer().shown().at(view).scene; }

  // Each of these answers the next dialog.

  void will_press(QMessageBox::StandardButton button) {
    answers_.emplace_back(
        [button](QDialog& dialog) { dynamic_cast<QMessageBox&>(dialog).button(button)->click(); });
  }

  void will_enter(const QStringList& texts) {
    answers_.emplace_back([texts](QDialog& dialog) {
      const QList<QLineEdit*> edits = dialog.findChildren<QLineEdit*>();
      for (qsizetype i = 0; i < texts.size(); ++i) edits[i]->setText(texts[i]);
      for (QAbstractSpinBox* box : dialog.findChildren<QAbstractSpinBox*>()) box->interpretText();
      dialog.accept();
    });
  }

  /// Keeps a picture of the window in the folder that BREZZA_SCREENSHOTS names, if it is set.
  void photograph(const QString& name) const {
    const QString folder = qEnvironmentVariable("BREZZA_SCREENSHOTS");
    if (folder.isEmpty()) return;
    QTest::qWait(300);
    window_->grab().save(folder + "/" + name + ".png");
  }

  std::unique_ptr<MainWindow> window_;
  mutable int actions_ = 0;  ///< of the user, in this test

 private:
  void answer_dialog() {
    auto* dialog = qobject_cast<QDialog*>(QApplication::activeModalWidget());
    if (dialog == nullptr || dialog->inherits("QProgressDialog")) return;
    if (answers_.empty()) qFatal("unexpected dialog %s", qPrintable(dialog->windowTitle()));
    const auto answer = answers_.front();
    answers_.pop_front();
    answer(*dialog);
    window_->activateWindow();
  }

  std::unique_ptr<QTemporaryDir> folder_;
  std::deque<std::function<void(QDialog&)>> answers_;
  QTimer watch_;
};

}  // namespace brezza

#include "gui/runs/catalyst_panel.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QPushButton>
#include <QToolButton>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"

namespace brezza {

CatalystPanel::CatalystPanel(QAction* open_in_paraview)
    : scripts_(named(new QListWidget, "catalyst-scripts")),
      live_(named(new QCheckBox("Stream to"), "catalyst-live")),
      address_(named(new QLineEdit(default_live_address), "catalyst-address")),
      follow_pause_(new QCheckBox("Wait while ParaView is paused")),
      script_state_(named(new Note, "catalyst-script-state")),
      live_state_(named(new Note, "catalyst-live-state")),
      output_(named(new QPlainTextEdit, "catalyst-output")) {
  auto* open = new QToolButton;
  open->setDefaultAction(open_in_paraview);
  open->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  auto* add = named(new QPushButton(symbol_icon(Symbol::add), "Add Script…"), "catalyst-add");
  add->setToolTip(
      "A script from ParaView's Save Catalyst State. It is a program: add only one that you trust.");
  connect(add, &QPushButton::clicked, this, [this] {
    const QString file =
        QFileDialog::getOpenFileName(this, "Add a Catalyst Script", {}, "Catalyst scripts (*.py *.zip)");
    if (!file.isEmpty()) add_script(QFileInfo(file).fileName(), file, file, true);
  });
  for (const ShippedScript& script : shipped_scripts())
    add_script(to_qt(script.name), to_qt(script.name), to_qt(script.description), false);
  scripts_->setFixedHeight(6 * fontMetrics().lineSpacing());
  output_->setReadOnly(true);
  output_->setMaximumBlockCount(2000);
  output_->setPlaceholderText("What the scripts print");
  output_->setMinimumHeight(40);
  const auto want_live = [this] {
    if (live_->isChecked()) emit live_wanted(address_->text().trimmed());
  };
  connect(live_, &QCheckBox::clicked, this, want_live);
  connect(address_, &QLineEdit::returnPressed, this, want_live);

  QBoxLayout* column = make_column(this, 10, 6);
  column->addWidget(make_heading("Live view"));
  column->addWidget(open);
  QBoxLayout* row = make_row();
  row->addWidget(live_);
  row->addWidget(address_, 1);
  column->addLayout(row);
  column->addWidget(follow_pause_);
  column->addWidget(live_state_);
  column->addSpacing(8);
  column->addWidget(make_heading("Scripts for the next run"));
  column->addWidget(scripts_);
  column->addWidget(add, 0, Qt::AlignLeft);
  column->addWidget(script_state_);
  column->addWidget(output_, 1);
  show_status({}, false);
  if (!catalyst_available()) {
    setEnabled(false);
    live_state_->say("Catalyst needs ParaView: on Debian, the packages paraview and python3-paraview.",
                     Tone::warning);
  }
}

void CatalystPanel::add_script(const QString& name, const QString& source, const QString& help, bool ticked) {
  auto* item = new QListWidgetItem(name, scripts_);
  item->setData(Qt::UserRole, source);
  item->setToolTip("<p>" + help.toHtmlEscaped() + "</p>");
  item->setCheckState(ticked ? Qt::Checked : Qt::Unchecked);
}

CatalystOptions CatalystPanel::options() const {
  CatalystOptions options;
  for (int row = 0; row < scripts_->count(); ++row) {
    const QListWidgetItem* item = scripts_->item(row);
    if (item->checkState() == Qt::Checked)
      options.scripts.push_back(to_path(item->data(Qt::UserRole).toString()));
  }
  if (live_->isChecked()) options.live = address_->text().trimmed().toStdString();
  options.follow_pause = follow_pause_->isChecked();
  return options;
}

void CatalystPanel::show_status(const CatalystStatus& status, bool running) {
  if (!isEnabled()) return;
  const QString address = to_qt(status.live_address);
  switch (running || status.live == LiveState::failed ? status.live : LiveState::off) {
    case LiveState::off:
      live_state_->say("Not streaming.");
      break;
    case LiveState::starting:
      live_state_->say("Starting…", Tone::information);
      break;
    case LiveState::waiting:
      live_state_->say("Waiting for ParaView at " + address + ". There, choose Catalyst > Connect.",
                       Tone::information);
      break;
    case LiveState::connected:
      live_state_->say(QString("Connected to %1: %2 states sent.").arg(address).arg(status.live_frames),
                       Tone::success);
      break;
    case LiveState::paused:
      live_state_->say("Connected, and ParaView is paused.", Tone::warning);
      break;
    case LiveState::failed:
      live_state_->say("Streaming has failed. The run is not affected.", Tone::error);
  }
  if (status.scripts == ScriptState::none) {
    script_state_->say("Their extracts go to the results folder.");
  } else if (status.scripts == ScriptState::failed) {
    script_state_->say("A script has failed. The run is not affected.", Tone::error);
  } else {
    script_state_->say(
        QString("%1: %2 states processed.").arg(running ? "Running" : "Done").arg(status.script_frames),
        Tone::success);
  }
}

void CatalystPanel::print(const QString& line) {
  output_->appendPlainText(line);
}

}  // namespace brezza

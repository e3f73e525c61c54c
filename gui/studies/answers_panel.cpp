#include "gui/studies/answers_panel.hpp"

#include <QBoxLayout>
#include <QPushButton>
#include <QScrollArea>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/editor/form_rows.hpp"
#include "solver/base/vectors.hpp"
#include "solver/study/answers.hpp"

namespace brezza {
namespace {

bool has_ended(const Recording& run) {
  return run.status != RunStatus::running && run.summary.steps > 0;
}

QString faint(const QString& text, const QWidget& widget) {
  return "<br><font size='-1' color='" + widget.palette().color(QPalette::PlaceholderText).name() + "'>" +
         text.toHtmlEscaped() + "</font>";
}

/// A temperature's share of itself would flatter it, so that one moves in kelvins.
QString movement(const Answer& answer, double other) {
  const double change = answer.value - other;
  if (std::abs(change) <= 1e-6 * std::abs(other)) return "same";
  const QString sign = change > 0 ? "+" : "";
  if (answer.unit == "K") return sign + format_number(change, 2) + " K";
  return other == 0 ? "–" : sign + format_number(100 * change / std::abs(other), 2) + " %";
}

/// With the last values at the probes.
std::vector<Answer> answers_of(const Recording& run, const Summary& summary) {
  std::vector<Answer> answers = list_answers(run.settings, summary);
  if (run.history.rows.empty()) return answers;
  const StepRecord last = history_records(run.settings, {run.history.columns, {run.history.rows.back()}})[0];
  for (std::size_t index = 0; index < last.probes.size(); ++index) {
    const PointValues& at = last.probes[index];
    for (const auto& [label, value, unit] : {std::tuple{"Speed at ", norm(at.velocity), "m/s"},
                                             {"Gauge pressure at ", at.gauge_pressure, "Pa"},
                                             {"Temperature at ", at.temperature, "K"}}) {
      const std::string text = label + run.settings.output.probes[index].name;
      answers.push_back({text, text, value, unit});
    }
  }
  return answers;
}

QString state_text(const Recording& run) {
  const Summary& summary = run.summary;
  if (summary.converged)
    return run.name + (*summary.converged ? ", at its steady state." : " has not converged.");
  return run.name + ", at " + with_unit("t = " + format_number(summary.time), "s", run.settings, false) +
         ". The charts show whether these figures have settled.";
}

}  // namespace

AnswersPanel::AnswersPanel(CaseModel& model)
    : model_(model),
      state_(named(new Note, "answers-state")),
      table_(named(new QLabel, "answers")),
      basis_(named(new Note, "answers-basis")),
      scales_(new QWidget),
      finer_(named(new QPushButton("Check on a Finer Mesh"), "finer-check")) {
  table_->setTextFormat(Qt::RichText);
  table_->setWordWrap(true);
  table_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  finer_->setToolTip("Run again with cells 1.5 times as fine, and show how much each figure moves");
  QBoxLayout* scales = make_column(scales_, 0, 3);
  for (const char* key : {"reference.length", "reference.speed", "reference.area"}) {
    rows_.push_back(make_key_row(model, key, 1));
    scales->addWidget(rows_.back());
  }
  auto* page = new QWidget;
  QBoxLayout* column = make_column(page, 10, 8);
  column->addWidget(state_);
  column->addWidget(table_);
  column->addWidget(finer_, 0, Qt::AlignLeft);
  column->addSpacing(6);
  column->addWidget(make_heading("Reference scales"));
  column->addWidget(basis_);
  column->addWidget(scales_);
  column->addStretch();
  make_column(this)->addWidget(make_scrolling(page));
  connect(finer_, &QPushButton::clicked, this, &AnswersPanel::finer_check_wanted);
  connect(&model, &CaseModel::checked, this, &AnswersPanel::refresh);
  set_runs({}, false);
}

void AnswersPanel::set_runs(Recordings runs, bool may_start_run) {
  runs_ = std::move(runs);
  finer_->setEnabled(may_start_run && !runs_.empty() && runs_.front()->status == RunStatus::finished);
  refresh();
}

Summary AnswersPanel::rescaled(const Recording& run) const {
  const std::optional<Case>& open = model_.preview().settings;
  ReferenceScales scales = run.summary.reference;
  if (!open || run.lineage != model_.lineage() || scales.length == 0) return run.summary;
  const ReferenceSettings& given = open->reference;
  const MeshSettings& mesh = run.settings.mesh;
  if (given.length && mesh.dimension == 2 && !mesh.axisymmetric && !run.settings.reference.area)
    scales.area *= *given.length / scales.length;
  scales = {given.length.value_or(scales.length),
            given.speed.value_or(scales.speed),
            given.area.value_or(scales.area),
            scales.density,
            given.length ? "as given" : scales.length_is,
            given.speed ? "as given" : scales.speed_is};
  return with_reference(run.summary, scales);
}

void AnswersPanel::refresh() {
  for (FormRow* row : rows_) {
    row->load();
    const auto& problems = model_.preview().problems;
    const auto own =
        std::ranges::find(problems, row->key(), [](const Problem& problem) { return problem.origin.key; });
    row->set_error(own == problems.end() ? "" : to_qt(own->message));
  }
  const bool has_answers = !runs_.empty() && has_ended(*runs_.front());
  table_->setVisible(has_answers);
  finer_->setVisible(has_answers);
  scales_->setEnabled(!has_answers || runs_.front()->lineage == model_.lineage());
  if (!has_answers) {
    basis_->say({});
    return state_->say("Drag, lift, heat transfer and flows appear here once a run has ended.");
  }
  const Recording& run = *runs_.front();
  const Summary summary = rescaled(run);
  const bool compares = runs_.size() > 1 && has_ended(*runs_[1]);
  const std::vector<Answer> others =
      compares ? answers_of(*runs_[1], rescaled(*runs_[1])) : std::vector<Answer>();
  QString rows = compares ? "<tr><td></td><td></td><td align='right'><b>vs.&nbsp;" +
                                runs_[1]->name.section(':', 0, 0).toHtmlEscaped().replace(' ', "&nbsp;") +
                                "</b></td></tr>"
                          : "";
  for (const Answer& answer : answers_of(run, summary)) {
    const QString value = format_number(answer.value, 5);
    rows += "<tr><td>" +
            with_unit(to_qt(answer.label), to_qt(answer.unit).replace(' ', QChar::Nbsp), run.settings)
                .toHtmlEscaped() +
            (answer.basis.empty() ? "" : faint(to_qt(answer.basis), *this)) +
            "</td><td align='right' style='white-space: nowrap'><b>" + value + "</b></td>";
    if (const auto other = std::ranges::find(others, answer.key, &Answer::key); other != others.end())
      rows += "<td align='right' style='white-space: nowrap'>" + movement(answer, other->value) + "</td>";
    rows += "</tr>";
  }
  table_->setText("<table width='100%' cellspacing='0' cellpadding='3'>" + rows + "</table>");
  QString state = state_text(run);
  for (const QString& warning : run.warnings) state += "\n\nWarning: " + warning;
  const bool is_sound = run.status == RunStatus::finished && run.warnings.empty();
  state_->say(state, is_sound ? std::nullopt : std::optional(Tone::warning));
  const ReferenceScales& scales = summary.reference;
  basis_->say(scales.length == 0
                  ? "These results hold none. Run the case again for its coefficients."
                  : QString("Length %1 m, %2.\nSpeed %3 m/s, %4.\nArea %5 m², and density %6 kg/m³.")
                        .arg(format_number(scales.length, 5), to_qt(scales.length_is),
                             format_number(scales.speed, 5), to_qt(scales.speed_is),
                             format_number(scales.area, 5), format_number(scales.density, 5)));
}

}  // namespace brezza

#include "gui/editor/overview_panel.hpp"

#include <QBoxLayout>
#include <QScrollArea>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/editor/case_model.hpp"

namespace brezza {
namespace {

QString table_row(const QString& label, const QString& value) {
  return QString("<tr><td>%1</td><td align='right'>%2</td></tr>").arg(label, value);
}

QString titled_table(const QString& title, const QString& rows) {
  return QString(
             "<table width='100%' cellspacing='0' cellpadding='2'><tr><td "
             "colspan='2'><b>%1</b></td></tr>%2</table>")
      .arg(title.toHtmlEscaped(), rows);
}

QLabel* make_table_label(const QString& name) {
  auto* label = named(new QLabel, name);
  label->setTextFormat(Qt::RichText);
  label->setWordWrap(true);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  return label;
}

}  // namespace

OverviewPanel::OverviewPanel(CaseModel& model)
    : model_(model),
      title_(make_heading({}, 1.2)),
      description_(new Note),
      numbers_(make_table_label("overview-numbers")),
      remarks_(named(new Note, "overview-remarks")),
      result_(make_table_label("overview-result")) {
  title_->setWordWrap(true);
  auto* page = new QWidget;
  QBoxLayout* column = make_column(page, 10, 10);
  for (QWidget* part : std::initializer_list<QWidget*>{title_, description_, remarks_, numbers_, result_})
    column->addWidget(part);
  column->addStretch();
  make_column(this)->addWidget(make_scrolling(page));
  connect(&model, &CaseModel::was_reset, this, &OverviewPanel::load);
  connect(&model, &CaseModel::checked, this, &OverviewPanel::load);
}

void OverviewPanel::load() {
  const auto text_of = [this](const char* key) {
    const std::vector<std::string> given = model_.document().get_plain(key);
    return given.empty() ? QString() : to_qt(given.front()).simplified();
  };
  title_->setText(text_of("title"));
  description_->say(text_of("description"));
  const Preview& preview = model_.preview();
  QStringList remarks;
  for (const Problem& problem : preview.problems) remarks << without_place(problem);
  for (const std::string& warning : preview.warnings) remarks << to_qt(warning);
  remarks_->say(remarks.join("\n\n"), preview.problems.empty() ? Tone::warning : Tone::error);
  numbers_->setVisible(preview.snapshot != nullptr);

  const Overview& overview = preview.overview;
  const auto maybe = [](const std::optional<double>& value, const char* otherwise) {
    return value ? format_number(*value, 3) : QString(otherwise);
  };
  const double end = preview.settings ? preview.settings->time.end : 0;
  const QString steps =
      table_row("Acoustic Courant number", format_number(overview.courant.acoustic, 3)) +
      table_row("Advective Courant number", format_number(overview.courant.advective, 3)) +
      table_row("First step", format_number(overview.step_size, 3)) +
      table_row("Steps of that size", format_number(std::ceil(end / overview.step_size), 3));
  const ReferenceScales& scales = overview.reference;
  const auto scale = [&](double value, const char* unit, const std::string& source) {
    return (preview.settings ? with_unit(format_number(value), unit, *preview.settings, false) : "") + " (" +
           to_qt(source) + ")";
  };
  const QString basis = !overview.reynolds
                            ? QString()
                            : "Based on a length of " + scale(scales.length, "m", scales.length_is) +
                                  " and a speed of " + scale(scales.speed, "m/s", scales.speed_is) +
                                  ". Change these under Answers.";
  numbers_->setText(
      titled_table(
          "The flow",
          table_row("Mach number", format_number(overview.mach, 3)) +
              table_row("Reynolds number", maybe(overview.reynolds, "–")) +
              table_row("Prandtl number", maybe(overview.prandtl, "–")) +
              table_row("Froude number", maybe(overview.froude, "–")) +
              (overview.rayleigh ? table_row("Rayleigh number", maybe(overview.rayleigh, "")) : "")) +
      "<p><font size='-1' color='" + palette().color(QPalette::PlaceholderText).name() + "'>" +
      basis.toHtmlEscaped() + "</font><br></p>" +
      titled_table("The computation", (preview.settings && preview.settings->time.steady
                                           ? table_row("Sought", "the steady state")
                                           : steps) +
                                          table_row("Cells", QString::number(overview.cells)) +
                                          table_row("Nodes", QString::number(overview.nodes)) +
                                          table_row("Memory", format_bytes(overview.memory_bytes))));
}

void OverviewPanel::show_result(const Recording* recording) {
  result_->setVisible(recording != nullptr && recording->status != RunStatus::running &&
                      recording->summary.steps > 0);
  if (recording == nullptr) return;
  const Summary& summary = recording->summary;
  QString rows = table_row("Time reached", format_number(summary.time)) +
                 table_row("Steps", QString::number(summary.steps));
  if (summary.converged)
    rows = table_row("Residual", format_number(summary.residual, 2)) +
           table_row("Iterations", QString::number(summary.steps));
  if (recording->wall_seconds > 0) rows += table_row("Run time", format_duration(recording->wall_seconds));
  if (!summary.converged)
    rows += table_row("Pressure iterations a step", format_number(summary.pressure_per_step, 3));
  for (const auto& [name, error] : summary.errors)
    rows += table_row(as_label(name) + " error", format_number(error, 3));
  result_->setText(
      titled_table(recording->name.section(':', 0, 0) + ", " + to_qt(status_name(recording->status)), rows));
}

}  // namespace brezza

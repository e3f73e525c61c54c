#include "gui/studies/sweep_panel.hpp"

#include <QComboBox>
#include <QFormLayout>
#include <QHeaderView>
#include <QPushButton>
#include <QTreeWidget>
#include <algorithm>
#include <set>

#include "gui/base/growing_edit.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/plot.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/runs/run_control.hpp"
#include "solver/case/case_values.hpp"

namespace brezza {
namespace {

/// A plain number has no unit.
std::optional<Quantity> quantity_of(const std::string& text) {
  const QString bare = to_qt(text).remove('"').remove('\'');
  bool is_number = false;
  const double number = bare.toDouble(&is_number);
  return is_number ? Quantity{number, ""} : split_quantity(bare.toStdString());
}

/// The varied values in the first one's unit, or the runs' numbers if they are words.
std::vector<double> abscissas(const std::vector<SweepRow>& rows, const QString& key, PlotAxis& axis) {
  const std::string unit = quantity_of(rows.front().values[0]).value_or(Quantity()).unit;
  std::vector<double> values;
  Range range{HUGE_VAL, -HUGE_VAL};
  bool are_numbers = true;
  for (const SweepRow& row : rows) {
    const Quantity quantity = quantity_of(row.values[0]).value_or(Quantity{NAN, unit});
    const std::optional<double> value = quantity.unit == unit ? quantity.number
                                        : unit.empty()        ? in_si(quantity)
                                                              : converted(quantity, unit);
    values.push_back(value.value_or(NAN));
    if (std::isfinite(values.back()))
      range = {std::min(range[0], values.back()), std::max(range[1], values.back())};
    are_numbers = are_numbers && (std::isfinite(values.back()) || row.status == "failed");
  }
  if (are_numbers) {
    axis = {key + (unit.empty() ? "" : " (" + to_qt(unit) + ")"), range[0] > 0 && range[1] > 50 * range[0]};
    return values;
  }
  axis = {"Run"};
  for (std::size_t row = 0; row < rows.size(); ++row) values[row] = static_cast<double>(row + 1);
  return values;
}

QComboBox* make_list(const QString& name) {
  auto* list = named(new QComboBox, name);
  list->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  list->setMaxVisibleItems(24);
  return list;
}

}  // namespace

SweepPanel::SweepPanel(CaseModel& model)
    : model_(model),
      keys_(make_list("sweep-key")),
      values_(named(new GrowingEdit, "sweep-values")),
      button_(named(new QPushButton(symbol_icon(Symbol::run), "Run Sweep"), "sweep-run")),
      note_(
          named(new Note("Runs the case once for each value. A sweep that was stopped goes on where it was."),
                "sweep-note")),
      results_(make_list("sweep-result")),
      plot_(named(new Plot, "sweep-plot")),
      table_(named(new QTreeWidget, "sweep-table")) {
  values_->setPlaceholderText("such as 1 bar, 2 bar, 5 bar");
  results_->setPlaceholderText("Any result, once a run has ended");
  table_->setRootIsDecorated(false);
  table_->setHeaderLabels({"Value", "Result", "Outcome"});
  table_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  table_->setFixedHeight(8 * fontMetrics().lineSpacing());
  auto* form = new QFormLayout;
  form->addRow("Vary", keys_);
  form->addRow("Values", values_);
  form->addRow("", button_);
  QBoxLayout* column = make_column(this, 8, 5);
  column->addLayout(form);
  column->addWidget(note_);
  column->addWidget(results_);
  column->addWidget(plot_, 1);
  column->addWidget(table_);
  connect(&model, &CaseModel::was_reset, keys_, &QComboBox::clear);
  connect(&model, &CaseModel::checked, this, &SweepPanel::list_keys);
  connect(keys_, &QComboBox::activated, this, &SweepPanel::suggest_values);
  connect(button_, &QPushButton::clicked, this, [this] { running() ? stop() : start(); });
  connect(&timer_, &QTimer::timeout, this, &SweepPanel::collect);
  connect(results_, &QComboBox::activated, this, &SweepPanel::show_results);
  connect(table_, &QTreeWidget::itemActivated, this, [this](QTreeWidgetItem* item) {
    const SweepRow& row = state_.rows.at(table_->indexOfTopLevelItem(item));
    if (!row.numbers.empty()) emit results_chosen(from_path(state_.folder / row.folder));
  });
}

SweepPanel::~SweepPanel() = default;

// The constants first, and then each other key that the case gives one number or word.
void SweepPanel::list_keys() {
  const CaseDocument& document = model_.document();
  if (!document.is_toml()) return;
  const QString chosen = keys_->currentData().toString();
  keys_->clear();
  for (const Definition& definition : document.definitions()) {
    if (definition.value) keys_->addItem(to_qt(definition.name), to_qt(child_key("define", definition.name)));
  }
  const CaseValues values(document.text(), [](const std::string& key) { return Origin{"", 0, key}; });
  for (const auto& [key, value] : values.all()) {
    const bool is_plain = value.given && value.valid && value.schema->shape == Shape::scalar &&
                          value.schema->type != ValueType::path && key.find('.') != std::string::npos;
    if (is_plain && !key.starts_with("output.")) keys_->addItem(to_qt(key), to_qt(key));
  }
  const int index = keys_->findData(chosen);
  keys_->setCurrentIndex(std::max(index, 0));
  if (index < 0 || values_->text() == suggested_) suggest_values();
}

void SweepPanel::suggest_values() {
  const std::vector<std::string> given =
      model_.document().get_plain(keys_->currentData().toString().toStdString());
  const std::optional<Quantity> now = given.empty() ? std::nullopt : quantity_of(given[0]);
  QStringList values;
  for (const double factor : {0.5, 1.0, 2.0}) {
    if (now) values << (format_number(factor * now->number, 6) + " " + to_qt(now->unit)).trimmed();
  }
  suggested_ = values.join(", ");
  values_->set_text(suggested_);
}

void SweepPanel::start() {
  SweepPlan plan{
      model_.document().text(), to_path(model_.location()), {}, {}, RunControl::base_folder(model_, "sweep")};
  try {
    plan.variations = {
        parse_variation((keys_->currentData().toString() + "=" + values_->text()).toStdString())};
  } catch (const InputError&) {
    return note_->say("Give the values, with commas between them.", Tone::error);
  }
  // In "5, 10 cm/s", the first would be 5 m/s.
  std::set<bool> has_unit;
  for (const std::string& value : plan.variations[0].values) {
    if (const std::optional<Quantity> quantity = quantity_of(value)) has_unit.insert(!quantity->unit.empty());
  }
  if (has_unit.size() > 1) return note_->say("Give each value its unit, as in 5 cm/s, 10 cm/s.", Tone::error);
  varied_ = keys_->currentText();
  source_ = model_.location();
  live_ = std::make_unique<LiveSweep>(std::move(plan));
  timer_.start(100);
  button_->setText("Stop Sweep");
  button_->setIcon(symbol_icon(Symbol::stop));
}

void SweepPanel::stop() {
  if (live_) live_->stop();
}

void SweepPanel::collect() {
  const int before = state_.running;
  state_ = live_->state();
  const QString count = QString::number(state_.rows.size());
  note_->say(
      state_.running < 0
          ? "Checking the cases…"
          : QString("Run %1 of %2, at step %3…").arg(state_.running + 1).arg(count).arg(live_->step()));
  if (state_.has_ended) {
    timer_.stop();
    button_->setText("Run Sweep");
    button_->setIcon(symbol_icon(Symbol::run));
    const auto finished = std::ranges::count(state_.rows, "finished", &SweepRow::status);
    note_->say(QString("%1 of %2 runs finished. Double-click one to see it. The table is %3")
                   .arg(QString::number(finished), count, from_path(state_.folder / "sweep.csv")),
               finished == std::ssize(state_.rows) ? std::nullopt : std::optional(Tone::warning));
    if (!state_.refusal.empty()) note_->say(without_place(to_qt(state_.refusal), source_), Tone::error);
  }
  if (state_.has_ended || state_.running != before) list_results();
}

void SweepPanel::list_results() {
  const QString chosen = results_->currentData().toString();
  results_->clear();
  for (const Answer& answer : state_.answers)
    results_->addItem(to_qt(answer.label + (answer.unit.empty() ? "" : " (" + answer.unit + ")")),
                      to_qt(answer.key));
  for (const SweepRow& row : state_.rows) {
    for (const auto& [name, value] : state_.answers.empty() ? NamedNumbers() : row.numbers) {
      if (results_->findData(to_qt(name)) < 0) results_->addItem(to_qt(name), to_qt(name));
    }
  }
  results_->setCurrentIndex(std::max(0, results_->findData(chosen)));
  show_results();
}

void SweepPanel::show_results() {
  table_->clear();
  if (state_.rows.empty()) return plot_->set_data({});
  const std::string name = results_->currentData().toString().toStdString();
  PlotData plot{{}, {}, {}, {{{}, {}, Curve::Style::line_and_points}}, {}, results_->currentText()};
  const std::vector<double> places = abscissas(state_.rows, varied_, plot.x);
  for (std::size_t index = 0; index < state_.rows.size(); ++index) {
    const SweepRow& row = state_.rows[index];
    const auto found = std::ranges::find(row.numbers, name, &NamedNumbers::value_type::first);
    const bool has_result = row.status == "finished" && found != row.numbers.end();
    if (has_result) plot.curves[0].points.append({places[index], found->second});
    const QString message = without_place(to_qt(row.message), source_);
    const QString status = static_cast<int>(index) == state_.running && !has_result ? "running"
                           : has_result && !message.isEmpty()                       ? "warned"
                                                                                    : to_qt(row.status);
    auto* item =
        new QTreeWidgetItem(table_, {to_qt(row.values[0]), has_result ? format_number(found->second, 6) : "",
                                     message.isEmpty() ? status : status + ": " + message});
    if (message.isEmpty()) continue;
    item->setToolTip(2, "<p>" + message.toHtmlEscaped() + "</p>");
    item->setForeground(2, tone_colour(has_result ? Tone::warning : Tone::error));
  }
  std::ranges::sort(plot.curves[0].points, {}, &QPointF::x);
  plot_->set_data(std::move(plot));
}

}  // namespace brezza

#include "gui/lessons/lesson_page.hpp"

#include <QButtonGroup>
#include <QComboBox>
#include <QFormLayout>
#include <QHeaderView>
#include <QProgressBar>
#include <QPushButton>
#include <QRadioButton>
#include <QScrollArea>
#include <QScrollBar>
#include <QSlider>
#include <QSplitter>
#include <QTabWidget>
#include <QTreeWidget>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/plot.hpp"
#include "gui/editor/preview.hpp"
#include "gui/lessons/lesson_results.hpp"
#include "gui/scene/fields.hpp"
#include "gui/views/frame_pacer.hpp"
#include "gui/views/view_controls.hpp"

namespace brezza {
namespace {

constexpr int most_views = 3;

QLabel* make_prose(const std::string& markdown) {
  auto* label = new QLabel(to_qt(markdown));
  label->setTextFormat(Qt::MarkdownText);
  label->setWordWrap(true);
  label->setTextInteractionFlags(Qt::TextSelectableByMouse);
  return label;
}

/// A slider for numbers and a list for words. `chosen` receives the value's index.
QWidget* make_dial(const LessonControl& control, const QString& name,
                   const std::function<void(int)>& chosen) {
  QStringList values;
  bool numeric = true;
  for (const std::string& value : control.values) {
    bool is_number = false;
    values << to_qt(value);
    values.back().toDouble(&is_number);
    numeric = numeric && is_number;
  }
  if (!numeric) {
    auto* list = named(new QComboBox, name);
    list->addItems(values);
    list->setCurrentIndex(control.initial);
    QObject::connect(list, &QComboBox::activated, list, chosen);
    return list;
  }
  auto* dial = new QWidget;
  auto* slider = named(new QSlider(Qt::Horizontal), name);
  auto* shown = new QLabel(values[control.initial]);
  shown->setMinimumWidth(shown->fontMetrics().horizontalAdvance("0.0001"));
  slider->setRange(0, static_cast<int>(values.size()) - 1);
  slider->setPageStep(1);
  slider->setTickPosition(QSlider::TicksBelow);
  slider->setValue(control.initial);
  QObject::connect(slider, &QSlider::valueChanged, shown, [=](int index) {
    shown->setText(values[index]);
    chosen(index);
  });
  QBoxLayout* row = make_row(dial);
  row->addWidget(slider, 1);
  row->addWidget(shown);
  return dial;
}

}  // namespace

LessonPage::LessonPage(Lesson lesson)
    : lesson_(std::move(lesson)),
      choices_(initial_choices(lesson_)),
      viewer_(new Viewer),
      banner_(named(new Banner, "lesson-banner")) {
  pacer_ = new FramePacer(*viewer_, [this] {
    if (live_) progress_->setValue(qRound(100 * (static_cast<double>(results_.size()) + live_->progress())));
  });
  pacer_->setParent(this);
  auto* left = new QWidget;
  QBoxLayout* column = make_column(left, 0, 0);
  column->addWidget(make_reading(), 1);
  column->addWidget(make_controls());
  auto* right = new QSplitter(Qt::Vertical);
  auto* top = new QWidget;
  QBoxLayout* views = make_column(top, 0, 0);
  views->addWidget(banner_);
  views->addWidget(viewer_, 1);
  right->addWidget(top);
  right->addWidget(make_results());
  right->setSizes({5600, 4400});
  auto* split = new QSplitter;
  split->addWidget(left);
  split->addWidget(right);
  split->setChildrenCollapsible(false);
  split->setSizes({3200, 6800});
  make_column(this)->addWidget(split);
  viewer_->controls().set_options(lesson_.view);
  viewer_->controls().draw_line->setVisible(false);
  plan();
}

LessonPage::~LessonPage() = default;

QWidget* LessonPage::make_reading() {
  auto* page = new QWidget;
  page->setBackgroundRole(QPalette::Base);
  QFont larger = font();
  larger.setPointSizeF(1.1 * larger.pointSizeF());
  page->setFont(larger);
  QBoxLayout* column = make_column(page, 16, 8);
  QLabel* title = make_heading(to_qt(lesson_.title), 1.5);
  title->setWordWrap(true);
  column->addWidget(title);
  column->addWidget(make_prose(lesson_.text));
  column->addSpacing(4);
  column->addWidget(make_heading("Predict", 1.1));
  column->addWidget(make_prose(lesson_.question));
  answers_ = new QButtonGroup(this);
  for (std::size_t i = 0; i < lesson_.choices.size(); ++i) {
    auto* choice =
        named(new QRadioButton(to_qt(lesson_.choices[i]).replace("&", "&&")), QString("answer-%1").arg(i));
    answers_->addButton(choice, static_cast<int>(i));
    column->addWidget(choice);
  }
  connect(answers_, &QButtonGroup::idClicked, this, [this] {
    if (!explanation_->isHidden()) reveal_answer();
  });
  verdict_ = named(new Banner, "verdict");
  explanation_ = make_prose(lesson_.explanation);
  explanation_->hide();
  column->addWidget(verdict_);
  column->addWidget(explanation_);
  column->addStretch();
  reading_ = make_scrolling(page);
  return reading_;
}

QWidget* LessonPage::make_controls() {
  dials_ = new QWidget;
  auto* form = new QFormLayout(dials_);
  form->setContentsMargins(0, 0, 0, 0);
  for (std::size_t i = 0; i < lesson_.controls.size(); ++i) {
    form->addRow(to_qt(lesson_.controls[i].label),
                 make_dial(lesson_.controls[i], QString("control-%1").arg(i), [this, i](int index) {
                   choices_[i] = index;
                   plan();
                 }));
  }
  run_button_ = named(new QPushButton(symbol_icon(Symbol::run), "Run"), "lesson-run");
  connect(run_button_, &QPushButton::clicked, this, [this] { running() ? stop() : run(); });
  progress_ = new QProgressBar;
  auto* open = named(new QPushButton("Open in Workbench"), "lesson-open");
  open->setToolTip("Edit the case of the first run on view");
  connect(open, &QPushButton::clicked, this, [this] {
    if (viewer_->recordings().empty()) return;
    const Case& settings = viewer_->recordings().front()->settings;
    emit case_chosen(to_qt(settings.text), from_path(lesson_.file));
  });
  auto* panel = new QWidget;
  QBoxLayout* column = make_column(panel, 12, 8);
  QBoxLayout* row = make_row();
  row->addWidget(run_button_);
  row->addWidget(progress_, 1);
  row->addWidget(open);
  column->addWidget(dials_);
  column->addLayout(row);
  return panel;
}

QWidget* LessonPage::make_results() {
  auto* charts = new QWidget;
  QBoxLayout* row = make_row(charts, 0, 1);
  for (std::size_t i = 0; i < lesson_.plots.size(); ++i) {
    plots_.push_back(new Plot);
    row->addWidget(plots_.back(), 1);
  }
  table_ = named(new QTreeWidget, "lesson-table");
  QStringList headings{"Run (choose up to three to view)"};
  for (const std::string& name : lesson_.table) headings << measure_label(name);
  table_->setHeaderLabels(headings);
  table_->setRootIsDecorated(false);
  table_->setAlternatingRowColors(true);
  table_->setFrameShape(QFrame::NoFrame);
  table_->setSelectionMode(QAbstractItemView::ExtendedSelection);
  table_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  connect(table_, &QTreeWidget::itemSelectionChanged, this, &LessonPage::show_selection);
  auto* tabs = named(new QTabWidget, "lesson-tabs");
  tabs->setDocumentMode(true);
  if (plots_.empty()) delete charts;
  if (!plots_.empty()) tabs->addTab(charts, "Charts");
  tabs->addTab(table_, "Numbers");
  return tabs;
}

bool LessonPage::busy() const {
  return running() || previewer_.busy() || viewer_->busy();
}

/// A measure's curves stay, dashed, so that two settings of the controls can be compared.
void LessonPage::keep_curves() {
  if (results_.empty()) return;
  kept_choices_ = run_choices_;
  kept_curves_.clear();
  for (const LessonPlot& plot : lesson_.plots) {
    if (plot.kind != LessonPlot::Kind::measures || !holds(lesson_, run_choices_, plot.when)) continue;
    for (Curve& curve : lesson_plot(plot, plan_, results_).curves) {
      if (curve.colour != Curve::reference) kept_curves_[plot.title].push_back(std::move(curve));
    }
  }
}

/// Forgets the results, and shows the initial state for the present controls.
void LessonPage::plan() {
  keep_curves();
  results_.clear();
  plan_.clear();
  table_->clear();
  progress_->reset();
  banner_->say({}, Tone::error);
  try {
    plan_ = plan_runs(lesson_, choices_);
  } catch (const InputError& error) {
    return banner_->say(error.what(), Tone::error);
  }
  show_results();
  const Case& first = plan_.front().settings;
  ViewOptions options = viewer_->controls().options();
  if (lesson_.view.field.empty()) options.field = telling_field(first);
  viewer_->controls().set_options(options);
  previewer_.submit([this, text = first.text, file = first.file]() -> std::function<void()> {
    return [this, preview = make_preview(text, file)] {
      if (running() || !results_.empty() || !preview.settings || !preview.snapshot) return;
      auto recording = std::make_shared<Recording>("Initial state", *preview.settings);
      recording->add_snapshot(preview.snapshot);
      viewer_->set_recordings({recording});
    };
  });
}

void LessonPage::run() {
  if (running() || plan_.empty()) return;
  results_.clear();
  table_->clear();
  run_choices_ = choices_;
  stopping_ = false;
  banner_->say({}, Tone::error);
  progress_->setRange(0, 100 * static_cast<int>(plan_.size()));
  start_next();
}

void LessonPage::stop() {
  stopping_ = true;
  if (live_) live_->stop();
}

void LessonPage::start_next() {
  if (!stopping_ && results_.size() < plan_.size()) {
    const PlannedRun& next = plan_[results_.size()];
    live_ = std::make_unique<LiveRun>(
        std::make_shared<Recording>(to_qt(next.label), next.settings, std::size_t{48} << 20), RunOptions());
    connect(live_.get(), &LiveRun::advanced, pacer_, &FramePacer::request);
    connect(live_.get(), &LiveRun::ended, this, &LessonPage::finish_run, Qt::QueuedConnection);
    viewer_->set_recordings({live_->recording()});
  } else {
    select_typical_runs();
    if (!stopping_) reveal_answer();
  }
  progress_->setValue(100 * static_cast<int>(results_.size()));
  dials_->setEnabled(!running());
  run_button_->setText(running() ? "Stop" : "Run");
  run_button_->setIcon(symbol_icon(running() ? Symbol::stop : Symbol::run));
  emit running_changed();
}

void LessonPage::finish_run() {
  const std::unique_ptr<LiveRun> ended = std::move(live_);
  const Recording& recording = *ended->recording();
  if (recording.status == RunStatus::failed)
    banner_->say(recording.name + ": " + recording.failure, Tone::warning);
  stopping_ = stopping_ || !ended->started();
  if (ended->started() && recording.status != RunStatus::interrupted) results_.push_back(ended->recording());
  show_results();
  start_next();
}

void LessonPage::show_results() {
  QStringList setting;
  for (std::size_t i = 0; i < kept_choices_.size(); ++i) {
    if (kept_choices_[i] != choices_[i]) setting << to_qt(lesson_.controls[i].values[kept_choices_[i]]);
  }
  try {
    for (std::size_t i = 0; i < plots_.size(); ++i) {
      const bool applies = holds(lesson_, choices_, lesson_.plots[i].when);
      PlotData data = applies ? lesson_plot(lesson_.plots[i], plan_, results_) : PlotData();
      for (Curve curve : setting.empty() ? std::vector<Curve>() : kept_curves_[lesson_.plots[i].title]) {
        curve.name += " (" + setting.join(", ") + ")";
        curve.style = Curve::Style::dashed;
        data.curves.push_back(std::move(curve));
      }
      plots_[i]->set_data(std::move(data));
      plots_[i]->setVisible(applies);
    }
    for (std::size_t row = table_->topLevelItemCount(); row < results_.size(); ++row) {
      const Recording& recording = *results_[row];
      auto* item = new QTreeWidgetItem(
          table_, QStringList(recording.name + (recording.status == RunStatus::failed ? " (failed)" : "")));
      int column = 0;
      for (const std::string& name : lesson_.table)
        item->setText(++column, format_number(measure(recording, name)));
    }
  } catch (const std::exception& error) {
    banner_->say(from_path(lesson_.file) + ": " + error.what(), Tone::error);
  }
}

void LessonPage::show_selection() {
  Recordings chosen;
  for (int row = 0; row < table_->topLevelItemCount() && chosen.size() < most_views; ++row) {
    if (!table_->topLevelItem(row)->isSelected()) continue;
    if (chosen.empty() || chosen.front()->settings.mesh.dimension == results_[row]->settings.mesh.dimension)
      chosen.push_back(results_[row]);
  }
  if (!chosen.empty() && !running()) viewer_->set_recordings(chosen);
}

void LessonPage::select_typical_runs() {
  for (const std::size_t row : typical_runs(plan_)) {
    if (QTreeWidgetItem* item = table_->topLevelItem(static_cast<int>(row))) item->setSelected(true);
  }
  show_selection();
}

void LessonPage::reveal_answer() {
  const QString answer = "“" + to_qt(lesson_.choices[lesson_.answer]) + "”";
  if (answers_->checkedId() == lesson_.answer) {
    verdict_->say("Your prediction was right.", Tone::success);
  } else if (answers_->checkedId() < 0) {
    verdict_->say("The answer is " + answer + ".", Tone::information);
  } else {
    verdict_->say("Not quite: the answer is " + answer + ".", Tone::warning);
  }
  explanation_->show();
  QScrollBar* bar = reading_->verticalScrollBar();
  QTimer::singleShot(50, bar, [bar] { bar->setValue(bar->maximum()); });
}

}  // namespace brezza

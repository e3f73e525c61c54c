#include "gui/shell/workbench.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QDockWidget>
#include <QTabWidget>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/chart_panel.hpp"
#include "gui/editor/case_form.hpp"
#include "gui/editor/gas_panel.hpp"
#include "gui/editor/overview_panel.hpp"
#include "gui/editor/text_editor.hpp"
#include "gui/runs/catalyst_panel.hpp"
#include "gui/scene/fields.hpp"
#include "gui/views/view_controls.hpp"
#include "solver/case/restart_changes.hpp"

namespace brezza {
namespace {

constexpr std::size_t most_runs = 5;

class SideTabs : public QTabWidget {
 public:
  SideTabs() { setDocumentMode(true); }

  QSize sizeHint() const override { return {24 * fontMetrics().height(), 400}; }
};

/// Names two runs of one case after the settings in which they differ. False if they do not.
bool name_by_difference(Recording& earlier, Recording& later) {
  std::vector<std::string> keys = forbidden_restart_changes(earlier.settings.text, later.settings.text);
  // Formulas that use a changed constant count as changed too.
  const CaseDocument before(earlier.settings.text);
  const CaseDocument after(later.settings.text);
  std::erase_if(keys,
                [&](const std::string& key) { return before.get(key) && before.get(key) == after.get(key); });
  // A change of gas takes its constants along.
  std::stable_partition(keys.begin(), keys.end(),
                        [](const std::string& key) { return key == "fluid.eos" || key == "fluid.name"; });
  if (keys.size() > 2) keys.resize(2);
  for (Recording* recording : {&earlier, &later}) {
    const CaseDocument& document = recording == &earlier ? before : after;
    QStringList parts;
    for (const std::string& key : keys) {
      const QString name = to_qt(key.substr(key.rfind('.') + 1));
      const QString value = to_qt(document.get(key).value_or("")).remove('"');
      const bool plain = key == "fluid.eos" || key == "fluid.name";
      parts << (value.isEmpty() ? (document.has(key) ? name : "no " + name)
                : plain         ? value
                                : name + " = " + value);
    }
    if (!keys.empty()) recording->name = recording->name.section(':', 0, 0) + ": " + parts.join(", ");
  }
  return !keys.empty();
}

bool comparable(const Recording& a, const Recording& b) {
  return &a != &b && a.settings.mesh.dimension == b.settings.mesh.dimension;
}

}  // namespace

Workbench::Workbench(QAction* open_in_paraview)
    : viewer_(new Viewer),
      banner_(named(new Banner, "banner")),
      charts_(new ChartPanel),
      overview_(new OverviewPanel(model_)),
      gas_(new GasPanel(model_)),
      panels_(named(new SideTabs, "panels")),
      shown_list_(named(new QComboBox, "shown-run")),
      beside_list_(named(new QComboBox, "beside-run")) {
  setWindowFlags(Qt::Widget);
  setCentralWidget(make_centre());
  auto* editors = named(new SideTabs, "editors");
  editors->addTab(new CaseForm(model_), "Form");
  editors->addTab(new TextEditor(model_), "Text");
  add_dock("Case", editors, Qt::LeftDockWidgetArea);
  auto* catalyst = new CatalystPanel(open_in_paraview);
  panels_->addTab(overview_, "Overview");
  panels_->addTab(gas_, "Gas");
  panels_->addTab(charts_, "Charts");
  panels_->addTab(catalyst, "Catalyst");
  add_dock("Details", panels_, Qt::RightDockWidgetArea);

  control_ = std::make_unique<RunControl>(model_, *catalyst, *this);
  pacer_ = std::make_unique<FramePacer>(*viewer_, [this, catalyst] {
    if (control_->running()) catalyst->show_status(control_->live()->catalyst_status(), true);
    emit status_changed();
  });
  connect(&model_, &CaseModel::was_reset, this, [this] {
    control_->stop();
    fresh_case_ = true;
    preview_.reset();
    say({}, Tone::information);
    viewer_->set_placeholder("Preparing the preview…");
    panels_->setCurrentWidget(overview_);
    choose(nullptr, nullptr);
  });
  connect(&model_, &CaseModel::checked, this, &Workbench::take_preview);
  connect(control_.get(), &RunControl::started, this, &Workbench::take_run);
  connect(control_.get(), &RunControl::advanced, pacer_.get(), &FramePacer::request);
  connect(control_.get(), &RunControl::message, this, &Workbench::say);
  connect(control_.get(), &RunControl::state_changed, this, [this] {
    if (!control_->running()) viewer_->refresh();
    emit status_changed();
  });
  connect(viewer_, &Viewer::shown_changed, this, &Workbench::update_panels);
  connect(viewer_, &Viewer::failed, this, [this](const QString& text) { say(text, Tone::error); });
  connect(viewer_, &Viewer::line_drawn, this, [this](const Segment& line) {
    charts_->set_line(line);
    panels_->setCurrentWidget(charts_);
  });
}

Workbench::~Workbench() {
  // The panels refer to the model, which would otherwise go before them.
  pacer_.reset();
  control_.reset();
  qDeleteAll(findChildren<QDockWidget*>());
}

QWidget* Workbench::make_centre() {
  QBoxLayout* row = make_row(nullptr, 4, 6);
  for (QComboBox* list : {shown_list_, beside_list_}) {
    list->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    row->addWidget(new QLabel(list == shown_list_ ? " Show" : " beside"));
    row->addWidget(list, 1);
  }
  // In both lists, entry i + 1 is run i.
  connect(shown_list_, &QComboBox::activated, this,
          [this](int index) { choose(index == 0 ? preview_ : runs_[index - 1], beside_); });
  connect(beside_list_, &QComboBox::activated, this, [this](int index) {
    if (index <= static_cast<int>(runs_.size()))
      return choose(shown_, index == 0 ? nullptr : runs_[index - 1]);
    list_choices();
    emit comparison_wanted();
  });
  auto* centre = new QWidget;
  QBoxLayout* column = make_column(centre, 0, 0);
  column->addWidget(banner_);
  column->addLayout(row);
  column->addWidget(viewer_, 1);
  return centre;
}

void Workbench::add_dock(const QString& title, QWidget* content, Qt::DockWidgetArea area) {
  auto* dock = named(new QDockWidget(title), title.toLower() + "-dock");
  dock->setWidget(content);
  dock->setFeatures(QDockWidget::DockWidgetClosable);
  dock->setTitleBarWidget(new QWidget);
  addDockWidget(area, dock);
}

void Workbench::add_results(const std::shared_ptr<Recording>& recording, bool beside) {
  const std::shared_ptr<Recording> shown = shown_;
  take_run(recording);
  choose(beside && shown ? shown : recording, beside ? recording : nullptr);
  if (recording->status == RunStatus::failed) say("This run failed.\n" + recording->failure, Tone::error);
  if (recording->moments().empty())
    viewer_->set_placeholder("This folder holds no fields. Its history is under Charts.");
}

std::shared_ptr<Recording> Workbench::shown_run() const {
  return shown_ == preview_ ? nullptr : shown_;
}

void Workbench::say(const QString& text, Tone tone) {
  banner_->say(text, tone);
}

bool Workbench::busy() const {
  return model_.checking() || control_->busy() || viewer_->busy();
}

void Workbench::take_preview() {
  const Preview& preview = model_.preview();
  if (!preview.settings || !preview.snapshot) {
    if (!shown_) viewer_->set_placeholder("The preview appears once the case is valid.");
    return;
  }
  const bool was_on_view = shown_ == preview_;
  const bool reshaped = preview_ && preview_->settings.mesh.dimension != preview.settings->mesh.dimension;
  fresh_case_ = fresh_case_ || reshaped;
  if (banner_->text().startsWith("The case cannot run")) say({}, Tone::information);
  preview_ = std::make_shared<Recording>("Initial state", *preview.settings);
  preview_->add_snapshot(preview.snapshot);
  // A change that makes another flow brings the preview back; one of the end time or the output does not.
  const bool another_flow =
      !was_on_view && shown_ && !control_->running() &&
      !forbidden_restart_changes(shown_->settings.text, preview_->settings.text).empty();
  if (was_on_view || !shown_ || another_flow) choose(preview_, nullptr);
}

void Workbench::take_run(const std::shared_ptr<Recording>& recording) {
  std::erase_if(runs_, [&](const auto& run) { return run->folder == recording->folder; });
  std::shared_ptr<Recording> earlier = runs_.empty() ? nullptr : runs_.front();
  const bool variant = earlier && comparable(*earlier, *recording) &&
                       earlier->settings.title == recording->settings.title &&
                       recording->status == RunStatus::running && name_by_difference(*earlier, *recording);
  runs_.insert(runs_.begin(), recording);
  if (runs_.size() > most_runs) runs_.pop_back();
  choose(recording, variant ? earlier : nullptr);
  if (panels_->currentWidget() == overview_) panels_->setCurrentWidget(charts_);
}

void Workbench::choose(std::shared_ptr<Recording> shown, std::shared_ptr<Recording> beside) {
  if (shown && beside && shown != beside && !comparable(*shown, *beside))
    say("Only runs of the same dimension can stand side by side.", Tone::warning);
  if (!shown || (beside && !comparable(*shown, *beside))) beside.reset();
  const bool was_preview = shown_ && shown_->folder.isEmpty();
  shown_ = std::move(shown);
  beside_ = std::move(beside);
  Recordings recordings;
  for (const auto& recording : {shown_, beside_}) {
    if (recording) recordings.push_back(recording);
  }
  viewer_->set_recordings(recordings);
  if (shown_) {
    const Case& settings = shown_->settings;
    ViewOptions options = fresh_case_ ? ViewOptions() : viewer_->controls().options();
    if (fresh_case_ || was_preview != (shown_ == preview_)) {
      options.boundaries = shown_ == preview_;
      options.mesh = settings.mesh.dimension > 1 && (shown_ == preview_ || settings.adapt);
    }
    if (std::exchange(fresh_case_, false)) {
      options.field = telling_field(settings);
      viewer_->reset_camera();
      viewer_->clear_line();
      charts_->set_line(std::nullopt);
    }
    viewer_->controls().set_options(options);
  }
  list_choices();
  emit status_changed();
}

void Workbench::list_choices() {
  QStringList names;
  for (const auto& run : runs_) {
    const bool of_this_case = preview_ && run->settings.title == preview_->settings.title;
    names << (of_this_case || run->settings.title.empty()
                  ? run->name
                  : run->name + " (" + to_qt(run->settings.title) + ")");
  }
  const auto fill = [this](QComboBox* list, const QStringList& items,
                           const std::shared_ptr<Recording>& chosen) {
    const auto found = std::ranges::find(runs_, chosen);
    list->clear();
    list->addItems(items);
    list->setCurrentIndex(found == runs_.end() ? 0 : static_cast<int>(found - runs_.begin()) + 1);
  };
  fill(shown_list_, QStringList("Preview of the case") + names, shown_);
  fill(beside_list_, QStringList("nothing") + names << "a results folder…", beside_);
}

void Workbench::update_panels() {
  const std::vector<ShownField>& fields = viewer_->shown();
  charts_->set_runs(viewer_->recordings(), fields);
  fields.empty() ? gas_->show_states(nullptr, {}, {})
                 : gas_->show_states(fields.front().scene->snapshot, fields.front().recording->settings.fluid,
                                     fields.front().recording->name);
  overview_->show_result(shown_run().get());
}

}  // namespace brezza

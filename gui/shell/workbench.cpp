#include "gui/shell/workbench.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QDockWidget>
#include <QProxyStyle>
#include <QStackedWidget>
#include <QTabBar>
#include <QTabWidget>
#include <QToolButton>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/chart_panel.hpp"
#include "gui/editor/case_form.hpp"
#include "gui/editor/gas_panel.hpp"
#include "gui/editor/overview_panel.hpp"
#include "gui/editor/text_editor.hpp"
#include "gui/runs/catalyst_panel.hpp"
#include "gui/runs/run_names.hpp"
#include "gui/scene/fields.hpp"
#include "gui/scene/shapes.hpp"
#include "gui/sketch/sketcher.hpp"
#include "gui/studies/answers_panel.hpp"
#include "gui/studies/sweep_panel.hpp"
#include "gui/views/view_controls.hpp"

namespace brezza {
namespace {

constexpr std::size_t most_runs = 5;

/// With less padding, so that all tabs show.
class NarrowTabs : public QProxyStyle {
 public:
  explicit NarrowTabs(QObject* owner) : QProxyStyle("Fusion") { setParent(owner); }

  int pixelMetric(PixelMetric metric, const QStyleOption* option, const QWidget* widget) const override {
    return metric == PM_TabBarTabHSpace ? 8 : QProxyStyle::pixelMetric(metric, option, widget);
  }
};

class SideTabs : public QTabWidget {
 public:
  SideTabs() {
    tabBar()->setStyle(new NarrowTabs(this));
    setDocumentMode(true);
    tabBar()->setExpanding(true);
  }

  QSize sizeHint() const override { return {24 * fontMetrics().height(), 400}; }
};

/// The view that suits a case when it is first seen.
ViewOptions first_view(const Case& settings, const Recording& recording) {
  ViewOptions options;
  options.field = telling_field(settings);
  options.up_axis = up_axis(settings);
  options.slice_axis = options.up_axis == 2 ? 1 : 2;
  if (settings.mesh.dimension == 2 && recording.folder.isEmpty() && !recording.moments().empty()) {
    const Point extent = bounds_of(*recording.moments().front().load()->geometry).extent();
    options.stretch = extent[0] > 9 * extent[1];
  }
  return options;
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
      answers_(new AnswersPanel(model_)),
      sweep_(new SweepPanel(model_)),
      form_(new CaseForm(model_)),
      editors_(named(new SideTabs, "editors")),
      panels_(named(new SideTabs, "panels")),
      shown_list_(named(new QComboBox, "shown-run")),
      beside_list_(named(new QComboBox, "beside-run")) {
  setWindowFlags(Qt::Widget);
  setCentralWidget(make_centre());
  editors_->addTab(form_, "Form");
  editors_->addTab(new TextEditor(model_), "Text");
  add_dock("Case", editors_, Qt::LeftDockWidgetArea);
  auto* catalyst = new CatalystPanel(open_in_paraview);
  panels_->addTab(overview_, "Overview");
  panels_->addTab(gas_, "Gas");
  panels_->addTab(charts_, "Charts");
  panels_->addTab(answers_, "Answers");
  panels_->addTab(sweep_, "Sweep");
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
    show_sketch(model_.document().has("geometry") && !model_.has_own_file());
  });
  connect(&model_, &CaseModel::noticed, this, [this](const QString& text) { say(text, Tone::information); });
  connect(&model_, &CaseModel::text_changed, this, [this] {
    sketch_button_->setEnabled(model_.dimension() == 2 && !model_.document().has("mesh.file"));
    if (!model_.sketch()) show_sketch(false);
  });
  connect(control_.get(), &RunControl::ended, this, &Workbench::show_outcome);
  connect_clicks();
  connect(&model_, &CaseModel::checked, this, &Workbench::take_preview);
  connect(control_.get(), &RunControl::started, this, &Workbench::take_run);
  connect(control_.get(), &RunControl::advanced, pacer_.get(), &FramePacer::request);
  connect(control_.get(), &RunControl::message, this, &Workbench::say);
  connect(control_.get(), &RunControl::state_changed, this, [this] {
    if (!control_->running()) viewer_->refresh();
    update_panels();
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

void Workbench::connect_clicks() {
  connect(viewer_, &Viewer::boundary_clicked, this, [this](const QString& name) {
    if (shown_ && shown_->lineage == model_.lineage()) edit_boundary(name);
  });
  connect(viewer_, &Viewer::point_clicked, this, &Workbench::put_probe);
  connect(answers_, &AnswersPanel::finer_check_wanted, this, [this] {
    coarser_ = shown_;
    control_->run_finer(*coarser_);
    if (!control_->running()) coarser_.reset();
  });
  connect(sweep_, &SweepPanel::results_chosen, this, [this](const QString& folder) {
    try {
      add_results(Recording::from_folder(folder), false);
    } catch (const InputError& error) {
      say(error.what(), Tone::error);
    }
  });
}

void Workbench::show_sketch(bool on) {
  if (on && !model_.document().has("geometry")) {
    model_.set_drawn(true);
    say("The box has become an outline that you can reshape. Undo brings the box back.", Tone::information);
  }
  sketch_button_->setChecked(on);
  stack_->setCurrentIndex(on ? 1 : 0);
}

void Workbench::edit_boundary(const QString& name) {
  findChild<QDockWidget*>("case-dock")->show();
  editors_->setCurrentWidget(form_);
  const std::vector<std::string> names = model_.boundary_names();
  const bool is_periodic = std::ranges::count(names, name.toStdString()) == 0;
  form_->reveal(is_periodic ? "mesh.periodic" : "boundary." + toml_key(name.toStdString()) + ".type");
}

void Workbench::put_probe(const Point& place) {
  if (!shown_ || shown_->lineage != model_.lineage() || viewer_->shown().empty()) return;
  // As few digits as keep it where it was clicked, and within the mesh.
  const Scene& scene = *viewer_->shown().front().scene;
  Point tidy{};
  for (int axis = 0; axis < scene.dimension(); ++axis) {
    const double grain = std::pow(10, std::floor(std::log10(scene.domain.extent()[axis] / 200)));
    tidy[axis] = grain * std::round(place[axis] / grain);
  }
  if (!scene.value_at(tidy)) tidy = place;
  const std::string name = model_.add_probe(tidy);
  viewer_->mark_probe({name, tidy, {}});
  say("The next run will chart the flow at " + to_qt(name) + ", where you clicked. Undo removes it.",
      Tone::information);
}

void Workbench::continue_shown_run() {
  const std::shared_ptr<Recording> run = shown_run();
  control_->continue_run(run, run->lineage == model_.lineage() && run == runs_.front());
}

bool Workbench::sweeps() const {
  return sweep_->running();
}

// A steady state is sought for its figures, and so is a finer mesh.
void Workbench::show_outcome() {
  const Recording& run = *control_->live()->recording();
  const bool has_figures = std::exchange(coarser_, nullptr) || run.settings.time.steady;
  if (has_figures && run.status == RunStatus::finished && panels_->currentWidget() == charts_)
    panels_->setCurrentWidget(answers_);
}

QWidget* Workbench::make_centre() {
  QBoxLayout* row = make_row(nullptr, 4, 6);
  sketch_button_ = named(new QToolButton, "sketch");
  sketch_button_->setText("Sketch");
  sketch_button_->setToolTip("Draw the domain, and bodies in it");
  sketch_button_->setCheckable(true);
  connect(sketch_button_, &QToolButton::clicked, this, &Workbench::show_sketch);
  row->addWidget(sketch_button_);
  auto* sketcher = new Sketcher(model_);
  connect(sketcher, &Sketcher::boundary_chosen, this, &Workbench::edit_boundary);
  stack_ = new QStackedWidget;
  stack_->addWidget(viewer_);
  stack_->addWidget(sketcher);
  for (QComboBox* list : {shown_list_, beside_list_}) {
    list->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    row->addWidget(new QLabel(list == shown_list_ ? " Show" : " beside"));
    row->addWidget(list, 1);
  }
  // In both lists, entry i + 1 is run i.
  connect(shown_list_, &QComboBox::activated, this, [this](int index) {
    show_sketch(false);
    choose(index == 0 ? preview_ : runs_[index - 1], beside_);
  });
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
  column->addWidget(stack_, 1);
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
  return model_.checking() || control_->busy() || viewer_->busy() || sweeps();
}

void Workbench::take_preview() {
  const Preview& preview = model_.preview();
  if (!preview.settings || !preview.snapshot) {
    if (!shown_) viewer_->set_placeholder("The preview appears once the case is valid.");
    return;
  }
  const bool was_on_view = shown_ == preview_;
  const bool reshaped =
      preview_ &&
      (preview_->settings.mesh.dimension != preview.settings->mesh.dimension ||
       (preview.settings->mesh.dimension == 3 && up_axis(preview_->settings) != up_axis(*preview.settings)));
  fresh_case_ = fresh_case_ || reshaped;
  if (banner_->text().startsWith("The case cannot run")) say({}, Tone::information);
  const std::shared_ptr<Recording> earlier = preview_;
  preview_ = std::make_shared<Recording>("Initial state", *preview.settings);
  preview_->lineage = model_.lineage();
  preview_->add_snapshot(preview.snapshot);
  // A change that makes another flow brings the preview back; one of the end time or the output does not.
  const bool another_flow =
      earlier && !control_->running() && !flow_differences(earlier->settings, preview_->settings).empty();
  if (was_on_view || !shown_ || another_flow) choose(preview_, nullptr);
}

void Workbench::take_run(const std::shared_ptr<Recording>& recording) {
  const bool is_new =
      std::erase_if(runs_, [&](const auto& run) { return run->folder == recording->folder; }) == 0;
  std::shared_ptr<Recording> earlier = runs_.empty() ? nullptr : runs_.front();
  const bool variant = is_new && !coarser_ && earlier && comparable(*earlier, *recording) &&
                       earlier->lineage == recording->lineage && recording->status == RunStatus::running &&
                       name_by_difference(*earlier, *recording);
  if (runs_.size() == most_runs) runs_.pop_back();
  for (int colour = 0; recording->colour < 0; ++colour) {
    if (std::ranges::count(runs_, colour, &Recording::colour) == 0) recording->colour = colour;
  }
  runs_.insert(runs_.begin(), recording);
  show_sketch(false);
  choose(recording, variant ? earlier : coarser_);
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
    ViewOptions options = fresh_case_ ? first_view(settings, *shown_) : viewer_->controls().options();
    if (fresh_case_ || was_preview != (shown_ == preview_)) {
      options.boundaries = shown_ == preview_;
      options.mesh = settings.mesh.dimension > 1 && (shown_ == preview_ || settings.adapt);
    }
    if (std::exchange(fresh_case_, false)) {
      viewer_->reset_camera(settings);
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
    const bool of_this_case = run->lineage == model_.lineage();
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
  answers_->set_runs(shown_run() ? viewer_->recordings() : Recordings(), !control_->busy());
}

}  // namespace brezza

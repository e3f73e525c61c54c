#include "gui/views/viewer.hpp"

#include <QAction>
#include <QBoxLayout>
#include <QEvent>
#include <QSlider>
#include <QToolButton>
#include <algorithm>

#include "gui/base/pictures.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/plot.hpp"
#include "gui/views/view_controls.hpp"

namespace brezza {

Viewer::Viewer()
    : controls_(new ViewControls),
      stage_(named(new QWidget, "stage")),
      stage_layout_(make_row(stage_, 4, 0)),
      placeholder_(new QLabel),
      curves_(named(new Plot, "curves")) {
  stage_->setBackgroundRole(QPalette::Base);
  stage_->setAutoFillBackground(true);
  stage_->installEventFilter(this);
  placeholder_->setAlignment(Qt::AlignCenter);
  placeholder_->setWordWrap(true);
  placeholder_->setForegroundRole(QPalette::PlaceholderText);
  stage_layout_->addWidget(placeholder_, 1);
  stage_layout_->addWidget(curves_, 1);
  // Qt makes the window anew when its first OpenGL widget appears, so one exists from the start.
  add_view();
  QBoxLayout* column = make_column(this, 0, 0);
  column->addWidget(controls_);
  column->addWidget(stage_, 1);
  column->addWidget(make_timeline());

  settle_.setSingleShot(true);
  settle_.setInterval(120);
  connect(&settle_, &QTimer::timeout, this, &Viewer::rebuild);
  connect(controls_, &ViewControls::changed, this, &Viewer::rebuild);
  connect(controls_->fit, &QAction::triggered, this,
          [this] { move_camera(camera_ == Camera{} ? close_up_ : Camera{}); });
  connect(controls_->draw_line, &QAction::toggled, this, [this](bool on) {
    for (FieldView* view : views_) view->set_drawing(on);
  });
  present({});
}

QWidget* Viewer::make_timeline() {
  timeline_ = new QWidget;
  play_ = named(new QAction(symbol_icon(Symbol::resume), "Replay", this), "replay");
  play_->setCheckable(true);
  auto* button = new QToolButton;
  button->setDefaultAction(play_);
  button->setAutoRaise(true);
  slider_ = named(new QSlider(Qt::Horizontal), "time-slider");
  slider_->setAccessibleName("Time");
  clock_ = new QLabel;
  clock_->setMinimumWidth(fontMetrics().horizontalAdvance("t = 0.000000"));
  QBoxLayout* row = make_row(timeline_, 4, 8);
  row->addWidget(button);
  row->addWidget(slider_, 1);
  row->addWidget(clock_);
  connect(slider_, &QSlider::valueChanged, this, [this](int moment) {
    following_ = moment == slider_->maximum();
    rebuild();
  });
  connect(play_, &QAction::toggled, this, [this](bool on) {
    play_->setIcon(symbol_icon(on ? Symbol::pause : Symbol::resume));
    if (on && moment() == slider_->maximum()) go_to(0);
    on ? player_.start(60) : player_.stop();
  });
  connect(&player_, &QTimer::timeout, this, [this] {
    if (!busy()) moment() < slider_->maximum() ? go_to(moment() + 1) : play_->setChecked(false);
  });
  return timeline_;
}

void Viewer::add_view() {
  auto* view = named(new FieldView(stage_), QString("field-view-%1").arg(views_.size()));
  views_.push_back(view);
  stage_layout_->addWidget(view, 1);
  view->set_camera(camera_);
  connect(view, &FieldView::camera_moved, this, &Viewer::move_camera);
  connect(view, &FieldView::pointed, this, &Viewer::pointed);
  connect(view, &FieldView::boundary_clicked, this, &Viewer::boundary_clicked);
  connect(view, &FieldView::point_clicked, this, &Viewer::point_clicked);
  connect(view, &FieldView::line_drawn, this, [this](const Segment& line) {
    for (FieldView* each : views_) each->set_line(line);
    controls_->draw_line->setChecked(false);
    emit line_drawn(line);
  });
}

void Viewer::set_recordings(Recordings recordings) {
  recordings_ = std::move(recordings);
  following_ = true;
  play_->setChecked(false);
  refresh();
}

void Viewer::refresh() {
  const double before = times_.empty() ? 0 : times_[moment()];
  times_.clear();
  int newest = -1;
  for (const auto& recording : recordings_) {
    for (const Recording::Moment& moment : recording->moments()) {
      if (times_.empty() || moment.time > times_.back()) times_.push_back(moment.time);
    }
    if (recording == recordings_.front()) newest = std::max(moment_count() - 1, 0);
  }
  const QSignalBlocker blocker(slider_);
  slider_->setRange(0, std::max(moment_count() - 1, 0));
  slider_->setValue(following_ ? newest
                               : static_cast<int>(std::ranges::lower_bound(times_, before) - times_.begin()));
  timeline_->setEnabled(moment_count() > 1);
  rebuild();
}

void Viewer::go_to(int moment) {
  slider_->setValue(moment);
}

int Viewer::moment() const {
  return slider_->value();
}

void Viewer::reset_camera(const Case& settings) {
  BoundingBox domain;
  BoundingBox bodies;
  for (const BoundaryOutline& boundary : settings.mesh.dimension == 2 && settings.mesh.file
                                             ? boundary_outlines(settings)
                                             : std::vector<BoundaryOutline>()) {
    for (const Segment& segment : boundary.segments) {
      domain.include(segment[0]);
      if (boundary.kind.ends_with("wall")) bodies.include(segment[0]);
    }
  }
  close_up_ = close_up(domain, bodies);
  move_camera(close_up_);
}

void Viewer::mark_probe(const ProbeSettings& probe) {
  for (FieldView* view : views_) view->mark_probe(probe);
}

void Viewer::set_placeholder(const QString& text) {
  placeholder_->setText(text);
}

void Viewer::clear_line() {
  for (FieldView* view : views_) view->set_line(std::nullopt);
}

QImage Viewer::picture() {
  return stage_->grab().toImage();
}

QImage Viewer::picture(const QSize& size) {
  if (curves_->isVisible()) return curves_->picture(size);
  Viewer copy;
  copy.controls_->hide();
  copy.timeline_->hide();
  show_unseen(copy, *this, size);
  copy.controls_->set_options(controls_->options());
  copy.set_recordings(recordings_);
  copy.go_to(moment());
  copy.move_camera(camera_);
  serve_events_while([&] { return copy.busy(); });
  return copy.picture().scaled(size, Qt::IgnoreAspectRatio, Qt::SmoothTransformation);
}

void Viewer::move_camera(const Camera& camera) {
  camera_ = camera;
  for (FieldView* view : views_) view->set_camera(camera);
  settle_.start();
}

bool Viewer::eventFilter(QObject*, QEvent* event) {
  if (event->type() == QEvent::Resize && !shown_.empty()) settle_.start();
  return false;
}

void Viewer::rebuild() {
  clock_->setText(times_.empty() ? QString()
                                 : (recordings_.front()->settings.time.steady ? "iteration " : "t = ") +
                                       format_number(times_[moment()]));
  Recordings sources;
  std::vector<Recording::Moment> moments;
  std::vector<SceneSource> inputs;
  // A first moment may have arrived since the last refresh.
  const auto is_blank = [&](const auto& recording) { return times_.empty() || recording->moments().empty(); };
  for (const auto& recording : recordings_) {
    if (is_blank(recording)) continue;
    sources.push_back(recording);
    inputs.push_back({nullptr, recording->settings.background});
    moments.push_back(recording->nearest(times_[moment()]));
  }
  // A run that is starting leaves the picture before it in place.
  if (!recordings_.empty() && is_blank(recordings_.front()) &&
      recordings_.front()->status == RunStatus::running)
    return;
  Scenes previous;
  for (const ShownField& field : shown_) previous.push_back(field.scene);
  const QSize size = views_.front()->canvas_area().size().expandedTo({200, 200});
  worker_.submit([this, sources, moments, inputs, previous, size, options = controls_->options(),
                  camera = camera_]() mutable -> std::function<void()> {
    try {
      for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i].snapshot = moments[i].load();
      const Scenes scenes = build_scenes(inputs, options, camera, size.width(), size.height(), previous);
      std::vector<ShownField> fields;
      for (std::size_t i = 0; i < scenes.size(); ++i) fields.push_back({sources[i], scenes[i]});
      return [this, fields] { present(fields); };
    } catch (const std::exception& error) {
      return [this, message = to_qt(error.what())] { emit failed(message); };
    }
  });
}

void Viewer::present(std::vector<ShownField> fields) {
  const std::vector<ShownField> before = std::exchange(shown_, std::move(fields));
  const int dimension = shown_.empty() ? 0 : shown_.front().scene->dimension();
  const std::size_t needed = dimension > 1 ? shown_.size() : 0;
  while (views_.size() < needed) add_view();
  for (std::size_t i = 0; i < views_.size(); ++i) {
    if (i < needed) {
      const auto& [recording, scene] = shown_[i];
      if (i >= before.size() || before[i].recording != recording) views_[i]->set_case(recording->settings);
      views_[i]->set_scene(scene, recording->name);
    } else if (views_[i]->scene()) {
      views_[i]->set_scene(nullptr, {});
    }
    if (views_[i]->isHidden() != (i >= needed)) settle_.start();
    views_[i]->setVisible(i < needed);
  }
  placeholder_->setVisible(dimension == 0);
  curves_->setVisible(dimension == 1);
  if (dimension == 1) curves_->set_data(curve_plot(shown_));
  if (dimension > 1) arrange_views();
  controls_->adapt_to(shown_.empty() ? nullptr : shown_.front().scene.get());
  emit shown_changed();
}

/// In a row or in a column, whichever gives larger pictures.
void Viewer::arrange_views() {
  const Scene& scene = *shown_.front().scene;
  const Point extent = scene.dimension() == 3  ? Point{1, 1, 1}
                       : scene.options.stretch ? Point{3, 1, 0}
                                               : scene.domain.extent();
  const QSize margins = views_.front()->size() - views_.front()->canvas_area().size();
  const auto scale = [&](double columns, double rows) {
    return std::min((stage_->width() / columns - margins.width()) / extent[0],
                    (stage_->height() / rows - margins.height()) / extent[1]);
  };
  const auto count = static_cast<double>(shown_.size());
  stage_layout_->setDirection(scale(count, 1) >= scale(1, count) ? QBoxLayout::LeftToRight
                                                                 : QBoxLayout::TopToBottom);
}

}  // namespace brezza

#pragma once

#include <QTimer>
#include <QWidget>

#include "gui/base/worker.hpp"
#include "gui/charts/profiles.hpp"
#include "gui/views/field_view.hpp"

class QBoxLayout;
class QLabel;
class QSlider;

namespace brezza {

class Plot;
class ViewControls;

/// Runs of one dimension side by side, with one camera, one time and one choice of field.
class Viewer : public QWidget {
  Q_OBJECT

 public:
  Viewer();

  /// Shows the first one's newest state, and follows it as it grows.
  void set_recordings(Recordings recordings);
  /// Catches up with recordings that have grown.
  void refresh();
  /// A position of the time slider.
  void go_to(int moment);
  int moment_count() const { return static_cast<int>(times_.size()); }
  int moment() const;
  /// Shows the whole domain, or the small bodies in it. Fit to View then goes between the two.
  void reset_camera(const Case& settings);
  /// What is said while there is nothing to show.
  void set_placeholder(const QString& text);
  void mark_probe(const ProbeSettings& probe);
  /// Forgets the user's line.
  void clear_line();

  ViewControls& controls() { return *controls_; }
  const Recordings& recordings() const { return recordings_; }
  const std::vector<ShownField>& shown() const { return shown_; }
  bool busy() const { return worker_.busy() || settle_.isActive(); }
  /// The views with their legends, as on the screen.
  QImage picture();
  /// The same, drawn afresh at another size.
  QImage picture(const QSize& size);
  QSize picture_size() const { return stage_->size(); }
  Plot& curves() { return *curves_; }

 signals:
  void shown_changed();
  void line_drawn(const brezza::Segment& line);
  void boundary_clicked(const QString& name);
  void point_clicked(const brezza::Point& point);
  void pointed(const QString& text);
  void failed(const QString& message);

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  QWidget* make_timeline();
  void add_view();
  void move_camera(const Camera& camera);
  void arrange_views();
  void rebuild();
  void present(std::vector<ShownField> fields);

  Recordings recordings_;
  std::vector<ShownField> shown_;
  std::vector<double> times_;
  bool following_ = true;
  Camera camera_;
  Camera close_up_;
  ViewControls* controls_;
  QWidget* stage_;
  QBoxLayout* stage_layout_;
  QLabel* placeholder_;
  Plot* curves_;
  std::vector<FieldView*> views_;
  QWidget* timeline_ = nullptr;
  QSlider* slider_ = nullptr;
  QLabel* clock_ = nullptr;
  QAction* play_ = nullptr;
  QTimer player_;
  QTimer settle_;  ///< detail follows the camera once it rests
  Worker worker_;
};

}  // namespace brezza

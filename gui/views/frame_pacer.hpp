#pragma once

#include <QElapsedTimer>
#include <QTimer>

#include "gui/views/viewer.hpp"

namespace brezza {

/// Refreshes a viewer during a run, seldom enough that drawing leaves the processors to the solver.
class FramePacer : public QObject {
 public:
  /// `before_frame` updates whatever else shows the run, so that the window is painted once a frame.
  FramePacer(Viewer& viewer, std::function<void()> before_frame);

  /// There is something new to draw.
  void request();
  /// 0 keeps drawing to a fifteenth of the time.
  void set_frames_per_second(int rate) { rate_ = rate; }
  bool busy() const { return wanted_ || drawing_; }

 private:
  void draw();
  void rest();

  Viewer& viewer_;
  std::function<void()> before_frame_;
  QTimer pause_;
  QElapsedTimer clock_;
  int rate_ = 0;
  bool wanted_ = false;
  bool drawing_ = false;
};

}  // namespace brezza

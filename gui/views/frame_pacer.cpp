#include "gui/views/frame_pacer.hpp"

#include <algorithm>

namespace brezza {

FramePacer::FramePacer(Viewer& viewer, std::function<void()> before_frame)
    : viewer_(viewer), before_frame_(std::move(before_frame)) {
  pause_.setSingleShot(true);
  connect(&pause_, &QTimer::timeout, this, [this] {
    if (wanted_) draw();
  });
  // The timer fires after the paint events that the new scenes have posted.
  const auto finish = [this] {
    if (drawing_) QTimer::singleShot(1, this, &FramePacer::rest);
  };
  connect(&viewer, &Viewer::shown_changed, this, [this, finish] {
    if (drawing_) before_frame_();
    finish();
  });
  connect(&viewer, &Viewer::failed, this, finish);
}

void FramePacer::request() {
  wanted_ = true;
  if (!drawing_ && !pause_.isActive()) draw();
}

void FramePacer::draw() {
  wanted_ = false;
  clock_.start();
  viewer_.refresh();
  drawing_ = viewer_.busy();
}

void FramePacer::rest() {
  if (!std::exchange(drawing_, false)) return;
  const int cost = static_cast<int>(clock_.elapsed());
  pause_.start(rate_ > 0 ? std::max(1000 / rate_ - cost, 10) : std::clamp(14 * cost, 40, 2000));
}

}  // namespace brezza

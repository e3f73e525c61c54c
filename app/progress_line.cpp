#include "app/progress_line.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <iostream>

#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using wording::number;

bool can_redraw() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string(terminal) != "dumb");
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

// With the boundary whose heat flow is the largest, or else that with the largest force.
std::string steady_text(const StepRecord& record) {
  std::string text = "iteration " + std::to_string(record.step) + "  residual " + number(record.residual, 2) +
                     "  " + std::to_string(record.cells) + " cells";
  if (record.boundaries.empty()) return text;
  const auto add = [&](const char* what, const auto& value) {
    const BoundaryLoad most = std::ranges::max(
        record.boundaries, {}, [&](const BoundaryLoad& load) { return std::abs(value(load)); });
    if (value(most) != 0) text += "  " + most.name + " " + what + " " + number(value(most), 5);
    return value(most) != 0;
  };
  add("force", [](const BoundaryLoad& load) { return load.force[0]; });
  if (!add("heat", [](const BoundaryLoad& load) { return load.mass_flow == 0 ? load.heat_flow : 0; }))
    add("flow", [](const BoundaryLoad& load) { return load.mass_flow; });
  return text;
}

}  // namespace

std::string duration_text(double seconds) {
  if (seconds < 10) return number(seconds, 2) + " s";
  if (seconds > 2 * 86400) return number(seconds / 86400, 3) + " days";
  const long whole = std::lround(seconds);
  if (whole < 60) return std::to_string(whole) + " s";
  if (whole < 3600) return std::to_string(whole / 60) + " min " + std::to_string(whole % 60) + " s";
  return std::to_string(whole / 3600) + " h " + std::to_string(whole / 60 % 60) + " min";
}

ProgressLine::ProgressLine(double end_time, bool quiet)
    : end_time_(end_time), quiet_(quiet), is_terminal_(can_redraw()) {}

std::string ProgressLine::text(const StepRecord& record, double seconds) const {
  if (record.scheme == SchemeKind::steady) return steady_text(record);
  const double covered = record.time - start_time_.value_or(0);
  const double left = seconds * (end_time_ - record.time) / covered;
  return number(std::floor(100 * record.time / end_time_)) + " %  " + duration_text(std::ceil(left)) +
         " left  t = " + number(record.time, 4) + "  step " + std::to_string(record.step) +
         "  dt = " + number(record.step_size, 3) + "  " + std::to_string(record.cells) + " cells  Courant " +
         number(record.courant.advective, 2) + " (sound " + number(record.courant.acoustic, 3) + ")";
}

void ProgressLine::on_record(const StepRecord& record) {
  if (quiet_) return;
  if (!start_time_) {
    start_time_ = record.time;
    start_ = Clock::now();
    return;
  }
  const double seconds = std::chrono::duration<double>(Clock::now() - start_).count();
  if (seconds < next_seconds_ || record.time <= *start_time_) return;
  // A log gets fewer lines the longer the run lasts.
  next_seconds_ = seconds + (is_terminal_ ? 0.2 : std::clamp(seconds / 4, 2.0, 300.0));

  const std::lock_guard lock(mutex_);
  erase();
  const std::string line = text(record, seconds);
  std::cerr << (is_terminal_ ? line.substr(0, terminal_width() - 1) : line + "\n");
  is_drawn_ = is_terminal_;
}

void ProgressLine::on_warning(const std::string& message) {
  print("warning: " + message);
}

void ProgressLine::on_end(const Run& /*run*/) {
  const std::lock_guard lock(mutex_);
  erase();
}

void ProgressLine::print(const std::string& line) {
  const std::lock_guard lock(mutex_);
  erase();
  std::cerr << line + "\n";
}

void ProgressLine::erase() {
  if (is_drawn_) std::cerr << "\r\033[K";
  is_drawn_ = false;
}

}  // namespace brezza

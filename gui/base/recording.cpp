#include "gui/base/recording.hpp"

#include <QDir>
#include <algorithm>
#include <cmath>

#include "gui/base/text.hpp"
#include "solver/output/results.hpp"

namespace brezza {

Recording::Recording(QString name, Case settings, std::size_t budget_bytes)
    : name(std::move(name)), settings(std::move(settings)), budget_bytes_(budget_bytes) {}

std::shared_ptr<Recording> Recording::from_folder(const QString& folder) {
  const auto results = std::make_shared<Results>(read_results(to_path(folder)));
  auto recording = std::make_shared<Recording>(QDir(folder).dirName(), results->settings);
  recording->folder = folder;
  recording->status = RunStatus::interrupted;
  for (const RunStatus status : {RunStatus::finished, RunStatus::failed}) {
    if (results->status == status_name(status)) recording->status = status;
  }
  recording->failure = to_qt(results->failure);
  recording->summary = results->summary;
  for (const std::string& warning : results->warnings) recording->warnings << to_qt(warning);
  recording->history.columns = results->history.columns;
  for (std::vector<double>& row : std::exchange(results->history.rows, {}))
    recording->add_row(std::move(row));
  for (std::size_t frame = 0; frame < results->frames.size(); ++frame) {
    recording->moments_.push_back(
        {results->frames[frame].time, [results, frame] { return results->snapshot(frame); }});
  }
  return recording;
}

void Recording::add_snapshot(const std::shared_ptr<const Snapshot>& snapshot) {
  while (!moments_.empty() && moments_.back().time >= snapshot->time) moments_.pop_back();
  // On a mesh that adapts, each snapshot may have a geometry of its own.
  const std::size_t arrays = 4 + snapshot->geometry->dimension * (settings.adapt ? 2 : 1);
  moments_.push_back(
      {snapshot->time, [snapshot] { return snapshot; }, arrays * snapshot->density.size() * sizeof(double)});
  while (true) {
    std::size_t held = 0;
    std::size_t victim = 0;
    double smallest_gap = HUGE_VAL;
    for (std::size_t i = 1; i + 1 < moments_.size(); ++i) {
      if (moments_[i].bytes == 0) continue;
      ++held;
      const double gap = moments_[i + 1].time - moments_[i - 1].time;
      if (gap < smallest_gap) victim = i;
      smallest_gap = std::min(smallest_gap, gap);
    }
    if (victim == 0 || (held + 2 <= most_moments && bytes() <= budget_bytes_)) return;
    moments_.erase(moments_.begin() + static_cast<std::ptrdiff_t>(victim));
  }
}

void Recording::add_row(std::vector<double> row) {
  auto& rows = history.rows;
  // The newest row stays only until the next, unless it falls on the stride.
  if (!rows.empty() && (rows_seen_ - 1) % row_stride_ != 0) rows.pop_back();
  while (!rows.empty() && rows.back().front() >= row.front()) rows.pop_back();
  if (rows.size() >= most_rows) {
    for (std::size_t i = 1; 2 * i < rows.size(); ++i) rows[i] = std::move(rows[2 * i]);
    rows.resize((rows.size() + 1) / 2);
    row_stride_ *= 2;
  }
  rows.push_back(std::move(row));
  ++rows_seen_;
}

const Recording::Moment& Recording::nearest(double time) const {
  return *std::ranges::min_element(moments_, {},
                                   [time](const Moment& moment) { return std::abs(moment.time - time); });
}

std::size_t Recording::bytes() const {
  std::size_t total = 0;
  for (const Moment& moment : moments_) total += moment.bytes;
  return total;
}

QString with_unit(const QString& text, const QString& unit, const Case& settings, bool in_brackets) {
  const bool is_in_si =
      settings.fluid.reference || (settings.fluid.law && settings.fluid.law->gas_constant() > 5);
  if (!is_in_si || unit.isEmpty()) return text;
  return text.isEmpty() ? unit : in_brackets ? text + " (" + unit + ")" : text + " " + unit;
}

}  // namespace brezza

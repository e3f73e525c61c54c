#pragma once

#include <QStringList>
#include <functional>
#include <memory>
#include <vector>

#include "solver/output/history.hpp"
#include "solver/run.hpp"

namespace brezza {

/// What the window keeps of a run, a preview or an output folder, within bounded memory.
class Recording {
 public:
  struct Moment {
    double time = 0;
    /// Thread-safe. It may read a file, and throw.
    std::function<std::shared_ptr<const Snapshot>()> load;
    std::size_t bytes = 0;
  };

  static constexpr std::size_t most_moments = 200;
  static constexpr std::size_t most_rows = 8000;

  Recording(QString name, Case settings, std::size_t budget_bytes = std::size_t{256} << 20);
  /// Throws InputError.
  static std::shared_ptr<Recording> from_folder(const QString& folder);

  /// Each replaces what was kept of the same or later times. Over the budget, the closest moments make room,
  /// and every other row; the first and the newest always stay.
  void add_snapshot(const std::shared_ptr<const Snapshot>& snapshot);
  void add_row(std::vector<double> row);

  const std::vector<Moment>& moments() const { return moments_; }
  /// There must be a moment.
  const Moment& nearest(double time) const;
  std::size_t bytes() const;

  QString name;
  QString folder;  ///< empty if nothing is written
  Case settings;
  History history;
  RunStatus status = RunStatus::running;
  QString failure;
  Summary summary;
  double wall_seconds = 0;
  QStringList warnings;
  int lineage = 0;  ///< that of the open case which it came from; 0 for none
  int colour = -1;  ///< of its curves; negative leaves it to its place among those on view

 private:
  std::vector<Moment> moments_;
  std::size_t budget_bytes_;
  std::size_t row_stride_ = 1;
  std::size_t rows_seen_ = 0;
};

using Recordings = std::vector<std::shared_ptr<const Recording>>;

/// The colour of the run in this place among those on view.
inline int colour_of(const Recording& recording, std::size_t place) {
  return recording.colour >= 0 ? recording.colour : static_cast<int>(place);
}

/// "Time (s)" or "5 s". A case in units of its own, whose gas constant is near 1, gets the text alone.
QString with_unit(const QString& text, const QString& unit, const Case& settings, bool in_brackets = true);

}  // namespace brezza

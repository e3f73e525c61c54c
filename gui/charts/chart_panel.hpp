#pragma once

#include <QWidget>
#include <functional>

#include "gui/charts/profiles.hpp"

class QComboBox;

namespace brezza {

class Plot;

/// Two charts of the runs on view, each chosen from a list.
class ChartPanel : public QWidget {
 public:
  ChartPanel();

  /// `fields` may be fewer than `recordings`, since a folder may hold no fields.
  void set_runs(Recordings recordings, std::vector<ShownField> fields);
  /// Shows the profile along the user's line in the lower chart.
  void set_line(const std::optional<std::array<Point, 2>>& line);
  /// 0 is the upper chart.
  Plot& plot(int slot);
  const PlotData& chart(int slot);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  struct Choice {
    QString title;
    std::function<PlotData()> make;
  };

  std::vector<Choice> choices() const;
  void refresh();

  Recordings recordings_;
  std::vector<ShownField> fields_;
  std::optional<std::array<Point, 2>> line_;
  std::array<QComboBox*, 2> lists_{};
  std::array<Plot*, 2> plots_{};
  std::array<QString, 2> chosen_;  ///< by the user
};

}  // namespace brezza

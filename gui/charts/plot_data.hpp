#pragma once

#include <QList>
#include <QPointF>
#include <QString>
#include <array>
#include <optional>
#include <vector>

namespace brezza {

struct Curve {
  enum class Style { line, dashed, points, line_and_points };

  QString name;  ///< left out of the legend if empty
  QList<QPointF> points;
  Style style = Style::line;
  int colour = 0;  ///< an index of series_colour, or `reference`

  static constexpr int reference = -1;
};

struct PlotAxis {
  QString label;
  bool logarithmic = false;
  std::optional<std::array<double, 2>> range{};  ///< that of the data if absent
};

struct PlotData {
  QString title;
  PlotAxis x;
  PlotAxis y;
  std::vector<Curve> curves{};
  std::optional<double> cursor{};  ///< a vertical line at this x
  QString description{};           ///< of y, for exports where nothing else names it
  double start_up = 0;             ///< a spike within this first share of x is left out of the range
};

/// Columns curve, x and y, at full precision.
QByteArray to_csv(const PlotData& data);

}  // namespace brezza

#pragma once

#include <QWidget>

#include "gui/charts/plot_data.hpp"

class QCategoryAxis;
class QChart;
class QChartView;
class QLabel;
class QXYSeries;

namespace brezza {

/// A chart of PlotData. Qt Charts takes ranges below 1e-12 for empty, and low-Mach data are often that small,
/// so it is given points in the unit square and ticks that are labelled here.
class Plot : public QWidget {
 public:
  Plot();

  void set_data(PlotData data);
  const PlotData& plotted() const { return data_; }

 protected:
  bool event(QEvent* event) override;

 private:
  struct Scale {
    double low = 0;
    double high = 1;
    bool logarithmic = false;

    double to_unit(double value) const;
    double from_unit(double unit) const;
  };

  void redraw();
  Scale fit_axis(QCategoryAxis* axis, bool vertical);
  void draw_series(std::size_t slot, const QPen& pen, bool as_points, const QList<QPointF>& points);
  void drop_series_from(std::size_t slot);

  PlotData data_;
  Scale x_scale_;
  Scale y_scale_;
  QChart* chart_;
  QChartView* view_;
  QCategoryAxis* x_axis_;
  QCategoryAxis* y_axis_;
  QLabel* legend_ = nullptr;
  std::vector<QXYSeries*> series_;
};

}  // namespace brezza

#pragma once

#include <QWidget>

#include "gui/charts/plot_data.hpp"

class QCategoryAxis;
class QChart;
class QChartView;
class QLabel;
class QMenu;
class QToolButton;
class QXYSeries;

namespace brezza {

/// A chart of PlotData. Qt Charts takes ranges below 1e-12 for empty, and low-Mach data are often that small,
/// so it is given points in the unit square and ticks that are labelled here.
class Plot : public QWidget {
 public:
  Plot();

  void set_data(PlotData data);
  const PlotData& plotted() const { return data_; }
  QPointF to_pixel(const QPointF& point) const;
  /// The data point nearest to a pixel, in words.
  QString reading_at(const QPointF& pixel) const;
  QImage picture(const QSize& size) const;
  /// Asks for a size and a file.
  void export_image();

 protected:
  bool event(QEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  struct Scale {
    double low = 0;
    double high = 1;
    bool logarithmic = false;

    double to_unit(double value) const;
  };

  /// What the user has chosen, for as long as the chart shows one quantity.
  struct Look {
    std::array<std::optional<bool>, 2> logarithmic;
    std::optional<std::array<Scale, 2>> zoom;
    bool shows_spike = false;
  };

  void make_menu();
  void zoom_to(const std::optional<std::array<Scale, 2>>& scales);

  void redraw();
  /// The x up to which the curves hold a start-up spike, or minus infinity.
  double end_of_spike() const;
  Scale fitted_scale(bool vertical) const;
  void label_axis(QCategoryAxis* axis, bool vertical);
  void draw_series(std::size_t slot, const QPen& pen, bool as_points, const QList<QPointF>& points);
  void drop_series_from(std::size_t slot);

  PlotData data_;
  std::array<Scale, 2> scales_;
  Look look_;
  QPointF pointer_;
  QMenu* menu_ = nullptr;
  QToolButton* button_ = nullptr;
  QChart* chart_;
  QChartView* view_;
  QCategoryAxis* x_axis_;
  QCategoryAxis* y_axis_;
  QLabel* legend_ = nullptr;
  std::vector<QXYSeries*> series_;
};

}  // namespace brezza

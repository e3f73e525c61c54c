#include "gui/charts/plot.hpp"

#include <QBoxLayout>
#include <QCategoryAxis>
#include <QChartView>
#include <QGraphicsLayout>
#include <QHelpEvent>
#include <QLineSeries>
#include <QScatterSeries>
#include <QToolTip>
#include <algorithm>
#include <cmath>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"

namespace brezza {
namespace {

/// Keeps the lowest and the highest point of each stretch, so that spikes survive.
QList<QPointF> thinned(const QList<QPointF>& points) {
  const qsizetype stretch = points.size() / 300;
  if (stretch < 3) return points;
  QList<QPointF> kept{points.front()};
  for (qsizetype first = 0; first < points.size(); first += stretch) {
    const QPointF* begin = points.constData() + first;
    const auto [lowest, highest] =
        std::minmax_element(begin, begin + std::min(stretch, points.size() - first),
                            [](const QPointF& a, const QPointF& b) { return a.y() < b.y(); });
    kept << *std::min(lowest, highest) << *std::max(lowest, highest);
  }
  return kept << points.back();
}

QByteArray csv_text(QString text) {
  return '"' + text.replace('"', "\"\"").toUtf8() + '"';
}

}  // namespace

QByteArray to_csv(const PlotData& data) {
  const QString quantity = !data.y.label.isEmpty() ? data.y.label
                           : !data.title.isEmpty() ? data.title
                                                   : data.description;
  QByteArray csv = "curve," + csv_text(data.x.label) + ',' + csv_text(quantity) + '\n';
  for (const Curve& curve : data.curves) {
    const QByteArray name = csv_text(curve.name);
    for (const QPointF& point : curve.points) {
      csv += name + ',' + QByteArray::number(point.x(), 'g', 17) + ',' +
             QByteArray::number(point.y(), 'g', 17) + '\n';
    }
  }
  return csv;
}

double Plot::Scale::to_unit(double value) const {
  return ((logarithmic ? std::log10(value) : value) - low) / (high - low);
}

double Plot::Scale::from_unit(double unit) const {
  const double value = low + unit * (high - low);
  return logarithmic ? std::pow(10.0, value) : value;
}

Plot::Plot()
    : chart_(new QChart),
      view_(new QChartView(chart_)),
      x_axis_(new QCategoryAxis),
      y_axis_(new QCategoryAxis) {
  QFont small = font();
  small.setPointSizeF(small.pointSizeF() * 0.9);
  QFont bold = font();
  bold.setBold(true);
  for (QCategoryAxis* axis : {x_axis_, y_axis_}) {
    axis->setLabelsPosition(QCategoryAxis::AxisLabelsPositionOnValue);
    axis->setStartValue(-1);
    axis->setRange(0, 1);
    axis->setLabelsFont(small);
    axis->setTitleFont(small);
    axis->setTruncateLabels(false);
  }
  chart_->addAxis(x_axis_, Qt::AlignBottom);
  chart_->addAxis(y_axis_, Qt::AlignLeft);
  chart_->setTitleFont(bold);
  chart_->setMargins({4, 6, 16, 2});
  chart_->setBackgroundRoundness(0);
  chart_->layout()->setContentsMargins(0, 0, 0, 0);
  chart_->legend()->hide();
  view_->setRenderHint(QPainter::Antialiasing);
  view_->setFrameShape(QFrame::NoFrame);
  view_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
  // The legend of Qt Charts cuts names short where a label wraps.
  legend_ = new QLabel;
  legend_->setTextFormat(Qt::RichText);
  legend_->setWordWrap(true);
  legend_->setFont(small);
  legend_->setAlignment(Qt::AlignCenter);
  legend_->setContentsMargins(6, 0, 6, 6);
  legend_->setMinimumWidth(100);
  QBoxLayout* column = make_column(this, 0, 0);
  column->addWidget(view_, 1);
  column->addWidget(legend_);
  setBackgroundRole(QPalette::Base);
  setAutoFillBackground(true);
  setMinimumSize(220, 180);
}

void Plot::set_data(PlotData data) {
  data_ = std::move(data);
  if (isVisible()) redraw();
}

bool Plot::event(QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::Show || (isVisible() && (type == QEvent::PaletteChange || type == QEvent::Resize)))
    redraw();
  if (type == QEvent::ToolTip) {
    const auto* help = static_cast<QHelpEvent*>(event);
    const QRectF area = chart_->plotArea();
    if (area.contains(help->pos())) {
      const double x = x_scale_.from_unit((help->x() - area.left()) / area.width());
      const double y = y_scale_.from_unit((area.bottom() - help->y()) / area.height());
      QToolTip::showText(help->globalPos(), format_number(x) + ", " + format_number(y, 6), this);
    }
    return true;
  }
  return QWidget::event(event);
}

Plot::Scale Plot::fit_axis(QCategoryAxis* axis, bool vertical) {
  const PlotAxis& wanted = vertical ? data_.y : data_.x;
  Scale scale{HUGE_VAL, -HUGE_VAL, wanted.logarithmic};
  const auto include = [&](double value) {
    if (scale.logarithmic) value = std::log10(value);
    if (!std::isfinite(value)) return;
    scale.low = std::min(scale.low, value);
    scale.high = std::max(scale.high, value);
  };
  bool padded = vertical;
  if (wanted.range) {
    for (const double end : *wanted.range) include(end);
  } else {
    for (const Curve& curve : data_.curves) {
      padded = padded || curve.style == Curve::Style::line_and_points;
      for (const QPointF& point : curve.points) include(vertical ? point.y() : point.x());
    }
  }
  const bool empty = scale.low > scale.high;
  if (empty) scale = {0, 1, scale.logarithmic};
  double margin = padded && !wanted.range ? 0.05 * (scale.high - scale.low) : 0;
  if (scale.high - scale.low <= 1e-13 * std::abs(scale.high))
    margin = scale.high == 0 ? 1 : 0.1 * std::abs(scale.high);
  scale.low -= margin;
  scale.high += margin;

  const int count = std::clamp(vertical ? height() / 60 : width() / 85, 3, 8);
  for (const QString& label : axis->categoriesLabels()) axis->remove(label);
  for (const Tick& tick :
       (scale.logarithmic ? logarithmic_ticks : linear_ticks)(scale.low, scale.high, count)) {
    if (!empty) axis->append(tick.label, (tick.value - scale.low) / (scale.high - scale.low));
  }
  const QColor text = palette().color(QPalette::Text);
  axis->setTitleText(wanted.label.toHtmlEscaped());
  axis->setTitleBrush(text);
  axis->setLabelsColor(text);
  axis->setLinePenColor(palette().color(QPalette::PlaceholderText));
  axis->setGridLineColor(blend(palette().color(QPalette::Base), text, 0.1));
  return scale;
}

void Plot::draw_series(std::size_t slot, const QPen& pen, bool as_points, const QList<QPointF>& points) {
  const auto type = as_points ? QAbstractSeries::SeriesTypeScatter : QAbstractSeries::SeriesTypeLine;
  if (slot < series_.size() && series_[slot]->type() != type) drop_series_from(slot);
  if (slot == series_.size()) {
    QXYSeries* added = as_points ? static_cast<QXYSeries*>(new QScatterSeries) : new QLineSeries;
    chart_->addSeries(added);
    added->attachAxis(x_axis_);
    added->attachAxis(y_axis_);
    series_.push_back(added);
  }
  QXYSeries* series = series_[slot];
  series->setPen(as_points ? QPen(pen.color(), 0.5) : pen);
  if (as_points) {
    static_cast<QScatterSeries*>(series)->setMarkerSize(points.size() > 50 ? 4 : 7);
    series->setBrush(pen.color());
  }
  series->replace(points);
}

void Plot::drop_series_from(std::size_t slot) {
  for (; series_.size() > slot; series_.pop_back()) {
    chart_->removeSeries(series_.back());
    delete series_.back();
  }
}

void Plot::redraw() {
  const QColor text = palette().color(QPalette::Text);
  chart_->setBackgroundBrush(palette().base());
  chart_->setTitleBrush(text);
  chart_->setTitle(data_.title.toHtmlEscaped());
  x_scale_ = fit_axis(x_axis_, false);
  y_scale_ = fit_axis(y_axis_, true);

  using Style = Curve::Style;
  std::size_t slot = 0;
  QStringList entries;
  for (const Curve& curve : data_.curves) {
    QList<QPointF> points;
    for (const QPointF& point : thinned(curve.points)) {
      const QPointF unit(x_scale_.to_unit(point.x()), y_scale_.to_unit(point.y()));
      if (std::abs(unit.x()) < 1e3 && std::abs(unit.y()) < 1e3) points << unit;
    }
    const QColor colour = curve.colour == Curve::reference ? text : series_colour(curve.colour);
    const bool dashed = curve.style == Style::dashed;
    const QPen pen(colour, dashed ? 1.3 : 2, dashed ? Qt::DashLine : Qt::SolidLine, Qt::FlatCap,
                   Qt::BevelJoin);
    if (curve.style != Style::points) draw_series(slot++, pen, false, points);
    if (curve.style == Style::points || curve.style == Style::line_and_points)
      draw_series(slot++, pen, true, points);
    if (curve.name.isEmpty()) continue;
    const QString mark = curve.style == Style::points ? "●" : dashed ? "╍╍" : "━━";
    const QString name = curve.name.toHtmlEscaped();
    entries << QString("<font color='%1'>%2</font>&nbsp;%3")
                   .arg(colour.name(), mark, name.size() < 32 ? QString(name).replace(' ', "&nbsp;") : name);
  }
  if (data_.cursor) {
    const double x = x_scale_.to_unit(*data_.cursor);
    draw_series(slot++, QPen(palette().color(QPalette::PlaceholderText), 1), false, {{x, 0}, {x, 1}});
  }
  drop_series_from(slot);
  legend_->setText(entries.join(" &nbsp; "));
  legend_->setHidden(entries.empty());
}

}  // namespace brezza

#include "gui/charts/plot.hpp"

#include <QBoxLayout>
#include <QCategoryAxis>
#include <QChartView>
#include <QGraphicsLayout>
#include <QHelpEvent>
#include <QLineSeries>
#include <QScatterSeries>
#include <QToolButton>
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

/// Without the two ends that lie beyond the unit square's sides.
QList<QPointF> on_view(const QList<QPointF>& points) {
  const auto is_hidden = [&](qsizetype i) {
    return std::max(points[i].x(), points[i + 1].x()) < 0 || std::min(points[i].x(), points[i + 1].x()) > 1;
  };
  qsizetype first = 0;
  qsizetype last = points.size() - 1;
  while (first < last && is_hidden(first)) ++first;
  while (last > first && is_hidden(last - 1)) --last;
  return points.mid(first, last - first + 1);
}

QByteArray csv_text(QString text) {
  if (!text.isEmpty() && QString("=+-@").contains(text[0])) text.prepend('\'');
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
  make_menu();
}

void Plot::set_data(PlotData data) {
  if (data.description != data_.description || data.x.label != data_.x.label || data.y.label != data_.y.label)
    look_ = {};
  data_ = std::move(data);
  if (isVisible()) redraw();
}

bool Plot::event(QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::Show || (isVisible() && (type == QEvent::PaletteChange || type == QEvent::Resize)))
    redraw();
  if (type == QEvent::Resize) button_->move(width() - button_->width(), 0);
  if (type == QEvent::ToolTip) {
    const auto* help = static_cast<QHelpEvent*>(event);
    const QString reading = reading_at(help->pos());
    QToolTip::showText(help->globalPos(), reading.isEmpty() ? reading : "<nobr>" + reading.toHtmlEscaped(),
                       this);
    return true;
  }
  return QWidget::event(event);
}

double Plot::end_of_spike() const {
  double end = 0;
  for (const Curve& curve : data_.curves)
    end = std::max(end, curve.points.empty() ? 0 : data_.start_up * curve.points.back().x());
  std::array<double, 2> largest{};
  for (const Curve& curve : data_.curves) {
    for (const QPointF& point : curve.points) {
      double& own = largest[point.x() > end ? 1 : 0];
      own = std::max(own, std::abs(point.y()));
    }
  }
  const bool is_logarithmic = look_.logarithmic[1].value_or(data_.y.logarithmic);
  const bool has_spike = end > 0 && largest[1] > 0 && largest[0] > 3 * largest[1];
  return has_spike && !look_.shows_spike && !is_logarithmic ? end : -HUGE_VAL;
}

Plot::Scale Plot::fitted_scale(bool vertical) const {
  const PlotAxis& wanted = vertical ? data_.y : data_.x;
  Scale scale{HUGE_VAL, -HUGE_VAL, look_.logarithmic[vertical ? 1 : 0].value_or(wanted.logarithmic)};
  const double start = vertical ? end_of_spike() : -HUGE_VAL;
  const auto include = [&](double value) {
    if (scale.logarithmic) value = std::log10(value);
    if (!std::isfinite(value)) return;
    scale.low = std::min(scale.low, value);
    scale.high = std::max(scale.high, value);
  };
  bool padded = vertical;
  if (wanted.range && (!scale.logarithmic || (*wanted.range)[0] > 0)) {
    for (const double end : *wanted.range) include(end);
  } else {
    for (const Curve& curve : data_.curves) {
      padded = padded || curve.style == Curve::Style::line_and_points;
      for (const QPointF& point : curve.points) {
        if (point.x() > start) include(vertical ? point.y() : point.x());
      }
    }
  }
  if (scale.low > scale.high) scale = {0, 1, scale.logarithmic};
  double margin = padded && !wanted.range ? 0.05 * (scale.high - scale.low) : 0;
  if (scale.high - scale.low <= 1e-13 * std::abs(scale.high))
    margin = scale.high == 0 ? 1 : 0.1 * std::abs(scale.high);
  scale.low -= margin;
  scale.high += margin;
  return scale;
}

void Plot::label_axis(QCategoryAxis* axis, bool vertical) {
  const PlotAxis& wanted = vertical ? data_.y : data_.x;
  const Scale& scale = scales_[vertical ? 1 : 0];
  const bool empty =
      std::ranges::all_of(data_.curves, [](const Curve& curve) { return curve.points.empty(); });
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
  scales_ = look_.zoom.value_or(std::array{fitted_scale(false), fitted_scale(true)});
  label_axis(x_axis_, false);
  label_axis(y_axis_, true);

  using Style = Curve::Style;
  std::size_t slot = 0;
  QStringList entries;
  for (const Curve& curve : data_.curves) {
    QList<QPointF> points;
    for (const QPointF& point : curve.points) {
      const QPointF unit(scales_[0].to_unit(point.x()), scales_[1].to_unit(point.y()));
      if (std::isfinite(unit.x() + unit.y()))
        points << QPointF(std::clamp(unit.x(), -1e3, 1e3), std::clamp(unit.y(), -1e3, 1e3));
    }
    points = thinned(look_.zoom ? on_view(points) : points);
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
    const double x = scales_[0].to_unit(*data_.cursor);
    draw_series(slot++, QPen(palette().color(QPalette::PlaceholderText), 1), false, {{x, 0}, {x, 1}});
  }
  drop_series_from(slot);
  if (!look_.zoom && end_of_spike() > 0) entries << "<i>The start-up spike is cut off.</i>";
  legend_->setText(entries.join(" &nbsp; "));
  legend_->setHidden(entries.empty());
}

}  // namespace brezza

#include "gui/base/theme.hpp"

#include <QApplication>
#include <QIconEngine>
#include <QPainter>
#include <QPainterPath>
#include <QPalette>
#include <QProxyStyle>
#include <QStyleOption>
#include <array>

namespace brezza {
namespace {

/// Draws in a square of side 24, with the painter's pen.
void draw_symbol(QPainter& painter, Symbol symbol) {
  const auto stroke = [&](const QPolygonF& points) { painter.drawPolyline(points); };
  const auto fill = [&](const QPolygonF& points) {
    painter.setBrush(painter.pen().color());
    painter.drawPolygon(points);
  };
  switch (symbol) {
    case Symbol::home:
      stroke({{3, 12}, {12, 4}, {21, 12}});
      return stroke({{6, 10}, {6, 20}, {10, 20}, {10, 14}, {14, 14}, {14, 20}, {18, 20}, {18, 10}});
    case Symbol::file:
      return stroke({{14, 3}, {6, 3}, {6, 21}, {19, 21}, {19, 8}, {14, 3}, {14, 8}, {19, 8}});
    case Symbol::folder:
      return stroke({{3, 5}, {9, 5}, {11, 8}, {21, 8}, {21, 19}, {3, 19}, {3, 5}});
    case Symbol::open:
      return stroke(
          {{19, 10}, {19, 8}, {11, 8}, {9, 5}, {3, 5}, {3, 19}, {19, 19}, {22, 11}, {6, 11}, {3, 19}});
    case Symbol::save:
      stroke({{4, 4}, {17, 4}, {20, 7}, {20, 20}, {4, 20}, {4, 4}});
      stroke({{8, 4}, {8, 9}, {15, 9}, {15, 4}});
      return stroke({{8, 20}, {8, 14}, {16, 14}, {16, 20}});
    case Symbol::redo:
      painter.translate(24, 0);
      painter.scale(-1, 1);
      [[fallthrough]];
    case Symbol::undo:
      stroke({{8, 5}, {4, 9}, {8, 13}});
      stroke({{4, 9}, {15, 9}});
      stroke({{10, 19}, {15, 19}});
      return painter.drawArc(10, 9, 10, 10, -90 * 16, 180 * 16);
    case Symbol::run:
      return fill({{7, 5}, {19, 12}, {7, 19}});
    case Symbol::pause:
      fill({{7, 6}, {9, 6}, {9, 18}, {7, 18}});
      return fill({{15, 6}, {17, 6}, {17, 18}, {15, 18}});
    case Symbol::step:
      stroke({{18, 6}, {18, 18}});
      return fill({{6, 6}, {14, 12}, {6, 18}});
    case Symbol::stop:
      return fill({{7, 7}, {17, 7}, {17, 17}, {7, 17}});
    case Symbol::resume:
      stroke({{5, 6}, {5, 18}});
      return fill({{10, 6}, {19, 12}, {10, 18}});
    case Symbol::fit:
      for (int corner = 0; corner < 4; ++corner) {
        stroke({{4, 9}, {4, 4}, {9, 4}});
        painter.translate(24, 0);
        painter.rotate(90);
      }
      return;
    case Symbol::line:
      painter.drawEllipse(QPointF(5, 19), 2, 2);
      painter.drawEllipse(QPointF(19, 5), 2, 2);
      return stroke({{7, 17}, {17, 7}});
    case Symbol::cube:
      stroke({{12, 12}, {12, 21}, {4, 17}, {4, 7}, {12, 3}, {20, 7}, {20, 17}, {12, 21}});
      return stroke({{4, 7}, {12, 12}, {20, 7}});
    case Symbol::add:
      stroke({{12, 5}, {12, 19}});
      return stroke({{5, 12}, {19, 12}});
    case Symbol::folded:
      return stroke({{9, 5}, {16, 12}, {9, 19}});
    case Symbol::unfolded:
      return stroke({{5, 9}, {12, 16}, {19, 9}});
    case Symbol::remove:
      stroke({{7, 7}, {17, 17}});
      return stroke({{17, 7}, {7, 17}});
  }
}

class SymbolEngine : public QIconEngine {
 public:
  explicit SymbolEngine(Symbol symbol) : symbol_(symbol) {}

  QIconEngine* clone() const override { return new SymbolEngine(symbol_); }

  void paint(QPainter* painter, const QRect& area, QIcon::Mode mode, QIcon::State) override {
    QColor colour = QApplication::palette().color(QPalette::Active, QPalette::WindowText);
    if (symbol_ == Symbol::run) colour = tone_colour(Tone::success);
    if (mode == QIcon::Disabled) colour = QApplication::palette().color(QPalette::Disabled, QPalette::Text);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->translate(area.topLeft());
    painter->scale(area.width() / 24.0, area.height() / 24.0);
    painter->setPen(QPen(colour, 1.7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    draw_symbol(*painter, symbol_);
    painter->restore();
  }

  QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
    if (size.isEmpty()) return {};
    QPixmap result(size);
    result.fill(Qt::transparent);
    QPainter painter(&result);
    paint(&painter, result.rect(), mode, state);
    return result;
  }

 private:
  Symbol symbol_;
};

/// Fusion, whose empty tick boxes and radio buttons would vanish on a dark palette.
class OutlinedStyle : public QProxyStyle {
 public:
  OutlinedStyle() : QProxyStyle("Fusion") {}

  void drawPrimitive(PrimitiveElement element, const QStyleOption* option, QPainter* painter,
                     const QWidget* widget) const override {
    QProxyStyle::drawPrimitive(element, option, painter, widget);
    if ((element != PE_IndicatorCheckBox && element != PE_IndicatorRadioButton) || !theme_is_dark()) return;
    const double radius = element == PE_IndicatorCheckBox ? 1 : option->rect.height() / 2.0;
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing);
    painter->setPen(option->palette.color(QPalette::PlaceholderText));
    painter->setBrush(Qt::NoBrush);
    painter->drawRoundedRect(QRectF(option->rect).adjusted(0.5, 0.5, -0.5, -0.5), radius, radius);
    painter->restore();
  }
};

}  // namespace

void apply_style() {
  QApplication::setStyle(new OutlinedStyle);
}

void apply_theme(bool dark) {
  const QColor window(dark ? 0x2b2e33 : 0xf3f4f6);
  const QColor base(dark ? 0x1e2024 : 0xffffff);
  const QColor text(dark ? 0xe4e6ea : 0x1d2330);
  QPalette palette(dark ? QColor(0x3a3e45) : QColor(0xf3f4f6), window);
  palette.setColor(QPalette::Base, base);
  palette.setColor(QPalette::AlternateBase, blend(base, window, 0.6));
  palette.setColor(QPalette::ToolTipBase, base);
  palette.setColor(QPalette::Mid, blend(window, text, 0.18));
  palette.setColor(QPalette::PlaceholderText, blend(base, text, 0.58));
  palette.setColor(QPalette::Highlight, QColor(dark ? 0x3d8bd9 : 0x1769b5));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, QColor(dark ? 0x74b6f7 : 0x1769b5));
  for (const auto role :
       {QPalette::Text, QPalette::WindowText, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, text);
    palette.setColor(QPalette::Disabled, role, blend(window, text, 0.35));
  }
  QApplication::setPalette(palette);
}

bool theme_is_dark() {
  return QApplication::palette().color(QPalette::Window).lightness() < 128;
}

QColor tone_colour(Tone tone) {
  constexpr std::array<QRgb, 4> light{0x1769b5, 0x1b7f3b, 0xa15c00, 0xc0262d};
  constexpr std::array<QRgb, 4> dark{0x74b6f7, 0x5fcf80, 0xf0b24a, 0xff8585};
  return (theme_is_dark() ? dark : light)[static_cast<int>(tone)];
}

QColor series_colour(int index) {
  // The palette of Okabe and Ito, without its yellow and black.
  constexpr std::array<QRgb, 6> colours{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9};
  const QColor colour(colours[index % colours.size()]);
  return theme_is_dark() ? blend(colour, Qt::white, 0.2) : colour;
}

QColor blend(const QColor& first, const QColor& second, double share) {
  const auto mix = [share](int a, int b) { return qRound(a + share * (b - a)); };
  return {mix(first.red(), second.red()), mix(first.green(), second.green()),
          mix(first.blue(), second.blue())};
}

QIcon symbol_icon(Symbol symbol) {
  return QIcon(new SymbolEngine(symbol));
}

}  // namespace brezza

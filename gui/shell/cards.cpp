#include "gui/shell/cards.hpp"

#include <QBoxLayout>
#include <QDialog>
#include <QPainter>
#include <QPainterPath>
#include <QScreen>
#include <QScrollArea>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "solver/base/resources.hpp"
#include "solver/case/examples.hpp"

namespace brezza {

Card::Card(const QString& title, const QString& summary, const std::filesystem::path& source)
    : summary_(summary) {
  const std::string name = source.stem().string();
  // A teacher's picture lies beside the lesson.
  for (const auto& folder : {source.parent_path(), resources_folder() / "thumbnails"}) {
    if (picture_.isNull()) picture_.load(from_path(folder / (name + ".png")));
  }
  setText(title);
  setObjectName("card-" + to_qt(name));
  setToolTip("<p><b>" + title.toHtmlEscaped() + "</b><br>" + summary.toHtmlEscaped() + "</p>");
  setAccessibleDescription(summary);
  setAttribute(Qt::WA_Hover);
  setCursor(Qt::PointingHandCursor);
}

void Card::paintEvent(QPaintEvent*) {
  QPainter painter(this);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  QPainterPath outline;
  outline.addRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 7, 7);
  painter.fillPath(outline, palette().base());
  const QRect top(0, 0, width(), width() / 2);
  QBrush brush = palette().mid();
  if (!picture_.isNull()) {
    brush = picture_;
    brush.setTransform(
        QTransform::fromScale(1.0 * top.width() / picture_.width(), 1.0 * top.height() / picture_.height()));
  }
  painter.setClipRect(top);
  painter.fillPath(outline, brush);
  painter.setClipping(false);
  const bool lit = underMouse() || hasFocus();
  painter.strokePath(outline, QPen(lit ? palette().highlight() : palette().mid(), lit ? 2 : 1));

  QRect room = rect().adjusted(11, top.height() + 8, -11, -8);
  QFont font = this->font();
  font.setBold(true);
  painter.setFont(font);
  painter.setPen(palette().color(QPalette::Text));
  QRect used;
  painter.drawText(room, Qt::TextWordWrap, text(), &used);
  room.setTop(used.bottom() + 4);
  painter.setFont(this->font());
  painter.setPen(palette().color(QPalette::PlaceholderText));
  QString summary = summary_;
  while (summary.contains(' ') &&
         fontMetrics().boundingRect(room, Qt::TextWordWrap, summary).height() > room.height()) {
    summary = summary.section(' ', 0, -2) + "…";
  }
  painter.drawText(room, Qt::TextWordWrap, summary);
}

void CardGrid::resizeEvent(QResizeEvent*) {
  constexpr int gap = 14;
  const int columns = std::max(1, (width() + gap) / (16 * fontMetrics().height() + gap));
  const int card_width = (width() + gap) / columns - gap;
  const int card_height = card_width / 2 + 4 * fontMetrics().lineSpacing() + 22;
  int count = 0;
  for (QWidget* card : findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
    card->setGeometry(count % columns * (card_width + gap), count / columns * (card_height + gap), card_width,
                      card_height);
    ++count;
  }
  setFixedHeight((count + columns - 1) / columns * (card_height + gap));
}

std::filesystem::path ask_for_template(QWidget* parent) {
  QDialog dialog(parent);
  dialog.setWindowTitle("New Case");
  auto* grid = new CardGrid;
  std::filesystem::path chosen;
  for (const Example& entry : list_templates()) {
    auto* card = new Card(to_qt(entry.title), to_qt(entry.description), entry.file);
    card->setParent(grid);
    QObject::connect(card, &Card::clicked, &dialog, [&, file = entry.file] {
      chosen = file;
      dialog.accept();
    });
  }
  auto* page = new QWidget;
  QBoxLayout* column = make_column(page, 14, 8);
  column->addWidget(
      new Note("Choose the one nearest to your problem. Each runs as it stands, with the real properties of "
               "its fluid."));
  column->addWidget(grid);
  column->addStretch();
  make_column(&dialog)->addWidget(make_scrolling(page));
  const int line = dialog.fontMetrics().height();
  dialog.resize(
      QSize(65 * line + 90, 25 * line + 140).boundedTo(dialog.screen()->availableSize() - QSize(40, 80)));
  dialog.exec();
  return chosen;
}

}  // namespace brezza

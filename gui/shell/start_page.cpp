#include "gui/shell/start_page.hpp"

#include <QAction>
#include <QBoxLayout>
#include <QDir>
#include <QPainter>
#include <QPainterPath>
#include <QPushButton>
#include <QScrollArea>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/lessons/lesson.hpp"
#include "solver/base/resources.hpp"
#include "solver/case/examples.hpp"

namespace brezza {
namespace {

class Card : public QAbstractButton {
 public:
  Card(const QString& title, const QString& summary, const std::filesystem::path& source)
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

  static int height_for(int width, const QFontMetrics& metrics) {
    return width / 2 + 4 * metrics.lineSpacing() + 22;
  }

 protected:
  void paintEvent(QPaintEvent*) override {
    QPainter painter(this);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    QPainterPath outline;
    outline.addRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 7, 7);
    painter.fillPath(outline, palette().base());
    const QRect top(0, 0, width(), width() / 2);
    QBrush brush = palette().mid();
    if (!picture_.isNull()) {
      brush = picture_;
      brush.setTransform(QTransform::fromScale(1.0 * top.width() / picture_.width(),
                                               1.0 * top.height() / picture_.height()));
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

 private:
  QString summary_;
  QPixmap picture_;
};

/// Lays its children out in as many equal columns as fit.
class CardGrid : public QWidget {
 protected:
  void resizeEvent(QResizeEvent*) override {
    constexpr int gap = 14;
    const int columns = std::max(1, (width() + gap) / (16 * fontMetrics().height() + gap));
    const int card_width = (width() + gap) / columns - gap;
    const int card_height = Card::height_for(card_width, fontMetrics());
    int count = 0;
    for (QWidget* card : findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
      card->setGeometry(count % columns * (card_width + gap), count / columns * (card_height + gap),
                        card_width, card_height);
      ++count;
    }
    setFixedHeight((count + columns - 1) / columns * (card_height + gap));
  }
};

void clear_layout(QBoxLayout& layout) {
  while (const QLayoutItem* item = layout.takeAt(0)) {
    if (QWidget* widget = item->widget()) {
      widget->setParent(nullptr);
      widget->deleteLater();
    }
    delete item;
  }
}

QPushButton* make_link(const QIcon& icon, const QString& text) {
  auto* button = new QPushButton(icon, text);
  button->setFlat(true);
  button->setStyleSheet("text-align: left; padding: 6px");
  button->setCursor(Qt::PointingHandCursor);
  return button;
}

}  // namespace

StartPage::StartPage(const QList<QAction*>& actions) : recent_(make_column(nullptr, 0, 0)) {
  auto* side = new QWidget;
  side->setBackgroundRole(QPalette::Base);
  side->setAutoFillBackground(true);
  side->setFixedWidth(17 * fontMetrics().height());
  QBoxLayout* column = make_column(side, 18, 2);
  column->addWidget(make_heading("Brezza", 2.4));
  column->addWidget(new Note("Slow, hot and non-ideal gas flow.\n\nPick a picture and press Run."));
  column->addSpacing(18);
  for (QAction* action : actions) {
    QPushButton* button = make_link(action->icon(), action->text().remove('&'));
    connect(button, &QPushButton::clicked, action, &QAction::trigger);
    column->addWidget(button);
  }
  column->addSpacing(18);
  column->addWidget(make_heading("Recent"));
  column->addSpacing(4);
  column->addLayout(recent_);
  column->addStretch();

  auto* page = new QWidget;
  gallery_ = make_column(page, 20, 6);
  QScrollArea* scrolling = make_scrolling(page);
  scrolling->setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
  QBoxLayout* row = make_row(this, 0, 0);
  row->addWidget(side);
  row->addWidget(scrolling, 1);
}

void StartPage::set_recent(const QStringList& paths) {
  clear_layout(*recent_);
  for (const QString& path : paths) {
    const QFileInfo file(path);
    const QString name =
        fontMetrics().elidedText(file.fileName(), Qt::ElideMiddle, 12 * fontMetrics().height());
    QPushButton* button = named(make_link(symbol_icon(file.isDir() ? Symbol::folder : Symbol::file),
                                          QString(name).replace("&", "&&")),
                                "recent-" + file.fileName());
    button->setToolTip("<p>" + path.toHtmlEscaped() + "</p>");
    connect(button, &QPushButton::clicked, this, [this, path] { emit case_chosen(path); });
    recent_->addWidget(button);
  }
  if (paths.empty())
    recent_->addWidget(new Note("Cases and results that you open or save will be listed here."));
}

void StartPage::showEvent(QShowEvent*) {
  if (gallery_->isEmpty()) fill();
}

void StartPage::fill() {
  const auto add_grid = [this](const QString& title, const QString& remark) {
    auto* grid = new CardGrid;
    gallery_->addWidget(make_heading(title, 1.35));
    gallery_->addWidget(new Note(remark));
    gallery_->addWidget(grid);
    return grid;
  };
  const auto add_example = [this](CardGrid* grid, const Example& example) {
    auto* card = new Card(to_qt(example.title), to_qt(example.description), example.file);
    card->setParent(grid);
    connect(card, &Card::clicked, this, [this, name = to_qt(example.name)] { emit case_chosen(name); });
  };
  try {
    std::vector<Example> examples = list_examples();
    CardGrid* grid = add_grid("Start here", "Each opens as a case that you can run and change.");
    for (const char* name : {"cold-bubble-peng-robinson", "cavity", "cylinder-shedding", "sod"}) {
      const auto found = std::ranges::find(examples, name, &Example::name);
      if (found == examples.end()) continue;
      add_example(grid, *found);
      examples.erase(found);
    }
    grid = add_grid("Lessons", "Read a page, predict the result, and let real runs answer.");
    for (const std::filesystem::path& file : lesson_files()) {
      Lesson lesson;
      try {
        lesson = read_lesson(file);
      } catch (const InputError& error) {
        lesson.title = file.filename().string();
        lesson.summary = error.problems().front().origin.key + ": " + error.problems().front().message;
      }
      auto* card = new Card(to_qt(lesson.title), to_qt(lesson.summary), file);
      card->setParent(grid);
      connect(card, &Card::clicked, this, [this, path = from_path(file)] { emit lesson_chosen(path); });
    }
    grid = add_grid("More examples", "Published benchmarks, real gases, adaptive meshes and 3D.");
    for (const Example& example : examples) add_example(grid, example);
  } catch (const InputError& error) {
    gallery_->addWidget(new Note(error.what()));
  }
  gallery_->addStretch();
  for (QWidget* added : gallery_->parentWidget()->findChildren<QWidget*>()) added->show();
}

}  // namespace brezza

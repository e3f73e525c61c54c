#include "gui/shell/start_page.hpp"

#include <QAction>
#include <QBoxLayout>
#include <QDir>
#include <QScrollArea>
#include <QToolButton>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/lessons/lesson.hpp"
#include "gui/shell/cards.hpp"
#include "solver/case/examples.hpp"

namespace brezza {
namespace {

void clear_layout(QBoxLayout& layout) {
  while (const QLayoutItem* item = layout.takeAt(0)) {
    if (QWidget* widget = item->widget()) {
      widget->setParent(nullptr);
      widget->deleteLater();
    }
    delete item;
  }
}

QAbstractButton* make_link(const QIcon& icon, const QString& text) {
  auto* button = new QToolButton;
  button->setIcon(icon);
  button->setText(text);
  button->setAutoRaise(true);
  button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  button->setMinimumHeight(2 * button->fontMetrics().height() - 4);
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
    QAbstractButton* button = make_link(action->icon(), action->text().remove('&'));
    connect(button, &QAbstractButton::clicked, action, &QAction::trigger);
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
    QAbstractButton* button = named(make_link(symbol_icon(file.isDir() ? Symbol::folder : Symbol::file),
                                              QString(name).replace("&", "&&")),
                                    "recent-" + file.fileName());
    button->setToolTip("<p>" + path.toHtmlEscaped() + "</p>");
    connect(button, &QAbstractButton::clicked, this, [this, path] { emit case_chosen(path); });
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

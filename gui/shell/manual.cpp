#include "gui/shell/manual.hpp"

#include <QBoxLayout>
#include <QDesktopServices>
#include <QDir>
#include <QListWidget>
#include <QRegularExpression>
#include <QScreen>
#include <QScrollBar>
#include <QTextBlock>
#include <QTextBrowser>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/resources.hpp"

namespace brezza {
namespace {

class ManualBrowser : public QTextBrowser {
 public:
  ManualBrowser() {
    setOpenLinks(false);
    document()->setDocumentMargin(18);
    connect(this, &QTextBrowser::anchorClicked, this, &ManualBrowser::follow);
  }

  void follow(const QUrl& link) {
    const QUrl target = source().resolved(link);
    if (!target.isLocalFile() || !target.path().endsWith(".md")) {
      QDesktopServices::openUrl(target);
      return;
    }
    setSource(target.adjusted(QUrl::RemoveFragment), QTextDocument::MarkdownResource);
    // Qt gives Markdown's headings no anchors.
    for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
      const QString anchor = block.text().toLower().remove(QRegularExpression("[^\\w -]")).replace(' ', '-');
      if (block.blockFormat().headingLevel() == 0 || anchor != target.fragment()) continue;
      setTextCursor(QTextCursor(block));
      verticalScrollBar()->setValue(verticalScrollBar()->value() + cursorRect().top());
    }
  }

  QVariant loadResource(int type, const QUrl& name) override {
    if (type != QTextDocument::ImageResource) return QTextBrowser::loadResource(type, name);
    const QImage image(source().resolved(name).toLocalFile());
    const int room = viewport()->width() - 60;
    return image.width() > room ? image.scaledToWidth(room, Qt::SmoothTransformation) : image;
  }
};

}  // namespace

QWidget* make_manual(QWidget* parent) {
  const QDir folder(from_path(resources_folder().parent_path() / "doc" / "brezza"));
  QFile readme(folder.filePath("README.md"));
  if (!readme.open(QIODevice::ReadOnly))
    throw InputError({to_path(readme.fileName()), 0, ""}, "the manual is not installed here");
  auto* window = named(new QWidget(parent, Qt::Window), "manual-window");
  window->setWindowTitle("Brezza Manual");
  window->resize(QSize(1000, 760).boundedTo(window->screen()->availableSize() - QSize(60, 80)));
  auto* pages = named(new QListWidget, "manual-pages");
  auto* browser = named(new ManualBrowser, "manual-page");
  // The README's table lists the pages.
  const QRegularExpression entry(R"(^\| \[(.+)\]\((docs/[\w-]+\.md)\))", QRegularExpression::MultilineOption);
  for (const QRegularExpressionMatch& match : entry.globalMatch(QString::fromUtf8(readme.readAll())))
    (new QListWidgetItem(match.captured(1), pages))
        ->setData(Qt::UserRole, QUrl::fromLocalFile(folder.filePath(match.captured(2))));
  pages->setFixedWidth(pages->sizeHintForColumn(0) + 24);
  QObject::connect(pages, &QListWidget::currentItemChanged, browser, [browser](const QListWidgetItem* item) {
    browser->follow(item->data(Qt::UserRole).toUrl());
  });
  QObject::connect(browser, &QTextBrowser::sourceChanged, pages, [pages](const QUrl& page) {
    const QSignalBlocker blocker(pages);
    for (int row = 0; row < pages->count(); ++row) {
      if (pages->item(row)->data(Qt::UserRole).toUrl().fileName() == page.fileName())
        pages->setCurrentRow(row);
    }
  });
  QBoxLayout* row = make_row(window, 0, 0);
  row->addWidget(pages);
  row->addWidget(browser, 1);
  window->show();
  pages->setCurrentRow(0);
  return window;
}

}  // namespace brezza

#include "gui/editor/text_editor.hpp"

#include <QBoxLayout>
#include <QFontDatabase>
#include <QListWidget>
#include <QPlainTextEdit>
#include <QRegularExpression>
#include <QScopedValueRollback>
#include <QSyntaxHighlighter>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/editor/form_rows.hpp"

namespace brezza {
namespace {

class TomlHighlighter : public QSyntaxHighlighter {
 public:
  using QSyntaxHighlighter::QSyntaxHighlighter;

 protected:
  void highlightBlock(const QString& line) override {
    static const QRegularExpression token(
        R"re((^\s*\[+[A-Za-z][^\]]*\]+)|("(?:[^"\\]|\\.)*"|'[^']*')|(#.*)|(?<![\w.])(-?\d[\d._]*(?:[eE][-+]?\d+)?|true|false)\b)re");
    const std::array<QColor, 4> colours{tone_colour(Tone::information), tone_colour(Tone::success),
                                        QPalette().color(QPalette::PlaceholderText),
                                        tone_colour(Tone::warning)};
    for (const QRegularExpressionMatch& match : token.globalMatch(line)) {
      QTextCharFormat format;
      format.setForeground(colours[match.lastCapturedIndex() - 1]);
      if (match.lastCapturedIndex() == 1) format.setFontWeight(QFont::Bold);
      setFormat(static_cast<int>(match.capturedStart()), static_cast<int>(match.capturedLength()), format);
    }
  }
};

}  // namespace

TextEditor::TextEditor(CaseModel& model)
    : model_(model),
      editor_(named(new QPlainTextEdit, "case-text")),
      problems_(named(new QListWidget, "problems")) {
  QFont fixed = QFontDatabase::systemFont(QFontDatabase::FixedFont);
  fixed.setPointSizeF(font().pointSizeF());
  editor_->setFont(fixed);
  editor_->setFrameShape(QFrame::NoFrame);
  editor_->setLineWrapMode(QPlainTextEdit::NoWrap);
  editor_->setUndoRedoEnabled(false);
  editor_->setAccessibleName("The case as TOML");
  editor_->installEventFilter(this);
  new TomlHighlighter(editor_->document());
  problems_->setWordWrap(true);
  problems_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  problems_->setMaximumHeight(7 * fontMetrics().lineSpacing());
  problems_->hide();
  QBoxLayout* column = make_column(this, 0, 0);
  column->addWidget(editor_, 1);
  column->addWidget(problems_);

  connect(editor_, &QPlainTextEdit::textChanged, this, [this] {
    if (syncing_) return;
    const QScopedValueRollback syncing(syncing_, true);
    model_.set_text(editor_->document()
                        ->toRawText()
                        .replace(QChar::ParagraphSeparator, '\n')
                        .replace(QChar::LineSeparator, '\n')
                        .toStdString(),
                    "typing");
  });
  connect(problems_, &QListWidget::itemClicked, this, [this](const QListWidgetItem* item) {
    const QTextBlock block = editor_->document()->findBlockByNumber(item->data(Qt::UserRole).toInt() - 1);
    if (block.isValid()) editor_->setTextCursor(QTextCursor(block));
    editor_->setFocus();
  });
  connect(&model, &CaseModel::was_reset, this, [this] {
    const QScopedValueRollback syncing(syncing_, true);
    editor_->setPlainText(to_qt(model_.document().text()));
  });
  connect(&model, &CaseModel::text_changed, this, &TextEditor::load);
  connect(&model, &CaseModel::checked, this, &TextEditor::show_problems);
}

bool TextEditor::eventFilter(QObject*, QEvent* event) {
  if (event->type() == QEvent::PaletteChange) {
    const QScopedValueRollback syncing(syncing_, true);
    editor_->document()->findChild<QSyntaxHighlighter*>()->rehighlight();
  }
  return is_undo_shortcut(event);
}

/// Replaces only what differs, so that the view stays put and the cursor goes to the change.
void TextEditor::load() {
  if (syncing_) return;
  const QScopedValueRollback syncing(syncing_, true);
  const QString before = editor_->toPlainText();
  const QString after = to_qt(model_.document().text());
  if (before == after) return;
  const auto head =
      std::mismatch(before.begin(), before.end(), after.begin(), after.end()).first - before.begin();
  const auto tail =
      std::mismatch(before.rbegin(), before.rend() - head, after.rbegin(), after.rend() - head).first -
      before.rbegin();
  QTextCursor cursor(editor_->document());
  cursor.setPosition(static_cast<int>(head));
  cursor.setPosition(static_cast<int>(before.size() - tail), QTextCursor::KeepAnchor);
  cursor.insertText(after.mid(head, after.size() - head - tail));
  editor_->setTextCursor(cursor);
}

void TextEditor::show_problems() {
  problems_->clear();
  QList<QTextEdit::ExtraSelection> marks;
  for (const Problem& problem : model_.preview().problems) {
    const int line = problem.origin.line;
    const QString place = line > 0 ? QString("Line %1: ").arg(line) : QString();
    auto* item = new QListWidgetItem(place + without_place(problem), problems_);
    item->setData(Qt::UserRole, line);
    item->setForeground(tone_colour(Tone::error));
    const QTextBlock block = editor_->document()->findBlockByNumber(line - 1);
    if (!block.isValid()) continue;
    QTextEdit::ExtraSelection mark{QTextCursor(block), {}};
    mark.format.setBackground(blend(palette().color(QPalette::Base), tone_colour(Tone::error), 0.16));
    mark.format.setProperty(QTextFormat::FullWidthSelection, true);
    marks << mark;
  }
  editor_->setExtraSelections(marks);
  problems_->setHidden(problems_->count() == 0);
}

}  // namespace brezza

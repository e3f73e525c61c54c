#include "gui/base/growing_edit.hpp"

#include <QAbstractTextDocumentLayout>
#include <QMimeData>
#include <QScopedValueRollback>
#include <QTextBlock>
#include <algorithm>
#include <utility>

namespace brezza {

GrowingEdit::GrowingEdit() {
  setTabChangesFocus(true);
  setUndoRedoEnabled(false);
  setWordWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  document()->setDocumentMargin(3);
  connect(document()->documentLayout(), &QAbstractTextDocumentLayout::documentSizeChanged, this,
          &GrowingEdit::fit);
  connect(this, &QPlainTextEdit::textChanged, this, [this] {
    if (is_setting_) return;
    is_edited_ = true;
    emit edited();
  });
  fit();
}

void GrowingEdit::set_text(const QString& text) {
  if (text == this->text()) return;
  const QScopedValueRollback setting(is_setting_, true);
  setPlainText(text);
  if (hasFocus()) moveCursor(QTextCursor::End);
}

void GrowingEdit::fit() {
  constexpr int most_lines = 8;
  // This layout measures its height in lines.
  const int lines = std::clamp(qRound(document()->documentLayout()->documentSize().height()), 1, most_lines);
  setFixedHeight(lines * fontMetrics().lineSpacing() + 2 * frameWidth() + 8);
}

void GrowingEdit::keyPressEvent(QKeyEvent* event) {
  if (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter)
    return QPlainTextEdit::keyPressEvent(event);
  is_edited_ = false;
  emit finished();
}

void GrowingEdit::focusInEvent(QFocusEvent* event) {
  QPlainTextEdit::focusInEvent(event);
  if (event->reason() == Qt::TabFocusReason || event->reason() == Qt::BacktabFocusReason) selectAll();
}

void GrowingEdit::focusOutEvent(QFocusEvent* event) {
  QPlainTextEdit::focusOutEvent(event);
  if (event->reason() == Qt::PopupFocusReason || event->reason() == Qt::ActiveWindowFocusReason) return;
  moveCursor(QTextCursor::Start);
  if (std::exchange(is_edited_, false)) emit finished();
}

void GrowingEdit::resizeEvent(QResizeEvent* event) {
  QPlainTextEdit::resizeEvent(event);
  document()->documentLayout()->blockBoundingRect(document()->firstBlock());
  fit();
}

void GrowingEdit::insertFromMimeData(const QMimeData* source) {
  insertPlainText(source->text().simplified());
}

}  // namespace brezza

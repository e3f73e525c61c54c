#pragma once

#include <QPlainTextEdit>

namespace brezza {

/// A field for one line of text, which wraps and grows so that all of a long formula shows.
class GrowingEdit : public QPlainTextEdit {
  Q_OBJECT

 public:
  GrowingEdit();

  QString text() const { return toPlainText(); }
  /// It does not count as an edit.
  void set_text(const QString& text);
  QSize sizeHint() const override { return {60, height()}; }
  QSize minimumSizeHint() const override { return {30, height()}; }

 signals:
  void edited();
  /// The user has pressed Enter, or left the field after an edit.
  void finished();

 protected:
  void keyPressEvent(QKeyEvent* event) override;
  void focusInEvent(QFocusEvent* event) override;
  void focusOutEvent(QFocusEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void insertFromMimeData(const QMimeData* source) override;

 private:
  void fit();

  bool is_setting_ = false;
  bool is_edited_ = false;
};

}  // namespace brezza

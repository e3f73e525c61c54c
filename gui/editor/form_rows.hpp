#pragma once

#include <QWidget>
#include <string>

class QBoxLayout;
class QLabel;

namespace brezza {

class CaseModel;
class Note;

/// One key of the case: its label, its control, and beneath them its error.
class FormRow : public QWidget {
 public:
  const std::string& key() const { return key_; }
  /// Shows the model's value.
  virtual void load() = 0;
  void set_error(const QString& error);

 protected:
  FormRow(CaseModel& model, std::string key, const QString& label, QString help);

  /// Describes a control to screen readers and to the form's help, and takes Undo from it.
  void watch(QWidget* control);
  bool eventFilter(QObject* watched, QEvent* event) override;

  CaseModel& model_;
  QLabel* label_;
  QBoxLayout* controls_;
  bool storing_ = false;  ///< while the model echoes the user's own edit

 private:
  std::string key_;
  QString help_;
  Note* note_;
};

/// The control that the schema calls for.
FormRow* make_key_row(CaseModel& model, const std::string& key, int dimension);
/// An entry of [define], with a slider if it is a number.
FormRow* make_definition_row(CaseModel& model, const std::string& name);
FormRow* make_dimension_row(CaseModel& model);

/// True for Undo and Redo, which an editing widget must leave to the case's own stack.
bool is_undo_shortcut(QEvent* event);

}  // namespace brezza

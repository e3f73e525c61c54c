#pragma once

#include <QWidget>
#include <vector>

class QScrollArea;

namespace brezza {

class CaseModel;
class FormSection;
class Note;

/// Forms for the whole case, generated from the schema.
class CaseForm : public QWidget {
 public:
  explicit CaseForm(CaseModel& model);

  /// Opens the section of a key, and puts the cursor in its field.
  void reveal(const std::string& key);

 private:
  void load();
  void show_problems();

  CaseModel& model_;
  std::vector<FormSection*> sections_;
  Note* general_problems_;
  Note* help_;
  QScrollArea* scrolling_ = nullptr;
};

}  // namespace brezza

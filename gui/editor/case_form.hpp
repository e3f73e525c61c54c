#pragma once

#include <QWidget>
#include <vector>

namespace brezza {

class CaseModel;
class FormSection;
class Note;

/// Forms for the whole case, generated from the schema.
class CaseForm : public QWidget {
 public:
  explicit CaseForm(CaseModel& model);

 private:
  void load();
  void show_problems();

  CaseModel& model_;
  std::vector<FormSection*> sections_;
  Note* general_problems_;
  Note* help_;
};

}  // namespace brezza

#pragma once

#include <QWidget>
#include <functional>

class QGridLayout;

namespace brezza {

class CaseModel;
class GrowingEdit;
class Note;
class SketchCanvas;

/// The sketch, with tools above it and the exact sizes of the picked part below.
class Sketcher : public QWidget {
  Q_OBJECT

 public:
  explicit Sketcher(CaseModel& model);

 signals:
  void boundary_chosen(const QString& name);

 private:
  using Read = std::function<std::string()>;
  using Write = std::function<void(const std::string&)>;

  QWidget* make_tools();
  void build_fields();
  void add_field(const QString& label, const Read& read, const Write& write);
  void add_key(const QString& label, const std::string& key, int entry = -1);
  void load();

  CaseModel& model_;
  SketchCanvas* canvas_;
  Note* note_;
  QWidget* fields_ = nullptr;
  QGridLayout* grid_ = nullptr;
  std::vector<std::pair<GrowingEdit*, Read>> edits_;
};

}  // namespace brezza

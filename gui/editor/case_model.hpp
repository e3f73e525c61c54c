#pragma once

#include <QObject>
#include <QTimer>
#include <QUndoStack>
#include <functional>
#include <map>

#include "gui/base/worker.hpp"
#include "gui/editor/preview.hpp"
#include "solver/case/case_document.hpp"
#include "solver/geometry/sketch.hpp"

namespace brezza {

/// The case being edited. Its text is the one truth: forms and the text tab both change it through the undo
/// stack, and each change is checked off the window's thread.
class CaseModel : public QObject {
  Q_OBJECT

 public:
  CaseModel();

  /// `location` is where the text came from, beside which mesh files are sought. Unless it is the user's
  /// `own_file`, saving needs a name.
  void reset(const std::string& text, const QString& location, bool own_file);
  /// Throws std::runtime_error.
  void save(const QString& path);

  /// One step of undo. It joins the step before if that has the same `subject` and is recent.
  void set_text(const std::string& text, const QString& subject);
  /// Does nothing while the text is not TOML.
  void edit(const QString& subject, const std::function<void(CaseDocument&)>& change);
  /// Sets a key to a TOML value, or removes it if that is empty. It replaces keys that exclude it. Those that
  /// no longer apply are put aside, and return when they apply again.
  void set_value(const std::string& key, const std::string& value);
  void set_dimension(int dimension);
  /// Turns the box into an outline, or the outline into a box.
  void set_drawn(bool is_drawn);
  /// Returns its name.
  std::string add_probe(const Point& place);

  const CaseDocument& document() const { return document_; }
  int dimension() const;
  /// Whether the schema's condition for a key holds.
  bool applies(const std::string& key) const;
  const QString& location() const { return location_; }
  /// It changes whenever another case is opened.
  int lineage() const { return lineage_; }
  /// The last one that could be read, while the case has a [geometry].
  const std::optional<Sketch>& sketch() const { return sketch_; }
  bool has_own_file() const { return own_file_; }
  bool modified() const { return document_.text() != saved_text_; }
  QUndoStack& undo_stack() { return undo_stack_; }

  /// True while `preview()` is that of an earlier text.
  bool checking() const { return delay_.isActive() || worker_.busy(); }
  const Preview& preview() const { return preview_; }
  /// Those of the last mesh that could be read, without periodic ones.
  std::vector<std::string> boundary_names() const;

 signals:
  void was_reset();
  void text_changed();
  void checked();
  void file_changed();
  void noticed(const QString& text);

 private:
  class Change;

  void adopt(const std::string& text);
  void check();
  void drop_outdated_solution(CaseDocument& document);
  void follow_fluid_name(CaseDocument& document, const std::string& name);

  CaseDocument document_;
  std::string saved_text_;
  QString location_;
  bool own_file_ = false;
  std::map<std::string, std::string> put_aside_;
  int lineage_ = 0;
  std::optional<Sketch> sketch_;
  Preview preview_;
  std::shared_ptr<const CoarseMesh> mesh_file_;
  QUndoStack undo_stack_;
  QTimer delay_;
  Worker worker_;
};

}  // namespace brezza

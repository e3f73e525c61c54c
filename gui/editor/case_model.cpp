#include "gui/editor/case_model.hpp"

#include <QDir>
#include <QElapsedTimer>
#include <QFileInfo>
#include <QRegularExpression>
#include <algorithm>
#include <set>

#include "gui/base/text.hpp"
#include "gui/editor/sketch_editing.hpp"
#include "gui/scene/shapes.hpp"
#include "solver/case/restart_changes.hpp"
#include "solver/case/schema.hpp"
#include "solver/thermo/fluid_table.hpp"

namespace brezza {
namespace {

/// With its final dot, or empty at the top level.
std::string table_prefix(const std::string& key) {
  return key.substr(0, key.rfind('.') + 1);
}

bool is_steady(const CaseDocument& document) {
  return document.get("time.steady") == "true";
}

bool key_applies(const CaseDocument& document, const std::string& key) {
  const KeySchema* schema = find_key(key);
  if (key.starts_with("initial.") && key != "initial.from") return !document.has("initial.from");
  if (schema != nullptr && schema->describes_mesh && document.has("geometry")) return false;
  if (key.starts_with("geometry.hole[") && !key.ends_with(".name") && !key.ends_with(".size")) {
    const std::string hole = table_prefix(key);
    if (key.ends_with(".outline") || key.ends_with(".bulge")) return document.has(hole + "outline");
    if (key.ends_with(".centre")) return !document.has(hole + "outline");
    return key.ends_with(".radius") ? !document.has(hole + "outline") && !document.has(hole + "naca")
                                    : document.has(hole + "naca");
  }
  if (key == "time.residual" || key == "time.max_iterations") return is_steady(document);
  if (key.starts_with("time.") && key != "time.steady" && is_steady(document)) return false;
  if (key == "mesh.flatten") return document.has("mesh.file");
  if (schema == nullptr || schema->applies.key.empty()) return true;
  const std::string other = table_prefix(key) + schema->applies.key;
  const KeySchema* other_schema = find_key(other);
  const std::vector<std::string> given = document.get_plain(other);
  std::string value = !given.empty()            ? given.front()
                      : other_schema != nullptr ? other_schema->default_value
                                                : "";
  std::erase(value, '"');
  return schema->applies.holds_for(value);
}

/// The keys of each table in the document that has this schema, with their final dots.
std::vector<std::string> prefixes_of(const CaseDocument& document, const TableSchema& table) {
  std::vector<std::string> prefixes;
  if (table.kind == TableKind::named) {
    for (const std::string& name : document.names(table.name))
      prefixes.push_back(table.name + "." + toml_key(name) + ".");
  } else if (table.kind == TableKind::repeated) {
    for (int i = 0; i < document.count(table.name); ++i)
      prefixes.push_back(table.name + "[" + std::to_string(i) + "].");
  } else if (!table.name.empty()) {
    prefixes.push_back(table.name + ".");
  }
  return prefixes;
}

std::string toml_number(double value) {
  return format_number(value, 7).toStdString();
}

}  // namespace

class CaseModel::Change : public QUndoCommand {
 public:
  Change(CaseModel& model, std::string after, const QString& subject)
      : QUndoCommand(subject), model_(model), before_(model.document().text()), after_(std::move(after)) {
    age_.start();
  }

  void undo() override { model_.adopt(before_); }
  void redo() override { model_.adopt(after_); }
  int id() const override { return 1; }

  bool mergeWith(const QUndoCommand* next) override {
    if (next->text() != text() || age_.restart() > 1500) return false;
    after_ = static_cast<const Change*>(next)->after_;
    setObsolete(after_ == before_);
    return true;
  }

 private:
  CaseModel& model_;
  std::string before_;
  std::string after_;
  QElapsedTimer age_;
};

CaseModel::CaseModel() {
  undo_stack_.setUndoLimit(500);
  delay_.setSingleShot(true);
  connect(&delay_, &QTimer::timeout, this, &CaseModel::check);
}

void CaseModel::reset(const std::string& text, const QString& location, bool own_file) {
  undo_stack_.clear();
  put_aside_.clear();
  preview_ = {};
  mesh_file_.reset();
  location_ = location;
  own_file_ = own_file;
  saved_text_ = text;
  document_ = CaseDocument(text, QFileInfo(location).fileName().toStdString());
  sketch_ = sketching::sketch_of(document_);
  ++lineage_;
  delay_.start(0);
  emit was_reset();
  emit text_changed();
  emit file_changed();
}

void CaseModel::save(const QString& path) {
  CaseDocument saved = document_;
  const QDir before = QFileInfo(location_).absoluteDir();
  for (const std::string& key : saved.path_keys()) {
    if (before != QFileInfo(path).absoluteDir())
      saved.set(key, toml_string(before.absoluteFilePath(to_qt(saved.get_plain(key).front())).toStdString()));
  }
  write_whole_file(path, QByteArray::fromStdString(saved.text()));
  location_ = QFileInfo(path).absoluteFilePath();
  own_file_ = true;
  saved_text_ = saved.text();
  set_text(saved_text_, "mesh.file");
  emit file_changed();
}

void CaseModel::set_text(const std::string& text, const QString& subject) {
  if (text != document_.text()) undo_stack_.push(new Change(*this, text, subject));
}

void CaseModel::edit(const QString& subject, const std::function<void(CaseDocument&)>& change) {
  CaseDocument changed = document_;
  try {
    change(changed);
    drop_outdated_solution(changed);
  } catch (const InputError& error) {
    preview_.problems = error.problems();
    emit checked();
    return;
  }
  set_text(changed.text(), subject);
}

// An example's [exact] follows its definitions, but knows nothing of an edit to its physics.
void CaseModel::drop_outdated_solution(CaseDocument& document) {
  const CaseDocument original(saved_text_);
  if (own_file_ || !document.has("exact") || !original.has("exact")) return;
  for (const std::string& name : document.names("exact")) {
    const std::optional<std::string> value = document.get("exact." + name);
    if (original.get("exact." + name) != value) return;
  }
  static const QRegularExpression physics(
      R"(^(fluid|physics|source|background|initial|boundary|geometry)\.|^mesh\.(periodic|axisymmetric))");
  const auto is_outdating = [](const CaseChange& change) {
    return change.from != change.to && to_qt(change.key).contains(physics);
  };
  if (std::ranges::none_of(restart_changes(saved_text_, document.text()), is_outdating)) return;
  document.remove("exact");
  emit noticed("The example's exact solution no longer holds, so it was taken out of the case.");
}

void CaseModel::set_drawn(bool is_drawn) {
  std::array<Point, 2> bounds{Point{}, Point{1, 1, 0}};
  if (sketch_) {
    bounds = bounds_of(sketch_->outline.polygon());
  } else if (preview_.snapshot && preview_.snapshot->geometry->dimension == 2) {
    const BoundingBox box = bounds_of(*preview_.snapshot->geometry);
    const auto tidy = [&](double value) {
      return std::abs(value) < 1e-6 * box.diagonal() ? 0 : format_number(value, 5).toDouble();
    };
    bounds = {Point{tidy(box.lower[0]), tidy(box.lower[1]), 0},
              Point{tidy(box.upper[0]), tidy(box.upper[1]), 0}};
  }
  if (is_drawn && dimension() != 2) set_dimension(2);
  edit(is_drawn ? "add geometry" : "remove geometry", [&](CaseDocument& document) {
    (is_drawn ? sketching::start_geometry : sketching::end_geometry)(document, bounds);
  });
}

std::string CaseModel::add_probe(const Point& place) {
  std::set<std::string> taken;
  for (const std::string& prefix : prefixes_of(document_, *find_table("output.probe"))) {
    for (const std::string& name : document_.get_plain(prefix + "name")) taken.insert(name);
  }
  std::string name = "probe1";
  for (int number = 2; taken.contains(name); ++number) name = "probe" + std::to_string(number);
  std::vector<std::string> coordinates(dimension());
  for (int axis = 0; axis < dimension(); ++axis)
    coordinates[axis] = format_number(place[axis], 9).toStdString();
  edit(to_qt(name), [&](CaseDocument& document) {
    const std::string entry = document.add_entry("output.probe");
    document.set(entry + ".name", toml_string(name));
    document.set(entry + ".at", toml_array(coordinates));
  });
  return name;
}

void CaseModel::set_value(const std::string& key, const std::string& value) {
  edit(to_qt(key), [&](CaseDocument& document) {
    value.empty() ? document.remove(key) : document.set(key, value);
    if (key == "fluid.name") follow_fluid_name(document, value);
    const std::string prefix = table_prefix(key);
    const KeySchema* schema = find_key(key);
    if (prefix.empty() || schema == nullptr) return;
    if (!value.empty()) {
      for (const std::string& rival : schema->excludes) document.remove(prefix + rival);
    }
    for (const std::string& name : document.names(prefix.substr(0, prefix.size() - 1))) {
      const std::string other = prefix + name;
      if (other == key || key_applies(document, other) || !applies(other)) continue;
      put_aside_[other] = document.get(other).value_or("");
      document.remove(other);
    }
    std::erase_if(put_aside_, [&](const auto& entry) {
      if (!entry.first.starts_with(prefix) || !key_applies(document, entry.first)) return false;
      if (!document.has(entry.first) && !entry.second.empty()) document.set(entry.first, entry.second);
      return true;
    });
  });
}

/// A chosen fluid replaces the constants that would override it. Leaving one starts from its constants.
void CaseModel::follow_fluid_name(CaseDocument& document, const std::string& name) {
  std::erase_if(put_aside_, [](const auto& entry) { return entry.first.starts_with("fluid."); });
  if (!name.empty()) {
    for (const char* constant : {"gas_constant", "gamma", "cv", "molar_mass", "shomate", "nasa", "a", "b",
                                 "critical_temperature", "critical_pressure", "acentric_factor", "pi", "q"}) {
      document.remove(std::string("fluid.") + constant);
    }
    return;
  }
  const std::vector<std::string> before = document_.get_plain("fluid.name");
  const Fluid* fluid = before.empty() ? nullptr : find_fluid(before.front());
  if (fluid == nullptr) return;
  const auto offer = [&](const std::string& key, double value) {
    if (!document.has(key)) put_aside_[key] = toml_number(value);
  };
  GasParameters ideal;
  ideal.name = fluid->name;
  const GasState room = make_gas_law(ideal)->state(1, 300);
  if (!document.has("fluid.gas_constant")) offer("fluid.molar_mass", fluid->molar_mass);
  if (!document.has("fluid.cv") && !document.has("fluid.shomate") && !document.has("fluid.nasa"))
    offer("fluid.gamma", room.cp / room.cv);
  if (document.has("fluid.a")) return;
  offer("fluid.critical_temperature", fluid->critical_temperature);
  offer("fluid.critical_pressure", fluid->critical_pressure);
  offer("fluid.acentric_factor", fluid->acentric_factor);
}

void CaseModel::set_dimension(int dimension) {
  edit("dimension", [dimension](CaseDocument& document) {
    for (const TableSchema& table : case_schema()) {
      for (const std::string& prefix : prefixes_of(document, table)) {
        for (const KeySchema& schema : table.keys) {
          const std::string key = prefix + schema.name;
          std::vector<std::string> entries = document.get_plain(key);
          if (schema.shape != Shape::vector || entries.empty()) continue;
          while (static_cast<int>(entries.size()) < dimension) {
            const bool repeats = key == "mesh.cells" || key == "mesh.upper" || key == "mesh.lower";
            entries.push_back(repeats             ? entries.back()
                              : key == "mesh.map" ? std::string(1, "xyz"[entries.size()])
                                                  : "0");
          }
          entries.resize(dimension);
          std::ranges::transform(entries, entries.begin(), toml_number_or_formula);
          document.set(key, toml_array(entries));
        }
      }
    }
    std::vector<std::string> periodic;
    for (const std::string& axis : document.get_plain("mesh.periodic")) {
      if (!axis.empty() && axis[0] - 'x' < dimension) periodic.push_back(toml_string(axis));
    }
    periodic.empty() ? document.remove("mesh.periodic") : document.set("mesh.periodic", toml_array(periodic));
    for (int axis = dimension; axis < 3; ++axis) {
      for (const char* end : {"min", "max"}) document.remove(std::string("boundary.") + "xyz"[axis] + end);
    }
  });
}

int CaseModel::dimension() const {
  if (document_.has("mesh.file")) return mesh_file_ ? mesh_file_->dimension : 2;
  for (const char* key : {"mesh.lower", "mesh.upper", "mesh.cells"}) {
    const std::size_t entries = document_.get_plain(key).size();
    if (entries > 0) return static_cast<int>(std::min<std::size_t>(entries, 3));
  }
  return 2;
}

bool CaseModel::applies(const std::string& key) const {
  return key_applies(document_, key);
}

std::vector<std::string> CaseModel::boundary_names() const {
  if (document_.has("geometry")) return sketch_.value_or(Sketch()).names();
  if (document_.has("mesh.file")) return mesh_file_ ? mesh_file_->boundary_names : std::vector<std::string>();
  const std::vector<std::string> periodic = document_.get_plain("mesh.periodic");
  std::vector<std::string> names;
  for (int axis = 0; axis < dimension(); ++axis) {
    const std::string letter(1, "xyz"[axis]);
    if (std::ranges::any_of(periodic, [&](const std::string& given) { return same_name(given, letter); }))
      continue;
    names.insert(names.end(), {letter + "min", letter + "max"});
  }
  return names;
}

void CaseModel::adopt(const std::string& text) {
  document_ = CaseDocument(text, QFileInfo(location_).fileName().toStdString());
  if (auto sketch = sketching::sketch_of(document_);
      sketch || (document_.is_toml() && !document_.has("geometry")))
    sketch_ = std::move(sketch);
  delay_.start(150);
  emit text_changed();
}

void CaseModel::check() {
  worker_.submit([this, text = document_.text(), location = to_path(location_)]() -> std::function<void()> {
    return [this, preview = make_preview(text, location)] {
      if (checking()) return;
      preview_ = preview;
      if (preview.mesh_file) mesh_file_ = preview.mesh_file;
      emit checked();
    };
  });
}

}  // namespace brezza

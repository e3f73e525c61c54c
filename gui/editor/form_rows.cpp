#include "gui/editor/form_rows.hpp"

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QDir>
#include <QFileDialog>
#include <QKeyEvent>
#include <QScopeGuard>
#include <QScopedValueRollback>
#include <QSlider>
#include <QToolButton>
#include <algorithm>
#include <cmath>

#include "gui/base/growing_edit.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/editor/implied_values.hpp"
#include "solver/case/schema.hpp"
#include "solver/case/toml_tree.hpp"
#include "solver/case/units.hpp"
#include "solver/thermo/fluid_table.hpp"

namespace brezza {
namespace {

QString default_text(const KeySchema& schema) {
  return to_qt(schema.default_value).remove('"');
}

QString label_of(const KeySchema& schema) {
  static const std::map<std::string, QString> spelled{{"heat_transfer_coefficient", "Heat transfer"},
                                                      {"eos", "Gas law"},
                                                      {"a", "a"},
                                                      {"b", "b"},
                                                      {"q", "q"},
                                                      {"pi", "π"},
                                                      {"cv", "cv"},
                                                      {"a32", "a32"},
                                                      {"nasa", "NASA"}};
  const auto found = spelled.find(schema.name);
  return found == spelled.end() ? as_label(schema.name) : found->second;
}

QString help_of(const KeySchema& schema) {
  QStringList names;
  for (const auto& [flag, words] :
       {std::pair{variables::x, "x, y, z"},
        {variables::time, "the time t"},
        {variables::temperature, "the temperature T"},
        {variables::density, "the density rho"},
        {variables::pressure, "the pressure p"},
        {variables::background_temperature, "and the background's T_b, p_b and rho_b at that height"}}) {
    if ((schema.variables & flag) != 0) names << words;
  }
  return to_qt(schema.help).remove('`') +
         (names.empty() ? "" : " A formula may use " + names.join(", ") + ".");
}

/// Numbers, formulas, text and paths: one box, or one for each dimension.
class TypedRow : public FormRow {
 public:
  TypedRow(CaseModel& model, const std::string& key, const KeySchema& schema, int dimension)
      : FormRow(model, key,
                schema.shape == Shape::map ? to_qt(key.substr(key.rfind('.') + 1)) : label_of(schema),
                help_of(schema)),
        schema_(schema) {
    const bool vector = schema.shape == Shape::vector;
    QBoxLayout* boxes =
        schema.type == ValueType::formula ? make_column(nullptr, 0, 2) : make_row(nullptr, 0, 2);
    controls_->addLayout(boxes, 1);
    for (int axis = 0; axis < (vector ? dimension : 1); ++axis) {
      auto* edit = named(new GrowingEdit, to_qt(key) + (vector ? QString("[%1]").arg(axis) : QString()));
      watch(edit);
      connect(edit, &GrowingEdit::edited, this, [this] { store(); });
      boxes->addWidget(edit);
      edits_.push_back(edit);
    }
    if (!schema.unit.empty()) {
      auto* unit = new QLabel(to_qt(schema.unit).replace("^2", "²").replace("^3", "³").replace("^6", "⁶"));
      unit->setForegroundRole(QPalette::PlaceholderText);
      unit->setToolTip("The unit of a bare number. Type any other after it, as in 80 bar, 25 degC or 5 cm.");
      controls_->addWidget(unit);
      unit_ = unit;
    }
    if (schema.type == ValueType::path) add_browser();
  }

  void load() override {
    if (storing_) return;
    QStringList entries;
    for (const std::string& entry : model_.document().get_plain(key())) entries << to_qt(entry);
    if (schema_.shape == Shape::list || schema_.shape == Shape::points) entries = {entries.join(", ")};
    const QString implied = implied_value(model_.preview(), key());
    for (std::size_t i = 0; i < edits_.size(); ++i) {
      const QString text = entries.value(static_cast<qsizetype>(i));
      // What is being typed stays as it is, spaces and all.
      if (!edits_[i]->hasFocus() || model_.document().get(key()) != stored_) edits_[i]->set_text(text);
      edits_[i]->setPlaceholderText(schema_.shape == Shape::vector ? QString(QChar("xyz"[i]))
                                    : !implied.isEmpty()           ? implied
                                    : schema_.required             ? "required"
                                                                   : default_text(schema_));
    }
    show_unit();
  }

 private:
  void show_unit() {
    if (unit_ == nullptr) return;
    const std::optional<Quantity> typed = split_quantity(edits_.front()->text().toStdString());
    unit_->setHidden(edits_.size() == 1 && typed && in_si(*typed));
  }

  void add_browser() {
    auto* browse = named(new QToolButton, to_qt(key()) + "-browse");
    browse->setIcon(symbol_icon(Symbol::open));
    const bool is_folder = key() == "initial.from";
    const QString thing = is_folder               ? "a results folder"
                          : key() == "mesh.file"  ? "a mesh"
                          : key() == "fluid.file" ? "a fluid"
                                                  : "a table";
    const QString filter = key() == "mesh.file"    ? "Meshes (*.msh *.su2)"
                           : key() == "fluid.file" ? "CoolProp fluids (*.json)"
                                                   : "Tables (*.csv *.txt *.dat)";
    browse->setToolTip("Choose " + thing);
    controls_->addWidget(browse);
    connect(browse, &QToolButton::clicked, this, [=, this] {
      const QDir folder = QFileInfo(model_.location()).absoluteDir();
      const QString start = model_.has_own_file() ? folder.path() : QString();
      const QString file = is_folder ? QFileDialog::getExistingDirectory(window(), "Choose " + thing, start)
                                     : QFileDialog::getOpenFileName(window(), "Choose " + thing, start,
                                                                    filter + ";;All files (*)");
      if (file.isEmpty()) return;
      edits_.front()->set_text(model_.has_own_file() ? folder.relativeFilePath(file) : file);
      store();
    });
  }

  void store() {
    show_unit();
    QStringList typed;
    for (const GrowingEdit* edit : edits_) typed << edit->text();
    const bool is_text = schema_.type == ValueType::text || schema_.type == ValueType::path;
    const bool blank = typed.join("").trimmed().isEmpty();
    const QScopedValueRollback storing(storing_, true);
    const auto remember = qScopeGuard([this] { stored_ = model_.document().get(key()); });
    if (schema_.shape == Shape::points && !blank) {
      const std::string points = "[" + typed.front().toStdString() + "]";
      return model_.set_value(
          key(), try_parse_toml("v = " + points) ? points : toml_string(typed.front().toStdString()));
    }
    if (schema_.shape == Shape::list) typed = typed.front().split(',');
    std::vector<std::string> entries;
    for (const QString& text : typed) {
      const std::string trimmed = text.trimmed().toStdString();
      // A blank part of a vector is 0, or for the map the coordinate itself.
      const std::string neutral = key() == "mesh.map" ? std::string(1, "xyz"[entries.size()]) : "0";
      entries.push_back(is_text ? toml_string(trimmed)
                                : toml_number_or_formula(trimmed.empty() ? neutral : trimmed));
    }
    model_.set_value(key(), blank ? ""
                            : schema_.shape == Shape::scalar || schema_.shape == Shape::map
                                ? entries.front()
                                : toml_array(entries));
  }

  const KeySchema& schema_;
  std::vector<GrowingEdit*> edits_;
  QLabel* unit_ = nullptr;             ///< of a bare number
  std::optional<std::string> stored_;  ///< by the last edit
};

QComboBox* make_choice_box(const std::string& name) {
  auto* box = named(new QComboBox, to_qt(name));
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  box->setMaxVisibleItems(24);
  ignore_wheel(box);
  return box;
}

class ChoiceRow : public FormRow {
 public:
  ChoiceRow(CaseModel& model, const std::string& key, const KeySchema& schema)
      : FormRow(model, key, key == "fluid.name" ? "Fluid" : label_of(schema), help_of(schema)),
        schema_(schema),
        box_(make_choice_box(key)) {
    const bool is_fluid = key == "fluid.name";
    if (schema.default_value.empty()) box_->addItem(is_fluid ? "own parameters" : "–", QString());
    for (const std::string& choice : is_fluid ? fluid_names() : schema.choices) {
      const Fluid* fluid = is_fluid ? find_fluid(choice) : nullptr;
      const bool has_alias = fluid != nullptr && !fluid->aliases.empty();
      box_->addItem(to_qt(has_alias ? choice + " (" + fluid->aliases.front() + ")" : choice), to_qt(choice));
    }
    watch(box_);
    controls_->addWidget(box_, 1);
    connect(box_, &QComboBox::activated, this, [this] {
      const std::string choice = box_->currentData().toString().toStdString();
      model_.set_value(this->key(), choice.empty() ? "" : toml_string(choice));
    });
  }

  void load() override {
    const std::vector<std::string> given = model_.document().get_plain(key());
    std::string value = given.empty() ? default_text(schema_).toStdString() : given.front();
    if (const Fluid* fluid = key() == "fluid.name" ? find_fluid(value) : nullptr) value = fluid->name;
    int index = box_->count() - 1;
    while (index >= 0 && !same_name(box_->itemData(index).toString().toStdString(), value)) --index;
    box_->setPlaceholderText(to_qt(value));
    box_->setCurrentIndex(index);
  }

 private:
  const KeySchema& schema_;
  QComboBox* box_;
};

/// A boolean, or a list of choices such as the periodic axes.
class TickRow : public FormRow {
 public:
  TickRow(CaseModel& model, const std::string& key, const KeySchema& schema, int dimension)
      : FormRow(model, key, label_of(schema), help_of(schema)), schema_(schema) {
    std::vector<std::string> choices =
        schema.type == ValueType::boolean ? std::vector<std::string>(1) : schema.choices;
    if (key == "mesh.periodic") choices.resize(dimension);
    for (const std::string& choice : choices) {
      auto* box = named(new QCheckBox(to_qt(choice)),
                        to_qt(key) + (choice.empty() ? QString() : "-" + to_qt(choice)));
      watch(box);
      controls_->addWidget(box);
      connect(box, &QCheckBox::clicked, this, [this] { store(); });
      boxes_.push_back(box);
    }
    controls_->addStretch();
  }

  void load() override {
    std::vector<std::string> given = model_.document().get_plain(key());
    if (given.empty()) given = {schema_.default_value};
    for (QCheckBox* box : boxes_) {
      const std::string name = schema_.type == ValueType::boolean ? "true" : box->text().toStdString();
      box->setChecked(
          std::ranges::any_of(given, [&](const std::string& entry) { return same_name(entry, name); }));
    }
  }

 private:
  void store() {
    if (schema_.type == ValueType::boolean)
      return model_.set_value(key(), boxes_.front()->isChecked() ? "true" : "false");
    std::vector<std::string> ticked;
    for (const QCheckBox* box : boxes_) {
      if (box->isChecked()) ticked.push_back(toml_string(box->text().toStdString()));
    }
    model_.set_value(key(), ticked.empty() ? "" : toml_array(ticked));
  }

  const KeySchema& schema_;
  std::vector<QCheckBox*> boxes_;
};

class DimensionRow : public FormRow {
 public:
  explicit DimensionRow(CaseModel& model)
      : FormRow(model, "dimension", "Dimension", "Gives each vector of the case this many entries."),
        box_(make_choice_box("dimension")) {
    box_->addItems({"1D", "2D", "3D"});
    watch(box_);
    controls_->addWidget(box_, 1);
    connect(box_, &QComboBox::activated, this, [this](int index) { model_.set_dimension(index + 1); });
  }

  void load() override {
    box_->setCurrentIndex(model_.dimension() - 1);
    box_->setEnabled(!model_.document().has("mesh.file") && !model_.document().has("geometry"));
  }

 private:
  QComboBox* box_;
};

Definition find_definition(const CaseModel& model, const std::string& name) {
  const std::vector<Definition> all = model.document().definitions();
  const auto found = std::ranges::find(all, name, &Definition::name);
  return found == all.end() ? Definition() : *found;
}

QString help_of(const Definition& definition) {
  const QString comment = to_qt(definition.comment).trimmed();
  return to_qt(definition.name) + ": " +
         (comment.isEmpty() ? "a name that any formula of the case may use." : comment);
}

class DefinitionRow : public FormRow {
 public:
  DefinitionRow(CaseModel& model, const Definition& definition)
      : FormRow(model, "define." + toml_key(definition.name), to_qt(definition.name).replace("_", "_\u200b"),
                help_of(definition)),
        edit_(named(new GrowingEdit, to_qt(key()))),
        slider_(named(new QSlider(Qt::Horizontal), to_qt(key()) + "-slider")) {
    slider_->setRange(-notches, notches);
    slider_->setPageStep(5);
    ignore_wheel(slider_);
    watch(edit_);
    watch(slider_);
    edit_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    slider_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    auto* remove = named(new QToolButton, to_qt(key()) + "-remove");
    remove->setIcon(symbol_icon(Symbol::remove));
    remove->setAutoRaise(true);
    remove->setFocusPolicy(Qt::NoFocus);
    remove->setToolTip("Remove " + to_qt(definition.name));
    controls_->addWidget(edit_, 1);
    controls_->addWidget(slider_, 1);
    controls_->addWidget(remove);
    connect(remove, &QToolButton::clicked, this, [this] { model_.set_value(key(), ""); });
    connect(edit_, &GrowingEdit::edited, this, [this] {
      centre_slider();
      store();
    });
    connect(slider_, &QSlider::valueChanged, this, [this](int notch) {
      edit_->set_text(notch == 0
                          ? centre_
                          : (format_number(value_at(notch), 15) + " " + to_qt(quantity_.unit)).trimmed());
      store();
    });
  }

  void load() override {
    if (storing_) return;
    const std::vector<std::string> given = model_.document().get_plain(key());
    const QString text = given.empty() ? QString() : to_qt(given.front());
    if (text == edit_->text().trimmed() && !centre_.isNull()) return;
    edit_->set_text(text);
    centre_slider();
  }

 private:
  static constexpr int notches = 30;

  void centre_slider() {
    bool is_number = false;
    centre_ = edit_->text();
    const double number = centre_.toDouble(&is_number);
    quantity_ = split_quantity(centre_.toStdString()).value_or(Quantity{number, ""});
    const QSignalBlocker blocker(slider_);
    slider_->setValue(0);
    slider_->setHidden(!is_number && quantity_.unit.empty());
  }

  /// Two digits, on a logarithmic scale about the typed value. Small numbers, like a Mach number, reach
  /// farther.
  double value_at(int notch) const {
    const double centre = quantity_.number;
    const double share = static_cast<double>(notch) / notches;
    const double decades = std::abs(centre) <= 0.01 ? 3 : 1;
    return QString::number(centre == 0 ? share : centre * std::pow(10.0, decades * share), 'g', 2).toDouble();
  }

  void store() {
    const QScopedValueRollback storing(storing_, true);
    const std::string text = edit_->text().trimmed().toStdString();
    model_.set_value(key(), text.empty() ? toml_string("") : toml_number_or_formula(text));
  }

  GrowingEdit* edit_;
  QSlider* slider_;
  QString centre_;
  Quantity quantity_;
};

}  // namespace

FormRow::FormRow(CaseModel& model, std::string key, const QString& label, QString help)
    : model_(model),
      label_(new QLabel(label)),
      controls_(make_row(nullptr, 0, 4)),
      key_(std::move(key)),
      help_(std::move(help)),
      note_(new Note) {
  label_->setTextFormat(Qt::PlainText);
  label_->setWordWrap(true);
  label_->setFixedWidth(fontMetrics().horizontalAdvance("Gauge pressure") + 4);
  setToolTip(QString("<b>%1</b><br>%2").arg(to_qt(key_).toHtmlEscaped(), help_.toHtmlEscaped()));
  note_->setObjectName(to_qt(key_) + "-note");
  controls_->addWidget(label_);
  QBoxLayout* column = make_column(this, 0, 2);
  column->addLayout(controls_);
  column->addWidget(note_);
}

void FormRow::set_error(const QString& error) {
  if (note_->text() != error) note_->say(error, Tone::error);
}

void FormRow::watch(QWidget* control) {
  control->setAccessibleName(label_->text());
  control->setAccessibleDescription(help_);
  control->installEventFilter(this);
  if (focusProxy() == nullptr) setFocusProxy(control);
}

bool FormRow::eventFilter(QObject*, QEvent* event) {
  return is_undo_shortcut(event);
}

FormRow* make_key_row(CaseModel& model, const std::string& key, int dimension) {
  const KeySchema& schema = *find_key(key);
  const bool is_choice = schema.type == ValueType::choice || key == "fluid.name";
  if (schema.type == ValueType::boolean || (is_choice && schema.shape != Shape::scalar))
    return new TickRow(model, key, schema, dimension);
  if (is_choice) return new ChoiceRow(model, key, schema);
  return new TypedRow(model, key, schema, dimension);
}

FormRow* make_definition_row(CaseModel& model, const std::string& name) {
  return new DefinitionRow(model, find_definition(model, name));
}

FormRow* make_dimension_row(CaseModel& model) {
  return new DimensionRow(model);
}

bool is_undo_shortcut(QEvent* event) {
  if (event->type() != QEvent::ShortcutOverride) return false;
  const auto* key = static_cast<QKeyEvent*>(event);
  return key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo);
}

}  // namespace brezza

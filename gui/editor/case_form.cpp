#include "gui/editor/case_form.hpp"

#include <QApplication>
#include <QBoxLayout>
#include <QCheckBox>
#include <QInputDialog>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>
#include <QToolButton>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/editor/form_rows.hpp"
#include "gui/editor/sketch_editing.hpp"
#include "solver/case/schema.hpp"
#include "solver/case/toml_tree.hpp"

namespace brezza {
namespace {

/// True if `key` is `owner`, or lies within it.
bool belongs_to(const std::string& key, const std::string& owner) {
  return key.starts_with(owner) &&
         (key.size() == owner.size() || key[owner.size()] == '.' || key[owner.size()] == '[');
}

QString sentence(const std::string& message) {
  QString text = to_qt(message);
  if (text.size() > 1 && text[1].isLetter() && !text.section(' ', 0, 0).contains('_'))
    text[0] = text[0].toUpper();
  return text;
}

}  // namespace

/// One table of the schema, under a heading that folds it. Its rows are made when it first opens.
class FormSection : public QWidget {
 public:
  FormSection(CaseModel& model, const TableSchema& table)
      : model_(model),
        table_(table),
        header_(named(new QToolButton, "section-" + to_qt(table.name))),
        note_(new Note),
        column_(make_column(this, 0, 3)) {
    QFont bold = font();
    bold.setBold(true);
    header_->setFont(bold);
    header_->setText(to_qt(table.title));
    header_->setToolTip("<p>" + to_qt(table.help).remove('`').toHtmlEscaped() + "</p>");
    header_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    header_->setIconSize({14, 14});
    header_->setAutoRaise(true);
    header_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    note_->setObjectName(to_qt(table.name) + "-note");
    note_->setContentsMargins(8, 0, 0, 0);
    column_->addWidget(header_);
    column_->addWidget(note_);
    connect(header_, &QToolButton::clicked, this, [this] {
      set_open(!open_);
      show_problems(problems_);
    });
  }

  const TableSchema& table() const { return table_; }

  void set_open(bool open) {
    open_ = open;
    header_->setIcon(symbol_icon(open ? Symbol::unfolded : Symbol::folded));
    if (body_ != nullptr) body_->setVisible(open);
    load();
  }

  void load() {
    if (!open_ || !model_.document().is_toml()) return;
    const std::vector<std::string> groups = list_groups();
    const int dimension = model_.dimension();
    const bool has_new_scalars =
        std::exchange(scalars_, model_.document().names("scalar")) != scalars_ && is_boundaries();
    if (body_ == nullptr || groups != groups_ || dimension != dimension_ || has_new_scalars)
      build(groups, dimension);
    for (FormRow* row : rows_) {
      const bool visible = model_.applies(row->key()) || model_.document().has(row->key());
      row->setVisible(visible);
      if (visible) row->load();
    }
  }

  FormRow* row(const std::string& key) const {
    const auto found = std::ranges::find(rows_, key, &FormRow::key);
    return found == rows_.end() ? nullptr : *found;
  }

  /// Each beside its row, or else under the heading.
  void show_problems(const std::vector<Problem>& problems) {
    problems_ = problems;
    std::map<FormRow*, QStringList> errors;
    for (const Problem& problem : problems) {
      const auto row = std::ranges::find_if(rows_, [&](FormRow* each) {
        return !each->isHidden() && belongs_to(problem.origin.key, each->key());
      });
      if (open_ && row != rows_.end()) {
        errors[*row] << sentence(problem.message);
      } else {
        errors[nullptr] << (problem.origin.key == table_.name
                                ? sentence(problem.message)
                                : to_qt(problem.origin.key + ": " + problem.message));
      }
    }
    for (FormRow* row : rows_) row->set_error(errors[row].join('\n'));
    note_->say(errors[nullptr].join('\n'), Tone::error);
  }

 private:
  bool is_boundaries() const { return table_.name == "boundary"; }

  /// The keys of the document's tables of this kind, or the names of its definitions.
  std::vector<std::string> list_groups() const {
    const CaseDocument& document = model_.document();
    std::vector<std::string> groups;
    if (table_.kind == TableKind::definitions) return document.names(table_.name);
    if (table_.kind == TableKind::named) {
      if (is_boundaries()) groups = model_.boundary_names();
      for (const std::string& name : document.names(table_.name)) {
        if (std::ranges::find(groups, name) == groups.end()) groups.push_back(name);
      }
      for (std::string& name : groups) name = table_.name + "." + toml_key(name);
    } else if (table_.kind == TableKind::repeated) {
      for (int i = 0; i < document.count(table_.name); ++i)
        groups.push_back(table_.name + "[" + std::to_string(i) + "]");
    } else if (table_.kind != TableKind::optional || document.has(table_.name)) {
      groups.push_back(table_.name);
    }
    return groups;
  }

  void build(const std::vector<std::string>& groups, int dimension) {
    groups_ = groups;
    dimension_ = dimension;
    rows_.clear();
    if (body_ != nullptr) {
      // One of its own controls may have caused this.
      body_->setParent(nullptr);
      body_->deleteLater();
    }
    body_ = new QWidget;
    QBoxLayout* body = make_column(body_, 0, 4);
    body->setContentsMargins(8, 0, 2, 8);
    const auto add_row = [&](FormRow* row) {
      body->addWidget(row);
      rows_.push_back(row);
    };
    if (table_.kind == TableKind::optional) body->addWidget(make_switch());
    if (table_.name == "mesh") add_row(make_dimension_row(model_));
    for (const std::string& group : groups) {
      if (table_.kind == TableKind::definitions) add_row(make_definition_row(model_, group));
      if (table_.kind == TableKind::named || table_.kind == TableKind::repeated)
        body->addLayout(make_group_heading(group));
      for (const KeySchema& key : table_.keys) {
        const std::string full_key = child_key(group, key.name);
        if (key.shape == Shape::map) {
          for (const std::string& scalar : scalars_)
            add_row(make_key_row(model_, child_key(full_key, scalar), dimension));
        } else if (key.name != "format") {
          add_row(make_key_row(model_, full_key, dimension));
        }
      }
    }
    if (is_boundaries() && groups.empty()) body->addWidget(new Note("This mesh has no boundaries."));
    if (table_.kind == TableKind::definitions || table_.kind == TableKind::repeated ||
        (table_.kind == TableKind::named && !is_boundaries())) {
      auto* add = named(new QPushButton(symbol_icon(Symbol::add), "Add"), to_qt(table_.name) + "-add");
      connect(add, &QPushButton::clicked, this,
              [this] { table_.kind == TableKind::repeated ? add_entry() : add_name(); });
      body->addWidget(add, 0, Qt::AlignLeft);
    }
    column_->addWidget(body_);
  }

  QWidget* make_switch() {
    auto* box = named(new QCheckBox("Use in this case"), to_qt(table_.name) + "-use");
    box->setChecked(!groups_.empty());
    box->setAccessibleDescription(to_qt(table_.help).remove('`'));
    connect(box, &QCheckBox::clicked, this, [this](bool on) {
      if (table_.name == "geometry") return model_.set_drawn(on);
      model_.edit((on ? "add " : "remove ") + to_qt(table_.name), [&](CaseDocument& document) {
        on ? document.add_table(table_.name) : document.remove(table_.name);
      });
    });
    return box;
  }

  QBoxLayout* make_group_heading(const std::string& group) {
    const bool is_named = table_.kind == TableKind::named;
    const QString tail = to_qt(group).mid(static_cast<qsizetype>(table_.name.size()) + 1);
    const QString kind = as_label(table_.name.substr(table_.name.rfind('.') + 1));
    auto* remove = named(new QToolButton, to_qt(group) + "-remove");
    remove->setIcon(symbol_icon(Symbol::remove));
    remove->setAutoRaise(true);
    remove->setToolTip(is_boundaries() ? "Clear this boundary's settings" : "Remove");
    connect(remove, &QToolButton::clicked, this, [this, group] {
      model_.edit("remove " + to_qt(group), [&](CaseDocument& document) { document.remove(group); });
    });
    QLabel* heading = make_heading(is_named ? QString(tail).remove('"')
                                            : QString("%1 %2").arg(kind).arg(tail.chopped(1).toInt() + 1));
    heading->setForegroundRole(QPalette::Link);
    QBoxLayout* row = make_row();
    row->addWidget(heading, 1);
    row->addWidget(remove);
    return row;
  }

  void add_hole() {
    model_.edit("add hole", [&](CaseDocument& document) {
      const std::optional<Sketch>& sketch = model_.sketch();
      if (!sketch) return;
      const auto [lower, upper] = bounds_of(sketch->outline.polygon());
      sketching::add_hole(document, sketching::Shape::circle,
                          {(lower[0] + upper[0]) / 2, (lower[1] + upper[1]) / 2, 0},
                          std::min(upper[0] - lower[0], upper[1] - lower[1]) / 4);
    });
  }

  /// A line across the box, or a probe at its middle.
  void add_entry() {
    if (table_.name == "geometry.hole") return add_hole();
    model_.edit("add " + to_qt(table_.name), [&](CaseDocument& document) {
      const std::string kind = table_.name.substr(table_.name.rfind('.') + 1);
      const std::string entry = document.add_entry(table_.name);
      if (table_.find("boundary") != nullptr) {
        const std::vector<std::string> names = model_.boundary_names();
        return document.set(entry + ".boundary", toml_string(names.empty() ? "" : names.back()));
      }
      document.set(entry + ".name", toml_string(kind + std::to_string(document.count(table_.name))));
      const std::optional<Case>& settings = model_.preview().settings;
      for (const auto& [key, share] : {std::pair{"from", 0.0}, {"to", 1.0}, {"at", 0.5}}) {
        if (table_.find(key) == nullptr || !settings || settings->mesh.file) continue;
        std::vector<std::string> place;
        for (int axis = 0; axis < settings->mesh.dimension; ++axis) {
          const double value =
              std::lerp(settings->mesh.lower[axis], settings->mesh.upper[axis], axis == 0 ? share : 0.5);
          place.push_back(format_number(value, 12).toStdString());
        }
        document.set(entry + "." + key, toml_array(place));
      }
    });
  }

  void add_name() {
    const bool is_definition = table_.kind == TableKind::definitions;
    const QString title = is_definition ? "Add Definition" : "Add " + as_label(table_.name);
    const std::string name =
        QInputDialog::getText(window(), title,
                              table_.name == "scalar" ? "Name, such as dye:" : "Name, for use in formulas:")
            .trimmed()
            .toStdString();
    const std::string key = table_.name + "." + toml_key(name);
    if (name.empty() || model_.document().has(key)) return;
    if (is_definition) return model_.set_value(key, "1");
    model_.edit("add " + to_qt(key), [&](CaseDocument& document) { document.add_table(key); });
  }

  CaseModel& model_;
  const TableSchema& table_;
  QToolButton* header_;
  Note* note_;
  QBoxLayout* column_;
  QWidget* body_ = nullptr;
  bool open_ = false;
  std::vector<std::string> groups_;
  std::vector<std::string> scalars_;
  int dimension_ = 0;
  std::vector<FormRow*> rows_;
  std::vector<Problem> problems_;
};

CaseForm::CaseForm(CaseModel& model)
    : model_(model), general_problems_(named(new Note, "form-note")), help_(named(new Note, "form-help")) {
  auto* page = new QWidget;
  QBoxLayout* list = make_column(page, 6, 0);
  for (const TableSchema& table : case_schema()) {
    sections_.push_back(new FormSection(model, table));
    list->addWidget(sections_.back());
  }
  list->addStretch();
  general_problems_->setContentsMargins(8, 6, 8, 6);
  help_->setContentsMargins(8, 6, 8, 4);
  help_->setAlignment(Qt::AlignTop);
  help_->setFixedHeight(5 * fontMetrics().lineSpacing() + 12);
  auto* rule = new QFrame;
  rule->setFrameShape(QFrame::HLine);
  rule->setForegroundRole(QPalette::Mid);
  QBoxLayout* column = make_column(this, 0, 0);
  column->addWidget(general_problems_);
  scrolling_ = make_scrolling(page);
  column->addWidget(scrolling_, 1);
  column->addWidget(rule);
  column->addWidget(help_);

  connect(qApp, &QApplication::focusChanged, this, [this](QWidget*, QWidget* now) {
    if (now != nullptr && isAncestorOf(now) && !now->accessibleDescription().isEmpty())
      help_->say(now->accessibleDescription());
  });
  connect(&model, &CaseModel::was_reset, this, [this] {
    help_->say(
        "Choose a field to read about it here. A number may have a unit, such as 80 bar, or be a formula.");
    scrolling_->verticalScrollBar()->setValue(0);
    // A new case is set up through its definitions and its fluid.
    const bool is_new = !model_.has_own_file() && model_.location().endsWith("/untitled.toml");
    for (FormSection* section : sections_) {
      const std::string& name = section->table().name;
      section->set_open(name == (is_new ? "fluid" : "mesh") || name == "time" ||
                        (name == "define" && model_.document().has(name)));
    }
  });
  connect(&model, &CaseModel::text_changed, this, &CaseForm::load);
  connect(&model, &CaseModel::checked, this, [this] {
    load();
    show_problems();
  });
}

void CaseForm::reveal(const std::string& key) {
  for (FormSection* section : sections_) {
    if (section->table().name != key.substr(0, key.find('.'))) continue;
    section->set_open(true);
    FormRow* row = section->row(key);
    if (row == nullptr) continue;
    // Its place is known once the new rows have been laid out, which takes a round for each level of nesting.
    QTimer::singleShot(0, row, [this, row] {
      for (int level = 0; level < 8; ++level)
        QCoreApplication::sendPostedEvents(nullptr, QEvent::LayoutRequest);
      scrolling_->verticalScrollBar()->setValue(row->mapTo(scrolling_->widget(), QPoint()).y() -
                                                3 * fontMetrics().height());
      row->setFocus();
    });
  }
}

void CaseForm::load() {
  const bool readable = model_.document().is_toml();
  for (FormSection* section : sections_) {
    section->setEnabled(readable);
    if (section->table().name == "geometry.hole") section->setVisible(model_.document().has("geometry"));
    section->load();
  }
}

void CaseForm::show_problems() {
  std::map<FormSection*, std::vector<Problem>> sorted;
  QStringList general;
  for (const Problem& problem : model_.preview().problems) {
    FormSection* owner = nullptr;
    for (FormSection* section : sections_) {
      const TableSchema& table = section->table();
      const bool owns = table.name.empty() ? table.find(problem.origin.key) != nullptr
                                           : belongs_to(problem.origin.key, table.name);
      if (owns && (owner == nullptr || table.name.size() > owner->table().name.size())) owner = section;
    }
    if (owner != nullptr) {
      sorted[owner].push_back(problem);
    } else if (general.size() < 3) {
      general << without_place(problem);
    }
  }
  if (!model_.document().is_toml()) general << "Mend this in the Text tab, or undo it.";
  general_problems_->say(general.join('\n'), Tone::error);
  for (FormSection* section : sections_) section->show_problems(sorted[section]);
}

}  // namespace brezza

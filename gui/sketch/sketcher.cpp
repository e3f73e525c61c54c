#include "gui/sketch/sketcher.hpp"

#include <QActionGroup>
#include <QGridLayout>
#include <QPushButton>
#include <QToolBar>

#include "gui/base/growing_edit.hpp"
#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/sketch/sketch_canvas.hpp"

namespace brezza {
namespace {

constexpr int field_columns = 3;

}  // namespace

Sketcher::Sketcher(CaseModel& model)
    : model_(model),
      canvas_(named(new SketchCanvas(model), "sketch-canvas")),
      note_(named(new Note, "sketch-note")) {
  note_->setContentsMargins(8, 4, 8, 2);
  note_->setAlignment(Qt::AlignTop);
  note_->setFixedHeight(2 * fontMetrics().lineSpacing() + 8);
  QBoxLayout* column = make_column(this, 0, 0);
  column->addWidget(make_tools());
  column->addWidget(canvas_, 1);
  column->addWidget(note_);
  connect(canvas_, &SketchCanvas::picked_changed, this, &Sketcher::build_fields);
  connect(&model, &CaseModel::text_changed, this, &Sketcher::load);
  connect(&model, &CaseModel::checked, this, &Sketcher::load);
  build_fields();
}

QWidget* Sketcher::make_tools() {
  auto* bar = new QToolBar;
  bar->setIconSize({18, 18});
  auto* shapes = new QActionGroup(bar);
  shapes->setExclusionPolicy(QActionGroup::ExclusionPolicy::ExclusiveOptional);
  using sketching::Shape;
  for (const auto& [text, shape] :
       {std::pair{"Circle", Shape::circle}, {"Polygon", Shape::polygon}, {"NACA Section", Shape::section}}) {
    QAction* tool =
        named(bar->addAction(QString("Add ") + text), "sketch-" + QString(text).section(' ', 0, 0).toLower());
    tool->setToolTip("Then click where it goes");
    tool->setCheckable(true);
    tool->setActionGroup(shapes);
    connect(tool, &QAction::triggered, this, [this, shape = shape](bool on) {
      canvas_->set_tool(on ? std::optional(shape) : std::nullopt);
      on ? note_->say("Now click where it goes.") : load();
    });
    connect(canvas_, &SketchCanvas::dropped, tool, [this, tool] {
      tool->setChecked(false);
      canvas_->set_tool(std::nullopt);
    });
  }
  bar->addSeparator();
  named(bar->addAction("Remove", canvas_, &SketchCanvas::remove_picked), "sketch-remove")
      ->setToolTip("Remove the picked hole or corner (Delete)");
  bar->addAction(symbol_icon(Symbol::fit), "Fit to View", canvas_, &SketchCanvas::toggle_fit);
  return bar;
}

void Sketcher::add_field(const QString& label, const Read& read, const Write& write) {
  auto* edit = named(new GrowingEdit, "sketch-" + label.toLower().replace(' ', '-'));
  edit->setAccessibleName(label);
  const int place = static_cast<int>(edits_.size());
  grid_->addWidget(new QLabel(label), place / field_columns, 2 * (place % field_columns), Qt::AlignRight);
  grid_->addWidget(edit, place / field_columns, 2 * (place % field_columns) + 1);
  // A name takes its boundary's settings along, so it changes only once it is whole.
  connect(edit, label == "Name" ? &GrowingEdit::finished : &GrowingEdit::edited, fields_,
          [=] { write(edit->text().trimmed().toStdString()); });
  edits_.emplace_back(edit, read);
}

void Sketcher::add_key(const QString& label, const std::string& key, int entry) {
  const auto read = [this, key] {
    std::vector<std::string> texts = model_.document().get_plain(key);
    texts.resize(2);
    return texts;
  };
  add_field(
      label, [=] { return read()[std::max(entry, 0)]; },
      [=, this](const std::string& text) {
        const std::string value = key.ends_with(".naca") ? toml_string(text) : toml_number_or_formula(text);
        if (entry < 0) return model_.set_value(key, text.empty() && key.ends_with(".size") ? "" : value);
        std::vector<std::string> values{toml_number_or_formula(read()[0]), toml_number_or_formula(read()[1])};
        values[entry] = value;
        model_.set_value(key, toml_array(values));
      });
  if (key.ends_with(".size")) edits_.back().first->setPlaceholderText("automatic");
}

void Sketcher::build_fields() {
  if (fields_ != nullptr) {
    fields_->hide();
    fields_->setParent(nullptr);
    fields_->deleteLater();
  }
  edits_.clear();
  fields_ = new QWidget;
  fields_->setMinimumHeight(3 * fontMetrics().lineSpacing() + 56);
  grid_ = new QGridLayout(fields_);
  grid_->setContentsMargins(8, 2, 8, 4);
  grid_->setVerticalSpacing(3);
  grid_->setRowStretch(3, 1);
  for (int column = 0; column < field_columns; ++column) grid_->setColumnStretch(2 * column + 1, 1);
  layout()->addWidget(fields_);

  const SketchPart part = canvas_->picked();
  const std::string table = part.table();
  const Contour* contour = canvas_->contour_of(part);
  const int sides = contour == nullptr ? 0 : static_cast<int>(contour->sides.size());
  const CaseDocument& document = model_.document();
  const auto name = [this, part] {
    const Contour* now = canvas_->contour_of(part);
    return now == nullptr || part.index >= std::ssize(now->sides) ? "" : now->sides[part.index].name;
  };
  const auto edit = [this](const std::string& subject, const auto& change) {
    return [=, this](const std::string& text) {
      model_.edit(to_qt(subject), [&](CaseDocument& changed) { change(changed, text); });
    };
  };
  using Text = const std::string&;
  if (part.kind == SketchPart::Kind::none) {
    add_key("Cell size", "geometry.size");
  } else if (part.kind == SketchPart::Kind::corner) {
    for (const int k : {0, 1})
      add_field(
          QChar("xy"[k]), [=, &document] { return sketching::corner(document, table, part.index)[k]; },
          edit("corner", [=](CaseDocument& changed, Text text) {
            std::vector<std::string> texts = sketching::corner(changed, table, part.index);
            texts[k] = text;
            sketching::set_corner(changed, table, part.index, texts);
          }));
  } else {
    add_field("Name", name, edit("name", [=](CaseDocument& changed, Text text) {
                if (text.empty()) return;
                part.contour == 0 ? sketching::name_side(changed, part.index, sides, text)
                                  : sketching::name_hole(changed, table, text);
              }));
    if (part.kind == SketchPart::Kind::side)
      add_field(
          "Bulge", [=, &document] { return sketching::side_entry(document, table + ".bulge", part.index); },
          edit("bulge", [=](CaseDocument& changed, Text text) {
            sketching::set_bulge(changed, table, part.index, sides, text);
          }));
    if (document.has(table + ".centre")) {
      add_key("Centre x", table + ".centre", 0);
      add_key("Centre y", table + ".centre", 1);
    }
    if (document.has(table + ".radius")) add_key("Radius", table + ".radius");
    if (document.has(table + ".naca")) {
      add_key("NACA", table + ".naca");
      add_key("Chord", table + ".chord");
      add_key("Angle", table + ".angle");
    }
    if (part.contour > 0) add_key("Cell size", table + ".size");
    auto* settings = named(new QPushButton("Boundary Settings"), "sketch-boundary");
    connect(settings, &QPushButton::clicked, this, [=, this] { emit boundary_chosen(to_qt(name())); });
    const int place = static_cast<int>(edits_.size());
    grid_->addWidget(settings, place / field_columns, 2 * (place % field_columns), 1, 2);
  }
  load();
}

void Sketcher::load() {
  for (const auto& [edit, read] : edits_) {
    const QString text = to_qt(read());
    if (!edit->hasFocus() || (!edit->text().trimmed().isEmpty() && edit->text().trimmed() != text &&
                              edit->accessibleName() != "Name"))
      edit->set_text(text);
  }
  for (const Problem& problem : model_.preview().problems) {
    if (problem.origin.key.starts_with("geometry")) return note_->say(without_place(problem), Tone::error);
  }
  note_->say(
      "Drag a square to move a corner, and a dot to bend a side. Corners that share a definition move "
      "together. Double-click a side to add a corner. Bare sizes are in metres.");
}

}  // namespace brezza

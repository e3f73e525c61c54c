#include "gui/views/view_controls.hpp"

#include <QActionGroup>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QSlider>
#include <QToolBar>
#include <QToolButton>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"

namespace brezza {

ViewControls::ViewControls()
    : draw_line(named(new QAction(symbol_icon(Symbol::line), "Draw Profile Line", this), "draw-line")),
      fit(named(new QAction(symbol_icon(Symbol::fit), "Fit to View", this), "fit")),
      fields_(named(new QComboBox, "field")) {
  auto* bar = new QToolBar;
  bar->setIconSize({18, 18});
  fields_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  fields_->setMinimumContentsLength(15);
  fields_->setMaxVisibleItems(24);
  fields_->setToolTip("The field to draw");
  connect(fields_, &QComboBox::activated, this, [this] {
    options_.field = fields_->currentData().toString().toStdString();
    options_.range.reset();
    options_.iso_level.reset();
    set_options(options_);
  });
  bar->addWidget(fields_);
  colours_ = make_colour_menu();
  bar->addAction(colours_->menuAction());
  static_cast<QToolButton*>(bar->widgetForAction(colours_->menuAction()))
      ->setPopupMode(QToolButton::InstantPopup);
  bar->addSeparator();
  layers_ = {add_switch(bar, "Mesh", "Show the cells", &ViewOptions::mesh),
             add_switch(bar, "Contours", "Show level lines of the field", &ViewOptions::contours),
             add_switch(bar, "Streamlines", "Show lines that follow the velocity", &ViewOptions::streamlines),
             add_switch(bar, "Arrows", "Show the velocity as arrows", &ViewOptions::arrows),
             add_switch(bar, "Stretch", "Let a thin domain fill the view", &ViewOptions::stretch),
             add_switch(this, "Boundaries", "Name the boundaries and probes", &ViewOptions::boundaries)};
  bar->addSeparator();
  draw_line->setCheckable(true);
  draw_line->setShortcut(QKeySequence("Ctrl+L"));
  draw_line->setToolTip("Drag a line across the field to chart its profile (Ctrl+L)");
  fit->setShortcut(QKeySequence("Ctrl+0"));
  fit->setToolTip("Show the whole domain (Ctrl+0, or double-click the view)");
  bar->addActions({draw_line, fit});

  solid_bar_ = make_solid_bar();
  QBoxLayout* column = make_column(this, 0, 0);
  column->addWidget(bar);
  column->addWidget(solid_bar_);
  set_options({});
}

QAction* ViewControls::add_switch(QWidget* owner, const QString& text, const QString& help,
                                  bool ViewOptions::*member) {
  QAction* action = named(owner->addAction(text), text.toLower());
  action->setCheckable(true);
  action->setToolTip(help);
  connect(action, &QAction::triggered, this, [this, member](bool on) {
    options_.*member = on;
    emit changed();
  });
  updates_.emplace_back([this, action, member] { action->setChecked(options_.*member); });
  return action;
}

QMenu* ViewControls::make_colour_menu() {
  auto* menu = new QMenu("Colours", this);
  auto* group = new QActionGroup(menu);
  const std::vector<std::pair<QString, std::optional<ColourMap>>> maps{
      {"Automatic", std::nullopt},
      {"Viridis", ColourMap::viridis},
      {"Inferno", ColourMap::inferno},
      {"Cividis", ColourMap::cividis},
      {"Cool to Warm", ColourMap::cool_to_warm}};
  for (const auto& entry : maps) {
    QAction* action = named(menu->addAction(entry.first), "colours-" + entry.first.toLower());
    action->setCheckable(true);
    action->setActionGroup(group);
    connect(action, &QAction::triggered, this, [this, entry] {
      options_.colour_map = entry.second;
      emit changed();
    });
    updates_.emplace_back([this, action, entry] { action->setChecked(options_.colour_map == entry.second); });
  }
  menu->addSeparator();
  fixed_range_ = named(menu->addAction("Fixed Range…"), "fixed-range");
  fixed_range_->setCheckable(true);
  connect(fixed_range_, &QAction::triggered, this, [this](bool on) {
    options_.range.reset();
    if (on) ask_for_range();
    set_options(options_);
  });
  add_switch(menu, "Same Range for All Runs", {}, &ViewOptions::link_colours);
  return menu;
}

QToolBar* ViewControls::make_solid_bar() {
  auto* bar = new QToolBar;
  const auto add_slider = [&](const QString& name, const QString& help, auto member) {
    auto* slider = named(new QSlider(Qt::Horizontal), name);
    slider->setRange(0, 100);
    slider->setToolTip(help);
    auto* value = named(new QLabel, name + "-value");
    value->setMinimumWidth(fontMetrics().horizontalAdvance("-0.00000"));
    bar->addWidget(slider);
    bar->addWidget(value);
    connect(slider, &QSlider::valueChanged, this, [this, member](int notch) {
      options_.*member = notch / 100.0;
      emit changed();
    });
    return Dial{slider, value};
  };
  add_switch(bar, "Slice", "Show the field on a plane", &ViewOptions::slice);
  auto* axes = named(new QComboBox, "slice-axis");
  axes->addItems({"x", "y", "z"});
  axes->setToolTip("The axis normal to the slice");
  bar->addWidget(axes);
  connect(axes, &QComboBox::activated, this, [this](int axis) {
    options_.slice_axis = axis;
    emit changed();
  });
  updates_.emplace_back([this, axes] { axes->setCurrentIndex(options_.slice_axis); });
  slice_ = add_slider("slice-position", "Where the slice lies", &ViewOptions::slice_position);
  bar->addSeparator();
  add_switch(bar, "Isosurface", "Show where the field has one value", &ViewOptions::isosurface);
  iso_ =
      add_slider("iso-level", "The isosurface's value, within the legend's range", &ViewOptions::iso_level);
  return bar;
}

void ViewControls::ask_for_range() {
  QDialog dialog(this);
  dialog.setWindowTitle("Fixed Range");
  auto* form = new QFormLayout(&dialog);
  auto* low = named(new QLineEdit(format_number(shown_range_[0], 9)), "low");
  auto* high = named(new QLineEdit(format_number(shown_range_[1], 9)), "high");
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  form->addRow("Lowest", low);
  form->addRow("Highest", high);
  form->addRow(buttons);
  Range range{};
  const auto read = [&] {
    std::array<bool, 2> valid{};
    range = {low->text().toDouble(&valid[0]), high->text().toDouble(&valid[1])};
    buttons->button(QDialogButtonBox::Ok)
        ->setEnabled(valid[0] && valid[1] && range[0] < range[1] && std::isfinite(range[1] - range[0]));
  };
  read();
  for (QLineEdit* edit : {low, high}) connect(edit, &QLineEdit::textChanged, &dialog, read);
  connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  if (dialog.exec() == QDialog::Accepted) options_.range = range;
}

void ViewControls::set_options(const ViewOptions& options) {
  options_ = options;
  for (const auto& update : updates_) update();
  fixed_range_->setChecked(options_.range.has_value());
  emit changed();
}

void ViewControls::adapt_to(const Scene* scene) {
  setEnabled(scene != nullptr);
  const int dimension = scene != nullptr ? scene->dimension() : 0;
  solid_bar_->setVisible(dimension == 3);
  for (QAction* action : layers_.mid(1) + QList{draw_line, fit}) action->setEnabled(dimension > 1);
  if (scene == nullptr) return;
  shown_range_ = scene->range;
  layers_[4]->setEnabled(dimension == 2);
  const auto show_dial = [](const Dial& dial, double share, const QString& text) {
    const QSignalBlocker blocker(dial.slider);
    if (!dial.slider->isSliderDown()) dial.slider->setValue(qRound(100 * share));
    dial.value->setText(text);
  };
  if (dimension == 3) {
    const int axis = scene->plane_axis();
    const double span = scene->range[1] - scene->range[0];
    const int digits = 3 + static_cast<int>(std::log10(1 + std::abs(scene->iso_value) / span));
    show_dial(
        slice_, options_.slice_position,
        format_number(
            std::lerp(scene->domain.lower[axis], scene->domain.upper[axis], options_.slice_position), 3));
    show_dial(iso_, options_.iso_level.value_or((scene->iso_value - scene->range[0]) / span),
              format_number(scene->iso_value, digits));
  }
  if (!std::ranges::equal(offered_, scene->fields, {}, &FieldInfo::name, &FieldInfo::name)) {
    offered_ = scene->fields;
    fields_->clear();
    for (const FieldInfo& field : offered_) fields_->addItem(to_qt(field.label), to_qt(field.name));
  }
  const int wanted = fields_->findData(to_qt(options_.field));
  fields_->setCurrentIndex(wanted >= 0 ? wanted : fields_->findData(to_qt(scene->field.name)));
}

void ViewControls::add_to(QMenu& menu) const {
  menu.addMenu(colours_);
  menu.addActions(layers_);
  menu.addSeparator();
  menu.addActions({draw_line, fit});
}

}  // namespace brezza

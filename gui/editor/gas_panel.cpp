#include "gui/editor/gas_panel.hpp"

#include <QBoxLayout>
#include <QTabBar>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/plot.hpp"
#include "gui/editor/case_model.hpp"
#include "gui/editor/form_rows.hpp"
#include "gui/editor/gas_diagram.hpp"
#include "gui/editor/reference_diagrams.hpp"

namespace brezza {
namespace {

constexpr int first_isobar_tab = 2;

}  // namespace

GasPanel::GasPanel(CaseModel& model)
    : axes_(named(new QTabBar, "gas-axes")),
      plot_(named(new Plot, "gas-diagram")),
      numbers_(named(new QLabel, "gas-numbers")),
      errors_(named(new QLabel, "gas-errors")),
      warning_(named(new Note, "gas-warning")) {
  QBoxLayout* column = make_column(this, 8, 5);
  for (const char* key : {"fluid.eos", "fluid.name"}) {
    FormRow* row = make_key_row(model, key, 1);
    column->addWidget(row);
    connect(&model, &CaseModel::text_changed, row, [row] { row->load(); });
  }
  auto* problems = named(new Note, "gas-problems");
  connect(&model, &CaseModel::checked, problems, [problems, &model] {
    QStringList lines;
    for (const Problem& problem : model.preview().problems) {
      if (lines.size() < 2 && problem.origin.key.starts_with("fluid"))
        lines << to_qt(problem.origin.key + ": " + problem.message);
    }
    if (!lines.empty()) lines << "Choose a named fluid, or give its constants under Fluid in the form.";
    problems->say(lines.join('\n'), Tone::error);
  });
  for (const auto& [label, tip] : {std::pair{"p–v", "Pressure against specific volume"},
                                   {"p–T", "Pressure against temperature"},
                                   {"cp", "The heat capacity of a named fluid, by each law"},
                                   {"Viscosity", "Of a named fluid"},
                                   {"Conductivity", "Of a named fluid"}})
    axes_->setTabToolTip(axes_->addTab(label), tip);
  axes_->setDrawBase(false);
  connect(axes_, &QTabBar::currentChanged, this, &GasPanel::refresh);
  numbers_->setTextFormat(Qt::RichText);
  numbers_->setWordWrap(true);
  errors_->setTextFormat(Qt::RichText);
  errors_->setToolTip("The real fluid, and the errors of the ideal, van der Waals and Peng-Robinson laws");
  QBoxLayout* diagram = make_column(nullptr, 0, 0);
  diagram->addWidget(axes_);
  diagram->addWidget(plot_, 1);
  column->addWidget(problems);
  column->addLayout(diagram, 1);
  column->addWidget(warning_);
  column->addWidget(errors_);
  column->addWidget(numbers_);
}

void GasPanel::show_states(std::shared_ptr<const Snapshot> snapshot, const FluidSettings& fluid,
                           const QString& name) {
  name_ = name;
  fluid_ = fluid;
  if (std::exchange(snapshot_, std::move(snapshot)) != snapshot_ && isVisible()) refresh();
}

void GasPanel::showEvent(QShowEvent*) {
  refresh();
}

void GasPanel::refresh() {
  numbers_->setVisible(snapshot_ != nullptr);
  errors_->setVisible(snapshot_ && fluid_.reference);
  for (int tab = first_isobar_tab; tab < axes_->count(); ++tab)
    axes_->setTabEnabled(tab, fluid_.reference != nullptr);
  if (!snapshot_) {
    warning_->say({});
    return plot_->set_data({});
  }
  const GasLaw& law = *snapshot_->law;
  const std::vector<GasState> states = representative_states(*snapshot_);
  const int tab = axes_->currentIndex();
  PlotData diagram =
      tab < first_isobar_tab || !fluid_.reference
          ? gas_diagram(law, fluid_, states, tab == 0)
          : isobar_diagram(fluid_, states, static_cast<IsobarProperty>(tab - first_isobar_tab));
  diagram.title = name_.section(':', 0, 0) + ", " + to_qt(law.name());
  plot_->set_data(std::move(diagram));
  const PhaseRisk risk = two_phase_risk(law, states);
  if (risk == PhaseRisk::inside) {
    warning_->say(
        "Some states lie inside the two-phase region. The solver knows one phase only, so they are not "
        "physical.",
        Tone::error);
  } else if (risk == PhaseRisk::near) {
    warning_->say(
        "Some states lie near the two-phase region: a little cooling or a change of pressure would take them "
        "into it.",
        Tone::warning);
  } else {
    warning_->say(law.critical_point() || fluid_.reference
                      ? ""
                      : "This law has no liquid, so it has no saturation curve.");
  }

  const GasState& state = states.front();
  if (fluid_.reference) errors_->setText(law_errors_table(fluid_, state));
  const auto row = [](const QString& label, double real, double ideal) {
    return QString("<tr><td>%1</td><td align='right'>%2</td><td align='right'>%3</td></tr>")
        .arg(label, format_number(real), format_number(ideal));
  };
  numbers_->setText(
      QString(
          "<table width='100%' cellspacing='0' cellpadding='2'>"
          "<tr><td></td><td align='right'><b>This law</b></td><td align='right'><b>Ideal gas</b></td></tr>%1"
          "<tr><td colspan='3'>at p = %2 and T = %3</td></tr></table>")
          .arg(row("Compressibility factor", state.compressibility, 1) +
                   (fluid_.reference ? QString()
                                     : row("Sound speed", state.sound_speed, ideal_sound_speed(law, state)) +
                                           row("Density", state.density,
                                               state.pressure / (law.gas_constant() * state.temperature))),
               format_number(state.pressure), format_number(state.temperature)));
}

}  // namespace brezza

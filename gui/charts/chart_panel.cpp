#include "gui/charts/chart_panel.hpp"

#include <QBoxLayout>
#include <QComboBox>
#include <QRegularExpression>
#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/base/widgets.hpp"
#include "gui/charts/plot.hpp"
#include "gui/charts/references.hpp"
#include "gui/charts/surface_plot.hpp"

namespace brezza {
namespace {

constexpr const char* drawn_line = "Profile along your line";

struct Column {
  std::string name;
  QString label;
};

enum class Scaling { linear, logarithmic, relative_change };

QString unit_of(const std::string& column, const Case& settings) {
  const int dimension = settings.mesh.axisymmetric ? 3 : settings.mesh.dimension;
  const QString per = dimension == 3 ? "" : dimension == 2 ? " per m" : " per m²";
  const std::vector<std::pair<QString, QString>> units{
      {"energy", "J" + per},    {"momentum_[xyz]", "kg m/s" + per}, {"force_[xyz]", "N" + per},
      {"heat_flow", "W" + per}, {"mass_flow", "kg/s" + per},        {"step_size", "s"},
      {"density", "kg/m³"},     {"velocity_[xyz]", "m/s"},          {"pressure", "Pa"},
      {"temperature", "K"}};
  for (const auto& [ending, unit] : units) {
    if (to_qt(column).contains(QRegularExpression(ending + "$"))) return unit;
  }
  return {};
}

PlotData history_plot(const Recordings& recordings, const std::vector<Column>& columns, Scaling scaling) {
  const bool is_steady = recordings.front()->settings.time.steady;
  const Case& settings = recordings.front()->settings;
  const QString unit = scaling == Scaling::relative_change ? "" : unit_of(columns.front().name, settings);
  PlotData plot{{},
                {is_steady ? "Iteration" : with_unit("Time", "s", settings)},
                {with_unit({}, unit, settings), scaling == Scaling::logarithmic}};
  if (!unit.isEmpty() && !unit.startsWith('J')) plot.start_up = is_steady ? 0.4 : 0.05;
  double end = 0;
  for (std::size_t run = 0; run < recordings.size(); ++run) {
    const Recording& recording = *recordings[run];
    const std::vector<double> times = recording.history.column("time");
    if (!recording.settings.time.steady) end = std::max(end, recording.settings.time.end);
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const auto& [name, label] = columns[index];
      const std::vector<double> values = recording.history.column(name);
      const bool single = columns.size() == 1;
      Curve curve{label,
                  {},
                  run > 0 && !single ? Curve::Style::dashed : Curve::Style::line,
                  single ? colour_of(recording, run) : static_cast<int>(index)};
      if (recordings.size() > 1)
        curve.name = single ? recording.name : label + ", " + recording.name.section(':', 0, 0);
      // These describe a step, so the initial state has none.
      const bool of_step = name.ends_with("iterations") || name.starts_with("courant") || name == "step_size";
      for (std::size_t row = of_step ? 1 : 0; row < values.size(); ++row) {
        const double change = (values[row] - values[0]) / (values[0] == 0 ? 1 : std::abs(values[0]));
        curve.points.append({times[row], scaling == Scaling::relative_change ? change : values[row]});
      }
      plot.curves.push_back(std::move(curve));
    }
  }
  if (end > 0) plot.x.range = {0, end};
  return plot;
}

/// The chart that best shows a steady run settle: the heat if walls pass any, or else the largest force.
QString settling_total(const Recording& recording) {
  const auto heats = [](const auto& entry) {
    const BoundarySettings& boundary = entry.second;
    return boundary.type == BoundaryType::wall &&
           (boundary.state.temperature || boundary.ambient_temperature);
  };
  if (std::ranges::any_of(recording.settings.boundaries, heats)) return "Heat flows, outwards";
  std::pair<double, QString> largest;
  for (std::size_t index = 0; index < recording.history.columns.size() && !recording.history.rows.empty();
       ++index) {
    const QString column = to_qt(recording.history.columns[index]);
    if (column.endsWith("_force_x"))
      largest = std::max(largest, {recording.history.rows.back()[index], "Force on " + column.chopped(8)});
  }
  return largest.second;
}

}  // namespace

ChartPanel::ChartPanel() {
  QBoxLayout* column = make_column(this, 6, 4);
  for (int slot = 0; slot < 2; ++slot) {
    lists_[slot] = named(new QComboBox, QString("chart-choice-%1").arg(slot));
    lists_[slot]->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    lists_[slot]->setMaxVisibleItems(24);
    lists_[slot]->setPlaceholderText("Charts appear during a run");
    plots_[slot] = named(new Plot, QString("chart-%1").arg(slot));
    column->addWidget(lists_[slot]);
    column->addWidget(plots_[slot], 1);
    connect(lists_[slot], &QComboBox::textActivated, this, [this, slot](const QString& title) {
      chosen_[slot] = title;
      refresh();
    });
  }
}

void ChartPanel::set_runs(Recordings recordings, std::vector<ShownField> fields) {
  recordings_ = std::move(recordings);
  fields_ = std::move(fields);
  if (isVisible()) refresh();
}

void ChartPanel::set_line(const std::optional<std::array<Point, 2>>& line) {
  line_ = line;
  if (line) chosen_[1] = drawn_line;
  refresh();
}

Plot& ChartPanel::plot(int slot) {
  refresh();
  return *plots_[slot];
}

const PlotData& ChartPanel::chart(int slot) {
  return plot(slot).plotted();
}

void ChartPanel::showEvent(QShowEvent*) {
  refresh();
}

std::vector<ChartPanel::Choice> ChartPanel::choices() const {
  std::vector<Choice> result;
  if (recordings_.empty()) return result;
  const Recording& first = *recordings_.front();
  const std::vector<std::string>& known = first.history.columns;
  const auto add = [&](const QString& title, std::vector<Column> columns, Scaling scaling = Scaling::linear) {
    std::erase_if(columns,
                  [&](const Column& column) { return std::ranges::find(known, column.name) == known.end(); });
    if (columns.empty()) return;
    result.push_back({title, [this, &first, columns, scaling] {
                        PlotData plot = history_plot(recordings_, columns, scaling);
                        if (auto curve = reference_history(first.settings, columns.front().name))
                          plot.curves.push_back(*curve);
                        if (!fields_.empty()) plot.cursor = fields_.front().scene->snapshot->time;
                        return plot;
                      }});
  };
  const auto components = [](const std::string& stem) {
    return std::vector<Column>{{stem + "_x", "x"}, {stem + "_y", "y"}, {stem + "_z", "z"}};
  };
  add("Residual", {{"residual", {}}}, Scaling::logarithmic);
  add("Kinetic energy", {{"kinetic_energy", {}}});
  add("Relative change of mass and energy", {{"mass", "Mass"}, {"energy", "Energy"}},
      Scaling::relative_change);
  add("Momentum", components("momentum"));
  if (first.settings.time.steady) {
    add("Linear iterations", {{"pressure_iterations", {}}});
  } else {
    add("Courant numbers", {{"courant_acoustic", "Acoustic"}, {"courant_advective", "Advective"}},
        Scaling::logarithmic);
    add("Iterations a step",
        {{"pressure_iterations", "Pressure"}, {"fixed_point_iterations", "Fixed point"}});
    add("Step size", {{"step_size", {}}});
  }
  add("Cells", {{"cells", {}}});
  std::vector<std::string> quantities{"density",    "velocity_x",     "velocity_y",
                                      "velocity_z", "gauge_pressure", "temperature"};
  for (const ScalarSettings& scalar : first.settings.scalars) quantities.push_back(scalar.name);
  for (const std::string& quantity : quantities) {
    std::vector<Column> columns;
    for (const ProbeSettings& probe : first.settings.output.probes)
      columns.push_back({probe.name + "_" + quantity, to_qt(probe.name)});
    add("Probes: " + as_label(quantity).toLower(), columns);
  }
  std::vector<Column> heat_flows;
  std::vector<Column> mass_flows;
  for (const std::string& column : known) {
    if (!column.ends_with("_heat_flow")) continue;
    const std::string boundary = column.substr(0, column.size() - std::string_view("_heat_flow").size());
    add("Force on " + to_qt(boundary), components(boundary + "_force"));
    heat_flows.push_back({column, to_qt(boundary)});
    mass_flows.push_back({boundary + "_mass_flow", to_qt(boundary)});
  }
  add("Heat flows, outwards", heat_flows);
  add("Mass flows, outwards", mass_flows);
  if (fields_.empty()) return result;
  for (const LineSettings& line : first.settings.output.lines) {
    result.push_back({"Profile along " + to_qt(line.name),
                      [this, &line] { return profile_plot(fields_, line.from, line.to); }});
  }
  for (const std::string& boundary : first.settings.output.surfaces) {
    for (const auto& [quantity, label] : {std::pair{SurfaceQuantity::pressure, "Gauge pressure"},
                                          {SurfaceQuantity::shear, "Shear"},
                                          {SurfaceQuantity::heat_flux, "Outward heat flux"},
                                          {SurfaceQuantity::temperature, "Temperature"}})
      result.push_back({label + (" along " + to_qt(boundary)), [this, &boundary, which = quantity] {
                          return surface_plot(fields_, boundary, which);
                        }});
  }
  if (line_)
    result.push_back({drawn_line, [this, line = *line_] { return profile_plot(fields_, line[0], line[1]); }});
  return result;
}

void ChartPanel::refresh() {
  const std::vector<Choice> available = choices();
  QStringList titles;
  for (const Choice& choice : available) titles << choice.title;
  for (int slot = 0; slot < 2; ++slot) {
    QComboBox* list = lists_[slot];
    if (list->property("titles").toStringList() != titles) {
      list->setProperty("titles", titles);
      list->clear();
      list->addItems(titles);
    }
    qsizetype index = titles.indexOf(chosen_[slot]);
    if (index < 0 && slot == 1 && titles.contains("Residual"))
      index = titles.indexOf(settling_total(*recordings_.front()));
    if (index < 0 && slot == 1) index = titles.indexOf(titles.filter(" along ").value(0, "Courant numbers"));
    if (index < 0 && !titles.empty()) index = 0;
    list->setCurrentIndex(static_cast<int>(index));
    PlotData plot = index < 0 ? PlotData() : available[index].make();
    plot.description = titles.value(index);
    plots_[slot]->set_data(std::move(plot));
  }
}

}  // namespace brezza

#include "gui/lessons/lesson_results.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

#include "gui/base/text.hpp"
#include "gui/charts/profiles.hpp"
#include "gui/scene/fields.hpp"
#include "solver/case/case_document.hpp"
#include "solver/time/tableau.hpp"

namespace brezza {
namespace {

struct Measure {
  const char* name;  ///< one that ends in a dot takes an argument
  const char* label;
  double (*value)(const Recording&, const std::string&);
};

std::vector<double> last_values(const Recording& run, const std::string& field) {
  return field_values({run.moments().back().load(), run.settings.background}, field);
}

/// Pressure varies in digits that only the gauge pressure holds.
double variation(const Recording& run, const std::string& field) {
  const auto [low, high] =
      std::ranges::minmax(last_values(run, field == "pressure" ? "gauge_pressure" : field));
  return (high - low) / std::ranges::max(last_values(run, field));
}

double constant(const Recording& run, const std::string& name) {
  for (const Definition& definition : CaseDocument(run.settings.text).definitions()) {
    if (definition.name == name) return definition.value.value_or(NAN);
  }
  return NAN;
}

double last_of(const Recording& run, const std::string& column) {
  const std::vector<double> values = run.history.column(column);
  return values.empty() ? NAN : values.back();
}

using Name = const std::string&;
constexpr Measure all_measures[] = {
    {"steps", "Steps", [](const Recording& run, Name) { return static_cast<double>(run.summary.steps); }},
    {"seconds", "Run time (s)", [](const Recording& run, Name) { return run.wall_seconds; }},
    {"cells", "Cells", [](const Recording& run, Name) { return static_cast<double>(run.summary.cells); }},
    {"acoustic_courant", "Acoustic Courant",
     [](const Recording& run, Name) { return run.summary.courant.acoustic; }},
    {"advective_courant", "Advective Courant",
     [](const Recording& run, Name) { return run.summary.courant.advective; }},
    {"energy_kept", "Kinetic energy kept",
     [](const Recording& run, Name) {
       return run.summary.final.kinetic_energy / run.summary.initial.kinetic_energy;
     }},
    {"error.", "Error of %1",
     [](const Recording& run, Name field) {
       return run.summary.errors.contains(field) ? run.summary.errors.at(field) : NAN;
     }},
    {"min.", "Least %1",
     [](const Recording& run, Name field) { return std::ranges::min(last_values(run, field)); }},
    {"max.", "Greatest %1",
     [](const Recording& run, Name field) { return std::ranges::max(last_values(run, field)); }},
    {"variation.", "Variation of %1", variation},
    {"last.", "Last %1", last_of},
    {"define.", "%1", constant},
};

const Measure* find_measure(const std::string& name) {
  const std::size_t dot = name.find('.');
  const std::string stem = dot == std::string::npos ? name : name.substr(0, dot + 1);
  const auto* found =
      std::ranges::find_if(all_measures, [&](const Measure& each) { return stem == each.name; });
  return found == std::end(all_measures) ? nullptr : found;
}

void add_measures(PlotData& data, const LessonPlot& plot, const std::vector<PlannedRun>& plan,
                  const Recordings& results) {
  for (const std::string& name : plot.y) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (i == 0 || plan[i].series != plan[i - 1].series) {
        const bool one_series = plan.front().series == plan.back().series;
        const QString series = to_qt(plan[i].series);
        data.curves.push_back({plot.y.size() == 1 ? series
                               : one_series       ? measure_label(name)
                                                  : series + ": " + measure_label(name),
                               {},
                               Curve::Style::line_and_points,
                               static_cast<int>(data.curves.size())});
      }
      if (results[i]->status == RunStatus::finished)
        data.curves.back().points.append({measure(*results[i], plot.x), measure(*results[i], name)});
    }
  }
  if (!plot.slope || data.curves.empty() || data.curves.front().points.size() < 2) return;
  const QPointF first = data.curves.front().points.front();
  const double last = data.curves.front().points.back().x();
  const double start = 4 * first.y();
  data.curves.push_back({"Slope " + format_number(*plot.slope),
                         {{first.x(), start}, {last, start * std::pow(last / first.x(), *plot.slope)}},
                         Curve::Style::dashed,
                         Curve::reference});
}

void add_histories(PlotData& data, const LessonPlot& plot, const Recordings& results) {
  for (const auto& run : results) {
    const std::vector<double> times = run->history.column("time");
    const std::vector<double> values = run->history.column(plot.y.front());
    Curve curve{run->name, {}, Curve::Style::line, static_cast<int>(data.curves.size())};
    for (std::size_t row = 0; row < values.size(); ++row)
      curve.points.append({times[row], values[row] / (plot.relative ? values.front() : 1)});
    data.curves.push_back(std::move(curve));
  }
}

void add_profiles(PlotData& data, const LessonPlot& plot, const Recordings& results) {
  ViewOptions options;
  options.field = plot.y.front();
  std::vector<ShownField> fields;
  for (const auto& run : results) {
    if (run->moments().empty()) continue;
    const SceneSource source{run->moments().back().load(), run->settings.background};
    fields.push_back({run, build_scenes({source}, options, {}, 1, 1).front()});
    if (fields.back().scene->field.name != options.field)
      throw std::invalid_argument("there is no field \"" + options.field + "\"");
  }
  PlotData profiles = profile_plot(fields, plot.from, plot.to);
  data.curves = std::move(profiles.curves);
  if (data.x.label.isEmpty()) data.x.label = profiles.x.label;
  data.y.label = profiles.y.label;
}

Tableau tableau_of(const Case& settings) {
  return make_tableau(settings.time.method, settings.time.a32, settings.numerics.paper);
}

/// The edge of the region where |R(z)| <= 1, along rays from z = -1, which lies inside it.
QList<QPointF> stability_edge(const Tableau& tableau) {
  QList<QPointF> edge;
  for (int ray = 0; ray <= 360; ++ray) {
    const std::complex<double> direction = std::polar(1.0, ray * std::numbers::pi / 180);
    double radius = 0;
    for (const double step : {0.05, 0.005, 0.0005}) {
      while (radius < 20 && std::abs(explicit_amplification(tableau, (radius + step) * direction - 1.0)) <= 1)
        radius += step;
    }
    edge.append({radius * direction.real() - 1, radius * direction.imag()});
  }
  return edge;
}

void add_tableaux(PlotData& data, const LessonPlot& plot, const std::vector<PlannedRun>& plan) {
  const bool stability = plot.kind == LessonPlot::Kind::stability;
  if (!stability) {
    Curve radius{{}, {}, Curve::Style::dashed, Curve::reference};
    for (int i = 1; i <= 240; ++i)
      radius.points.append({i / 200.0, monotonicity_radius(make_tableau(Method::ark2, i / 200.0, false))});
    data.curves.push_back(std::move(radius));
  }
  int colour = 0;
  for (std::size_t i = 0; i < plan.size(); ++i) {
    if (i > 0 && plan[i].series == plan[i - 1].series) continue;
    const Tableau tableau = tableau_of(plan[i].settings);
    const QList<QPointF> mark{{plan[i].settings.time.a32.value_or(NAN), monotonicity_radius(tableau)}};
    data.curves.push_back({to_qt(plan[i].series), stability ? stability_edge(tableau) : mark,
                           stability ? Curve::Style::line : Curve::Style::points, colour++});
  }
  data.x.label = stability ? "Re z" : "a32";
  data.y.label = stability ? "Im z" : "";
}

}  // namespace

QString measure_label(const std::string& name) {
  const Measure* found = find_measure(name);
  if (found == nullptr) return {};
  return QString(found->label)
      .replace("%1", to_qt(name.substr(name.find('.') + 1)).replace('_', ' ').replace("mach", "Mach number"));
}

double measure(const Recording& recording, const std::string& name) {
  const Measure* found = find_measure(name);
  return found == nullptr || recording.moments().empty()
             ? NAN
             : found->value(recording, name.substr(name.find('.') + 1));
}

PlotData lesson_plot(const LessonPlot& plot, const std::vector<PlannedRun>& plan, const Recordings& results) {
  PlotData data{to_qt(plot.title), {to_qt(plot.x_label), plot.log_x}, {{}, plot.log_y}};
  switch (plot.kind) {
    case LessonPlot::Kind::measures:
      if (plot.x_label.empty()) data.x.label = measure_label(plot.x);
      add_measures(data, plot, plan, results);
      break;
    case LessonPlot::Kind::history:
      if (plot.x_label.empty()) data.x.label = "Time";
      add_histories(data, plot, results);
      break;
    case LessonPlot::Kind::profile:
      add_profiles(data, plot, results);
      break;
    default:
      add_tableaux(data, plot, plan);
  }
  return data;
}

}  // namespace brezza

#include "gui/charts/profiles.hpp"

#include <algorithm>

#include "gui/base/text.hpp"
#include "gui/charts/references.hpp"
#include "solver/flow/sampling.hpp"

namespace brezza {
namespace {

/// The axis that a line runs along, or -1.
int axis_along(const Point& from, const Point& to) {
  const Point span = add_scaled(to, -1, from);
  for (int axis = 0; axis < 3; ++axis) {
    if (span[axis] * span[axis] > (1 - 1e-12) * dot(span, span)) return axis;
  }
  return -1;
}

void add_references(PlotData& plot, const std::vector<ShownField>& fields, const Point& from,
                    const Point& to) {
  const int axis = axis_along(from, to);
  std::vector<Curve> references;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const auto& [recording, scene] = fields[i];
    const std::optional<Reference> reference = reference_profile(recording->settings, *scene, from, to);
    if (!reference) continue;
    Curve curve{reference->name,
                {},
                reference->tabulated ? Curve::Style::points : Curve::Style::dashed,
                Curve::reference};
    for (const auto& [position, value] : reference->values) {
      const Point offset = add_scaled(position, -1, from);
      curve.points.append({axis >= 0 ? position[axis] : std::sqrt(dot(offset, offset)), value});
    }
    if (std::ranges::find(references, curve.points, &Curve::points) != references.end()) continue;
    if (std::ranges::find(references, curve.name, &Curve::name) != references.end()) curve.name.clear();
    references.push_back(std::move(curve));
  }
  plot.curves.insert(plot.curves.end(), references.begin(), references.end());
}

PlotData empty_profile(const ShownField& field, int axis) {
  const Scene& scene = *field.scene;
  const Case& settings = field.recording->settings;
  const QString moment = settings.time.steady ? ""
                                              : with_unit(" at t = " + format_number(scene.snapshot->time),
                                                          "s", settings, false);
  return {to_qt(scene.field.label) + moment,
          {with_unit(axis >= 0 ? QString(QChar("xyz"[axis])) : "Distance along the line", "m", settings)},
          {with_unit({}, to_qt(scene.field.unit), settings)}};
}

}  // namespace

PlotData profile_plot(const std::vector<ShownField>& fields, const Point& from, const Point& to) {
  if (fields.empty()) return {};
  const int axis = axis_along(from, to);
  PlotData plot = empty_profile(fields.front(), axis);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const auto& [recording, scene] = fields[i];
    if (scene->field.name != fields.front().scene->field.name) continue;
    Curve curve{recording->name, {}, Curve::Style::line, colour_of(*recording, i)};
    for (const LinePoint& point : locate_line(*scene->locator, from, to, 301)) {
      if (!point.where) continue;
      curve.points.append({axis >= 0 ? point.position[axis] : point.distance,
                           interpolate(*scene->snapshot->geometry, scene->values, *point.where)});
    }
    plot.curves.push_back(std::move(curve));
  }
  add_references(plot, fields, from, to);
  return plot;
}

PlotData curve_plot(const std::vector<ShownField>& fields) {
  if (fields.empty()) return {};
  const Scene& first = *fields.front().scene;
  PlotData plot = empty_profile(fields.front(), 0);
  plot.y.range = first.options.range;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const auto& [recording, scene] = fields[i];
    if (scene->field.name != first.field.name) continue;
    const CellGeometry& geometry = *scene->snapshot->geometry;
    const int count = std::clamp(800 / geometry.cell_count(), geometry.degree + 1, 16);
    const std::vector<double> x = resample_evenly(geometry, geometry.positions[0], count);
    const std::vector<double> values = resample_evenly(geometry, scene->values, count);
    std::vector<std::size_t> starts;
    for (std::size_t start = 0; start < x.size(); start += count) starts.push_back(start);
    std::ranges::sort(starts, {}, [&](std::size_t start) { return x[start]; });
    Curve curve{recording->name, {}, Curve::Style::line, colour_of(*recording, i)};
    Curve ends{{}, {}, Curve::Style::points, colour_of(*recording, i)};
    for (const std::size_t start : starts) {
      for (std::size_t point = start; point < start + count; ++point)
        curve.points.append({x[point], values[point]});
      ends.points.append({x[start], values[start]});
    }
    plot.curves.push_back(std::move(curve));
    if (scene->options.mesh) plot.curves.push_back(std::move(ends));
  }
  add_references(plot, fields, first.domain.lower, first.domain.upper);
  return plot;
}

}  // namespace brezza

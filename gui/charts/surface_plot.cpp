#include "gui/charts/surface_plot.hpp"

#include <algorithm>

#include "gui/base/text.hpp"

namespace brezza {
namespace {

constexpr std::size_t most_points = 2000;

// A round body counts as longest in x.
int longest_axis(const Surface& surface) {
  Point spans{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] = std::ranges::minmax(
        surface.points, {}, [=](const SurfacePoint& point) { return point.position[axis]; });
    spans[axis] = (axis == 0 ? 1.1 : 1) * (high.position[axis] - low.position[axis]);
  }
  return static_cast<int>(std::ranges::max_element(spans) - spans.begin());
}

// The shear takes the sign of its component along the axis, so that separation shows.
double value_of(const SurfacePoint& point, SurfaceQuantity quantity, int axis) {
  const std::array values{point.gauge_pressure, std::copysign(norm(point.shear), point.shear[axis]),
                          point.heat_flux, point.temperature};
  return values.at(static_cast<std::size_t>(quantity));
}

}  // namespace

PlotData surface_plot(const std::vector<ShownField>& fields, const std::string& boundary,
                      SurfaceQuantity quantity) {
  PlotData plot{"Only the last state of these results has surface values",
                {},
                {std::array{"Pa", "Pa", "W/m²", "K"}.at(static_cast<std::size_t>(quantity))}};
  std::optional<int> axis;
  for (std::size_t run = 0; run < fields.size(); ++run) {
    const Snapshot& snapshot = *fields[run].scene->snapshot;
    const auto surface = std::ranges::find(snapshot.surfaces, boundary, &Surface::name);
    if (surface == snapshot.surfaces.end() || surface->points.empty()) continue;
    const int along = axis.value_or(longest_axis(*surface));
    axis = along;
    plot.title = "At t = " + format_number(snapshot.time);
    plot.x.label = with_unit(QChar("xyz"[along]), "m", fields[run].recording->settings);
    Curve curve{fields[run].recording->name,
                {},
                snapshot.geometry->dimension == 2 ? Curve::Style::line : Curve::Style::points,
                colour_of(*fields[run].recording, run)};
    for (std::size_t index = 0; index < surface->points.size();
         index += 1 + surface->points.size() / most_points) {
      const SurfacePoint& point = surface->points[index];
      curve.points.append({point.position[along], value_of(point, quantity, along)});
    }
    plot.curves.push_back(std::move(curve));
  }
  return plot;
}

}  // namespace brezza

#include "gui/scene/scene.hpp"

#include <algorithm>

#include "gui/scene/fields.hpp"
#include "gui/scene/shapes.hpp"
#include "solver/flow/sampling.hpp"

namespace brezza {
namespace {

Range joined(const Range& a, const Range& b) {
  return {std::min(a[0], b[0]), std::max(a[1], b[1])};
}

void read_field(Scene& scene, const SceneSource& source) {
  scene.fields = drawable_fields(source);
  const auto found = std::ranges::find(scene.fields, scene.options.field, &FieldInfo::name);
  scene.field = found == scene.fields.end() ? scene.fields.front() : *found;
  scene.values = field_values(source, scene.field.name);
  scene.range = {HUGE_VAL, -HUGE_VAL};
  for (const double value : scene.values) {
    if (std::isfinite(value)) scene.range = joined(scene.range, {value, value});
  }
  if (scene.range[0] > scene.range[1]) scene.range = {0, 0};
}

void choose_colours(Scene& scene) {
  auto& [low, high] = scene.range;
  if (scene.options.range) scene.range = *scene.options.range;
  const double largest = std::max(std::abs(low), std::abs(high));
  const bool both_signs = scene.field.is_signed && std::max(low, -high) <= 0.02 * largest;
  if (both_signs && !scene.options.range) scene.range = {-largest, largest};
  // A uniform field gets one colour, not a picture of its round-off.
  if (high - low <= 1e-13 * largest) {
    const double margin = largest > 0 ? 0.01 * largest : 1;
    scene.range = {largest > 0 || both_signs ? low - margin : 0, high + margin};
  }
  scene.colour_map =
      scene.options.colour_map.value_or(both_signs ? ColourMap::cool_to_warm : ColourMap::viridis);
}

/// Most of a field lies at its median, where a level set is noise. The feature lies towards the farther
/// extreme.
double choose_iso_value(const Scene& scene) {
  if (scene.options.iso_level) return std::lerp(scene.range[0], scene.range[1], *scene.options.iso_level);
  std::vector<double> sample;
  for (std::size_t node = 0; node < scene.values.size(); node += 1 + scene.values.size() / 50000 * 2) {
    if (std::isfinite(scene.values[node])) sample.push_back(scene.values[node]);
  }
  if (sample.empty()) return 0;
  std::ranges::sort(sample);
  const double median = sample[sample.size() / 2];
  return std::lerp(median, median - sample.front() > sample.back() - median ? sample.front() : sample.back(),
                   0.4);
}

void add_outline(Scene& scene) {
  for (int corner = 0; corner < 8; ++corner) {
    Point from{};
    for (int axis = 0; axis < 3; ++axis)
      from[axis] = corner >> axis & 1 ? scene.domain.upper[axis] : scene.domain.lower[axis];
    for (int axis = 0; axis < 3; ++axis) {
      Point to = from;
      to[axis] = scene.domain.upper[axis];
      if (to != from) scene.add_segment(scene.outline, from, to);
    }
  }
}

void add_shapes(Scene& scene, const Projection& projection) {
  if (scene.dimension() == 2) {
    add_plane(scene, projection);
  } else {
    add_outline(scene);
    add_level_sets(scene, projection);
  }
  if (scene.options.contours) add_contours(scene);
  if (scene.options.streamlines || scene.options.arrows) add_flow_lines(scene, projection);
}

}  // namespace

double Scene::plane_position() const {
  // Off the middle by a hair, so that the plane does not lie in the faces between cells.
  const double share = std::clamp(options.slice_position + 1e-5, 1e-5, 1 - 1e-5);
  return domain.lower[plane_axis()] + share * domain.extent()[plane_axis()];
}

std::optional<double> Scene::value_at(const Point& point) const {
  if (!std::isfinite(dot(point, point))) return std::nullopt;
  const std::optional<CellPoint> where = locator->locate(point);
  if (!where) return std::nullopt;
  return interpolate(*snapshot->geometry, values, *where);
}

int Scene::add_point(Shapes& shapes, const Point& position) const {
  const Point centre = domain.centre();
  const double scale = 1 / domain.diagonal();
  for (int axis = 0; axis < 3; ++axis)
    shapes.points.push_back(static_cast<float>((position[axis] - centre[axis]) * scale));
  return shapes.point_count() - 1;
}

void Scene::add_segment(Shapes& shapes, const Point& from, const Point& to) const {
  shapes.corners.push_back(add_point(shapes, from));
  shapes.corners.push_back(add_point(shapes, to));
}

Scenes build_scenes(const std::vector<SceneSource>& sources, const ViewOptions& options, const Camera& camera,
                    double width, double height, const Scenes& previous) {
  std::vector<std::shared_ptr<Scene>> scenes;
  Range shared_range{HUGE_VAL, -HUGE_VAL};
  for (const SceneSource& source : sources) {
    const auto& snapshot = source.snapshot;
    Scene& scene = *scenes.emplace_back(std::make_shared<Scene>());
    scene.snapshot = snapshot;
    scene.options = options;
    for (const auto& known : previous) {
      if (known->snapshot->geometry != snapshot->geometry) continue;
      scene.locator = known->locator;
      scene.domain = known->domain;
    }
    if (!scene.locator) {
      scene.locator = std::make_shared<PointLocator>(snapshot->geometry);
      scene.domain = bounds_of(*snapshot->geometry);
    }
    read_field(scene, source);
    if (scene.field.name == options.field) shared_range = joined(shared_range, scene.range);
  }
  for (const auto& scene : scenes) {
    if (options.link_colours && scene->field.name == options.field) scene->range = shared_range;
    choose_colours(*scene);
    if (scene->dimension() == 3) scene->iso_value = choose_iso_value(*scene);
    if (scene->dimension() > 1) add_shapes(*scene, scene->project(camera, width, height));
  }
  return {scenes.begin(), scenes.end()};
}

}  // namespace brezza

// Draws the gallery's pictures from real runs: brezza-thumbnails FOLDER [NAME]...
#include <QGuiApplication>
#include <QImage>
#include <QPainter>
#include <algorithm>
#include <iostream>

#include "gui/base/text.hpp"
#include "gui/base/theme.hpp"
#include "gui/charts/profiles.hpp"
#include "gui/lessons/lesson.hpp"
#include "gui/scene/fields.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/read_case.hpp"

namespace brezza {
namespace {

constexpr int picture_width = 400;
constexpr int picture_height = 200;
constexpr int oversampling = 2;

/// How to picture a case, where the defaults would not do.
struct Recipe {
  std::string prefix;
  std::string field{};
  std::optional<ColourMap> colours{};
  std::vector<std::string> overrides{};
  bool streamlines = false;
};

Recipe recipe_for(const std::string& name) {
  const std::vector<Recipe> recipes{
      {"baffled-channel", "dye", ColourMap::viridis, {}, true},
      {"new-box", {}, ColourMap::inferno, {}, true},
      {"new-body", {}, {}, {"define.reach=3 cm"}, true},
      {"new-pipe", {}, ColourMap::inferno, {"define.length=4 mm"}},
      {"new-nozzle", "mach"},
      {"chimney", {}, ColourMap::inferno},
      {"mountain-wave", "velocity_y"},
      {"nozzle", "mach"},
      {"open-cylinder", {}, {}, {"define.reach=4", "time.end=12"}, true},
      {"pipe", "temperature", ColourMap::inferno},
      {"pulse", "gauge_pressure", {}, {"time.end=0.002"}},
      {"wedge", "pressure"},
      {"step", {}, {}, {}, true},
      {"cavity", {}, {}, {"time.end=8"}, true},
      {"cold-bubble-3d", {}, ColourMap::cividis},
      {"cold-bubble-adaptive", {}, {}, {"mesh.cells=[16, 32]", "mesh.degree=2"}},
      {"cold-bubble-van-der-waals", {}, ColourMap::cividis},
      {"cold-bubble-peng-robinson", {}, ColourMap::viridis},

      {"cylinder-shedding", "vorticity"},
      {"cylinder", {}, {}, {}, true},
      {"gresho", {}, ColourMap::inferno},
      {"heated-cavity", {}, ColourMap::inferno, {"time.end=3"}, true},

      {"isentropic-vortex", "vorticity"},
      {"supercritical", {}, ColourMap::inferno},
      {"taylor-green", "vorticity", ColourMap::inferno, {"time.end=4"}},
      {"travelling-vortex", "vorticity"},
      {"warm-bubble-n2o-dense", {}, ColourMap::inferno, {"time.end=7"}},
      {"warm-bubble", {}, ColourMap::inferno, {"time.end=14"}},
  };
  const auto found =
      std::ranges::find_if(recipes, [&](const Recipe& recipe) { return name.starts_with(recipe.prefix); });
  return found == recipes.end() ? Recipe() : *found;
}

SceneSource last_state(const Case& settings) {
  Simulation simulation(settings);
  while (!simulation.finished()) simulation.step();
  return {simulation.snapshot(), settings.background};
}

/// Fills the view with the domain, centred on where the field stands out.
Projection closeup(const Scene& scene, const QSize& size) {
  const int up = scene.dimension() - 1;
  const CellGeometry& geometry = *scene.snapshot->geometry;
  std::vector<double> sorted = scene.values;
  std::ranges::sort(sorted);
  Point centre{};
  double total = 0;
  for (std::size_t node = 0; node < sorted.size(); ++node) {
    const double weight = std::pow(scene.values[node] - sorted[sorted.size() / 2], 2) + 1e-300;
    for (const int axis : {0, up}) centre[axis] += weight * geometry.positions[axis][node];
    total += weight;
  }
  const Point extent = scene.domain.extent();
  Projection view{
      .centre = scene.domain.centre(), .up = {}, .width = 1.0 * size.width(), .height = 1.0 * size.height()};
  view.up[up] = 1;
  view.scale = 1.002 * std::max(view.width / extent[0], view.height / extent[up]);
  for (const int axis : {0, up}) {
    const double slack = 0.499 * (extent[axis] - (axis == 0 ? view.width : view.height) / view.scale);
    view.centre[axis] += std::clamp(centre[axis] / total - view.centre[axis], -slack, slack);
  }
  return view;
}

QImage draw_field(const Scene& scene, const QSize& size) {
  const Projection view = closeup(scene, size);
  const auto [least, most] = std::ranges::minmax(scene.values);
  Range range = scene.range;
  // On a sequential map the still atmosphere is dark, and a bubble bright, whether it is warm or cold.
  if (scene.options.colour_map && scene.field.name == temperature_anomaly)
    range = {0, most > -least ? most : least};
  // A wake is faint beside the boundary layer that sheds it.
  const double gain = scene.field.name == "vorticity" && most - least > 100 ? 6 : 1;
  QImage image(size, QImage::Format_RGB32);
  for (int y = 0; y < size.height(); ++y) {
    for (int x = 0; x < size.width(); ++x) {
      const std::optional<double> value =
          scene.value_at(view.on_plane(x + 0.5, y + 0.5, scene.plane_axis(), scene.plane_position()));
      const auto [red, green, blue] = map_colour(
          scene.colour_map, 0.5 + gain * ((value.value_or(0) - range[0]) / (range[1] - range[0]) - 0.5));
      image.setPixel(x, y, value ? qRgb(red, green, blue) : qRgb(60, 62, 68));
    }
  }
  QPainter painter(&image);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(
      scene.colour_map == ColourMap::cool_to_warm ? QColor(0, 0, 0, 50) : QColor(255, 255, 255, 110), 1.4));
  for (const Shapes* lines : {&scene.mesh, &scene.flow}) {
    QList<QPointF> ends;
    for (const int corner : lines->corners) {
      const float* point = &lines->points[3 * corner];
      const auto [x, y] = view.to_pixel(
          add_scaled(scene.domain.centre(), scene.domain.diagonal(), {point[0], point[1], point[2]}));
      ends.append({x, y});
    }
    painter.drawLines(ends);
  }
  return image;
}

void draw_curve(QPainter& painter, const Case& settings, const std::shared_ptr<const Scene>& scene,
                int colour) {
  QList<QPointF> points =
      curve_plot({{std::make_shared<Recording>("", settings), scene}}).curves.front().points;
  const QRectF area = painter.viewport();
  for (QPointF& point : points) {
    const double height = (point.y() - scene->range[0]) / (scene->range[1] - scene->range[0]);
    point = {area.width() * (point.x() - scene->domain.lower[0]) / scene->domain.extent()[0],
             area.height() * (0.85 - 0.7 * height)};
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(series_colour(5 - colour), 7, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
  painter.drawPolyline(points);
}

void draw(const std::vector<Case>& cases, ViewOptions options, const std::filesystem::path& file) {
  std::vector<SceneSource> sources(cases.size());
  std::ranges::transform(cases, sources.begin(), last_state);
  if (options.field.empty()) options.field = telling_field(cases.front());
  if (cases.front().mesh.dimension == 3 && cases.front().gravity == Point{}) options.slice_position = 0.3;
  const Scenes scenes = build_scenes(sources, options, {}, picture_width, picture_width);
  QImage image(oversampling * picture_width, oversampling * picture_height, QImage::Format_RGB32);
  image.fill(0x1c2b45);
  QPainter painter(&image);
  const int count = static_cast<int>(scenes.size());
  const int pitch = (image.width() + 4) / count;
  for (int i = 0; i < count; ++i) {
    if (scenes[i]->dimension() == 1) {
      draw_curve(painter, cases[i], scenes[i], i);
    } else {
      painter.drawImage(i * pitch, 0, draw_field(*scenes[i], {pitch - 4, image.height()}));
    }
  }
  painter.end();
  const QImage small = image.scaledToWidth(picture_width, Qt::SmoothTransformation);
  if (!small.save(from_path(file), "PNG", 0)) throw std::runtime_error("cannot write " + file.string());
  std::cout << file.string() << std::endl;
}

void draw_all(const std::filesystem::path& folder, const QStringList& names) {
  const auto wanted = [&](const std::filesystem::path& file) {
    return names.empty() || names.contains(from_path(file.stem()));
  };
  std::vector<Example> examples = list_examples();
  for (const Example& entry : list_templates()) examples.push_back(entry);
  for (const Example& example : examples) {
    if (!wanted(example.file)) continue;
    const Recipe recipe = recipe_for(example.name);
    const Case settings = read_case(example.file, recipe.overrides);
    ViewOptions options;
    options.field = recipe.field;
    options.colour_map = recipe.colours;
    options.streamlines = recipe.streamlines;
    options.mesh = settings.adapt.has_value();
    draw({settings}, options, folder / (example.name + ".png"));
  }
  for (const std::filesystem::path& file : lesson_files()) {
    if (!wanted(file) || file.parent_path() == user_lessons_folder()) continue;
    const Lesson lesson = read_lesson(file);
    const std::vector<PlannedRun> plan = plan_runs(lesson, initial_choices(lesson));
    std::vector<Case> cases;
    for (const std::size_t row : typical_runs(plan)) {
      if (cases.size() < 3) cases.push_back(plan[row].settings);
    }
    draw(cases, lesson.view, folder / file.filename().replace_extension("png"));
  }
}

}  // namespace
}  // namespace brezza

int main(int argc, char** argv) {
  qputenv("QT_QPA_PLATFORM", "offscreen");
  const QGuiApplication application(argc, argv);
  try {
    brezza::draw_all(brezza::to_path(QGuiApplication::arguments().value(1, ".")),
                     QGuiApplication::arguments().mid(2));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

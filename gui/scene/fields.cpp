#include "gui/scene/fields.hpp"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace brezza {
namespace {

bool has_temperature(const std::optional<BackgroundSettings>& background) {
  return background && (background->temperature || background->density);
}

std::vector<double> anomaly_values(const Snapshot& snapshot, const BackgroundSettings& background) {
  const CellGeometry& geometry = *snapshot.geometry;
  std::vector<double> values = snapshot.temperature;
  // The background depends on height alone, and so its pressure tells the levels apart.
  std::unordered_map<double, double> by_pressure;
  for (std::size_t node = 0; node < values.size(); ++node) {
    const auto [level, is_new] = by_pressure.try_emplace(snapshot.background_pressure[node]);
    if (is_new) {
      Point position{};
      for (int axis = 0; axis < geometry.dimension; ++axis) position[axis] = geometry.positions[axis][node];
      level->second = background_temperature(background, *snapshot.law, position, level->first);
    }
    values[node] -= level->second;
    if (std::abs(values[node]) < 1e-9 * level->second) values[node] = 0;
  }
  return values;
}

}  // namespace

double background_temperature(const BackgroundSettings& background, const GasLaw& law, const Point& position,
                              double pressure) {
  const auto stated = [&](const Point& place, double at_pressure) {
    if (background.temperature) return (*background.temperature)({place});
    return background.density ? law.temperature((*background.density)({place}), at_pressure) : NAN;
  };
  if (!background.isentropic) return stated(position, pressure);
  double temperature = stated({}, background.pressure);
  const double entropy = law.state(law.density(background.pressure, temperature), temperature).entropy;
  // Newton's method in log T, since ds = cp d(log T) at constant pressure.
  for (int iteration = 0; iteration < 20; ++iteration) {
    const GasState state = law.state(law.density(pressure, temperature), temperature);
    const double step = (entropy - state.entropy) / state.cp;
    temperature *= std::exp(step);
    if (!(std::abs(step) > 1e-7)) break;
  }
  return temperature;
}

std::vector<FieldInfo> drawable_fields(const SceneSource& source) {
  std::vector<FieldInfo> fields;
  for (const FieldInfo& field : available_fields(*source.snapshot)) {
    fields.push_back(field);
    if (field.name == "temperature" && has_temperature(source.background))
      fields.push_back({temperature_anomaly, "Temperature anomaly", "K", true});
  }
  return fields;
}

std::vector<double> field_values(const SceneSource& source, const std::string& name) {
  if (name == temperature_anomaly && source.background)
    return anomaly_values(*source.snapshot, *source.background);
  return nodal_values(*source.snapshot, name);
}

int up_axis(const Case& settings) {
  int up = 2;
  for (const int axis : {1, 0})
    up = std::abs(settings.gravity[axis]) > std::abs(settings.gravity[up]) ? axis : up;
  return up;
}

std::vector<double> background_levels(const SceneSource& source) {
  const Snapshot& snapshot = *source.snapshot;
  const std::vector<double> anomalies = field_values(source, temperature_anomaly);
  std::map<double, double> temperatures;
  for (std::size_t node = 0; node < anomalies.size(); ++node)
    temperatures[snapshot.background_pressure[node]] = snapshot.temperature[node] - anomalies[node];
  const double spacing = (temperatures.rbegin()->first - temperatures.begin()->first) / 500;
  std::vector<double> levels;
  for (const auto& [pressure, temperature] : temperatures) {
    if (levels.empty() || pressure > levels[levels.size() - 2] + spacing)
      levels.insert(levels.end(), {pressure, temperature});
  }
  // A file's points reach out beyond the nodes, to the domain's edge.
  const auto beyond = [](auto end, int way) {
    return std::array{end[0] + 3 * (end[0] - end[way]), end[1] + 3 * (end[1] - end[way + 1])};
  };
  if (levels.size() < 4) return levels;
  const std::array first = beyond(levels.begin(), 2);
  const std::array last = beyond(levels.end() - 2, -2);
  levels.insert(levels.end(), last.begin(), last.end());
  levels.insert(levels.begin(), first.begin(), first.end());
  return levels;
}

std::string telling_field(const Case& settings) {
  if (!settings.scalars.empty()) return settings.scalars.front().name;
  if (settings.mesh.dimension == 1) return "density";
  if (settings.source.heat) return "temperature";
  const bool buoyant = settings.gravity != Point{};
  const auto& velocity = settings.initial.velocity;
  // A uniform drift has nothing to show, unless it meets terrain.
  bool driven = velocity && (buoyant || !std::ranges::all_of(*velocity, &Formula::is_constant));
  for (const auto& [name, boundary] : settings.boundaries) {
    if (boundary.type == BoundaryType::wall &&
        (boundary.state.temperature || boundary.heat_flux || boundary.heat_transfer_coefficient))
      return buoyant && settings.background && settings.background->isentropic ? temperature_anomaly
                                                                               : "temperature";
    driven =
        driven || boundary.state.velocity || boundary.mass_flow || boundary.type == BoundaryType::reservoir;
  }
  driven = driven || settings.bulk_velocity || settings.source.force;
  if (buoyant && driven) return std::string("velocity_") + "xyz"[up_axis(settings)];
  if (buoyant && has_temperature(settings.background)) return temperature_anomaly;
  if (driven) return "speed";
  return settings.initial.temperature && !settings.initial.temperature->is_constant() ? "temperature"
                                                                                      : "density";
}

}  // namespace brezza

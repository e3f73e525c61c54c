#include "gui/editor/implied_values.hpp"

#include <map>

#include "gui/base/text.hpp"
#include "solver/geometry/sketch_mesh.hpp"
#include "solver/thermo/fluid_table.hpp"

namespace brezza {
namespace {

QString implied_constant(const FluidSettings& settings, const Snapshot* start, const std::string& name) {
  if (settings.has_reference_conductivity && name == "conductivity") return "reference";
  if (settings.has_reference_conductivity && name == "prandtl") return "the fluid's own";
  const Fluid* fluid = find_fluid(settings.parameters.name);
  if (fluid == nullptr || start == nullptr) return {};
  const double temperature = start->temperature.front();
  const GasState dilute = settings.law->state(1e-6, temperature);
  const std::map<std::string, double> constants{
      {"gas_constant", settings.law->gas_constant()},        {"molar_mass", fluid->molar_mass},
      {"critical_temperature", fluid->critical_temperature}, {"critical_pressure", fluid->critical_pressure},
      {"acentric_factor", fluid->acentric_factor},           {"b", settings.law->covolume()}};
  if (settings.law->allows_tension() && fluid->stiffened) {
    const auto [gamma, cv, pi, q] = *fluid->stiffened;
    const std::map<std::string, double> stiffened{{"gamma", gamma}, {"cv", cv}, {"pi", pi}, {"q", q}};
    if (stiffened.contains(name)) return format_number(stiffened.at(name), 6);
  }
  if (constants.contains(name)) return format_number(constants.at(name), 6);
  if (name == "gamma" || name == "cv")
    return format_number(name == "cv" ? dilute.cv : dilute.cp / dilute.cv) + " at " +
           format_number(temperature, 3) + " K";
  return name == "a" || name == "nasa" || name == "shomate" ? "that of " + to_qt(fluid->name) : "";
}

}  // namespace

QString implied_value(const Preview& preview, const std::string& key) {
  if (!preview.settings) return {};
  if (key.starts_with("fluid."))
    return implied_constant(preview.settings->fluid, preview.snapshot.get(), key.substr(key.find('.') + 1));
  const ReferenceScales& scales = preview.overview.reference;
  std::map<std::string, double> values{{"reference.length", scales.length},
                                       {"reference.speed", scales.speed},
                                       {"reference.area", scales.area}};
  if (const auto& drawn = preview.settings->mesh.drawn) {
    values["geometry.size"] = drawn->sketch.outline.size;
    for (const Contour& hole : drawn->sketch.holes) values[hole.key + ".size"] = hole.size;
  }
  return values[key] > 0 ? format_number(values[key]) : QString();
}

}  // namespace brezza

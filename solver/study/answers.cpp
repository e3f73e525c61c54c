#include "solver/study/answers.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "solver/case/case_document.hpp"
#include "solver/case/wording.hpp"
#include "solver/geometry/sketch_mesh.hpp"

namespace brezza {

using wording::number;

std::vector<Answer> list_answers(const Case& settings, const Summary& summary) {
  const int dimension = settings.mesh.axisymmetric ? 3 : settings.mesh.dimension;
  const std::string per = dimension == 3 ? "" : dimension == 2 ? " per m" : " per m²";
  std::vector<Answer> answers;
  const auto add = [&](const std::string& label, const char* key, const char* unit, const auto& figure) {
    for (const BoundaryLoad& load : summary.boundaries) {
      const std::optional<double> value = figure(load);
      if (!value) continue;
      answers.push_back({label + " " + load.name, "boundaries." + load.name + "." + key, *value, unit});
      if (key == std::string("nusselt"))
        answers.back().basis = "for a difference of " + number(load.temperature_difference.value_or(0), 4) +
                               " K, with the conductivity at its middle";
      if (key == std::string("heat_flow") && *value < 0)
        answers.back().basis = "negative, as it heats the fluid";
    }
  };
  const auto only_if = [](bool applies, double value) {
    return applies ? std::optional(value) : std::nullopt;
  };
  add("Drag coefficient of", "drag_coefficient", "", std::mem_fn(&BoundaryLoad::drag_coefficient));
  add("Lift coefficient of", "lift_coefficient", "", std::mem_fn(&BoundaryLoad::lift_coefficient));
  add("Nusselt number of", "nusselt", "", std::mem_fn(&BoundaryLoad::nusselt));
  if (summary.pressure_drop)
    answers.push_back({"Pressure drop", "pressure_drop", *summary.pressure_drop, "Pa"});
  const auto is_outlet = [&](const BoundaryLoad& load) {
    return load.mass_flow > 0 && summary.pressure_drop.has_value();
  };
  add("Mass flow out through", "mass_flow", ("kg/s" + per).c_str(),
      [&](const BoundaryLoad& load) { return only_if(is_outlet(load), load.mass_flow); });
  add("Bulk temperature at", "bulk_temperature", "K",
      [&](const BoundaryLoad& load) { return is_outlet(load) ? load.bulk_temperature : std::nullopt; });
  add("Heat flow out through", "heat_flow", ("W" + per).c_str(), [&](const BoundaryLoad& load) {
    return only_if(!load.enthalpy_flow && load.heat_flow != 0, load.heat_flow);
  });
  if (const auto speed = summary.range.find("speed"); speed != summary.range.end())
    answers.push_back({"Greatest speed", "range.speed.1", speed->second[1], "m/s"});
  answers.push_back({"Kinetic energy", "final.kinetic_energy", summary.final.kinetic_energy, "J" + per});
  return answers;
}

Summary with_reference(Summary summary, const ReferenceScales& reference) {
  const ReferenceScales& old = summary.reference;
  const double forces = std::pow(old.speed / reference.speed, 2) * old.area / reference.area;
  for (BoundaryLoad& load : summary.boundaries) {
    if (load.drag_coefficient) *load.drag_coefficient *= forces;
    if (load.lift_coefficient) *load.lift_coefficient *= forces;
    if (load.nusselt) *load.nusselt *= reference.length / old.length;
  }
  summary.reference = reference;
  return summary;
}

std::vector<std::string> finer_mesh(const Case& settings) {
  constexpr double ratio = 1.5;
  const MeshSettings& mesh = settings.mesh;
  std::vector<std::string> overrides;
  if (mesh.drawn) {
    for (const Contour* contour : mesh.drawn->sketch.contours())
      overrides.push_back((contour == &mesh.drawn->sketch.outline ? "geometry" : contour->key) +
                          ".size=" + number(contour->size / ratio, 3));
  } else if (!mesh.file) {
    std::vector<std::string> cells(mesh.dimension);
    for (int k = 0; k < mesh.dimension; ++k) cells[k] = number(std::ceil(ratio * mesh.cells[k]));
    overrides.push_back("mesh.cells=" + toml_array(cells));
  } else if (mesh.degree < 4) {
    overrides.push_back("mesh.degree=" + std::to_string(mesh.degree + 1));
  }
  if (settings.time.step && !overrides.empty())
    overrides.push_back("time.step=" + number(*settings.time.step / (mesh.file && !mesh.drawn ? 2 : ratio)));
  return overrides;
}

}  // namespace brezza

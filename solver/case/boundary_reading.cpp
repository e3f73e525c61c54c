#include <algorithm>

#include "solver/case/settings_reading.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;

void check_wall(CaseValues& values, const std::string& table, const BoundarySettings& wall,
                const FluidSettings& fluid) {
  const std::string coefficient = table + ".heat_transfer_coefficient";
  const std::string ambient = table + ".ambient_temperature";
  if (values.given(coefficient) && !values.given(ambient))
    values.refuse(coefficient, "needs an ambient_temperature beside it");
  if (values.given(ambient) && !values.given(coefficient))
    values.refuse(ambient, "needs a heat_transfer_coefficient beside it");
  if (fluid.conducts() || values.faulty("fluid.viscosity") || values.faulty("fluid.conductivity")) return;
  const std::string reason = std::string(fluid.is_viscous() ? "the fluid" : "the fluid is inviscid and") +
                             " conducts no heat, so a wall cannot heat it: give fluid.viscosity or "
                             "fluid.conductivity";
  if (wall.state.temperature) values.refuse(table + ".temperature", reason);
  if (wall.heat_flux && !wall.heat_flux->is_zero()) values.refuse(table + ".heat_flux", reason);
  if (wall.heat_transfer_coefficient) values.refuse(coefficient, reason);
}

void read_given_scalars(CaseValues& values, const std::string& table, const Case& settings,
                        BoundarySettings& boundary) {
  std::vector<std::string> names;
  names.reserve(settings.scalars.size());
  for (const ScalarSettings& scalar : settings.scalars) names.push_back(scalar.name);
  for (const std::string& name : values.members(table + ".scalars")) {
    const std::string key = child_key(table + ".scalars", name);
    if (std::ranges::count(names, name) == 0) {
      values.refuse(key, "the case has no [" + child_key("scalar", name) + "]" + did_you_mean(name, names));
    } else if (const auto formula = read_formula(values, key)) {
      boundary.scalars.emplace(name, *formula);
    }
  }
}

BoundarySettings read_boundary(CaseValues& values, const std::string& table, const Case& settings) {
  BoundarySettings boundary{static_cast<BoundaryType>(values.choice(table + ".type")),
                            read_state(values, table),
                            read_formula(values, table + ".heat_flux"),
                            read_formula(values, table + ".mass_flow"),
                            read_formula(values, table + ".heat_transfer_coefficient"),
                            read_formula(values, table + ".ambient_temperature")};
  read_given_scalars(values, table, settings, boundary);
  const auto require = [&](const std::string& key, const std::string& other, const std::string& message) {
    if (values.given(child_key(table, key)) || values.given(child_key(table, other))) return;
    values.refuse(child_key(table, key), message);
  };
  if (values.faulty(table + ".type")) return boundary;
  switch (boundary.type) {
    case BoundaryType::inflow:
      require("velocity", "mass_flow", "an inflow needs a velocity or a mass_flow");
      require("temperature", "density", "an inflow needs a temperature or a density");
      break;
    case BoundaryType::outflow:
      require("pressure", "gauge_pressure", "an outflow needs a pressure or a gauge_pressure");
      break;
    case BoundaryType::reservoir:
      require("pressure", "gauge_pressure", "a reservoir needs a pressure or a gauge_pressure");
      require("temperature", "temperature", "a reservoir needs a temperature");
      break;
    case BoundaryType::far_field:
      require("pressure", "gauge_pressure", "a far field needs a pressure or a gauge_pressure");
      require("temperature", "density", "a far field needs a temperature or a density");
      break;
    default:
      check_wall(values, table, boundary, settings.fluid);
  }
  return boundary;
}

}  // namespace

std::optional<std::string> find_boundary(CaseValues& values, const std::string& key, const std::string& name,
                                         const MeshSettings& mesh) {
  if (mesh.dimension == 0) return {};
  const std::vector<std::string> names = boundary_names(mesh);
  std::optional<std::string> found = match(name, names);
  if (!found) {
    std::string message = "the mesh has no such boundary; it has " +
                          (names.empty() ? "none" : joined(names, ", ")) + did_you_mean(name, names);
    for (std::size_t i = 0; mesh.file && i < mesh.file->notices.size(); ++i) {
      if (mesh.file->notices[i].find("-save_all") != std::string::npos)
        message += ". Note that " + mesh.file->notices[i];
    }
    values.refuse(key, message);
  } else if (!mesh.file && mesh.periodic[found->front() - 'x']) {
    values.refuse(key, "the mesh is periodic in " + found->substr(0, 1) + ", so this is no boundary");
    found.reset();
  }
  return found;
}

void read_boundaries(CaseValues& values, Case& settings) {
  for (const TableInstance& table : values.instances("boundary")) {
    const BoundarySettings boundary = read_boundary(values, table.key, settings);
    const auto name = find_boundary(values, table.key, table.name, settings.mesh);
    if (name && !settings.boundaries.emplace(*name, boundary).second)
      values.refuse(table.key, "the boundary " + *name + " is given twice");
  }
}

}  // namespace brezza

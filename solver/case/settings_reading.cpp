#include "solver/case/settings_reading.hpp"

#include <algorithm>
#include <set>

#include "solver/case/fluid_reading.hpp"
#include "solver/case/limits.hpp"
#include "solver/case/value_reading.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;

/// The schema lists each key's choices in the order of its enumeration.
template <typename Enumeration>
Enumeration read_choice(const CaseValues& values, const std::string& key) {
  return static_cast<Enumeration>(values.choice(key));
}

bool any_faulty(const CaseValues& values, const std::string& table, const std::vector<std::string>& keys) {
  return std::ranges::any_of(keys,
                             [&](const std::string& key) { return values.faulty(child_key(table, key)); });
}

BackgroundSettings read_background(CaseValues& values, const Case& settings) {
  BackgroundSettings background{
      values.number("background.pressure").value_or(1), read_formula(values, "background.temperature"),
      read_formula(values, "background.density"), values.number("background.isentropic") == 1};
  const bool has_profile = values.given("background.temperature") || values.given("background.density");
  if (!has_profile && (settings.gravity != Point{} || background.isentropic)) {
    values.refuse("background.temperature", "a background under gravity needs temperature or density");
  }
  for (int d = 0; d < 3; ++d) {
    if (!settings.mesh.periodic[d] || settings.gravity[d] == 0) continue;
    values.refuse("physics.gravity", std::string("points along the periodic direction ") + "xyz"[d] +
                                         ", in which no [background] can be at rest");
  }
  return background;
}

/// The background's variables and gauge pressures need a background that defines them.
void check_uses_of_background(CaseValues& values, const Case& settings) {
  if (values.faulty("background")) return;
  const bool has_profile = values.given("background.temperature") || values.given("background.density") ||
                           values.faulty("background.temperature");
  unsigned undefined = has_profile ? 0 : variables::background;
  if (settings.background) undefined &= ~variables::background_pressure;
  const bool needs_positive_pressure = settings.fluid.law && !settings.fluid.law->allows_tension();

  for (const auto& [key, value] : values.all()) {
    if (!value.valid) continue;
    unsigned used = 0;
    for (const CompiledFormula& entry : value.entries) used |= entry.variables;
    if ((used & undefined) != 0) {
      values.refuse(key, "uses " + joined(variable_names(used & undefined), ", ") + ", but the case has no " +
                             (settings.background ? "background temperature or density" : "[background]"));
    } else if (value.schema->name == "gauge_pressure" && !settings.background) {
      values.refuse(key, "needs a [background] to be measured from: add one, or give pressure");
    } else if (value.schema->name == "pressure" && used == 0 && needs_positive_pressure &&
               values.number(key) <= 0) {
      values.refuse(key, "is an absolute pressure and must be above 0, not " + values.text(key));
    }
  }
}

void check_initial_state(CaseValues& values) {
  if (!values.has_table("initial")) return;
  const bool has_pressure = values.given("initial.pressure") || values.given("initial.gauge_pressure");
  const int count = values.given("initial.density") + values.given("initial.temperature") + has_pressure;
  if (count == 2) return;
  values.refuse("initial",
                std::string("needs two of density, temperature and pressure (or gauge_pressure), ") +
                    (count == 3   ? "not all three"
                     : count == 1 ? "but has one"
                                  : "but has none"));
}

TimeSettings read_time(CaseValues& values) {
  TimeSettings time{values.number("time.end").value_or(0),
                    values.number("time.step"),
                    values.number("time.courant"),
                    values.number("time.a32"),
                    read_choice<Method>(values, "time.method"),
                    read_choice<Diffusion>(values, "time.diffusion")};
  time.steady = values.number("time.steady") == 1;
  time.residual = values.number("time.residual").value_or(time.residual);
  time.max_iterations = static_cast<int>(values.number("time.max_iterations").value_or(1));
  if (time.steady)
    return {1.0 * time.max_iterations, {}, {}, {}, Method::ark2, Diffusion::automatic, true, time.residual,
            time.max_iterations};
  if (values.has_table("time") && !values.given("time.end") && !values.faulty("time.steady"))
    values.refuse("time.end", "this key is missing");
  if (time.step && time.end > limits::fixed_steps * *time.step) {
    values.refuse("time.step", "would take more than " + number(limits::fixed_steps) + " steps to time.end");
  }
  return time;
}

NumericsSettings read_numerics(const CaseValues& values) {
  return {values.text("numerics.preset") == "paper",
          read_choice<Flux>(values, "numerics.flux"),
          read_choice<Limiter>(values, "numerics.limiter"),
          values.number("numerics.limiter_threshold"),
          values.number("numerics.pressure_penalty"),
          values.number("numerics.tolerance"),
          static_cast<int>(values.number("numerics.max_sweeps").value_or(1))};
}

void check_indicator(CaseValues& values, Indicator indicator, const Case& settings) {
  const std::string key = "adapt.indicator";
  if (indicator == Indicator::vorticity && settings.mesh.dimension == 1) {
    values.refuse(key, "a 1D flow has no vorticity: use \"density\"");
  }
  const GasLaw* law = settings.fluid.law.get();
  if (law == nullptr) return;
  const bool is_cubic = law->is_cubic();
  const bool has_beta = is_cubic && law->has_constant_coefficients();
  const std::string cure = std::string(": use ") + (has_beta ? "\"beta\" or " : "") +
                           (law->is_ideal() ? "\"potential-temperature\" or " : "") +
                           "\"isentropic-invariant\"";
  if (indicator == Indicator::potential_temperature && !law->is_ideal()) {
    values.refuse(key, "potential-temperature is defined only for an ideal gas, and the gas law is " +
                           law->name() + cure);
  }
  if (indicator == Indicator::beta && !has_beta) {
    const std::string fault =
        is_cubic ? "this fluid's vary with temperature" : "the gas law is " + law->name();
    values.refuse(
        key, "beta needs a van-der-waals or peng-robinson gas with constant cv and a, but " + fault + cure);
  }
}

AdaptSettings read_adaptation(CaseValues& values, const Case& settings) {
  AdaptSettings adapt;
  adapt.indicator = read_choice<Indicator>(values, "adapt.indicator");
  adapt.max_level = values.number("adapt.max_level").value_or(0);
  adapt.every = values.number("adapt.every").value_or(1);
  adapt.refine_above = values.number("adapt.refine_above");
  adapt.coarsen_below = values.number("adapt.coarsen_below");
  adapt.refine_fraction = values.number("adapt.refine_fraction");
  adapt.coarsen_fraction = values.number("adapt.coarsen_fraction");
  adapt.max_cells = values.number("adapt.max_cells");
  check_indicator(values, adapt.indicator, settings);
  if (any_faulty(values, "adapt", {"refine_above", "coarsen_below", "refine_fraction", "coarsen_fraction"})) {
    return adapt;
  }

  if (adapt.refine_above) {
    if (adapt.coarsen_below > adapt.refine_above)
      values.refuse("adapt.coarsen_below", "exceeds refine_above");
  } else if (adapt.coarsen_below) {
    values.refuse("adapt.coarsen_below", "needs refine_above beside it");
  } else {
    const double refine =
        adapt.refine_fraction.value_or(std::min(0.1, 1 - adapt.coarsen_fraction.value_or(0)));
    const double coarsen = adapt.coarsen_fraction.value_or(std::min(0.3, 1 - refine));
    if (refine + coarsen > 1 + 1e-12) {
      values.refuse("adapt.coarsen_fraction", "and refine_fraction add up to more than 1");
    }
    adapt.refine_fraction = refine;
    adapt.coarsen_fraction = coarsen;
  }
  return adapt;
}

/// Names go into file names and CSV headers.
std::string read_name(CaseValues& values, const std::string& table, std::set<std::string>& taken) {
  const std::string key = table + ".name";
  std::string name = values.text(key);
  const auto is_safe = [](char c) {
    return is_name_character(c) || !is_ascii(c) ||
           std::string_view(" -+.=()").find(c) != std::string_view::npos;
  };
  if (name.empty() || name.size() > limits::name_length || !std::ranges::all_of(name, is_safe)) {
    values.refuse(key,
                  "needs 1 to " + number(limits::name_length) + " letters, digits, spaces or _ - + . = ( )");
  } else if (!taken.insert(name).second) {
    values.refuse(key, "the name " + in_quotes(name) + " is used twice");
  }
  return name;
}

/// Only a plain box can be checked here; the simulation locates points in other meshes.
Point read_point_inside(CaseValues& values, const std::string& key, const MeshSettings& mesh) {
  const Point point = read_point(values, key);
  if (mesh.file || any_faulty(values, "mesh", {"lower", "upper"}) || values.given("mesh.map")) return point;
  for (int d = 0; d < mesh.dimension; ++d) {
    const double margin = 1e-12 * (mesh.upper[d] - mesh.lower[d]);
    if (point[d] >= mesh.lower[d] - margin && point[d] <= mesh.upper[d] + margin) continue;
    values.refuse(key, std::string("lies outside the mesh, whose ") + "xyz"[d] + " runs from " +
                           number(mesh.lower[d]) + " to " + number(mesh.upper[d]));
  }
  return point;
}

OutputSettings read_output(CaseValues& values, const Case& settings) {
  OutputSettings output;
  if (!settings.time.steady) output.interval = values.number("output.interval");
  output.checkpoint_interval = values.number("output.checkpoint_interval");
  output.fields = values.number("output.fields") == 1;
  output.linear_cells = values.number("output.linear_cells") == 1;
  if (output.interval && settings.time.end > limits::outputs * *output.interval) {
    values.refuse("output.interval", "would give more than " + number(limits::outputs) + " outputs");
  }
  std::set<std::string> names;
  for (const TableInstance& table : values.instances("output.line")) {
    output.lines.push_back(
        {read_name(values, table.key, names), read_point_inside(values, table.key + ".from", settings.mesh),
         read_point_inside(values, table.key + ".to", settings.mesh),
         static_cast<int>(values.number(table.key + ".points").value_or(2)), values.origin(table.key)});
  }
  names.clear();
  for (const TableInstance& table : values.instances("output.probe")) {
    output.probes.push_back({read_name(values, table.key, names),
                             read_point_inside(values, table.key + ".at", settings.mesh),
                             values.origin(table.key + ".at")});
  }
  for (const TableInstance& table : values.instances("output.surface")) {
    const std::string key = table.key + ".boundary";
    const auto name = values.find(key) == nullptr
                          ? std::nullopt
                          : find_boundary(values, key, values.text(key), settings.mesh);
    if (name && std::ranges::count(output.surfaces, *name) == 0) output.surfaces.push_back(*name);
  }
  if (!settings.time.steady) output.average_from = values.number("output.average_from");
  return output;
}

}  // namespace

std::optional<Formula> read_formula(const CaseValues& values, const std::string& key) {
  const std::vector<Formula> entries = values.formulas(key);
  return entries.empty() ? std::nullopt : std::optional(entries[0]);
}

StateSettings read_state(const CaseValues& values, const std::string& table) {
  return {read_vector(values, table + ".velocity"), read_formula(values, table + ".density"),
          read_formula(values, table + ".temperature"), read_formula(values, table + ".pressure"),
          read_formula(values, table + ".gauge_pressure")};
}

void read_settings(CaseValues& values, const std::filesystem::path& folder, Case& settings) {
  settings.title = values.text("title");
  settings.description = values.text("description");
  settings.fluid = read_fluid(values, folder);
  read_physics(values, settings);
  if (values.has_table("background")) settings.background = read_background(values, settings);
  check_uses_of_background(values, settings);
  if (values.given("initial.from")) {
    settings.initial_from = {std::filesystem::absolute(resolve_path(values.text("initial.from"), folder))};
  } else {
    check_initial_state(values);
    settings.initial = read_state(values, "initial");
  }
  if (values.has_table("exact")) settings.exact = read_state(values, "exact");
  read_boundaries(values, settings);
  settings.time = read_time(values);
  settings.numerics = read_numerics(values);
  if (values.has_table("adapt")) settings.adapt = read_adaptation(values, settings);
  settings.output = read_output(values, settings);
  settings.reference = {values.number("reference.length"), values.number("reference.speed"),
                        values.number("reference.area")};
}

}  // namespace brezza

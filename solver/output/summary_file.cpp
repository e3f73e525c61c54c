#include "solver/output/summary_file.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "solver/base/errors.hpp"
#include "solver/base/resources.hpp"
#include "solver/output/files.hpp"

namespace brezza {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

constexpr std::array optional_figures{
    std::pair{"enthalpy_flow", &BoundaryLoad::enthalpy_flow},
    std::pair{"bulk_temperature", &BoundaryLoad::bulk_temperature},
    std::pair{"drag_coefficient", &BoundaryLoad::drag_coefficient},
    std::pair{"lift_coefficient", &BoundaryLoad::lift_coefficient},
    std::pair{"nusselt", &BoundaryLoad::nusselt},
    std::pair{"temperature_difference", &BoundaryLoad::temperature_difference}};

Json totals_json(const Totals& totals) {
  return {{"mass", totals.mass},
          {"momentum", totals.momentum},
          {"energy", totals.energy},
          {"kinetic_energy", totals.kinetic_energy}};
}

/// JSON has no NaN: it is written as null.
double number(const Json& json) {
  return json.is_null() ? NAN : json.get<double>();
}

Point point(const Json& json) {
  return {number(json.at(0)), number(json.at(1)), number(json.at(2))};
}

Totals read_totals(const Json& json) {
  return {number(json.at("mass")), point(json.at("momentum")), number(json.at("energy")),
          number(json.at("kinetic_energy"))};
}

ReferenceScales read_reference(const Json& json) {
  return {number(json.at("length")),
          number(json.at("speed")),
          number(json.at("area")),
          number(json.at("density")),
          json.at("length_is").get<std::string>(),
          json.at("speed_is").get<std::string>()};
}

void add_numbers(const Json& json, const std::string& name, NamedNumbers& numbers) {
  if (json.is_number()) numbers.emplace_back(name, json.get<double>());
  if (json.is_boolean()) numbers.emplace_back(name, json.get<bool>() ? 1 : 0);
  if (!json.is_structured()) return;
  for (const auto& entry : json.items())
    add_numbers(entry.value(), name + (name.empty() ? "" : ".") + entry.key(), numbers);
}

Json changes_json(const std::vector<CaseChange>& changes) {
  Json json = Json::array();
  for (const auto& [time, key, from, to] : changes)
    json.push_back({{"time", time}, {"key", key}, {"from", from}, {"to", to}});
  return json;
}

void write_json(const std::filesystem::path& file, const Json& json) {
  write_atomically(file, {json.dump(2, ' ', false, Json::error_handler_t::replace), "\n"});
}

}  // namespace

void write_changes(const std::filesystem::path& file, const std::vector<CaseChange>& changes) {
  write_json(file, changes_json(changes));
}

std::vector<CaseChange> read_changes(const std::filesystem::path& file) try {
  std::vector<CaseChange> changes;
  for (const Json& entry : Json::parse(read_whole_file(file)))
    changes.push_back({number(entry.at("time")), entry.at("key").get<std::string>(),
                       entry.at("from").get<std::string>(), entry.at("to").get<std::string>()});
  return changes;
} catch (const Json::exception& error) {
  throw InputError({file.string(), 0, ""}, std::string("is damaged: ") + error.what() +
                                               ". Restore this file, or move it away to go on without it");
}

void write_summary(const std::filesystem::path& file, const RunReport& report,
                   const std::vector<CaseChange>& changes) {
  const Summary& summary = report.summary;
  Json json;
  json["status"] = report.status;
  if (!report.failure.empty()) json["failure"] = report.failure;
  json["title"] = report.title;
  if (summary.converged) {
    json["converged"] = *summary.converged;
    json["residual"] = summary.residual;
  }
  json["time"] = summary.time;
  json["steps"] = summary.steps;
  json["retried_steps"] = summary.retried_steps;
  json["cells"] = summary.cells;
  json["nodes"] = summary.nodes;
  json["threads"] = summary.threads;
  json["ranks"] = summary.ranks;
  if (!summary.traffic.empty()) json["traffic"] = summary.traffic;
  json["wall_seconds"] = report.wall_seconds;
  if (!summary.errors.empty()) json["errors"] = summary.errors;
  json["initial"] = totals_json(summary.initial);
  json["final"] = totals_json(summary.final);
  json["budget"] = {{"mass", summary.budget.mass}, {"energy", summary.budget.energy}};
  json["range"] = summary.range;
  json["courant"]["acoustic"] = summary.courant.acoustic;
  json["courant"]["advective"] = summary.courant.advective;
  json["iterations"]["fixed_point_per_stage"] = summary.fixed_point_per_stage;
  json["iterations"]["pressure_per_step"] = summary.pressure_per_step;
  json["boundaries"] = Json::object();
  for (const BoundaryLoad& load : summary.boundaries) {
    Json& entry = json["boundaries"][load.name] = {{"force", load.force},
                                                   {"heat_flow", load.heat_flow},
                                                   {"mass_flow", load.mass_flow},
                                                   {"area", load.area},
                                                   {"mean_pressure", load.mean_pressure},
                                                   {"mean_temperature", load.mean_temperature}};
    for (const auto& [key, member] : optional_figures) {
      if (const std::optional<double>& value = load.*member) entry[key] = *value;
    }
  }
  if (summary.pressure_drop) json["pressure_drop"] = *summary.pressure_drop;
  const ReferenceScales& reference = summary.reference;
  json["reference"] = {{"length", reference.length},       {"speed", reference.speed},
                       {"area", reference.area},           {"density", reference.density},
                       {"length_is", reference.length_is}, {"speed_is", reference.speed_is}};
  json["phase_seconds"] = summary.phase_seconds;
  json["warnings"] = report.warnings;
  if (!changes.empty()) json["changes"] = changes_json(changes);
  json["version"] = version();
  json["format"] = format_version;
  write_json(file, json);
}

NamedNumbers read_summary_numbers(const std::filesystem::path& file) {
  NamedNumbers numbers;
  add_numbers(Json::parse(read_whole_file(file), nullptr, false), "", numbers);
  return numbers;
}

RunReport read_summary(const std::filesystem::path& file) {
  const Origin origin{file.string(), 0, ""};
  try {
    const Json json = Json::parse(read_whole_file(file));
    if (json.at("format").get<long>() != format_version) throw InputError(origin, "is of a later release");
    RunReport report;
    Summary& summary = report.summary;
    json.at("status").get_to(report.status);
    if (json.contains("failure")) json.at("failure").get_to(report.failure);
    json.at("title").get_to(report.title);
    for (const Json& warning : json.at("warnings")) report.warnings.push_back(warning.get<std::string>());
    report.wall_seconds = number(json.at("wall_seconds"));
    if (json.contains("converged")) {
      summary.converged = json.at("converged").get<bool>();
      summary.residual = number(json.at("residual"));
    }
    summary.time = number(json.at("time"));
    json.at("steps").get_to(summary.steps);
    json.at("retried_steps").get_to(summary.retried_steps);
    json.at("cells").get_to(summary.cells);
    json.at("nodes").get_to(summary.nodes);
    json.at("threads").get_to(summary.threads);
    summary.ranks = json.value("ranks", 1);
    if (json.contains("errors")) {
      for (const auto& entry : json.at("errors").items()) summary.errors[entry.key()] = number(entry.value());
    }
    summary.initial = read_totals(json.at("initial"));
    summary.final = read_totals(json.at("final"));
    if (json.contains("budget"))
      summary.budget = {number(json.at("budget").at("mass")), number(json.at("budget").at("energy"))};
    for (const auto& entry : json.at("range").items()) {
      summary.range[entry.key()] = {number(entry.value().at(0)), number(entry.value().at(1))};
    }
    summary.courant = {number(json.at("courant").at("acoustic")), number(json.at("courant").at("advective"))};
    summary.fixed_point_per_stage = number(json.at("iterations").at("fixed_point_per_stage"));
    summary.pressure_per_step = number(json.at("iterations").at("pressure_per_step"));
    for (const auto& entry : json.at("boundaries").items()) {
      const Json& load = entry.value();
      const auto optional = [&](const char* key) {
        return load.contains(key) ? std::optional(number(load.at(key))) : std::nullopt;
      };
      summary.boundaries.push_back({entry.key(), point(load.at("force")), number(load.at("heat_flow")),
                                    number(load.at("mass_flow")), optional("area").value_or(0),
                                    optional("mean_pressure").value_or(0),
                                    optional("mean_temperature").value_or(0)});
      for (const auto& [key, member] : optional_figures) summary.boundaries.back().*member = optional(key);
    }
    if (json.contains("pressure_drop")) summary.pressure_drop = number(json.at("pressure_drop"));
    if (json.contains("reference")) summary.reference = read_reference(json.at("reference"));
    for (const auto& entry : json.at("phase_seconds").items())
      summary.phase_seconds[entry.key()] = number(entry.value());
    return report;
  } catch (const Json::exception& error) {
    throw InputError(origin, std::string("is damaged: ") + error.what());
  }
}

}  // namespace brezza

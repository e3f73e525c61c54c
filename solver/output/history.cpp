#include "solver/output/history.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <type_traits>

#include "solver/output/files.hpp"

namespace brezza {
namespace {

/// Calls `visit(owner, quantity, value)` for each column; the owner is a probe, a boundary or empty.
template <typename Record, typename Visit>
void visit_columns(const Case& settings, Record& record, Visit visit) {
  const auto visit_vector = [&](const std::string& owner, const std::string& quantity, auto& vector) {
    for (int k = 0; k < settings.mesh.dimension; ++k) visit(owner, quantity + '_' + "xyz"[k], vector[k]);
  };
  visit("", "step", record.step);
  visit("", "time", record.time);
  visit("", "step_size", record.step_size);
  visit("", "mass", record.totals.mass);
  visit_vector("", "momentum", record.totals.momentum);
  visit("", "energy", record.totals.energy);
  visit("", "kinetic_energy", record.totals.kinetic_energy);
  visit("", "courant_acoustic", record.courant.acoustic);
  visit("", "courant_advective", record.courant.advective);
  visit("", "fixed_point_iterations", record.fixed_point_iterations);
  visit("", "pressure_iterations", record.pressure_iterations);
  visit("", "cells", record.cells);
  for (std::size_t i = 0; i < std::min(record.probes.size(), settings.output.probes.size()); ++i) {
    const std::string& name = settings.output.probes[i].name;
    visit(name, "density", record.probes[i].density);
    visit_vector(name, "velocity", record.probes[i].velocity);
    visit(name, "pressure", record.probes[i].pressure);
    visit(name, "gauge_pressure", record.probes[i].gauge_pressure);
    visit(name, "temperature", record.probes[i].temperature);
    for (std::size_t j = 0; j < std::min(record.probes[i].extras.size(), settings.scalars.size()); ++j)
      visit(name, settings.scalars[j].name, record.probes[i].extras[j]);
  }
  for (auto& boundary : record.boundaries) {
    visit_vector(boundary.name, "force", boundary.force);
    visit(boundary.name, "heat_flow", boundary.heat_flow);
    visit(boundary.name, "mass_flow", boundary.mass_flow);
  }
  visit("", "scheme", record.scheme);
  if (settings.time.steady) visit("", "residual", record.residual);
}

/// Characters that would need quotes in CSV become underscores.
std::string column_name(std::string owner, const std::string& quantity) {
  std::replace_if(
      owner.begin(), owner.end(), [](unsigned char c) { return c == ',' || c == '"' || c < ' '; }, '_');
  return owner.empty() ? quantity : owner + '_' + quantity;
}

std::vector<std::string_view> split_line(std::string_view line) {
  if (line.ends_with('\r')) line.remove_suffix(1);
  std::vector<std::string_view> entries;
  for (std::size_t start = 0; start <= line.size(); start += entries.back().size() + 1) {
    entries.push_back(line.substr(start, line.find(',', start) - start));
  }
  return entries;
}

}  // namespace

std::vector<double> History::column(const std::string& name) const {
  const std::size_t index = std::find(columns.begin(), columns.end(), name) - columns.begin();
  std::vector<double> values;
  if (index == columns.size()) return values;
  values.reserve(rows.size());
  for (const std::vector<double>& row : rows) values.push_back(row[index]);
  return values;
}

std::vector<std::string> history_columns(const Case& settings, const StepRecord& record) {
  std::vector<std::string> names;
  visit_columns(settings, record, [&](const std::string& owner, const std::string& quantity, auto) {
    names.push_back(column_name(owner, quantity));
  });
  return names;
}

std::vector<double> history_row(const Case& settings, const StepRecord& record) {
  std::vector<double> row;
  visit_columns(settings, record,
                [&](const auto&, const auto&, auto value) { row.push_back(static_cast<double>(value)); });
  return row;
}

std::vector<StepRecord> history_records(const Case& settings, const History& history) {
  constexpr std::string_view boundary_mark = "_mass_flow";
  StepRecord record;
  record.probes.resize(settings.output.probes.size(),
                       {.extras = std::vector<double>(settings.scalars.size())});
  for (const std::string& name : history.columns) {
    if (name.ends_with(boundary_mark))
      record.boundaries.emplace_back().name = name.substr(0, name.size() - boundary_mark.size());
  }
  std::vector<std::size_t> places;
  for (const std::string& name : history_columns(settings, record)) {
    places.push_back(std::find(history.columns.begin(), history.columns.end(), name) -
                     history.columns.begin());
  }
  std::vector<StepRecord> records;
  for (const std::vector<double>& row : history.rows) {
    auto place = places.begin();
    visit_columns(settings, record, [&]<typename Number>(const auto&, const auto&, Number& value) {
      const double found = *place < row.size() ? row[*place] : NAN;
      const bool fits = std::is_floating_point_v<Number> || std::abs(found) < 2e9;
      value = fits ? static_cast<Number>(found) : Number{};
      ++place;
    });
    records.push_back(record);
  }
  return records;
}

History read_history(const std::filesystem::path& file) {
  std::string text = read_whole_file(file);
  if (text.find('\n') == std::string::npos) std::replace(text.begin(), text.end(), '\r', '\n');
  std::string_view rest = text;
  if (rest.starts_with("\xEF\xBB\xBF")) rest.remove_prefix(3);
  History history;
  // Whatever follows the last line end is a row that a kill cut short.
  for (int line = 1; rest.find('\n') != std::string_view::npos; ++line) {
    const std::vector<std::string_view> entries = split_line(rest.substr(0, rest.find('\n')));
    rest.remove_prefix(rest.find('\n') + 1);
    const auto refuse = [&](const std::string& problem) {
      throw InputError({file.string(), line, ""}, problem);
    };
    if (line == 1) {
      if (entries[0] != "step") refuse("expected comma-separated UTF-8 text whose first column is \"step\"");
      history.columns.assign(entries.begin(), entries.end());
      continue;
    }
    if (entries.size() == 1 && entries[0].empty()) continue;
    if (entries.size() != history.columns.size()) refuse("the row and the header differ in length");
    std::vector<double>& row = history.rows.emplace_back(entries.size());
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const char* const end = entries[i].data() + entries[i].size();
      const auto [last, error] = std::from_chars(entries[i].data(), end, row[i]);
      if (error != std::errc() || last != end) refuse(history.columns[i] + " is not a number");
    }
  }
  return history;
}

}  // namespace brezza

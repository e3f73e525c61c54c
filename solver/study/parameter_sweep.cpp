#include "solver/study/parameter_sweep.hpp"

#include <algorithm>
#include <charconv>
#include <set>

#include "solver/case/case_document.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/toml_tree.hpp"
#include "solver/case/wording.hpp"
#include "solver/output/files.hpp"
#include "solver/output/kept_inputs.hpp"
#include "solver/output/results.hpp"
#include "solver/output/state_file.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;
using namespace wording;

constexpr std::size_t most_runs = 10000;
const Origin vary_origin{"--vary", 0, ""};

/// The last key changes fastest.
std::vector<SweepRow> combinations(const std::vector<Variation>& variations) {
  std::vector<SweepRow> rows(1);
  std::set<std::string> keys;
  for (const Variation& variation : variations) {
    if (!keys.insert(variation.key).second) throw InputError(vary_origin, variation.key + " is varied twice");
    if (rows.size() * variation.values.size() > most_runs)
      throw InputError(vary_origin, "a sweep may have " + std::to_string(most_runs) + " runs at most");
    std::vector<SweepRow> longer;
    for (const SweepRow& row : rows) {
      for (const std::string& value : variation.values) longer.emplace_back(row).values.push_back(value);
    }
    rows = std::move(longer);
  }
  return rows;
}

/// A misspelt definition would be a new one, and every run the same.
void check_definitions(const SweepPlan& plan) {
  const CaseDocument document(plan.text);
  for (const auto& [key, values] : plan.variations) {
    const auto sets_it = [&key = key](const std::string& assignment) {
      return assignment.starts_with(key + "=");
    };
    if (!key.starts_with("define.") || document.has(key) || !document.is_toml() ||
        std::ranges::any_of(plan.overrides, sets_it))
      continue;
    throw InputError({"--vary", 0, key},
                     "the case has no such definition" +
                         did_you_mean(key.substr(key.find('.') + 1), document.names("define")));
  }
}

/// The folders of earlier runs, by the text of their cases.
std::multimap<std::string, std::string> earlier_runs(const fs::path& folder) {
  std::multimap<std::string, std::string> runs;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename();
    if (name.starts_with("run-") && fs::is_regular_file(entry.path() / "case.toml", error))
      runs.emplace(read_whole_file(entry.path() / "case.toml"), name);
  }
  return runs;
}

bool keeps_same_files(const fs::path& folder, const Case& settings) {
  return std::ranges::all_of(inputs_of(settings), [&](const KeptInput& input) {
    std::error_code error;
    return input.made != nullptr || input.copy == state_file_name ||
           (fs::exists(folder / input.copy, error) &&
            read_whole_file(folder / input.copy) == input.contents());
  });
}

/// A spreadsheet would run text that starts like a formula, unless an apostrophe comes first.
std::string csv_text(std::string text) {
  double value = 0;
  const bool is_number =
      std::from_chars(text.data(), text.data() + text.size(), value).ptr == text.data() + text.size();
  if (!is_number && std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos) text.insert(0, "'");
  return text.find_first_of(",\"\r\n") == std::string::npos ? text : '"' + replaced(text, "\"", "\"\"") + '"';
}

std::string unquoted(const std::string& value) {
  const std::vector<std::string> plain = CaseDocument("v = " + value).get_plain("v");
  return plain.size() == 1 && (value[0] == '"' || value[0] == '\'') ? plain[0] : value;
}

}  // namespace

Variation parse_variation(const std::string& text) {
  const std::size_t equals = find_unnested(text, 0, "=");
  const std::optional<KeyPath> path = parse_key(text.substr(0, equals));
  if (equals == text.size() || !path)
    throw InputError(vary_origin, in_quotes(text) + " is not KEY=V1,V2, such as define.Re=100,400");
  Variation variation{key_text(*path), {}};
  for (std::size_t begin = equals + 1, end = 0; begin <= text.size(); begin = end + 1) {
    end = find_unnested(text, begin, ",");
    variation.values.push_back(trimmed(text.substr(begin, end - begin)));
    if (variation.values.back().empty()) throw InputError(vary_origin, variation.key + " has an empty value");
  }
  return variation;
}

ParameterSweep::ParameterSweep(SweepPlan plan)
    : plan_(std::move(plan)), rows_(combinations(plan_.variations)) {
  check_definitions(plan_);
  if (holds_results(plan_.folder))
    throw InputError({plan_.folder.string(), 0, ""},
                     "holds the results of a single run: choose another folder");
  find_folders();
  lock_.emplace(plan_.folder);
  for (SweepRow& row : rows_) {
    if (!row.folder.empty() && !plan_.overwrite) read_outcome(row);
  }
  write_table();
}

void ParameterSweep::find_folders() {
  std::multimap<std::string, std::string> earlier = earlier_runs(plan_.folder);
  const std::size_t earlier_count = earlier.size();
  std::optional<InputError> refusal;
  for (std::size_t index = 0; index < rows_.size(); ++index) {
    try {
      const Case found = settings(index);
      const auto [first, last] = earlier.equal_range(with_copies(found.text, inputs_of(found)));
      const auto same = std::find_if(
          first, last, [&](const auto& run) { return keeps_same_files(plan_.folder / run.second, found); });
      if (same != last) rows_[index].folder = earlier.extract(same).mapped();
    } catch (const InputError& error) {
      if (!refusal) refusal = error;
      rows_[index].status = "failed";
      rows_[index].message = error.what();
    }
  }
  if (refusal && std::ranges::count(rows_, "failed", &SweepRow::status) == std::ssize(rows_))
    throw InputError(refusal->problems());
  if (earlier_count > 0 && earlier.size() == earlier_count && !plan_.overwrite)
    throw ForeignSweep(
        {plan_.folder.string(), 0, ""},
        "holds a sweep of another case: choose another folder, or replace it with --overwrite");
  std::set<std::string> taken;
  for (const SweepRow& row : rows_) taken.insert(row.folder);
  for (const auto& [text, name] : earlier) {
    if (!plan_.overwrite) taken.insert(name);
  }
  long number = 0;
  for (SweepRow& row : rows_) {
    while (row.folder.empty() && row.status != "failed") {
      const std::string name = "run-" + padded(++number, 3);
      if (!taken.contains(name)) row.folder = name;
    }
  }
}

std::string ParameterSweep::label(std::size_t row) const {
  std::vector<std::string> parts(plan_.variations.size());
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::string& key = plan_.variations[i].key;
    parts[i] = (key.starts_with("define.") ? key.substr(7) : key) + " = " + unquoted(rows_[row].values[i]);
  }
  return joined(parts, ", ");
}

Case ParameterSweep::settings(std::size_t row) const {
  std::vector<std::string> overrides = plan_.overrides;
  for (std::size_t i = 0; i < plan_.variations.size(); ++i)
    overrides.push_back(plan_.variations[i].key + "=" + rows_[row].values[i]);
  return parse_case(plan_.text, overrides, plan_.file);
}

void ParameterSweep::read_outcome(SweepRow& row) const {
  const fs::path file = plan_.folder / row.folder / "summary.json";
  try {
    const RunReport report = read_summary(file);
    row.status = report.status;
    row.message = report.failure.empty() ? joined(report.warnings, " ") : report.failure;
    row.numbers = read_summary_numbers(file);
  } catch (const InputError&) {
    // The run has not ended yet.
  }
}

void ParameterSweep::run(std::size_t index, RunOptions options, const std::function<bool()>& interrupted) {
  SweepRow& row = rows_[index];
  options.output = plan_.folder / row.folder;
  options.restart = !plan_.overwrite && holds_checkpoint(*options.output);
  options.overwrite = !options.restart;
  row = {row.values, "failed", row.folder};
  try {
    Run run(settings(index), options);
    while (run.status() == RunStatus::running) interrupted() ? run.stop() : run.step();
    row.message = run.failure();
    read_outcome(row);
  } catch (const std::exception& error) {
    row.message = error.what();
  }
  write_table();
}

void ParameterSweep::write_table() const {
  std::vector<std::string> columns;
  columns.reserve(plan_.variations.size());
  for (const Variation& variation : plan_.variations) columns.push_back(variation.key);
  columns.insert(columns.end(), {"status", "folder"});
  const std::size_t first_number = columns.size();
  std::set<std::string> known(columns.begin(), columns.end());
  for (const SweepRow& row : rows_) {
    for (const auto& [name, value] : row.numbers) {
      if (known.insert(name).second) columns.push_back(name);
    }
  }
  std::string text;
  for (const std::string& column : columns) text += csv_text(column) + ",";
  text += "message\n";
  for (const SweepRow& row : rows_) {
    for (const std::string& value : row.values) text += csv_text(unquoted(value)) + ",";
    text += row.status + "," + row.folder + ",";
    const std::map<std::string, double> numbers(row.numbers.begin(), row.numbers.end());
    for (std::size_t i = first_number; i < columns.size(); ++i)
      text += (numbers.contains(columns[i]) ? number_text(numbers.at(columns[i])) : "") + ",";
    text += csv_text(replaced(row.message, "\n", "; ")) + "\n";
  }
  write_atomically(plan_.folder / "sweep.csv", {text});
}

}  // namespace brezza

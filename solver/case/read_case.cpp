#include "solver/case/read_case.hpp"

#include <algorithm>
#include <fstream>
#include <set>

#include "solver/case/case_document.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/limits.hpp"
#include "solver/case/settings_reading.hpp"
#include "solver/case/syntax_errors.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

namespace fs = std::filesystem;

const std::string override_source = "--set";

/// Where keys stand in the user's file, which overrides do not shift.
class Places {
 public:
  Places(const std::string& text, std::string file) : file_(std::move(file)) {
    add(parse_toml(text, file_), "");
  }

  void overridden(const std::string& key) { overridden_.insert(key); }
  bool is_overridden(const std::string& key) const { return overridden_.contains(key); }

  /// A key that is absent takes the line of its table.
  Origin origin(const std::string& key) const {
    const auto inside = overridden_.lower_bound(key + ".");
    if (!lines_.contains(key) && inside != overridden_.end() && inside->starts_with(key + ".")) {
      return {override_source, 0, key};
    }
    int line = 0;
    for (KeyPath path = parse_key(key).value_or(KeyPath{}); !path.empty(); path.pop_back()) {
      const std::string part = key_text(path);
      if (overridden_.contains(part)) return {override_source, 0, key};
      if (const auto found = lines_.find(part); found != lines_.end() && line == 0) line = found->second;
    }
    return {file_, line, key};
  }

 private:
  void add(const TomlNode& node, const std::string& key) {
    if (key.size() > 1000) return;
    lines_[key] = node.line;
    int index = 0;
    for (const TomlNode& child : node.children) {
      if (node.kind == TomlNode::Kind::table) {
        add(child, child_key(key, child.name));
      } else if (child.kind == TomlNode::Kind::table) {
        add(child, key + "[" + std::to_string(index++) + "]");
      }
    }
  }

  std::string file_;
  std::map<std::string, int> lines_;
  std::set<std::string> overridden_;
};

/// An override also displaces the file's keys that it excludes: `time.step` takes the place of
/// `time.courant`.
void apply(const std::string& assignment, CaseDocument& document, Places& places) {
  const std::string key = document.apply_override(decode_case_text(assignment, override_source));
  places.overridden(key);
  const KeySchema* schema = find_key(key);
  if (schema == nullptr || !document.has(key)) return;
  for (const std::string& name : schema->excludes) {
    const std::string rival = key.substr(0, key.size() - schema->name.size()) + name;
    if (!places.is_overridden(rival)) document.remove(rival);
  }
}

/// Formulas are compiled with their tables, so these are read first.
DataTables read_tables(const CaseDocument& document, const Places& places, const fs::path& folder,
                       Case& settings, std::vector<Problem>& problems) {
  DataTables tables;
  for (const std::string& name : document.names("table")) {
    const std::string key = child_key("table", name);
    if (!wording::is_plain_name(name) || std::ranges::count(function_names(), name) > 0)
      problems.push_back(
          {places.origin(key), "needs a name of letters, digits and _ that no built-in function has"});
    const std::vector<std::string> given = document.get_plain(key + ".file");
    if (given.size() != 1) continue;
    const fs::path file = resolve_path(wording::trimmed(given[0]), folder);
    try {
      std::error_code error;
      if (!fs::is_regular_file(file, error))
        throw InputError({}, "there is no file \"" + file.string() + "\"");
      const std::uintmax_t size = fs::file_size(file, error);
      if (size > limits::table_bytes)
        throw InputError({file.string(), 0, ""}, "is too large: a table may have 64 MiB");
      std::string bytes(size, '\0');
      if (!std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes)))
        throw InputError({file.string(), 0, ""}, "cannot be read");
      tables[name] = std::make_shared<const DataTable>(bytes, file.string());
      settings.tables.push_back({name, fs::absolute(file), tables[name]});
    } catch (const InputError& failure) {
      problems.push_back({places.origin(key + ".file"), failure.problems().front().text()});
    }
  }
  return tables;
}

[[noreturn]] void report(std::vector<Problem> problems, const std::string& file) {
  std::ranges::stable_sort(problems, {}, [](const Problem& problem) { return problem.origin.line - 1U; });
  if (problems.size() > limits::problems) {
    problems.resize(limits::problems);
    problems.push_back({{file, 0, ""}, "there are more errors"});
  }
  throw InputError(std::move(problems));
}

}  // namespace

Case parse_case(const std::string& text, const std::vector<std::string>& overrides, const fs::path& file) {
  Case settings;
  settings.file = file.string();
  std::vector<Problem> problems;
  CaseDocument document(
      set_aside_syntax_errors(decode_case_text(text, settings.file), settings.file, problems),
      override_source);
  Places places(document.text(), settings.file);
  for (const std::string& assignment : overrides) {
    try {
      apply(assignment, document, places);
    } catch (const InputError& error) {
      problems.insert(problems.end(), error.problems().begin(), error.problems().end());
    }
  }

  CaseValues values(
      document.text(), [&](const std::string& key) { return places.origin(key); },
      read_tables(document, places, file.parent_path(), settings, problems));
  settings.mesh = read_mesh(values, file.parent_path());
  read_settings(values, file.parent_path(), settings);
  problems.insert(problems.end(), values.problems().begin(), values.problems().end());
  if (!problems.empty()) report(problems, settings.file);

  for (const auto& [key, value] : values.all()) {
    if (!value.valid) throw InputError(places.origin(key), "cannot be read");
    if (value.given) settings.origins[key] = places.origin(key);
  }
  for (const TableInstance& table : values.tables()) {
    if (document.has(table.key)) settings.origins[table.key] = places.origin(table.key);
  }
  if (settings.mesh.drawn) settings.origins["mesh.file"] = places.origin("geometry");
  settings.text = document.text();
  settings.as_read = std::make_shared<const Case>(settings);
  return settings;
}

fs::path find_case(const std::string& file_or_example) {
  fs::path file = file_or_example;
  std::error_code error;
  // A folder of results may well bear its example's name.
  if (!fs::exists(file, error) || fs::is_directory(file, error)) {
    if (const auto example = find_example(file_or_example)) {
      file = *example;
    } else if (!fs::exists(file, error) && !error) {
      std::vector<std::string> names;
      for (const Example& known : list_examples()) names.push_back(known.name);
      if (fs::exists(file_or_example + ".toml", error)) names = {file_or_example + ".toml"};
      const std::string hint = wording::did_you_mean(file_or_example, names);
      throw InputError({file_or_example, 0, ""},
                       "no such file or example" + (hint.empty() ? "; `brezza examples` lists them" : hint));
    }
  }
  return file;
}

Case read_case(const std::string& file_or_example, const std::vector<std::string>& overrides) {
  const fs::path file = find_case(file_or_example);
  return parse_case(load_case_text(file), overrides, file);
}

}  // namespace brezza

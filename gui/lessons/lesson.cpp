#include "gui/lessons/lesson.hpp"

#include <QStandardPaths>
#include <algorithm>
#include <set>

#include "gui/base/text.hpp"
#include "gui/lessons/lesson_results.hpp"
#include "solver/base/resources.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/read_case.hpp"
#include "solver/case/toml_tree.hpp"

namespace brezza {
namespace {

using Kind = TomlNode::Kind;

/// Reads one table, and refuses keys that were not asked for.
class Reader {
 public:
  Reader(const TomlNode& table, std::string file, std::string prefix)
      : table_(table), file_(std::move(file)), prefix_(std::move(prefix)) {
    if (table.kind != Kind::table) refuse("", "must be a table");
  }

  [[noreturn]] void refuse(const std::string& key, const std::string& message) const {
    const TomlNode* node = table_.find(KeyPart{key});
    throw InputError(
        {file_, (node != nullptr ? node : &table_)->line, key.empty() ? prefix_ : child_key(prefix_, key)},
        message);
  }

  const TomlNode* find(const std::string& key, bool required = false) {
    asked_.insert(key);
    const TomlNode* node = table_.find(KeyPart{key});
    if (node == nullptr && required) refuse(key, "is missing");
    return node;
  }

  /// A scalar counts as a list of one.
  std::vector<std::string> list(const std::string& key, bool required = false) {
    const TomlNode* node = find(key, required);
    std::vector<std::string> entries;
    if (node == nullptr) return entries;
    for (const TomlNode& entry : node->kind == Kind::array ? node->children : std::vector{*node}) {
      if (entry.kind != Kind::string && entry.kind != Kind::number) refuse(key, "must be text or a number");
      entries.push_back(entry.kind == Kind::string ? entry.text
                                                   : format_number(entry.number, 15).toStdString());
    }
    if (required && entries.empty()) refuse(key, "must not be empty");
    return entries;
  }

  std::string text(const std::string& key, bool required = false) {
    const std::vector<std::string> entries = list(key, required);
    if (entries.size() > 1) refuse(key, "must be one value, not a list");
    return entries.empty() ? "" : entries.front();
  }

  bool flag(const std::string& key, bool otherwise = false) {
    const TomlNode* node = find(key);
    if (node != nullptr && node->kind != Kind::boolean) refuse(key, "must be true or false");
    return node != nullptr ? node->number != 0 : otherwise;
  }

  std::vector<double> numbers(const std::string& key, std::size_t most, bool required = false) {
    std::vector<double> values;
    for (const std::string& entry : list(key, required)) {
      bool valid = false;
      values.push_back(to_qt(entry).toDouble(&valid));
      if (!valid || values.size() > most)
        refuse(key, most == 1 ? "must be a number" : "must be up to three numbers");
    }
    return values;
  }

  /// The place of the key's value among `choices`, or 0 if it is absent.
  int choice(const std::string& key, const std::vector<std::string>& choices, bool required = false) {
    const std::string value = text(key, required);
    const auto found = std::ranges::find(choices, value);
    if (value.empty() || found != choices.end())
      return value.empty() ? 0 : static_cast<int>(found - choices.begin());
    std::string listed;
    for (const std::string& each : choices) listed += (listed.empty() ? "\"" : ", \"") + each + '"';
    refuse(key, "must be one of " + listed);
  }

  std::vector<std::string> measures(const std::string& key, bool required) {
    std::vector<std::string> names = list(key, required);
    for (const std::string& name : names) {
      if (measure_label(name).isEmpty()) refuse(key, "\"" + name + "\" is not a measure");
    }
    return names;
  }

  /// Calls `read` for a table, or for each of an array of tables.
  template <class Read>
  void tables(const std::string& key, bool required, const Read& read) {
    const TomlNode* node = find(key, required);
    if (node == nullptr) return;
    for (const TomlNode& entry : node->kind == Kind::array ? node->children : std::vector{*node}) {
      Reader reader(entry, file_, key);
      read(reader);
      reader.finish();
    }
  }

  std::vector<std::string> keys() const {
    std::vector<std::string> names(table_.children.size());
    std::ranges::transform(table_.children, names.begin(), &TomlNode::name);
    return names;
  }

  void finish() const {
    for (const std::string& key : keys()) {
      if (!asked_.contains(key)) refuse(key, "is not a key of a lesson");
    }
  }

 private:
  const TomlNode& table_;
  std::string file_;
  std::string prefix_;
  std::set<std::string> asked_;
};

std::string read_when(Reader& reader, const Lesson& lesson) {
  std::vector<std::string> values;
  for (const LessonControl& control : lesson.controls)
    values.insert(values.end(), control.values.begin(), control.values.end());
  reader.choice("when", values);
  return reader.text("when");
}

LessonRun read_run(Reader& reader, const Lesson& lesson) {
  LessonRun run{reader.text("label", true), reader.text("case", true), reader.list("set"),
                read_when(reader, lesson),  reader.text("sweep"),      {}};
  if (!lesson.cases.contains(run.case_name) && !find_example(run.case_name))
    reader.refuse("case", "is neither in [cases] nor an example");
  run.sweep_values = reader.list("values", !run.sweep_key.empty());
  if (run.sweep_key.empty() && !run.sweep_values.empty())
    reader.refuse("values", "needs sweep, the key that takes them");
  return run;
}

LessonPlot read_plot(Reader& reader, const Lesson& lesson) {
  LessonPlot plot;
  plot.kind = static_cast<LessonPlot::Kind>(
      reader.choice("kind", {"measures", "history", "profile", "stability", "monotonicity"}, true));
  plot.title = reader.text("title", true);
  plot.when = read_when(reader, lesson);
  plot.x_label = reader.text("x_label");
  plot.log_x = reader.flag("log_x");
  plot.log_y = reader.flag("log_y");
  if (plot.kind == LessonPlot::Kind::measures) {
    plot.x = reader.measures("x", true).front();
    plot.y = reader.measures("y", true);
    for (const double slope : reader.numbers("slope", 1)) plot.slope = slope;
  } else if (plot.kind == LessonPlot::Kind::history) {
    plot.y = {reader.text("y", true)};
    plot.relative = reader.flag("relative");
  } else if (plot.kind == LessonPlot::Kind::profile) {
    plot.y = {reader.text("y", true)};
    std::ranges::copy(reader.numbers("from", 3, true), plot.from.begin());
    std::ranges::copy(reader.numbers("to", 3, true), plot.to.begin());
  }
  return plot;
}

}  // namespace

Lesson read_lesson(const std::filesystem::path& file) {
  const TomlNode root = parse_toml(load_case_text(file), file.string());
  Reader top(root, file.string(), "");
  Lesson lesson;
  lesson.file = file;
  top.choice("format", {"1"});
  lesson.title = top.text("title", true);
  lesson.summary = top.text("summary");
  lesson.text = top.text("text", true);
  lesson.table = top.measures("table", false);
  top.tables("question", true, [&](Reader& reader) {
    lesson.question = reader.text("text", true);
    lesson.choices = reader.list("choices", true);
    lesson.answer = reader.choice("answer", lesson.choices, true);
    lesson.explanation = reader.text("explanation", true);
  });
  top.tables("cases", false, [&](Reader& reader) {
    for (const std::string& name : reader.keys()) lesson.cases[name] = reader.text(name);
  });
  top.tables("control", false, [&](Reader& reader) {
    LessonControl control{reader.text("label", true), reader.text("key"), reader.list("values", true)};
    control.initial = reader.choice("default", control.values);
    lesson.controls.push_back(std::move(control));
  });
  top.tables("run", true, [&](Reader& reader) { lesson.runs.push_back(read_run(reader, lesson)); });
  top.tables("plot", false, [&](Reader& reader) { lesson.plots.push_back(read_plot(reader, lesson)); });
  lesson.view.field.clear();
  top.tables("view", false, [&](Reader& reader) {
    lesson.view.field = reader.text("field");
    lesson.view.mesh = reader.flag("mesh");
    lesson.view.contours = reader.flag("contours");
    lesson.view.streamlines = reader.flag("streamlines");
    lesson.view.link_colours = reader.flag("link_colours", true);
  });
  top.finish();
  return lesson;
}

std::filesystem::path user_lessons_folder() {
  return to_path(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation)) / "brezza" /
         "lessons";
}

std::vector<std::filesystem::path> lesson_files() {
  std::vector<std::filesystem::path> files;
  for (const auto& folder : {resources_folder() / "lessons", user_lessons_folder()}) {
    std::set<std::pair<long, std::filesystem::path>> sorted;
    std::error_code absent;
    for (const auto& entry : std::filesystem::directory_iterator(folder, absent)) {
      if (entry.path().extension() == ".toml")
        sorted.emplace(std::strtol(entry.path().filename().c_str(), nullptr, 10), entry.path());
    }
    for (const auto& [number, file] : sorted) files.push_back(file);
  }
  return files;
}

ControlChoices initial_choices(const Lesson& lesson) {
  ControlChoices choices(lesson.controls.size());
  std::ranges::transform(lesson.controls, choices.begin(), &LessonControl::initial);
  return choices;
}

bool holds(const Lesson& lesson, const ControlChoices& choices, const std::string& when) {
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (lesson.controls[i].values[choices[i]] == when) return true;
  }
  return when.empty();
}

std::vector<PlannedRun> plan_runs(const Lesson& lesson, const ControlChoices& choices) {
  std::vector<PlannedRun> plan;
  for (const LessonRun& run : lesson.runs) {
    if (!holds(lesson, choices, run.when)) continue;
    std::vector<std::string> overrides;
    for (std::size_t i = 0; i < choices.size(); ++i) {
      const LessonControl& control = lesson.controls[i];
      if (!control.key.empty()) overrides.push_back(control.key + "=" + control.values[choices[i]]);
    }
    overrides.insert(overrides.end(), run.overrides.begin(), run.overrides.end());
    const auto add = [&](const std::string& label) {
      const auto own = lesson.cases.find(run.case_name);
      const std::filesystem::path name = lesson.file.string() + " (cases." + run.case_name + ")";
      plan.push_back({run.label, label,
                      own == lesson.cases.end() ? read_case(run.case_name, overrides)
                                                : parse_case(own->second, overrides, name)});
    };
    if (run.sweep_key.empty()) add(run.label);
    for (const std::string& value : run.sweep_values) {
      overrides.push_back(run.sweep_key + "=" + value);
      add(run.label + ", " + run.sweep_key.substr(run.sweep_key.rfind('.') + 1) + " = " + value);
      overrides.pop_back();
    }
  }
  if (plan.empty())
    throw InputError({lesson.file.string(), 0, "run"}, "none applies to this setting of the controls");
  return plan;
}

std::vector<std::size_t> typical_runs(const std::vector<PlannedRun>& plan) {
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < plan.size(); ++row) {
    const bool ends_series = row + 1 == plan.size() || plan[row + 1].series != plan[row].series;
    if (plan.size() <= 3 || ends_series || (row == 0 && plan.front().series == plan.back().series))
      rows.push_back(row);
  }
  return rows;
}

}  // namespace brezza

#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "gui/scene/scene.hpp"

namespace brezza {

struct LessonControl {
  std::string label;
  std::string key;  ///< of the case; empty if the control only chooses among runs
  std::vector<std::string> values;
  int initial = 0;
};

struct LessonRun {
  std::string label;
  std::string case_name;
  std::vector<std::string> overrides;
  std::string when;  ///< the value that some control must have
  std::string sweep_key;
  std::vector<std::string> sweep_values;
};

struct LessonPlot {
  enum class Kind { measures, history, profile, stability, monotonicity };

  Kind kind = Kind::measures;
  std::string title;
  std::string when;
  std::string x;
  std::vector<std::string> y;
  std::string x_label;
  bool log_x = false;
  bool log_y = false;
  bool relative = false;        ///< a history, over its first value
  std::optional<double> slope;  ///< of a guide line on logarithmic axes
  Point from{};
  Point to{};
};

/// A lesson file; docs/lessons.md describes the format.
struct Lesson {
  std::filesystem::path file;
  std::string title;
  std::string summary;
  std::string text;  ///< Markdown
  std::string question;
  std::vector<std::string> choices;
  int answer = 0;
  std::string explanation;
  std::map<std::string, std::string> cases;
  std::vector<LessonControl> controls;
  std::vector<LessonRun> runs;
  std::vector<LessonPlot> plots;
  std::vector<std::string> table;  ///< measures
  ViewOptions view;
};

/// Throws InputError, with the line and key at fault.
Lesson read_lesson(const std::filesystem::path& file);
/// The shipped lessons, then those in the user's folder, each in order of its leading number and then of
/// name.
std::vector<std::filesystem::path> lesson_files();
std::filesystem::path user_lessons_folder();

/// The index of each control's value.
using ControlChoices = std::vector<int>;

ControlChoices initial_choices(const Lesson& lesson);
bool holds(const Lesson& lesson, const ControlChoices& choices, const std::string& when);

/// One simulation of a lesson.
struct PlannedRun {
  std::string series;  ///< the label of its [[run]]
  std::string label;   ///< with the swept value
  Case settings;
};

/// Throws InputError.
std::vector<PlannedRun> plan_runs(const Lesson& lesson, const ControlChoices& choices);
/// The runs to show at the end: all of a few, the ends of one sweep, or the last of each series.
std::vector<std::size_t> typical_runs(const std::vector<PlannedRun>& plan);

}  // namespace brezza

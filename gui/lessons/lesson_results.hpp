#pragma once

#include "gui/base/recording.hpp"
#include "gui/charts/plot_data.hpp"
#include "gui/lessons/lesson.hpp"

namespace brezza {

/// Empty if `name` is not a measure.
QString measure_label(const std::string& name);
/// A number that describes a run, such as "steps" or "variation.density". NaN if the run has none.
double measure(const Recording& recording, const std::string& name);

/// `results` are those of the first planned runs. Throws std::exception for a field that does not exist.
PlotData lesson_plot(const LessonPlot& plot, const std::vector<PlannedRun>& plan, const Recordings& results);

}  // namespace brezza

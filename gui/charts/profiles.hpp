#pragma once

#include "gui/base/recording.hpp"
#include "gui/charts/plot_data.hpp"
#include "gui/scene/scene.hpp"

namespace brezza {

/// A run's field at one time.
struct ShownField {
  std::shared_ptr<const Recording> recording;
  std::shared_ptr<const Scene> scene;
};

/// The fields along a line, with the exact or published curve where there is one.
PlotData profile_plot(const std::vector<ShownField>& fields, const Point& from, const Point& to);
/// 1D fields as curves, cell by cell. With `mesh` on, dots mark the cells' ends.
PlotData curve_plot(const std::vector<ShownField>& fields);

}  // namespace brezza

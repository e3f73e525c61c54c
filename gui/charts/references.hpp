#pragma once

#include "gui/charts/plot_data.hpp"
#include "gui/scene/scene.hpp"

namespace brezza {

struct Reference {
  QString name;
  bool tabulated = false;
  std::vector<std::pair<Point, double>> values{};
};

// A case is recognised by its physics, not its name, so a published curve goes when the user changes the
// problem.

/// The scene's field along a line: from the Riemann problem, from [exact], or as published for the cavity.
std::optional<Reference> reference_profile(const Case& settings, const Scene& scene, const Point& from,
                                           const Point& to);
/// A column of the history, as published for the Taylor-Green vortex.
std::optional<Curve> reference_history(const Case& settings, const std::string& column);

}  // namespace brezza

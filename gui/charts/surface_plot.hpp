#pragma once

#include "gui/charts/profiles.hpp"

namespace brezza {

enum class SurfaceQuantity { pressure, shear, heat_flux, temperature };

/// A quantity on a boundary, against the coordinate in which that is longest. A 2D boundary gives a curve,
/// and a 3D one a cloud of points.
PlotData surface_plot(const std::vector<ShownField>& fields, const std::string& boundary,
                      SurfaceQuantity quantity);

}  // namespace brezza

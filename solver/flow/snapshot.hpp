#pragma once

#include <array>
#include <memory>
#include <vector>

#include "solver/base/cell_geometry.hpp"
#include "solver/thermo/gas_law.hpp"

namespace brezza {

/// The flow at one time, at the nodes of `geometry`. Snapshots on one mesh share their geometry.
struct Snapshot {
  double time = 0;
  long step = 0;
  std::shared_ptr<const CellGeometry> geometry;
  std::shared_ptr<const GasLaw> law;
  std::vector<double> density;
  std::array<std::vector<double>, 3> velocity;  ///< empty beyond the dimension
  std::vector<double> gauge_pressure;
  std::vector<double> background_pressure;  ///< pressure = background_pressure + gauge_pressure
  std::vector<double> temperature;
};

}  // namespace brezza

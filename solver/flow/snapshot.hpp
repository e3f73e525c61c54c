#pragma once

#include <array>
#include <memory>
#include <string>
#include <vector>

#include "solver/base/cell_geometry.hpp"
#include "solver/base/point.hpp"
#include "solver/thermo/gas_law.hpp"

namespace brezza {

/// A scalar, or a time average such as "mean_velocity_x" or "rms_temperature".
struct ExtraField {
  std::string name;
  std::vector<double> values;

  /// Its square is smooth, but it is not.
  bool is_root() const { return name.starts_with("rms_"); }
};

/// One point of a boundary. The shear is the fluid's on it, and heat flows outwards.
struct SurfacePoint {
  Point position{};
  double area = 0;  ///< its share of the boundary's
  double pressure = 0;
  double gauge_pressure = 0;
  double temperature = 0;
  Point shear{};
  double heat_flux = 0;
};

struct Surface {
  std::string name;
  std::vector<SurfacePoint> points;  ///< in 2D, in their order along it
};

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
  std::vector<ExtraField> extras{};  ///< the scalars, and then the averages
  std::vector<Surface> surfaces{};   ///< those that the case asks for
};

}  // namespace brezza

#pragma once

#include "solver/fluids/fluid_data.hpp"

namespace brezza {

/// What an equation gives at one density and temperature, whether or not a fluid can be there.
struct Properties {
  double density = 0;
  double temperature = 0;
  double pressure = 0;
  double by_density = 0;      ///< dp/d(rho) at constant T
  double by_temperature = 0;  ///< dp/dT at constant rho
  double energy = 0;
  double entropy = 0;
  double cv = 0;

  double gibbs_energy() const { return energy + pressure / density - temperature * entropy; }
  double cp() const {
    return cv + temperature * by_temperature * by_temperature / (density * density * by_density);
  }
  bool is_stable() const { return by_density > 0 && cv > 0; }
};

Properties helmholtz_properties(const FluidData& fluid, double density, double temperature);

/// cv in the limit of low density.
double ideal_cv(const FluidData& fluid, double temperature);

}  // namespace brezza

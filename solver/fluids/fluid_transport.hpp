#pragma once

#include "solver/fluids/transport_forms.hpp"

namespace brezza {

/// A fluid's viscosity and conductivity: its own correlations, or else Chung's estimates. Thread-safe.
class FluidTransport {
 public:
  explicit FluidTransport(std::shared_ptr<const ReferenceFluid> fluid);

  double viscosity(double density, double temperature) const {
    return with_viscosity(density, temperature).viscosity;
  }
  double conductivity(double density, double temperature) const;

 private:
  TransportInputs with_viscosity(double density, double temperature) const;

  std::shared_ptr<const ReferenceFluid> fluid_;
  std::vector<TransportForm> viscosity_;  ///< the first is that of the dilute gas
  std::vector<TransportForm> conductivity_;
};

}  // namespace brezza

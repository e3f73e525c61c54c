#pragma once

#include <array>
#include <optional>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/flow/gas_batch.hpp"

namespace brezza {

/// A formula in T as piecewise cubics, 64 to each doubling of T: thread-safe, and far quicker than the
/// formula.
class TemperatureTable {
 public:
  explicit TemperatureTable(const Formula& formula);

  Real operator()(Real temperature) const;

 private:
  double constant_ = 0;
  std::vector<std::array<double, 4>> pieces_;
};

class Transport {
 public:
  explicit Transport(const FluidSettings& fluid)
      : viscosity_(fluid.viscosity), inverse_prandtl_(1 / fluid.prandtl) {
    if (fluid.conductivity) conductivity_.emplace(*fluid.conductivity);
  }

  Real viscosity(const GasBatch& gas, int node) const { return viscosity_(gas.temperature[node]); }
  Real conductivity(const GasBatch& gas, int node, Real viscosity) const {
    return conductivity_ ? (*conductivity_)(gas.temperature[node])
                         : viscosity * gas.cp(node) * inverse_prandtl_;
  }

 private:
  TemperatureTable viscosity_;
  std::optional<TemperatureTable> conductivity_;
  double inverse_prandtl_;
};

}  // namespace brezza

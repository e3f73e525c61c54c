#pragma once

#include <array>
#include <optional>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/flow/gas_batch.hpp"

namespace brezza {

template <int Count>
class StateTable;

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

/// The viscosity and the conductivity at the nodes.
class Transport {
 public:
  struct Coefficients {
    Real viscosity;
    Real conductivity;
  };

  explicit Transport(const FluidSettings& fluid);

  Coefficients at(const GasBatch& gas, int node) const {
    Coefficients found = by_state_ ? look_up(gas.density[node], gas.temperature[node]) : Coefficients{};
    if (viscosity_) found.viscosity = (*viscosity_)(gas.temperature[node]);
    if (conductivity_) found.conductivity = (*conductivity_)(gas.temperature[node]);
    if (inverse_prandtl_ > 0) found.conductivity = found.viscosity * gas.cp(node) * inverse_prandtl_;
    return found;
  }

 private:
  Coefficients look_up(Real density, Real temperature) const;

  // For formulas in T alone.
  std::optional<TemperatureTable> viscosity_;
  std::optional<TemperatureTable> conductivity_;
  std::shared_ptr<const StateTable<2>> by_state_;  ///< for the others, by density and temperature
  double inverse_prandtl_;                         ///< 0 if the conductivity is given
};

}  // namespace brezza

#pragma once

#include <functional>

#include "solver/thermo/gas_law.hpp"

namespace brezza {

struct RiemannState {
  double density = 0;
  double velocity = 0;
  double pressure = 0;

  bool operator==(const RiemannState&) const = default;
};

/// The solution of the Riemann problem as a function of x / t, for any gas law. Null if the waves would leave
/// a vacuum, leave the law's range, or be other than plain shocks and fans.
std::function<RiemannState(double)> solve_riemann(const GasLaw& law, const RiemannState& left,
                                                  const RiemannState& right);

}  // namespace brezza

#include "solver/thermo/cubic_isotherm.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace brezza {

CubicIsotherm::CubicIsotherm(const CubicForm& form, double strength) : form_(form), strength_(strength) {}

ValueAndSlope CubicIsotherm::pressure_at(double x) const {
  const double repulsion = 1 / (1 - x);
  const double inverse = 1 / (1 + form_.k * x * (2 - x));
  return {x * repulsion - strength_ * x * x * inverse,
          repulsion * repulsion - 2 * strength_ * x * (1 + form_.k * x) * inverse * inverse};
}

/// g / (R T), less a function of T.
double CubicIsotherm::gibbs_energy(double x, double pressure) const {
  using std::numbers::sqrt2;
  const double integral = form_.k == 0 ? x : std::atanh(sqrt2 * x / (1 + x)) / sqrt2;
  return std::log(x / (1 - x)) - strength_ * integral + pressure / x;
}

std::array<double, 2> CubicIsotherm::spinodals() const {
  // The slope vanishes where D^2 = 2 strength x (1 + k x) (1 - x)^2, once on each side of the critical
  // packing.
  const double k = form_.k;
  const auto excess = [&](double x, double sign) {
    const double denominator = 1 + k * x * (2 - x);
    const double free = 1 - x;
    const double product = x * (1 + k * x);
    return ValueAndSlope{
        sign * (denominator * denominator - 2 * strength_ * product * free * free),
        sign * free * (4 * k * denominator - 2 * strength_ * ((1 + 2 * k * x) * free - 2 * product))};
  };
  const double middle = form_.critical_packing;
  return {find_root([&](double x) { return excess(x, -1); }, 0, middle, 0.5 / strength_),
          find_root([&](double x) { return excess(x, 1); }, middle, 1, 1 - 1 / std::sqrt(strength_))};
}

double CubicIsotherm::root(double pressure, double low, double high) const {
  const auto residual = [&](double x) {
    const ValueAndSlope at = pressure_at(x);
    return ValueAndSlope{at.value - pressure, at.slope};
  };
  return find_root(residual, low, high, low == 0 ? pressure / (1 + pressure) : 0);
}

double CubicIsotherm::stable_packing(double pressure) const {
  if (!has_loop()) return root(pressure, 0, 1);
  const auto [vapour_end, liquid_start] = spinodals();
  if (pressure >= pressure_at(vapour_end).value) return root(pressure, liquid_start, 1);
  const double vapour = root(pressure, 0, vapour_end);
  if (pressure <= pressure_at(liquid_start).value) return vapour;
  const double liquid = root(pressure, liquid_start, 1);
  return gibbs_energy(vapour, pressure) <= gibbs_energy(liquid, pressure) ? vapour : liquid;
}

CubicIsotherm::Coexistence CubicIsotherm::coexistence() const {
  const std::array<double, 2> ends = spinodals();
  const auto phases = [&](double log_pressure) {
    const double pressure = std::exp(log_pressure);
    return Coexistence{pressure, root(pressure, 0, ends[0]), root(pressure, ends[1], 1)};
  };
  // dg = v dp along each branch.
  const auto imbalance = [&](double log_pressure) {
    const auto [pressure, vapour, liquid] = phases(log_pressure);
    return ValueAndSlope{gibbs_energy(vapour, pressure) - gibbs_energy(liquid, pressure),
                         pressure / vapour - pressure / liquid};
  };
  const double high = std::log(pressure_at(ends[0]).value);
  const double low = std::log(std::max(pressure_at(ends[1]).value, 1e-300));
  return phases(find_root(imbalance, low, high, high - 1));
}

}  // namespace brezza

#pragma once

#include <array>

#include "solver/base/find_root.hpp"

namespace brezza {

/// What tells the cubic laws apart. With the packing x = b rho, the attraction's denominator is
/// D = 1 + k (2 x - x^2). At the critical point a = omega_a (R T)^2 / p and b = omega_b R T / p.
struct CubicForm {
  const char* name;
  double k;
  double omega_a;
  double omega_b;
  double critical_packing;
};

inline constexpr CubicForm van_der_waals_form{"van-der-waals", 0, 27.0 / 64, 1.0 / 8, 1.0 / 3};
inline constexpr CubicForm peng_robinson_form{"peng-robinson", 1, 0.457235528921382, 0.0777960739038885,
                                              3 * 0.0777960739038885 / (1 - 0.0777960739038885)};

/// An isotherm of a cubic law in reduced form: b p / (R T) = x / (1 - x) - strength x^2 / D, where
/// strength = a / (b R T). Pressures here are reduced.
class CubicIsotherm {
 public:
  struct Coexistence {
    double pressure;
    double vapour_packing;
    double liquid_packing;
  };

  CubicIsotherm(const CubicForm& form, double strength);

  /// True below the critical temperature.
  bool has_loop() const { return strength_ > form_.omega_a / form_.omega_b; }
  /// The packing with the least Gibbs energy at a positive pressure.
  double stable_packing(double pressure) const;
  /// Maxwell's construction, for an isotherm with a loop.
  Coexistence coexistence() const;

 private:
  ValueAndSlope pressure_at(double x) const;
  double gibbs_energy(double x, double pressure) const;
  /// The packings of the loop's maximum and minimum.
  std::array<double, 2> spinodals() const;
  double root(double pressure, double low, double high) const;

  CubicForm form_;
  double strength_;
};

}  // namespace brezza

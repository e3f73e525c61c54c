// In the form of Poling, Prausnitz and O'Connell, The Properties of Gases and Liquids (2001).

#include <cmath>

#include "solver/fluids/transport_forms.hpp"

namespace brezza {
namespace {

/// Each coefficient is a + b omega.
template <std::size_t Count>
std::array<double, Count> coefficients(const std::array<double, Count>& a, const std::array<double, Count>& b,
                                       double omega) {
  std::array<double, Count> result{};
  for (std::size_t i = 0; i < Count; ++i) result[i] = a[i] + b[i] * omega;
  return result;
}

struct Reduced {
  Reduced(const FluidData& fluid, double density, double temperature)
      : packing(density / fluid.reducing_density / 6),
        warmth(1.2593 * temperature / fluid.reducing_temperature),
        area(std::pow(1e6 * fluid.molar_mass / fluid.reducing_density, 2.0 / 3)),
        dilute_viscosity(4.0785e-6 * std::sqrt(1000 * fluid.molar_mass * temperature) *
                         (1 - 0.2756 * fluid.acentric_factor) / (area * collision_integral(warmth))) {}

  /// The paper's G2, from its first five coefficients.
  double crowding(const double* c) const {
    const double hard_spheres = (1 - packing / 2) / std::pow(1 - packing, 3);
    return (-c[0] * std::expm1(-c[3] * packing) / packing +
            (c[1] * std::exp(c[4] * packing) + c[2]) * hard_spheres) /
           (c[0] * c[3] + c[1] + c[2]);
  }

  double packing;
  double warmth;
  double area;  ///< the critical volume in cm^3/mol, to the power 2/3
  double dilute_viscosity;
};

}  // namespace

double collision_integral(double reduced_temperature) {
  const double t = reduced_temperature;
  return 1.16145 * std::pow(t, -0.14874) + 0.52487 * std::exp(-0.7732 * t) + 2.16178 * std::exp(-2.43787 * t);
}

double chung_viscosity(const FluidData& fluid, double density, double temperature) {
  const auto c = coefficients<10>(
      {6.32402, 1.2102e-3, 5.28346, 6.62263, 19.7454, -1.89992, 24.2745, 0.79716, -0.23816, 0.068629},
      {50.4119, -1.1536e-3, 254.209, 38.0957, 7.63034, -12.5367, 3.44945, 1.11764, 0.067695, 0.34793},
      fluid.acentric_factor);
  const Reduced at(fluid, density, temperature);
  const double crowding = at.crowding(c.data());
  const double scale = 3.6344e-6 * std::sqrt(1000 * fluid.molar_mass * fluid.reducing_temperature) / at.area;
  return at.dilute_viscosity * (1 / crowding + c[5] * at.packing) +
         scale * c[6] * at.packing * at.packing * crowding *
             std::exp(c[7] + (c[8] + c[9] / at.warmth) / at.warmth);
}

double chung_conductivity(const FluidData& fluid, double density, double temperature) {
  const double omega = fluid.acentric_factor;
  const auto c = coefficients<7>({2.4166, -0.50924, 6.6107, 14.543, 0.79274, -5.8634, 91.089},
                                 {0.74824, -1.5094, 5.6207, -8.9139, 0.82019, 12.801, 128.11}, omega);
  const Reduced at(fluid, density, temperature);
  const double crowding = at.crowding(c.data());
  const double reduced = temperature / fluid.reducing_temperature;
  const double internal = ideal_cv(fluid, temperature) / fluid.gas_constant - 1.5;
  const double beta = 0.7862 - 0.7109 * omega + 1.3168 * omega * omega;
  const double collisions = 2 + 10.5 * reduced * reduced;
  const double eucken = 1 + internal * (0.215 + 0.28288 * internal - 1.061 * beta + 0.26665 * collisions) /
                                (0.6366 + beta * collisions + 1.061 * internal * beta);
  return 31.2 * at.dilute_viscosity * eucken / fluid.molar_mass * (1 / crowding + c[5] * at.packing) +
         3.586e-3 * std::sqrt(temperature / fluid.molar_mass) / at.area * c[6] * at.packing * at.packing *
             crowding;
}

}  // namespace brezza

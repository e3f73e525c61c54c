#include <cmath>
#include <optional>
#include <vector>

#include "solver/fluids/reference_fluid.hpp"
#include "solver/thermo/gas_laws.hpp"

namespace brezza {
namespace {

constexpr double molar_gas_constant = 8.31446261815324;

bool differ(double first, double second) {
  return std::abs(first - second) > 2e-3 * second;
}

/// No gas has more than 1 kg/mol, and none less than 1 g/mol, so the size tells the unit.
double kilograms_per_mole(double molar_mass) {
  if (molar_mass > 1) return molar_mass / 1000;
  if (molar_mass > 0.95) {
    refuse_fluid_key("molar_mass",
                     "could be kg/mol or g/mol; write it in kg/mol (air: 0.02897), or give gas_constant");
  }
  return molar_mass;
}

double gas_constant(const GasParameters& given, const Fluid* fluid) {
  if (given.molar_mass) {
    const double from_mass = molar_gas_constant / kilograms_per_mole(*given.molar_mass);
    if (given.gas_constant && differ(*given.gas_constant, from_mass)) {
      refuse_fluid_key("molar_mass",
                       "contradicts gas_constant, which must be 8.314 J/(mol K) over it; give one of them");
    }
    return given.gas_constant.value_or(from_mass);
  }
  if (given.gas_constant) return *given.gas_constant;
  if (given.gamma && given.cv) return (*given.gamma - 1) * *given.cv;
  if (fluid) return molar_gas_constant / fluid->molar_mass;
  refuse_fluid_key("gas_constant", "is missing; give gas_constant or molar_mass, or the name of a fluid");
}

/// cv = cp - R, with cp / R = a1 + a2 T + ... + a5 T^4.
HeatCapacity::Polynomial from_nasa(const double* coefficients, double gas_constant) {
  HeatCapacity::Polynomial result;
  for (int k = 0; k < 5; ++k) result.powers[k] = gas_constant * (coefficients[k] - (k == 0 ? 1 : 0));
  return result;
}

/// cv = cp - R, with the molar cp = A + B t + C t^2 + D t^3 + E / t^2 and t = T / 1000 K.
HeatCapacity::Polynomial from_shomate(const double* coefficients, double gas_constant) {
  const double moles = gas_constant / molar_gas_constant;
  HeatCapacity::Polynomial result;
  for (int k = 0; k < 4; ++k) result.powers[k] = moles * coefficients[k] / std::pow(1000.0, k);
  result.powers[0] -= gas_constant;
  result.inverse_square = moles * coefficients[4] * 1e6;
  return result;
}

HeatCapacity given_polynomial(const GasParameters& given, double gas_constant) {
  const bool shomate = !given.shomate.empty();
  const std::string key = shomate ? "shomate" : "nasa";
  if (given.gamma || given.cv || (shomate && !given.nasa.empty())) {
    refuse_fluid_key(key, "the heat capacity is given twice; keep one of gamma, cv, shomate and nasa");
  }
  // Published tables add constants of integration, which may be left in.
  const std::vector<double>& coefficients = shomate ? given.shomate : given.nasa;
  if (coefficients.size() < 5 || coefficients.size() > (shomate ? 8U : 7U)) {
    refuse_fluid_key(key,
                     shomate ? "needs the five coefficients A to E" : "needs the five coefficients a1 to a5");
  }
  const auto result = HeatCapacity::from_polynomial(
      (shomate ? from_shomate : from_nasa)(coefficients.data(), gas_constant), gas_constant);
  if (!result) {
    refuse_fluid_key(
        key, std::string("gives no positive cv = cp - R from 300 to 6000 K; the coefficients are those of ") +
                 (shomate ? "cp in J/(mol K), with t = T / 1000 K" : "cp / R, with T in K"));
  }
  return *result;
}

HeatCapacity heat_capacity(const GasParameters& given, const Fluid* fluid, double gas_constant) {
  if (!given.shomate.empty() || !given.nasa.empty()) return given_polynomial(given, gas_constant);
  if (given.gamma && given.cv && differ((*given.gamma - 1) * *given.cv, gas_constant)) {
    refuse_fluid_key("cv",
                     "contradicts gamma and the gas constant, as R = (gamma - 1) cv; give two of the three");
  }
  if (given.gamma) return HeatCapacity(gas_constant / (*given.gamma - 1));
  if (given.cv) return HeatCapacity(*given.cv);
  if (!fluid)
    refuse_fluid_key("gamma", "is missing; give gamma, cv, shomate or nasa, or the name of a fluid");
  std::vector<HeatCapacity::Polynomial> polynomials;
  polynomials.reserve(fluid->nasa.size());
  for (const auto& coefficients : fluid->nasa)
    polynomials.push_back(from_nasa(coefficients.data(), gas_constant));
  HeatCapacity result(polynomials, fluid->limits);
  const FluidData& data = ReferenceFluid::named(fluid->name)->data();
  result.extend(
      [&](double temperature) { return ideal_cv(data, temperature) * gas_constant / data.gas_constant; },
      data.triple_temperature / 2, 2 * data.highest_temperature);
  return result;
}

}  // namespace

IdealPart ideal_part(const GasParameters& parameters, const Fluid* fluid) {
  const double constant = gas_constant(parameters, fluid);
  return {constant, heat_capacity(parameters, fluid, constant)};
}

}  // namespace brezza

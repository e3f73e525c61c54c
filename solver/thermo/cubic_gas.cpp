#include <cmath>
#include <limits>
#include <utility>

#include "solver/thermo/cubic_isotherm.hpp"
#include "solver/thermo/gas_laws.hpp"

namespace brezza {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// atanh(y) / y from z = y^2 in [0, 1/2], to round-off, by Gauss's continued fraction
/// 1 / (1 - z / (3 - 4 z / (5 - ...))). Unlike std::atanh it vectorises, and holds at y = 0.
[[gnu::always_inline]] inline double atanh_ratio(double z) {
  double lower = 1;
  double upper = 1;
#pragma GCC unroll 20
  for (int n = 20; n > 0; --n) {
    const double next = upper - n * n / (4.0 * n * n - 1) * z * lower;
    lower = upper;
    upper = next;
  }
  return lower / upper;
}

/// The attraction is a = (alpha - beta s)^2, with s = sqrt(T). Then
///   p = R T rho / (1 - b rho) - a rho^2 / D  and  e = e_ideal(T) - alpha (alpha - beta s) I,
/// where I is the integral of d(rho) / D.
struct CubicConstants {
  double gas_constant;
  double alpha;
  double beta;
  double b;
};

/// The law at one density, as a function of s. Everything is NaN outside 0 < rho < 1 / b.
template <const CubicForm& form>
struct Isochore {
  [[gnu::always_inline]] Isochore(const CubicConstants& constants, double density) : law(constants) {
    const double inside = density * (1 - law.b * density);
    rho = inside > 0 ? density : not_a_number;
    const double x = law.b * rho;
    const double denominator = 1 + form.k * x * (2 - x);
    shifted = 1 + form.k * x;
    const double inverse = 1 / ((1 - x) * denominator * shifted);
    inverse_free = inverse * denominator * shifted;
    inverse_denominator = inverse * (1 - x) * shifted;
    thermal = law.gas_constant * rho * inverse_free;
    cohesive = rho * rho * inverse_denominator;
    integral = rho;
    if constexpr (form.k != 0) {
      const double ratio = rho * inverse * (1 - x) * denominator;
      integral = ratio * atanh_ratio(2 * law.b * law.b * ratio * ratio);
    }
  }

  double root_attraction(double s) const { return law.alpha - law.beta * s; }
  double pressure(double s) const {
    return thermal * s * s - cohesive * root_attraction(s) * root_attraction(s);
  }

  /// The s that gives this pressure: the root of a quadratic at which p rises with T.
  double root(double p) const {
    const double constant = p + cohesive * law.alpha * law.alpha;
    const double linear = cohesive * law.alpha * law.beta;
    const double s =
        constant /
        (linear + std::sqrt(linear * linear + (thermal - cohesive * law.beta * law.beta) * constant));
    return s > 0 ? s : not_a_number;
  }

  double pressure_by_temperature(double s) const {
    return thermal + cohesive * law.beta * root_attraction(s) * (1 / s);
  }
  double pressure_by_density(double s) const {
    const double pull = root_attraction(s) * inverse_denominator;
    return law.gas_constant * s * s * inverse_free * inverse_free - 2 * rho * shifted * pull * pull;
  }
  double excess_energy(double s) const { return -law.alpha * root_attraction(s) * integral; }
  double excess_cv(double s) const { return 0.5 * law.alpha * law.beta * integral * (1 / s); }
  double energy_by_density(double s) const { return -law.alpha * root_attraction(s) * inverse_denominator; }

  const CubicConstants& law;
  double rho;
  double shifted;              ///< 1 + k b rho
  double inverse_free;         ///< 1 / (1 - b rho)
  double inverse_denominator;  ///< 1 / D
  double thermal;              ///< R rho / (1 - b rho)
  double cohesive;             ///< rho^2 / D
  double integral;             ///< I
};

template <const CubicForm& form>
class CubicGas final : public GasLaw {
 public:
  CubicGas(const CubicConstants& constants, HeatCapacity heat) : law_(constants), heat_(std::move(heat)) {}

  std::string name() const override { return form.name; }
  bool is_cubic() const override { return true; }
  double gas_constant() const override { return law_.gas_constant; }
  double covolume() const override { return law_.b; }
  bool has_constant_coefficients() const override { return law_.beta == 0 && heat_.is_constant(); }

  GasState state(double density, double temperature) const override {
    const Isochore<form> at(law_, density);
    if (!(temperature > 0 && at.rho > 0)) temperature = not_a_number;
    const double s = std::sqrt(temperature);
    const double pressure = at.pressure(s);
    const double energy = heat_.energy(temperature) + at.excess_energy(s);
    const double cv = heat_.cv(temperature) + at.excess_cv(s);
    const double stiffness = at.pressure_by_density(s);
    const double expansion = temperature * std::pow(at.pressure_by_temperature(s) / density, 2);
    return {.density = density,
            .temperature = temperature,
            .pressure = pressure,
            .internal_energy = energy,
            .enthalpy = energy + pressure / density,
            .entropy = heat_.entropy(temperature) - law_.gas_constant * std::log(density * at.inverse_free) -
                       law_.beta * at.root_attraction(s) / s * at.integral,
            .cp = cv + expansion / stiffness,
            .cv = cv,
            .sound_speed = std::sqrt(stiffness + expansion / cv),
            .compressibility = pressure / (density * law_.gas_constant * temperature)};
  }

  double density(double pressure, double temperature) const override {
    if (!(pressure > 0 && temperature > 0) || !std::isfinite(pressure + temperature)) return not_a_number;
    const double dilute = pressure / (law_.gas_constant * temperature);
    if (law_.b == 0) return dilute;
    return isotherm(temperature).stable_packing(law_.b * dilute) / law_.b;
  }

  double temperature(double density, double pressure) const override {
    const double s = Isochore<form>(law_, density).root(pressure);
    return s * s;
  }

  void evaluate(std::size_t count, const double* density, const double* pressure,
                const GasArrays& result) const override {
    const GasArrays out = result;
    const CubicConstants law = law_;
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) evaluate_excess(law, density[i], pressure[i], out, i);

    GasBlock energy, cv;
    heat_.evaluate(count, out.temperature, energy.data(), cv.data());
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      out.energy[i] += density[i] * energy[i];
      out.energy_by_pressure[i] += density[i] * cv[i] * out.temperature_by_pressure[i];
      out.energy_by_density[i] += energy[i] + density[i] * cv[i] * out.temperature_by_density[i];
    }
  }

  void pressure_from_energy(std::size_t count, const double* density, const double* energy,
                            double* pressure) const override {
    const CubicConstants law = law_;
    Inversion work;
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) work.prepare(law, density[i], energy[i], pressure[i], i);
    heat_.invert(count, work);
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const double s = work.root[i];
      const double root_attraction = law.alpha - law.beta * s;
      pressure[i] = work.thermal[i] * s * s - work.cohesive[i] * root_attraction * root_attraction;
    }
  }

  std::optional<CriticalPoint> critical_point() const override {
    if (law_.alpha == 0) return std::nullopt;
    const double s =
        law_.alpha / (law_.beta + std::sqrt(form.omega_a / form.omega_b * law_.b * law_.gas_constant));
    return CriticalPoint{s * s, form.omega_b * law_.gas_constant * s * s / law_.b,
                         form.critical_packing / law_.b};
  }

  std::optional<Saturation> saturation(double temperature) const override {
    const auto critical = critical_point();
    if (!critical || !(temperature > 0 && temperature < critical->temperature)) return std::nullopt;
    const CubicIsotherm curve = isotherm(temperature);
    if (!curve.has_loop()) return std::nullopt;
    const auto [pressure, vapour, liquid] = curve.coexistence();
    return Saturation{pressure * law_.gas_constant * temperature / law_.b, liquid / law_.b, vapour / law_.b};
  }

  Phase phase(double rho, double temperature) const override {
    const auto critical = critical_point();
    if (!critical) return Phase::gas;
    const Isochore<form> at(law_, rho);
    const double s = std::sqrt(temperature);
    const double pressure = at.pressure(s);
    if (temperature >= critical->temperature)
      return pressure >= critical->pressure ? Phase::supercritical : Phase::gas;
    // Outside the saturation dome, a state is the stable root at its own pressure.
    const bool dense = rho > critical->density;
    if (!(pressure > 0 && at.pressure_by_density(s) > 0) ||
        (density(pressure, temperature) > critical->density) != dense) {
      return Phase::two_phase;
    }
    return dense ? Phase::liquid : Phase::gas;
  }

 private:
  // Loop bodies are functions, since GCC keeps an object declared inside an `omp simd` loop in memory.
  struct Inversion : HeatCapacity::Inversion {
    GasBlock thermal, cohesive;

    [[gnu::always_inline]] void prepare(const CubicConstants& law, double density, double energy,
                                        double guess, std::size_t i) {
      const Isochore<form> at(law, density);
      target[i] = energy / at.rho - at.excess_energy(0);
      slope[i] = law.alpha * law.beta * at.integral;
      root[i] = at.root(guess);
      thermal[i] = at.thermal;
      cohesive[i] = at.cohesive;
    }
  };

  /// Everything but the ideal gas's share of the energy.
  [[gnu::always_inline]] static void evaluate_excess(const CubicConstants& law, double density,
                                                     double pressure, const GasArrays& out, std::size_t i) {
    const Isochore<form> at(law, density);
    const double s = at.root(pressure);
    const double by_pressure = 1 / at.pressure_by_temperature(s);
    const double by_density = -at.pressure_by_density(s) * by_pressure;
    const double energy = at.excess_energy(s);
    const double cv = at.excess_cv(s);
    const double energy_by_density = energy + density * (at.energy_by_density(s) + cv * by_density);
    out.temperature[i] = s * s;
    out.temperature_by_pressure[i] = by_pressure;
    out.temperature_by_density[i] = by_density;
    out.energy[i] = density * energy;
    out.energy_by_pressure[i] = density * cv * by_pressure;
    out.energy_by_density[i] = energy_by_density;
  }

  CubicIsotherm isotherm(double temperature) const {
    const double root_attraction = law_.alpha - law_.beta * std::sqrt(temperature);
    return {form, root_attraction * root_attraction / (law_.b * law_.gas_constant * temperature)};
  }

  CubicConstants law_;
  HeatCapacity heat_;
};

/// a and b as given; the critical constants supply whichever is absent.
CubicConstants cubic_constants(const CubicForm& form, const GasParameters& given, const Fluid* fluid,
                               double gas_constant) {
  CubicConstants law{gas_constant, std::sqrt(given.a.value_or(0)), 0, given.b.value_or(0)};
  const bool has_critical = given.critical_temperature || given.critical_pressure;
  if (given.a && given.b) {
    if (has_critical) refuse_fluid_key("a", "give either a and b, or the critical constants, not both");
    return law;
  }
  if (!has_critical && !fluid) {
    refuse_fluid_key(
        given.a ? "b" : "a",
        "is missing; give a and b, or critical_temperature and critical_pressure, or the name of a fluid");
  }
  const auto constant = [&](const char* key, std::optional<double> value, double Fluid::*known) {
    if (value) return *value;
    if (!fluid)
      refuse_fluid_key(key, std::string("is missing; a ") + form.name + " gas needs it, or else a and b");
    return fluid->*known;
  };
  const double temperature =
      constant("critical_temperature", given.critical_temperature, &Fluid::critical_temperature);
  const double pressure = constant("critical_pressure", given.critical_pressure, &Fluid::critical_pressure);
  if (!given.b) law.b = form.omega_b * gas_constant * temperature / pressure;
  if (given.a) return law;

  // sqrt(a) = sqrt(a_c) (1 + kappa (1 - sqrt(T / T_c))), with the kappa of Peng and Robinson (1976).
  double kappa = 0;
  if (form.k != 0) {
    const double omega = constant("acentric_factor", given.acentric_factor, &Fluid::acentric_factor);
    kappa = 0.37464 + 1.54226 * omega - 0.26992 * omega * omega;
  }
  const double critical_root = gas_constant * temperature * std::sqrt(form.omega_a / pressure);
  law.alpha = critical_root * (1 + kappa);
  law.beta = critical_root * kappa / std::sqrt(temperature);
  return law;
}

template <const CubicForm& form>
std::shared_ptr<const GasLaw> make_cubic_gas(const GasParameters& parameters, const Fluid* fluid) {
  IdealPart ideal = ideal_part(parameters, fluid);
  const CubicConstants law = cubic_constants(form, parameters, fluid, ideal.gas_constant);
  if (law.alpha > 0 && law.b == 0)
    refuse_fluid_key("b", "must be positive when a is: such a gas would collapse");
  return std::make_shared<CubicGas<form>>(law, std::move(ideal.heat_capacity));
}

}  // namespace

std::shared_ptr<const GasLaw> make_van_der_waals_gas(const GasParameters& parameters, const Fluid* fluid) {
  return make_cubic_gas<van_der_waals_form>(parameters, fluid);
}

std::shared_ptr<const GasLaw> make_peng_robinson_gas(const GasParameters& parameters, const Fluid* fluid) {
  return make_cubic_gas<peng_robinson_form>(parameters, fluid);
}

}  // namespace brezza

#include <QTest>
#include <array>
#include <cmath>
#include <functional>
#include <random>

#include "solver/base/errors.hpp"
#include "solver/thermo/gas_parameters.hpp"

using namespace brezza;

#define COMPARE_RELATIVE(actual, expected, tolerance)                         \
  QVERIFY2(std::abs((actual) - (expected)) <= (tolerance)*std::abs(expected), \
           qPrintable(QString("%1, expected %2").arg(actual, 0, 'g', 17).arg(double(expected), 0, 'g', 17)))

namespace {

constexpr double molar_constant = 8.31446261815324;
constexpr std::size_t lanes = 16;
using Lanes = std::array<double, lanes>;
using Law = std::shared_ptr<const GasLaw>;

GasParameters named(const std::string& eos, const std::string& name) {
  GasParameters parameters;
  parameters.eos = eos;
  parameters.name = name;
  return parameters;
}

GasParameters reduced(const std::string& eos, double a = 0.5, double b = 0.3) {
  GasParameters parameters = named(eos, "");
  parameters.gas_constant = 1;
  parameters.gamma = 1.4;
  parameters.a = a;
  parameters.b = b;
  return parameters;
}

/// With the molar gas constant, every result is per mole.
Law molar(const std::string& eos, double temperature, double pressure, double acentric_factor) {
  GasParameters parameters = named(eos, "");
  parameters.gas_constant = molar_constant;
  parameters.cv = 100;
  parameters.critical_temperature = temperature;
  parameters.critical_pressure = pressure;
  parameters.acentric_factor = acentric_factor;
  return make_gas_law(parameters);
}

GasParameters shomate_nitrous_oxide(const std::string& eos) {
  GasParameters parameters = named(eos, "N2O");
  parameters.shomate = {27.67988, 51.14898, -30.64544, 6.847911, -0.157906};
  return parameters;
}

GasState at(const Law& law, double pressure, double temperature) {
  return law->state(law->density(pressure, temperature), temperature);
}

struct Evaluation {
  Lanes energy, temperature, energy_by_pressure, energy_by_density, temperature_by_pressure,
      temperature_by_density;

  Evaluation(const Law& law, const Lanes& density, const Lanes& pressure) {
    law->evaluate(lanes, density.data(), pressure.data(),
                  {energy.data(), temperature.data(), energy_by_pressure.data(), energy_by_density.data(),
                   temperature_by_pressure.data(), temperature_by_density.data()});
  }
};

double derivative(const std::function<double(double)>& function, double x) {
  const double step = 1e-6 * x;
  return (function(x + step) - function(x - step)) / (2 * step);
}

/// A law, and stable states from dilute gas to compressed liquid.
struct Sample {
  Law law;
  Lanes density{}, temperature{}, pressure{};
};

std::vector<Sample> samples() {
  std::vector<GasParameters> all{reduced("ideal"),
                                 reduced("van-der-waals"),
                                 reduced("peng-robinson"),
                                 reduced("peng-robinson", 0, 0),
                                 named("stiffened", "water"),
                                 shomate_nitrous_oxide("ideal"),
                                 shomate_nitrous_oxide("peng-robinson")};
  for (const std::string& name : fluid_names()) {
    for (const char* eos : {"ideal", "van-der-waals", "peng-robinson"}) all.push_back(named(eos, name));
  }
  std::mt19937 generator(7);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<>()(generator));
  };
  std::vector<Sample> result;
  for (const GasParameters& parameters : all) {
    for (int repeat = 0; repeat < 8; ++repeat) {
      Sample sample{make_gas_law(parameters)};
      const CriticalPoint scale = sample.law->critical_point().value_or(CriticalPoint{300, 1e7, 0});
      for (std::size_t i = 0; i < lanes; ++i) {
        sample.temperature[i] = scale.temperature * between(0.45, 25);
        sample.pressure[i] = scale.pressure * between(1e-3, 30);
        sample.density[i] = sample.law->density(sample.pressure[i], sample.temperature[i]);
      }
      result.push_back(sample);
    }
  }
  return result;
}

std::string refused_key(const GasParameters& parameters) {
  try {
    make_gas_law(parameters);
  } catch (const InputError& error) {
    return error.problems().front().origin.key;
  }
  return "accepted";
}

}  // namespace

class GasLawTest : public QObject {
  Q_OBJECT

 private slots:
  // Check values for hexane and propane from the tests and manual of Caleb Bell's thermo library.
  // Departures are from the ideal gas at the same temperature and pressure.
  void cubic_laws_match_published_values() {
    struct Check {
      Law law;
      double temperature, pressure, volume, enthalpy, entropy;
    };
    const Law hexane = molar("peng-robinson", 507.6, 3025000, 0.2975);
    const Law ideal = molar("ideal", 1, 1, 0);
    for (const Check& check :
         {Check{hexane, 299, 1e6, 0.00013022212513965863, -31134.750843460362, -72.475619319576},
          Check{hexane, 400, 1e6, 0.000156073184785, -26111.8775716, -58.098447843},
          Check{molar("peng-robinson", 369.8, 4.249e6, 0.152), 298, 1e5, 0.024366034151169353,
                -111.99060081493053, -0.23863903817819482},
          Check{molar("van-der-waals", 507.6, 3025000, 0), 299, 1e6, 0.00022332985608164609,
                -13385.727374687076, -32.65923125080434}}) {
      const GasState real = at(check.law, check.pressure, check.temperature);
      const GasState dilute = at(ideal, check.pressure, check.temperature);
      COMPARE_RELATIVE(1 / real.density, check.volume, 1e-10);
      COMPARE_RELATIVE(real.enthalpy - dilute.enthalpy, check.enthalpy, 1e-10);
      COMPARE_RELATIVE(real.entropy - dilute.entropy, check.entropy, 1e-10);
    }
    COMPARE_RELATIVE(at(hexane, 1e6, 299).cv - 100, 25.165386034971817, 1e-10);
    COMPARE_RELATIVE(at(hexane, 1e6, 299).cp - 100 - molar_constant, 44.505614171906245, 1e-10);
    COMPARE_RELATIVE(hexane->state(1 / 0.0021418768167, 400).pressure, 1e6, 1e-9);  // the metastable vapour
  }

  void saturation_matches_published_values() {
    const Law hexane = molar("peng-robinson", 507.6, 3025000, 0.2975);
    const auto curve = [](const Law& law, double temperature) {
      return law->saturation(temperature).value_or(Saturation{});
    };
    COMPARE_RELATIVE(curve(hexane, 400).pressure, 466205.073739, 1e-9);
    COMPARE_RELATIVE(1 / curve(hexane, 298.15).liquid_density, 0.0001303559, 1e-6);
    COMPARE_RELATIVE(1 / curve(hexane, 500).vapour_density, 0.0006827569, 1e-6);
    COMPARE_RELATIVE(curve(molar("pr", 304.2, 7376460, 0.2252), 189.8172487166094).pressure,
                     135368.0749152002, 1e-8);
    COMPARE_RELATIVE(curve(molar("pr", 540.2, 2740000, 0.3457), 532.1131652558847).pressure,
                     2453124.6502311486, 1e-8);
    COMPARE_RELATIVE(curve(molar("vdw", 1, 1, 0), 0.9).pressure, 0.646998, 1e-6);
    QVERIFY(!hexane->saturation(508));
  }

  void phases_change_at_saturation() {
    for (const std::string& name : fluid_names()) {
      for (const char* eos : {"van-der-waals", "peng-robinson"}) {
        const Law law = make_gas_law(named(eos, name));
        const CriticalPoint critical = law->critical_point().value_or(CriticalPoint{});
        COMPARE_RELATIVE(law->state(critical.density, critical.temperature).pressure, critical.pressure,
                         1e-12);
        QCOMPARE(law->phase(critical.density, 1.01 * critical.temperature), Phase::supercritical);
        QCOMPARE(law->phase(critical.density / 10, 1.01 * critical.temperature), Phase::gas);
        for (const double fraction : {0.3, 0.6, 0.9, 0.99, 0.9999}) {
          const double temperature = fraction * critical.temperature;
          const auto [pressure, liquid, vapour] = law->saturation(temperature).value_or(Saturation{});
          const GasState dense = law->state(liquid, temperature);
          const GasState thin = law->state(vapour, temperature);
          COMPARE_RELATIVE(thin.enthalpy - dense.enthalpy, temperature * (thin.entropy - dense.entropy),
                           1e-10);
          COMPARE_RELATIVE(law->density(pressure * (1 + 1e-9), temperature), liquid, 1e-5);
          COMPARE_RELATIVE(law->density(pressure * (1 - 1e-9), temperature), vapour, 1e-5);
          QCOMPARE(law->phase(0.999 * vapour, temperature), Phase::gas);
          QCOMPARE(law->phase(1.001 * liquid, temperature), Phase::liquid);
          for (const double density : {1.001 * vapour, critical.density, 0.999 * liquid}) {
            QCOMPARE(law->phase(density, temperature), Phase::two_phase);
          }
        }
      }
    }
  }

  void states_obey_thermodynamics() {
    for (const Sample& sample : samples()) {
      const Law& law = sample.law;
      for (std::size_t i = 0; i < lanes; ++i) {
        const double rho = sample.density[i];
        const double t = sample.temperature[i];
        const GasState state = law->state(rho, t);
        const double stiffness = rho * state.sound_speed * state.sound_speed;
        QVERIFY(std::abs(state.pressure - sample.pressure[i]) < 1e-13 * stiffness);
        COMPARE_RELATIVE(law->temperature(rho, sample.pressure[i]), t, 1e-13);
        COMPARE_RELATIVE(derivative([&](double v) { return law->state(rho, v).internal_energy; }, t),
                         state.cv, 1e-6);
        COMPARE_RELATIVE(derivative([&](double v) { return law->state(rho, v).entropy; }, t), state.cv / t,
                         1e-6);
        COMPARE_RELATIVE(derivative([&](double v) { return at(law, sample.pressure[i], v).enthalpy; }, t),
                         state.cp, 1e-6);
        const auto free_energy = [&](double v) {
          return law->state(v, t).internal_energy - t * law->state(v, t).entropy;
        };
        QVERIFY(std::abs(rho * rho * derivative(free_energy, rho) - state.pressure) < 1e-6 * stiffness);
      }
    }
  }

  // Orlando, Barbante and Bonaventura (2022), appendix: c^2 = (p / rho^2 - de/d(rho)) / (de/dp).
  void sound_speed_is_that_of_a_general_gas() {
    for (const Sample& sample : samples()) {
      const auto energy = [&](double rho, double p) {
        return sample.law->state(rho, sample.law->temperature(rho, p)).internal_energy;
      };
      for (std::size_t i = 0; i < lanes; ++i) {
        const double rho = sample.density[i];
        const double p = sample.pressure[i];
        const double speed = sample.law->state(rho, sample.temperature[i]).sound_speed;
        const double scale = rho * speed * speed;
        const double by_pressure = derivative([&](double v) { return energy(rho, p + (v - scale)); }, scale);
        const double by_density = derivative([&](double v) { return energy(v, p); }, rho);
        COMPARE_RELATIVE((p / (rho * rho) - by_density) / by_pressure, speed * speed, 1e-5);
      }
    }
  }

  void vector_passes_agree_with_states() {
    for (const Sample& sample : samples()) {
      const Law& law = sample.law;
      const Evaluation result(law, sample.density, sample.pressure);
      for (const double guess : {1.0, 1.001, 50.0, 1e-6, -1e9, 1e200, std::nan("")}) {
        Lanes pressure = sample.pressure;
        for (double& value : pressure) value *= guess;
        law->pressure_from_energy(lanes, sample.density.data(), result.energy.data(), pressure.data());
        for (std::size_t i = 0; i < lanes; ++i) {
          const double speed = law->state(sample.density[i], sample.temperature[i]).sound_speed;
          QVERIFY(std::abs(pressure[i] - sample.pressure[i]) < 2e-14 * sample.density[i] * speed * speed);
        }
      }
      for (std::size_t i = 0; i < lanes; ++i) {
        const double rho = sample.density[i];
        const GasState state = law->state(rho, sample.temperature[i]);
        COMPARE_RELATIVE(result.temperature[i], state.temperature, 1e-13);
        QVERIFY(std::abs(result.energy[i] / rho - state.internal_energy) <
                1e-13 * state.cp * state.temperature);
        COMPARE_RELATIVE((state.enthalpy - result.energy_by_density[i]) / result.energy_by_pressure[i],
                         state.sound_speed * state.sound_speed, 1e-11);
        COMPARE_RELATIVE(result.energy_by_pressure[i], rho * state.cv * result.temperature_by_pressure[i],
                         1e-12);
        COMPARE_RELATIVE(result.temperature_by_density[i],
                         derivative([&](double v) { return law->temperature(v, sample.pressure[i]); }, rho),
                         1e-6);
      }
    }
  }

  void impossible_states_are_marked_and_spare_their_neighbours() {
    for (Sample sample : samples()) {
      const Law& law = sample.law;
      sample.density[0] = sample.pressure[0] = -1;
      sample.density[1] = std::nan("");
      sample.pressure[2] = -1e30;
      sample.density[3] = law->covolume() > 0 ? 1.5 / law->covolume() : 0;
      Evaluation result(law, sample.density, sample.pressure);
      for (std::size_t i = 0; i < 4; ++i) {
        QVERIFY(!(result.temperature[i] > 0));
        QVERIFY(!(law->temperature(sample.density[i], sample.pressure[i]) > 0));
      }
      for (std::size_t i = 4; i < lanes; ++i)
        COMPARE_RELATIVE(result.temperature[i], sample.temperature[i], 1e-13);
      result.energy[4] = -1e30;
      law->pressure_from_energy(lanes, sample.density.data(), result.energy.data(), sample.pressure.data());
      QVERIFY(!(sample.pressure[4] > 0));
      COMPARE_RELATIVE(law->temperature(sample.density[5], sample.pressure[5]), sample.temperature[5], 1e-13);
    }
  }

  void named_fluids_have_their_known_properties() {
    // Standard molar heat capacities at 298.15 K.
    for (const auto& [name, cp] : std::vector<std::pair<std::string, double>>{{"Nitrous oxide", 38.617},
                                                                              {"co2", 37.129},
                                                                              {"NITROGEN", 29.124},
                                                                              {"O2", 29.376},
                                                                              {"argon", 20.786},
                                                                              {"methane", 35.639},
                                                                              {"steam", 33.590},
                                                                              {"H2", 28.836},
                                                                              {"he", 20.786}}) {
      const Law law = make_gas_law(named("ideal", name));
      COMPARE_RELATIVE(at(law, 1e5, 298.15).cp * molar_constant / law->gas_constant(), cp, 2e-3);
    }
    COMPARE_RELATIVE(at(make_gas_law(named("ideal", "Air")), 101325, 288.15).sound_speed, 340.29, 3e-4);
    // The acentric factor is defined by log10(p_sat / p_c) = -1 - omega at 0.7 T_c.
    const Law refrigerant = make_gas_law(named("Peng Robinson", "R-134a"));
    COMPARE_RELATIVE(refrigerant->saturation(0.7 * 374.21).value_or(Saturation{}).pressure,
                     4059280 * std::pow(10, -1.32684), 1e-2);
    // The paper's nitrous oxide, at 1 bar and near saturation.
    const Law nitrous = make_gas_law(shomate_nitrous_oxide("peng-robinson"));
    COMPARE_RELATIVE(at(nitrous, 1e5, 386.48).compressibility, 0.997, 1e-3);
    COMPARE_RELATIVE(at(nitrous, 4e6, 298).compressibility, 0.72, 1.5e-2);
    COMPARE_RELATIVE(at(nitrous, 1e5, 500).cp, at(make_gas_law(named("pr", "N2O")), 1e5, 500).cp, 2e-3);
    const GasState water = at(make_gas_law(named("stiffened", "water")), 1e5, 373);
    COMPARE_RELATIVE(water.sound_speed, std::sqrt(2.35 * (1e9 + 1e5) / water.density), 1e-14);
    COMPARE_RELATIVE(water.cp, 4267.6, 1e-14);
  }

  void molar_mass_may_be_in_grams() {
    GasParameters parameters;
    parameters.gamma = 1.4;
    for (const double mass : {0.0289647, 28.9647}) {
      parameters.molar_mass = mass;
      COMPARE_RELATIVE(make_gas_law(parameters)->gas_constant(), 287.055, 1e-5);
    }
  }

  void bad_parameters_name_their_key() {
    const auto changed = [](const std::string& eos, std::optional<double> GasParameters::*key,
                            std::optional<double> value) {
      GasParameters parameters = reduced(eos);
      parameters.*key = value;
      return refused_key(parameters);
    };
    QCOMPARE(refused_key(named("redlich-kwong", "air")), "fluid.eos");
    QCOMPARE(refused_key(named("ideal", "phlogiston")), "fluid.name");
    QCOMPARE(refused_key(named("stiffened", "air")), "fluid.gamma");
    QCOMPARE(changed("ideal", &GasParameters::gamma, 1), "fluid.gamma");
    QCOMPARE(changed("ideal", &GasParameters::gamma, std::nullopt), "fluid.gamma");
    QCOMPARE(changed("ideal", &GasParameters::gas_constant, std::nan("")), "fluid.gas_constant");
    QCOMPARE(changed("ideal", &GasParameters::cv, 3), "fluid.cv");
    QCOMPARE(changed("ideal", &GasParameters::molar_mass, 0.029), "fluid.molar_mass");
    QCOMPARE(changed("van-der-waals", &GasParameters::b, std::nullopt), "fluid.b");
    QCOMPARE(changed("van-der-waals", &GasParameters::b, 0), "fluid.b");
    QCOMPARE(changed("peng-robinson", &GasParameters::critical_pressure, 1), "fluid.a");
    QCOMPARE(changed("stiffened", &GasParameters::pi, -1), "fluid.pi");
    GasParameters parameters = named("ideal", "N2O");
    parameters.shomate = {1, 2, 3};
    QCOMPARE(refused_key(parameters), "fluid.shomate");
    parameters.shomate = {1, 0, 0, 0, 0};
    QCOMPARE(refused_key(parameters), "fluid.shomate");
  }
};

QTEST_APPLESS_MAIN(GasLawTest)
#include "gas_law_test.moc"

#include <QDir>
#include <QTest>
#include <cmath>
#include <random>
#include <thread>

#include "solver/base/errors.hpp"
#include "solver/fluids/fluid_transport.hpp"
#include "solver/thermo/reference_gas.hpp"

using namespace brezza;

#define COMPARE_RELATIVE(actual, expected, tolerance)                         \
  QVERIFY2(std::abs((actual) - (expected)) <= (tolerance)*std::abs(expected), \
           qPrintable(QString("%1, expected %2").arg(actual, 0, 'g', 17).arg(double(expected), 0, 'g', 17)))

namespace {

/// The rows of a table of published values, without its comments and its header.
QList<QStringList> published(const QString& name) {
  QFile file(QDir(PUBLISHED_FOLDER).filePath(name));
  if (!file.open(QFile::ReadOnly)) qFatal("cannot read %s", qPrintable(name));
  QList<QStringList> rows;
  for (const QString& line : QString::fromUtf8(file.readAll()).split('\n', Qt::SkipEmptyParts)) {
    if (!line.startsWith('#')) rows << line.split(',');
  }
  return rows.mid(1);
}

std::shared_ptr<const GasLaw> law_of(const std::string& name, const char* eos = "reference") {
  GasParameters parameters;
  parameters.eos = eos;
  parameters.name = name;
  return make_gas_law(parameters);
}

struct Point2 {
  double pressure, temperature;
};

/// Half are spread over the whole range, and half lie 1 to 10 % from the critical point.
std::vector<Point2> spread_states(const ReferenceFluid& fluid, int count) {
  const FluidData& data = fluid.data();
  std::mt19937 generator(11);
  const auto between = [&](double low, double high) {
    return low * std::pow(high / low, std::uniform_real_distribution<>()(generator));
  };
  const auto beside = [&](double value) {
    return value * (1 + (generator() % 2 == 0 ? 1 : -1) * between(0.01, 0.1));
  };
  std::vector<Point2> states;
  while (std::ssize(states) < count) {
    states.push_back({between(1e3, data.highest_pressure / 4),
                      between(1.02 * data.triple_temperature, data.highest_temperature)});
    states.push_back({beside(data.reducing_pressure),
                      std::min(beside(data.reducing_temperature), data.highest_temperature)});
  }
  return states;
}

}  // namespace

class ReferenceTest : public QObject {
  Q_OBJECT

  static void add_fluid_rows() {
    QTest::addColumn<QString>("name");
    for (const std::string& name : fluid_names()) QTest::newRow(name.c_str()) << QString::fromStdString(name);
  }

 private slots:
  void equations_match_their_check_states() {
    QCOMPARE(published("states.csv").size(), std::ssize(fluid_names()));
    for (const QStringList& row : published("states.csv")) {
      const auto fluid = ReferenceFluid::named(row[0].toStdString());
      const double mass = fluid->data().molar_mass;
      const GasState state = ReferenceGas(fluid).state(row[2].toDouble() * mass, row[1].toDouble());
      COMPARE_RELATIVE(state.pressure, row[3].toDouble(), 1e-6);
      COMPARE_RELATIVE(state.enthalpy * mass, row[4].toDouble(), 1e-6);
      COMPARE_RELATIVE(state.entropy * mass, row[5].toDouble(), 1e-6);
    }
  }

  // IAPWS-95, tables 7 and 8. The second state is where the non-analytic terms count.
  void water_matches_the_release() {
    const ReferenceGas water(ReferenceFluid::named("H2O"));
    for (const auto& [temperature, density, pressure, cv, sound] :
         {std::array{300.0, 996.556, 99241.8352, 4130.18112, 1501.51914},
          std::array{647.0, 358.0, 22038475.6, 6183.15728, 252.145078}}) {
      const GasState state = water.state(density, temperature);
      COMPARE_RELATIVE(state.pressure, pressure, 1e-7);
      COMPARE_RELATIVE(state.cv, cv, 1e-7);
      COMPARE_RELATIVE(state.sound_speed, sound, 1e-7);
    }
    const Saturation boiling = water.saturation(450).value_or(Saturation{});
    COMPARE_RELATIVE(boiling.pressure, 932203.564, 1e-7);
    COMPARE_RELATIVE(boiling.liquid_density, 890.341250, 1e-7);
    COMPARE_RELATIVE(boiling.vapour_density, 4.81200360, 1e-7);
  }

  void transport_matches_the_papers() {
    for (const QStringList& row : published("transport.csv")) {
      const FluidTransport transport(ReferenceFluid::named(row[0].toStdString()));
      const double density = row[2].toDouble();
      const double value = row[3] == "viscosity" ? transport.viscosity(density, row[1].toDouble())
                                                 : transport.conductivity(density, row[1].toDouble());
      QVERIFY2(std::abs(value / row[4].toDouble() - 1) < row.value(5, "1e-3").toDouble(),
               qPrintable(row.join(' ') + QString(": %1").arg(value)));
    }
  }

  // On fluids that have a correlation to compare it with: a dilute gas, and a dense one.
  void chung_is_a_fair_estimate() {
    for (const char* name : {"CO2", "N2", "CH4", "Ar"}) {
      const auto fluid = ReferenceFluid::named(name);
      const FluidData& data = fluid->data();
      const double temperature = 1.4 * data.reducing_temperature;
      for (const double density : {1e-3 * data.reducing_density, 1.3 * data.reducing_density}) {
        COMPARE_RELATIVE(chung_viscosity(data, density, temperature),
                         FluidTransport(fluid).viscosity(density, temperature), 0.1);
        COMPARE_RELATIVE(chung_conductivity(data, density, temperature),
                         FluidTransport(fluid).conductivity(density, temperature), 0.25);
      }
    }
  }

  void phases_are_in_equilibrium_data() { add_fluid_rows(); }

  void phases_are_in_equilibrium() {
    QFETCH(QString, name);
    const auto fluid = ReferenceFluid::named(name.toStdString());
    const ReferenceGas gas(fluid);
    const CriticalPoint critical = gas.critical_point().value_or(CriticalPoint{});
    COMPARE_RELATIVE(critical.temperature, fluid->data().reducing_temperature, name == "air" ? 1e-2 : 1e-3);
    for (const double share : {0.0, 0.3, 0.7, 0.95, 0.995}) {
      const double temperature = std::lerp(fluid->data().triple_temperature, critical.temperature, share);
      const auto [pressure, liquid, vapour] = gas.saturation(temperature).value_or(Saturation{});
      const GasState dense = gas.state(liquid, temperature);
      const GasState thin = gas.state(vapour, temperature);
      COMPARE_RELATIVE(thin.enthalpy - dense.enthalpy, temperature * (thin.entropy - dense.entropy), 1e-8);
      COMPARE_RELATIVE(gas.density(pressure * (1 + 1e-7), temperature), liquid, 1e-4);
      COMPARE_RELATIVE(gas.density(pressure * (1 - 1e-7), temperature), vapour, 1e-4);
      QCOMPARE(gas.phase(1.0001 * liquid, temperature), Phase::liquid);
      QCOMPARE(gas.phase(0.999 * vapour, temperature), Phase::gas);
      QCOMPARE(gas.phase(1.001 * vapour, temperature), Phase::two_phase);
      // Here lie the false loops.
      QVERIFY(std::isnan(gas.state(critical.density, temperature).pressure));
      QVERIFY(!(gas.temperature(critical.density, pressure) < critical.temperature * 0.999));
      QVERIFY(gas.objection(critical.density, NAN, temperature).find("spinodal") != std::string::npos);
    }
  }

  void tables_match_the_equation_data() { add_fluid_rows(); }

  void tables_match_the_equation() {
    QFETCH(QString, name);
    const auto fluid = ReferenceFluid::named(name.toStdString());
    const ReferenceGas direct(fluid);
    const auto table = law_of(name.toStdString());
    std::array<double, 3> worst{};
    for (const auto& [pressure, temperature] : spread_states(*fluid, 200)) {
      const GasState exact = direct.state(direct.density(pressure, temperature), temperature);
      QVERIFY2(exact.sound_speed > 0, qPrintable(QString("%1 Pa, %2 K").arg(pressure).arg(temperature)));
      COMPARE_RELATIVE(direct.temperature(exact.density, pressure), temperature, 1e-9);
      const GasState found = table->state_at(table->density(pressure, temperature), pressure);
      COMPARE_RELATIVE(found.temperature, temperature, 1e-6);
      for (const auto& [index, property] :
           {std::pair{0, &GasState::density}, {1, &GasState::sound_speed}, {2, &GasState::cp}})
        worst[index] = std::max(worst[index], std::abs(found.*property / exact.*property - 1));
      for (const double guess : {1.0, 1.3, -1.0, std::nan("")}) {
        const double energy = found.density * found.internal_energy;
        double recovered = guess * pressure;
        table->pressure_from_energy(1, &found.density, &energy, &recovered);
        QVERIFY2(
            std::abs(recovered - pressure) < 1e-9 * found.density * found.sound_speed * found.sound_speed,
            qPrintable(QString("%1 Pa, %2 K: %3").arg(pressure).arg(temperature).arg(recovered)));
      }
    }
    qInfo("density %.1e, sound speed %.1e, cp %.1e", worst[0], worst[1], worst[2]);
    QVERIFY(worst[0] < 1e-5 && worst[1] < 2e-5 && worst[2] < 5e-5);
  }

  void table_does_not_depend_on_the_order_of_its_growth() {
    const auto states = spread_states(*ReferenceFluid::named("CO2"), 60);
    const auto densities = [&](bool backwards) {
      const auto law = law_of("CO2");  // a new table, since none is alive
      std::vector<double> result(states.size());
      const auto fill = [&](std::size_t first) {
        for (std::size_t i = first; i < states.size(); i += 2) {
          const std::size_t at = backwards ? states.size() - 1 - i : i;
          result[at] = law->density(states[at].pressure, states[at].temperature);
        }
      };
      std::thread other(fill, 1);
      fill(0);
      other.join();
      return result;
    };
    QVERIFY(densities(false) == densities(true));
  }

  void states_beyond_the_range_have_a_reason() {
    const auto law = law_of("CO2");
    for (const auto& [pressure, temperature, reason] :
         {std::tuple{1e7, 150.0, "triple point"}, {1e5, 3e4, "2000 K"}, {1e10, 400.0, "800 MPa"}}) {
      QVERIFY(std::isnan(law->density(pressure, temperature)));
      QVERIFY2(law->objection(NAN, pressure, temperature).find(reason) != std::string::npos, reason);
    }
    QVERIFY(std::isnan(law->temperature(400, 4e6)));
    QVERIFY(law->objection(400, 4e6, NAN).find("spinodal") != std::string::npos);
    QVERIFY(std::isnan(law->temperature(-1, 1e5)) && std::isnan(law->temperature(1, NAN)) &&
            std::isnan(law->temperature(1e9, 1e5)));
    // Water is densest at 277.13 K.
    COMPARE_RELATIVE(ReferenceGas(ReferenceFluid::named("H2O")).density(101325, 275.15), 999.943, 1e-6);
    QVERIFY(std::isnan(law_of("H2O")->density(101325, 275.15)));
    QVERIFY(law_of("H2O")->objection(NAN, 101325, 275.15).find("shrinks") != std::string::npos);
  }

  void simple_laws_follow_the_ideal_part_beyond_their_fits() {
    const auto hydrogen = law_of("H2", "ideal");
    COMPARE_RELATIVE(hydrogen->state(1, 33.145).cv, 1.5 * hydrogen->gas_constant(), 1e-3);
    for (const std::string& name : fluid_names()) {
      const FluidData& data = ReferenceFluid::named(name)->data();
      const auto law = law_of(name, "ideal");
      for (const double temperature :
           {data.triple_temperature, data.reducing_temperature, 150.0, data.highest_temperature})
        COMPARE_RELATIVE(law->state(1, temperature).cv, ideal_cv(data, temperature),
                         temperature < 170 ? 1e-3 : 1.2e-2);
    }
  }

  // NIST's set for nitrogen from 2000 to 6000 K gives a negative cp at room temperature.
  void shomate_set_may_hold_only_when_hot() {
    GasParameters parameters;
    parameters.molar_mass = 0.0280134;
    parameters.shomate = {35.51872, 1.128728, -0.196103, 0.014662, -4.553760};
    COMPARE_RELATIVE(make_gas_law(parameters)->state(1, 3000).cp * 0.0280134, 37.03, 1e-3);
    QVERIFY(make_gas_law(parameters)->state(1, 300).cv > 0);
  }
};

QTEST_APPLESS_MAIN(ReferenceTest)
#include "reference_test.moc"

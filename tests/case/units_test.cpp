#include "solver/case/units.hpp"

#include "solver/case/schema.hpp"
#include "tests/case/support.hpp"

using namespace brezza;
using namespace brezza::testing;

class UnitsTest : public QObject {
  Q_OBJECT

 private slots:
  void quantities_take_their_defined_values() {
    const std::vector<std::tuple<std::string, std::string, double>> known{{"80 bar", "Pa", 8e6},
                                                                          {"1 atm", "Pa", 101325},
                                                                          {"2.5MPa", "Pa", 2.5e6},
                                                                          {"30 mbar", "Pa", 3000},
                                                                          {"1 psi", "Pa", 6894.757293},
                                                                          {"25 degC", "K", 298.15},
                                                                          {"-40 °C", "K", 233.15},
                                                                          {"-40 degF", "K", 233.15},
                                                                          {"5 cm", "m", 0.05},
                                                                          {"2 in", "m", 0.0508},
                                                                          {"3 µm", "m", 3e-6},
                                                                          {"18 uPa s", "Pa s", 1.8e-5},
                                                                          {"18 μPa·s", "Pa s", 1.8e-5},
                                                                          {"1 cP", "Pa s", 1e-3},
                                                                          {"36 km/h", "m/s", 10},
                                                                          {"10 mph", "m/s", 4.4704},
                                                                          {"2 min", "s", 120},
                                                                          {"1.5 h", "s", 5400},
                                                                          {"1 g/cm3", "kg/m^3", 1000},
                                                                          {"2 kW/m²", "W/m^2", 2000},
                                                                          {"1 kJ/(kg K)", "J/(kg K)", 1000},
                                                                          {"26 mW/m/K", "W/(m K)", 0.026},
                                                                          {"5 W/(m^2 degC)", "W/(m^2 K)", 5},
                                                                          {"44 g/mol", "kg/mol", 0.044},
                                                                          {"3 1/min", "1/s", 0.05},
                                                                          {"1e-3 m s-1", "m/s", 1e-3},
                                                                          {"7.2 kg/h", "kg/s", 0.002}};
    for (const auto& [text, unit, value] : known) {
      const Quantity quantity = split_quantity(text).value_or(Quantity());
      QVERIFY2(std::abs(converted(quantity, unit).value_or(0) / value - 1) < 2e-7, text.c_str());
      QVERIFY2(std::abs(in_si(quantity).value_or(0) / value - 1) < 2e-7, text.c_str());
    }
  }

  void every_key_has_a_unit_that_can_be_typed() {
    for (const TableSchema& table : case_schema()) {
      for (const KeySchema& key : table.keys)
        QVERIFY2(converted({3, key.unit}, key.unit) == 3, (key.name + " " + key.unit).c_str());
    }
  }

  void keys_vectors_and_definitions_take_units() {
    const Case settings =
        parse_case(small_case, {"mesh.upper=[\"20 cm\", width]", "define.width=5 cm", "time.end=2 ms",
                                "define.hot=25 degC", "initial.density=", "initial.temperature=hot + 2"});
    QCOMPARE(settings.mesh.upper, (Point{0.2, 0.05, 0}));
    QCOMPARE(settings.time.end, 0.002);
    QCOMPARE(settings.initial.temperature.value_or(0)({}), 300.15);
    VERIFY_CONTAINS(resolved_settings(settings), "upper = [0.2, 0.05]");
  }

  void a_formula_stays_one() {
    const Case settings =
        parse_case(small_case, {"define.m=3", "define.s=4", "time.end=2*m/s", "mesh.upper=[\"2 m\", \"m\"]"});
    QCOMPARE(settings.time.end, 1.5);
    QCOMPARE(settings.mesh.upper, (Point{2, 3, 0}));
  }

  void what_could_be_misread_is_refused() {
    const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
        {{"initial.pressure=80 m"},
         "initial.pressure: \"m\" measures something else: expected a unit such as Pa, bar"},
        {{"initial.density=", "initial.temperature=25 C"}, "such as K, degC"},
        {{"time.end=5 Hz"}, "measures something else"},
        {{"initial.pressure=2 barg"}, "\"barg\" is no known unit"},
        {{"initial.pressure=1 500 Pa"}, "operator"},
        {{"initial.pressure=1,5 bar"}, "decimal comma"},
        {{"initial.pressure=1 bar + 2*x"}, "takes no units"},
        {{"initial.pressure=2 x"}, "operator such as * is missing"},
        {{"define.late=2 t"}, "operator such as * is missing"},
        {{"define.h=3", "define.tall=2 h"}, "both a unit and a definition"},
        {{"define.M=5 bar", "time.end=M"}, "time.end: \"bar\" measures something else"},
        {{"fluid.gamma=1.4 m"}, "takes a pure number"},
        {{"initial.density=", "initial.temperature=-300 degC"}, "must be above 0"}};
    for (const auto& [overrides, message] : cases) VERIFY_CONTAINS(refusal(small_case, overrides), message);
  }
};

QTEST_APPLESS_MAIN(UnitsTest)
#include "units_test.moc"

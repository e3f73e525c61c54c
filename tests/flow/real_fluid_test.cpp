#include <QTest>
#include <algorithm>
#include <cmath>

#include "solver/case/read_case.hpp"
#include "solver/diagnostics/derived_fields.hpp"
#include "solver/fluids/fluid_transport.hpp"
#include "solver/thermo/reference_gas.hpp"
#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides line{"mesh.lower=[0]", "mesh.upper=[1]", "mesh.cells=[8]", "time.end=1"};

Overrides at_rest(const std::string& eos, const std::string& name, double pressure, double temperature) {
  return line + Overrides{"fluid.eos='" + eos + "'", "fluid.name='" + name + "'",
                          set("initial.pressure", pressure), set("initial.temperature", temperature)};
}

std::string first_warnings(const Overrides& settings) {
  std::string text;
  for (const std::string& warning : Simulation(make_case(settings), 1).take_warnings()) text += warning;
  return text;
}

}  // namespace

class RealFluidTest : public QObject {
  Q_OBJECT

 private slots:
  // In the steady state, the heat flux is the integral of k dT over the gap, and the stress the speed over
  // that of dy / mu. Both cross the pseudo-critical line, with the coefficients evaluated directly.
  void transport_in_a_run_is_that_of_the_correlations() {
    const Outcome outcome =
        run({"mesh.lower=[0,0]", "mesh.upper=[1e-3,1e-4]", "mesh.cells=[1,24]", "mesh.periodic=['x']",
             "mesh.degree=3", "fluid.eos='reference'", "fluid.name='CO2'", "fluid.viscosity='reference'",
             "initial.pressure=9e6", "initial.temperature='300 + 3e5*y'", "boundary.ymin.temperature=300",
             "boundary.ymax.temperature=330", "boundary.ymax.velocity=[1e-4,0]", "time.end=5"});
    const auto fluid = ReferenceFluid::named("CO2");
    const FluidTransport transport(fluid);
    double conduction = 0;
    double fluidity = 0;
    for (int band = 0; band < 600; ++band) {
      const double temperature = 300 + (band + 0.5) / 20;
      const double density = ReferenceGas(fluid).density(outcome.range("pressure")[0], temperature);
      conduction += transport.conductivity(density, temperature) / 20;
      fluidity +=
          transport.conductivity(density, temperature) / transport.viscosity(density, temperature) / 20;
    }
    const BoundaryLoad& floor = *std::ranges::find(outcome.summary.boundaries, "ymin", &BoundaryLoad::name);
    CHECK_BELOW(std::abs(floor.heat_flow / (10 * conduction) - 1), 1e-4);
    CHECK_BELOW(std::abs(floor.force[0] / (1e-3 * conduction / fluidity) - 1), 1e-4);
    QVERIFY(outcome.warnings.empty());
  }

  // k = rho p / T = p^2 / T^2 in this gas, so the flux is p^2 (1 / T_cold - 1 / T_hot).
  void formulas_may_use_density_and_pressure() {
    const Overrides slab = line + Overrides{"mesh.degree=3",
                                            "initial.pressure=1e6",
                                            "initial.temperature='1e6*(1 + x)'",
                                            "boundary.xmin.temperature=1e6",
                                            "boundary.xmax.temperature=2e6",
                                            "time.end=100"};
    const Outcome outcome = run(slab + Overrides{"fluid.conductivity='rho*p/T'"});
    CHECK_BELOW(
        std::abs(outcome.summary.boundaries[0].heat_flow / (std::pow(outcome.range("pressure")[0], 2) / 2e6) -
                 1),
        1e-4);
    // A case's own names win.
    const Outcome defined =
        run(slab + Overrides{"define.rho=2", "define.p=3", "define.reference=0.5",
                             "fluid.viscosity='reference'", "fluid.conductivity='rho*p'"});
    CHECK_BELOW(std::abs(defined.summary.boundaries[0].heat_flow / 6e6 - 1), 1e-6);
  }

  void fluid_at_its_walls_temperature_stays_at_rest() {
    for (const auto& [name, pressure, temperature] :
         {std::tuple{"H2O", 1e5, 283.0}, {"CO2", 7.5e6, 305.0}, {"He", 3e5, 4.5}}) {
      const Outcome outcome = run(at_rest("reference", name, pressure, temperature) +
                                  Overrides{"fluid.viscosity='reference'",
                                            set("boundary.xmin.temperature", temperature), "time.end=1e4"});
      for (const double found : outcome.range("temperature"))
        CHECK_BELOW(std::abs(found / temperature - 1), 1e-11);
    }
  }

  void run_beside_the_critical_point_ends() {
    const Outcome outcome =
        run_example("piston-effect", {"define.start=304.14", "define.rise=1e-3", "time.end=1"});
    CHECK_BELOW(std::abs(outcome.record.probes[0].temperature - 304.141), 1e-4);
  }

  void every_scheme_takes_a_reference_gas_data() {
    QTest::addColumn<Overrides>("numerics");
    QTest::newRow("explicit") << Overrides{"time.method='explicit'"};
    QTest::newRow("paper") << Overrides{"numerics.preset='paper'", "numerics.limiter='q0-density'",
                                        "numerics.limiter_threshold=1", "time.step=2e-6"};
    QTest::newRow("adaptive") << Overrides{"adapt.indicator='isentropic-invariant'", "adapt.max_level=1"};
  }

  void every_scheme_takes_a_reference_gas() {
    QFETCH(Overrides, numerics);
    const Overrides tube{"mesh.cells=[200]", "output.probe=[{name='star', at=[0.05]}]"};
    const Outcome outcome = run_example("dense-vapour-tube", tube + numerics);
    CHECK_BELOW(std::abs(outcome.record.probes[0].velocity[0] /
                             run_example("dense-vapour-tube", tube).record.probes[0].velocity[0] -
                         1),
                0.01);
    CHECK_BELOW(outcome.drift(), 1e-12);
  }

  void fundamental_derivative_has_its_known_values() {
    const auto at_start = [](const Case& settings) {
      return nodal_values(*Simulation(settings, 1).snapshot(), "fundamental_derivative").front();
    };
    CHECK_BELOW(
        std::abs(at_start(make_case(line + Overrides{"initial.density=1", "initial.pressure=1"})) - 1.2),
        1e-6);
    CHECK_BELOW(std::abs(at_start(make_case(at_rest("reference", "Ar", 1e3, 400))) - 4.0 / 3), 1e-3);
    // Water at 20 degrees has B/A = 5.0, and the derivative is 1 + B/2A.
    CHECK_BELOW(std::abs(at_start(make_case(at_rest("reference", "H2O", 1e5, 293.15))) - 3.5), 0.05);
    CHECK_BELOW(at_start(read_case("expansion-shock")), 0);
  }

  void poor_law_is_named() {
    const Overrides inviscid{"fluid.viscosity=0"};
    QVERIFY(mentions(first_warnings(at_rest("ideal", "CO2", 8e6, 300) + inviscid),
                     {"ideal CO2 is 81 % too light", "80 bar", "reference"}));
    QVERIFY(mentions(first_warnings(at_rest("peng-robinson", "H2O", 1e5, 300) + inviscid),
                     {"sound speed", "too high"}));
    QVERIFY(first_warnings(at_rest("ideal", "air", 1e5, 300) + inviscid).empty());
    QVERIFY(mentions(first_warnings(at_rest("ideal", "air", 1e5, 300)),
                     {"air is run inviscid", "fluid.viscosity"}));
    QVERIFY(
        mentions(first_warnings(at_rest("ideal", "N2O", 1e5, 300) + Overrides{"fluid.viscosity='reference'"}),
                 {"Chung", "estimate"}));
  }

  void states_beyond_the_equation_are_named_with_their_place() {
    const Overrides methane =
        at_rest("reference", "CH4", 1e5, 600) + Overrides{"fluid.viscosity='reference'"};
    const Outcome heated = run(methane + Overrides{"boundary.xmax.temperature=700", "time.end=1000"});
    QVERIFY(mentions(heated.warnings.at(0), {"range", "625 K", "at (0."}));
    QVERIFY(mentions(message_of<InputError>(at_rest("reference", "CO2", 1e7, 150)),
                     {"initial.temperature", " at (", "triple point"}));
    const Overrides vapour = line + Overrides{"fluid.eos='reference'", "fluid.name='CO2'",
                                              "fluid.viscosity='reference'", "initial.density=400"};
    QVERIFY(mentions(message_of<InputError>(vapour + Overrides{"initial.temperature=280"}),
                     {"initial.density", " at (", "spinodal"}));
    QVERIFY(
        mentions(message_of<RunError>(vapour + Overrides{"initial.temperature=310",
                                                         "boundary.xmin.temperature=280", "time.end=1e6"}),
                 {" at (", "condense"}));
    QVERIFY(mentions(message_of<InputError>(line + Overrides{"initial.density=1", "initial.pressure=1",
                                                             "fluid.viscosity='reference'"}),
                     {"fluid.viscosity", "fluid.name"}));
  }
};

QTEST_APPLESS_MAIN(RealFluidTest)
#include "real_fluid_test.moc"

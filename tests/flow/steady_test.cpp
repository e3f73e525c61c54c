#include <QTest>
#include <algorithm>
#include <cmath>

#include "solver/case/read_case.hpp"
#include "tests/flow/manufactured.hpp"
#include "tests/flow/rows.hpp"
#include "tests/flow/twisted_mesh.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

const Overrides steady{"time.steady=true"};
const Overrides small_cavity = steady + Overrides{"mesh.cells=[6,6]"};
const Overrides slab = steady + Overrides{"mesh.lower=[0]",           "mesh.upper=[1]",
                                          "mesh.cells=[6]",           "mesh.degree=3",
                                          "background.pressure=100",  "initial.temperature=100",
                                          "initial.gauge_pressure=0", "fluid.viscosity=1"};

const BoundaryLoad& load(const Outcome& outcome, const std::string& name) {
  return *std::ranges::find(outcome.summary.boundaries, name, &BoundaryLoad::name);
}

}  // namespace

class SteadyTest : public QObject {
  Q_OBJECT

 private slots:
  void manufactured_flow_converges_data() { add_gas_rows(); }

  // From rest, in a closed box of curved cells; each gas at another degree and Mach number.
  void manufactured_flow_converges() {
    QFETCH(int, gas);
    const NamedGas fluid = gases()[gas];
    const int degree = 1 + gas % 4;
    const auto error = [&](int count) {
      const Overrides box = steady + fluid.fluid +
                            Overrides{"mesh.lower=[0,0]",
                                      "mesh.upper=[1,1]",
                                      cells(count, 2),
                                      set("mesh.degree", degree),
                                      set("background.pressure", fluid.pressure),
                                      "initial.gauge_pressure=0",
                                      set("initial.temperature", fluid.temperature)};
      const auto law = make_case(box).fluid.law;
      const GasState base = law->state(law->density(fluid.pressure, fluid.temperature), fluid.temperature);
      const double speed = std::pow(10, -1 - gas % 6) * base.sound_speed;
      Case settings =
          make_case(box + Overrides{set("fluid.viscosity", base.density * speed / 20),
                                    set("fluid.conductivity", base.cp * base.density * speed / 20)});
      settings.mesh.file = twisted_mesh(2, count, 5);
      manufacture(settings, fluid.temperature, speed, 0.02 * fluid.temperature);
      settings.initial.velocity.reset();
      return run(settings).error("velocity");
    };
    const int count = degree == 1 ? 8 : 3;
    CHECK_ABOVE(std::log2(error(count) / error(2 * count)), degree + 0.5);
  }

  void agrees_with_a_long_run() {
    const Outcome found = run_example("cavity", small_cavity);
    const Outcome marched = run_example("cavity", {"mesh.cells=[6,6]", "time.end=30"});
    CHECK_BELOW(distance(found.snapshot->velocity[0], marched.snapshot->velocity[0]), 1e-3);
    QVERIFY(found.summary.converged == true && found.record.scheme == SchemeKind::steady);
    CHECK_BELOW(found.summary.residual, 1e-8);
    CHECK_BELOW(found.drift(), 1e-12);
  }

  void neither_mach_number_nor_start_changes_the_answer() {
    const Outcome usual = run_example("cavity", small_cavity + Overrides{"define.M2=1e-8"});
    for (const char* change : {"define.M2=1e-12", "initial.velocity=['3*sin(7*y)', 'x']"}) {
      const Outcome other = run_example("cavity", small_cavity + Overrides{"define.M2=1e-8", change});
      CHECK_BELOW(distance(usual.snapshot->velocity[0], other.snapshot->velocity[0]), 1e-6);
      CHECK_BELOW(other.summary.steps, 25);
    }
  }

  // With k ~ T^2, T^3 is linear in x. The mass stays, so the pressure rises by 1 / mean(T0 / T).
  void closed_slab_keeps_its_mass() {
    const Outcome outcome = run(
        slab + Overrides{"mesh.cells=[40]", "mesh.map=['1 - (1 - x)^2*0.9 - (1 - x)*0.1']",
                         "fluid.conductivity='(T/100)^2'", "boundary.xmin.temperature='100 + 200*tanh(t)'",
                         "boundary.xmax.temperature=100", "exact.temperature='100*(27 - 26*x)^(1/3)'"});
    CHECK_BELOW(outcome.error("temperature"), 1e-5);
    CHECK_BELOW(std::abs(outcome.range("pressure")[0] / (100 * 26 / 12.0) - 1), 1e-5);
    CHECK_BELOW(std::abs(outcome.summary.final.mass - 1), 1e-13);
  }

  void bulk_velocity_and_scalars_settle() {
    const Outcome outcome = run(
        slab + Overrides{"mesh.lower=[0,0]", "mesh.upper=[1,1]", "mesh.cells=[2,3]", "mesh.periodic=['x']",
                         "physics.bulk_velocity=[1e-3,0]", "exact.velocity=['6e-3*y*(1 - y)',0]",
                         "scalar.free={initial='y^2', diffusivity=0.1}", "scalar.held.diffusivity=0.1",
                         "boundary.ymin.scalars={held=0.7}"});
    CHECK_BELOW(outcome.error("velocity"), 1e-7);
    for (const auto& [index, exact] : {std::pair{0, 1.0 / 3}, {1, 0.7}}) {
      const auto [least, most] = std::ranges::minmax(outcome.snapshot->extras.at(index).values);
      CHECK_BELOW(std::max(most - exact, exact - least), 1e-6);
    }
  }

  // One-dimensional theory gives 0.09383 kg/s, and puts the shock at x = 43.6 mm.
  void nozzle_chokes_from_rest() {
    const Outcome outcome = run_example("nozzle", steady);
    CHECK_BELOW(std::abs(load(outcome, "xmax").mass_flow / 0.09383 - 1), 0.003);
    const std::vector<SurfacePoint>& wall = outcome.snapshot->surfaces.at(0).points;
    const auto behind = std::ranges::find_if(
        wall, [](const SurfacePoint& point) { return point.position[0] > 0.02 && point.pressure > 0.8e5; });
    CHECK_BELOW(std::abs(behind->position[0] - 0.0436), 0.0025);
    QVERIFY(outcome.warnings.empty());
  }

  void wedge_has_its_pressure() {
    const Outcome outcome =
        run_example("wedge", steady + Overrides{"mesh.cells=[13,10]", "numerics.limiter='none'"});
    CHECK_BELOW(std::abs(outcome.snapshot->surfaces.at(0).points.back().pressure / 1.7066e5 - 1), 0.01);
  }

  // This mesh is too large for a matrix. Ethier and Steinman's flow, held against its decay by a force.
  void large_meshes_need_no_matrix() {
    const std::string velocity = "velocity=['u','v','w']";
    Overrides settings = steady + Overrides{"mesh.lower=[0,0,0]",
                                            "mesh.upper=[1,1,1]",
                                            cells(7, 3),
                                            "exact." + velocity,
                                            "define.u='sin(2*z) + cos(2*y)'",
                                            "define.v='sin(2*x) + cos(2*z)'",
                                            "define.w='sin(2*y) + cos(2*x)'",
                                            "fluid.viscosity=0.1",
                                            "source.force=['0.4*u','0.4*v','0.4*w']",
                                            "background.pressure=1e7",
                                            "initial.density=1",
                                            "initial.gauge_pressure=0"};
    const std::string inflow = "={type='inflow', temperature=1e7, " + velocity + "}";
    for (const std::string side : {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"})
      settings.push_back(("boundary." + side).append(inflow));
    const Outcome outcome = run(settings);
    QCOMPARE(outcome.summary.phase_seconds.at("factorisation"), 0.0);
    CHECK_BELOW(outcome.error("velocity"), 3e-4);
  }

  void refining_lowers_the_error() {
    const Overrides layer = slab + Overrides{"mesh.degree=2",
                                             "fluid.conductivity=0.1",
                                             "initial.velocity=[1]",
                                             "boundary.xmin={type='inflow', velocity=[1], temperature=100}",
                                             "boundary.xmax={type='outflow', gauge_pressure=0}",
                                             "source.heat='10*exp(-((x - 0.6)/0.03)^2)'",
                                             "background.pressure=1e6"};
    const auto miss = [](const Outcome& outcome) {
      const double heat =
          load(outcome, "xmax").enthalpy_flow.value_or(0) + load(outcome, "xmin").enthalpy_flow.value_or(0);
      return std::abs(heat / (0.3 * std::sqrt(std::numbers::pi)) - 1);
    };
    const Outcome adapted =
        run(layer + Overrides{"adapt={indicator='density', max_level=3, refine_fraction=0.3}"});
    QVERIFY(adapted.has_hanging_faces());
    CHECK_BELOW(miss(adapted), 0.1 * miss(run(layer)));
  }

  void any_iteration_is_a_place_to_restart() {
    for (const Case& settings :
         {read_case("heated-cavity",
                    steady + Overrides{"mesh.cells=[4,4]", "mesh.degree=2", "define.Ra=1e4",
                                       "adapt={indicator='density', max_level=1, refine_fraction=0.3}"}),
          read_case("nozzle-dense-vapour", steady + Overrides{"mesh.cells=[12,1]"})}) {
      Simulation unbroken(settings, 1);
      while (!unbroken.finished()) {
        Simulation restarted(settings, unbroken.save(), 1);
        unbroken.step();
        restarted.step();
        const SavedState found = restarted.save();
        for (const auto& [name, values] : unbroken.save())
          QVERIFY2(found.at(name) == values,
                   (name + " at " + std::to_string(restarted.record().step)).c_str());
      }
    }
  }

  void giving_up_keeps_the_best_state() {
    Simulation simulation(
        read_case("cavity", small_cavity + Overrides{"define.Re=1e6", "time.max_iterations=30"}), 1);
    double least = simulation.record().residual;
    try {
      while (!simulation.finished()) {
        simulation.step();
        least = std::min(least, simulation.record().residual);
      }
      QFAIL("it converged");
    } catch (const RunError& error) {
      QVERIFY(mentions(error.what(), {"no steady state", "may be unsteady"}));
    }
    QVERIFY(simulation.summary().converged == false);
    QVERIFY(simulation.summary().residual <= least);
  }

  void cases_without_one_are_refused() {
    const auto refusal = [](const Overrides& changes) { return message_of<InputError>(slab + changes); };
    QVERIFY(mentions(refusal({"fluid.viscosity=0"}), {"time.steady", "inviscid", "unique"}));
    QVERIFY(mentions(refusal({"boundary.xmin.temperature='100 + sin(t)'"}), {"keeps changing"}));
    QVERIFY(mentions(refusal({"boundary.xmin.heat_flux=5"}), {"net 5 W"}));
    QVERIFY(refusal({"boundary.xmin.heat_flux=5", "source.heat=-5"}).empty());
    QVERIFY(mentions(message_of<RunError>(
                         slab + Overrides{"boundary.xmin={type='inflow', velocity=[0.1], temperature=100}"}),
                     {"do not balance"}));
  }
};

QTEST_APPLESS_MAIN(SteadyTest)
#include "steady_test.moc"

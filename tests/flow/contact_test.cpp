#include <QTest>
#include <algorithm>
#include <cmath>

#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

/// In the nitrogen of dense-contact, where the density runs from 57 to 790 kg/m^3.
constexpr double least_sound_speed = 200;

double largest_departure(const std::vector<double>& values, double exact) {
  const auto [least, most] = std::ranges::minmax(values);
  return std::max(exact - least, most - exact);
}

}  // namespace

class ContactTest : public QObject {
  Q_OBJECT

 private slots:
  void transcritical_contact_keeps_its_velocity_data() {
    QTest::addColumn<double>("mach");
    for (const double mach : {0.3, 5e-3, 1e-5}) QTest::addRow("Mach %g", mach) << mach;
  }

  void transcritical_contact_keeps_its_velocity() {
    QFETCH(double, mach);
    const double speed = mach * least_sound_speed;
    const Outcome outcome = run_case("dense-contact", {set("define.U", speed)});
    CHECK_ABOVE(outcome.range("density")[1] / outcome.range("density")[0], 13.5);
    CHECK_BELOW(largest_departure(outcome.snapshot->velocity[0], speed) / speed, 1e-6);
    CHECK_BELOW(outcome.error("temperature"), 2e-3);
    CHECK_BELOW(outcome.drift(), 1e-13);
    QVERIFY(outcome.doubts().empty());
  }

  void it_does_so_on_curved_and_adapted_meshes_data() { transcritical_contact_keeps_its_velocity_data(); }

  // A drop of dense fluid crosses the mesh obliquely, with a seeded disturbance that must not grow.
  void it_does_so_on_curved_and_adapted_meshes() {
    QFETCH(double, mach);
    const double speed = mach * least_sound_speed;
    const Outcome outcome = run_case(
        "dense-contact",
        exact_solution({"temperature='300 - 200*(sin(pi*(x - U*t))*sin(pi*(y - U*t/2)))^2'"}) +
            Overrides{set("define.U", speed), "mesh.lower=[0,0]", "mesh.upper=[1,1]", "mesh.cells=[8,8]",
                      "mesh.periodic=['x','y']", "define.bend='0.03*sin(2*pi*x)*sin(2*pi*y)'",
                      "mesh.map=['x + bend', 'y + bend']", "adapt.max_level=1", "adapt.refine_fraction=0.2",
                      "adapt.coarsen_fraction=0.6", "initial.velocity=['U*(1 + 1e-6*sin(1e3*x*y))', 'U/2']",
                      "exact.velocity=['U', 'U/2']", "time.end='0.5/U'"});
    QVERIFY(outcome.has_hanging_faces());
    CHECK_BELOW(largest_departure(outcome.snapshot->velocity[0], speed) / speed, 1e-4);
    CHECK_BELOW(largest_departure(outcome.snapshot->velocity[1], speed / 2) / speed, 1e-4);
    CHECK_BELOW(outcome.drift(), 1e-13);
  }

  // Conduction expands the drifting fluid at Mach 1e-4. The reference is the same mesh with a far smaller
  // step.
  void conducting_real_gas_is_of_second_order_in_time() {
    const auto state = [](double step) {
      return run_case("dense-contact",
                      {"define.U=0.02", "mesh.cells=[32]", "mesh.degree=4", "fluid.viscosity=0.01",
                       "fluid.conductivity=300", "initial.temperature='170 - 30*sin(2*pi*x)'", "time.end=4",
                       set("time.step", step)})
          .snapshot;
    };
    const auto reference = state(0.005);
    const auto coarse = state(0.1);
    const auto fine = state(0.05);
    const auto order = [&](const auto& of) {
      return std::log2(distance(of(*coarse), of(*reference)) / distance(of(*fine), of(*reference)));
    };
    CHECK_ABOVE(largest_departure(reference->velocity[0], 0.02), 1e-3);
    CHECK_ABOVE(order([](const Snapshot& flow) { return flow.velocity[0]; }), 1.85);
    CHECK_ABOVE(order([](const Snapshot& flow) { return flow.density; }), 1.85);
  }

  // The piston effect heats the bulk by 1 - exp(s) erfc(sqrt(s)) of the wall's rise.
  void graded_slab_stays_within_its_wall_data() {
    QTest::addColumn<int>("cell_count");
    for (const int count : {24, 96}) QTest::addRow("%d cells", count) << count;
  }

  void graded_slab_stays_within_its_wall() {
    QFETCH(int, cell_count);
    const Outcome outcome = run_case("graded-slab", {cells(cell_count, 1)});
    CHECK_BELOW(std::abs(outcome.record.probes[0].temperature - 305.13779), 2e-5);
    CHECK_BELOW(outcome.range("temperature")[1] - 305.14, 1e-6);
    QVERIFY(outcome.doubts().empty());
    const Outcome ideal = run_case("graded-slab", {cells(cell_count, 1), "fluid.eos='ideal'"});
    CHECK_BELOW(ideal.range("temperature")[1] - 305.14, 1e-6);
    CHECK_ABOVE(ideal.range("temperature")[0] - 305.13, 0);
  }

  // Sound of Mach number M changes the temperature by (gamma - 1) M T = 0.34 K, and leaves far less behind.
  void sudden_start_leaves_no_false_heat() {
    const Outcome outcome = run_case("sudden-start");
    CHECK_BELOW(largest_departure(outcome.snapshot->temperature, 293), 0.02);
    CHECK_BELOW(outcome.drift(), 1e-13);
  }
};

QTEST_APPLESS_MAIN(ContactTest)
#include "contact_test.moc"

#include <QTest>
#include <cmath>

#include "tests/flow/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

/// The duct of the loudspeaker, for a signal of the time `s` since it left the inflow.
Overrides plane_wave(const std::string& signal) {
  return {"define.c='sqrt(1.4e5/1.2)'", "define.s='t - x/c'", "define.signal='1e-3*" + signal + "'",
          "boundary.xmin.velocity=['signal']", "exact.velocity=['signal']"};
}

}  // namespace

/// The default step must follow sound that the case makes.
class SoundTest : public QObject {
  Q_OBJECT

 private slots:
  void loudspeaker_has_its_amplitude() {
    const Outcome outcome = run_case("loudspeaker");
    const double amplitude = std::sqrt(1.4e5 * 1.2) * 1e-3;
    for (const double extreme : outcome.range("gauge_pressure"))
      CHECK_BELOW(std::abs(std::abs(extreme) / amplitude - 1), 0.04);
    QVERIFY(outcome.warnings.empty());
  }

  void pulse_is_followed_after_its_source_falls_silent() {
    const Outcome outcome = run_case("loudspeaker", plane_wave("exp(-((s - 6e-4)/1.5e-4)^2)"));
    CHECK_BELOW(outcome.error("velocity"), 0.03);
    QVERIFY(outcome.warnings.empty());
  }

  void slow_source_costs_no_steps_for_sound() {
    const Outcome outcome = run_case("loudspeaker", plane_wave("(1 - cos(t))") + Overrides{"time.end=10"});
    CHECK_BELOW(outcome.summary.steps, 200);
    CHECK_BELOW(outcome.error("velocity"), 1e-2);
  }

  // 200 periods of a standing wave are more than the default step will follow.
  // A step that followed this sound through the wall's thin cell would never damp it, and take 25,000 steps.
  void sound_of_sudden_heat_does_not_hold_the_step() {
    const Outcome outcome =
        run(Overrides{"mesh.lower=[0]", "mesh.upper=[0.06]", "mesh.cells=[36]", "mesh.degree=2",
                      "mesh.map=['0.06*(exp(6.6*x/0.06) - 1)/(exp(6.6) - 1)']", "fluid.eos='peng-robinson'",
                      "fluid.name='N2O'", "fluid.viscosity=0.0018", "fluid.conductivity=4.5",
                      "background.pressure=1.2e7", "initial.gauge_pressure=0", "initial.temperature=302",
                      "boundary.xmin.temperature=590", "time.end=0.01"});
    CHECK_BELOW(outcome.record.step, 1000);
  }

  void lost_sound_is_warned_of_with_a_step_that_keeps_it() {
    const Overrides box{"mesh.lower=[0]",
                        "mesh.upper=[1]",
                        "mesh.cells=[6]",
                        "mesh.degree=4",
                        "initial.density=1",
                        "initial.pressure='1/1.4 + 1e-7*cos(pi*x)'",
                        "exact.velocity=['1e-7*sin(pi*x)*sin(pi*t)']"};
    const Outcome brief = run(box + Overrides{"time.end=20.5"});
    CHECK_BELOW(brief.error("velocity"), 0.01);
    QVERIFY(brief.warnings.empty());

    const Outcome lost = run(box + Overrides{"time.end=400.5"});
    QCOMPARE(lost.warnings.size(), 1);
    const std::string& warning = lost.warnings[0];
    const std::string lead = "time.step = ";
    QVERIFY(mentions(warning, {"sound", lead.c_str()}));
    const double advised = std::stod(warning.substr(warning.find(lead) + lead.size()));
    CHECK_BELOW(run(box + Overrides{"time.end=400.5", set("time.step", advised)}).error("velocity"), 0.01);
  }
};

QTEST_APPLESS_MAIN(SoundTest)
#include "sound_test.moc"

#include "solver/study/answers.hpp"

#include <QRegularExpression>
#include <numbers>

#include "solver/base/resources.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/examples.hpp"
#include "solver/simulation.hpp"
#include "tests/case/support.hpp"

using namespace brezza;

#define VERIFY_WITHIN(actual, expected, share)          \
  QVERIFY2(std::abs((actual) / (expected)-1) < (share), \
           qPrintable(QString("%1, not %2").arg(actual, 0, 'g', 8).arg(1.0 * (expected))))

namespace {

struct Outcome {
  Case settings;
  Summary summary;
  std::vector<std::string> warnings;

  double operator[](const std::string& key) const {
    const std::vector<Answer> answers = list_answers(settings, summary);
    const auto found = std::ranges::find(answers, key, &Answer::key);
    return found == answers.end() ? NAN : found->value;
  }
};

Outcome solve(const std::string& name, const std::vector<std::string>& overrides = {}) {
  const bool is_template = name.starts_with("new-");
  Simulation simulation(read_case(
      is_template ? (resources_folder() / "templates" / (name + ".toml")).string() : name, overrides));
  while (!simulation.finished()) simulation.step();
  return {simulation.settings(), simulation.summary(), simulation.take_warnings()};
}

}  // namespace

class AnswersTest : public QObject {
  Q_OBJECT

 private slots:
  void each_template_runs_as_it_stands_without_a_warning() {
    QCOMPARE(list_templates().size(), 7);
    for (const Example& entry : list_templates()) {
      const Outcome outcome = solve(entry.name);
      QVERIFY(outcome.settings.fluid.law->is_reference());
      QVERIFY2(outcome.warnings.empty(),
               (entry.name + ": " + (outcome.warnings.empty() ? "" : outcome.warnings[0])).c_str());
    }
  }

  void each_example_has_the_numbers_that_it_states() {
    int compared = 0;
    for (const Example& example : list_examples()) {
      const QString text = QString::fromStdString(load_case_text(example.file));
      const auto reynolds = QRegularExpression(R"((?:Reynolds number |\nRe = )(\d+))").match(text);
      const auto rayleigh = QRegularExpression(R"(\nRa = (\S+))").match(text);
      if (!reynolds.hasMatch() && !rayleigh.hasMatch()) continue;
      const Overview overview = Simulation(read_case(example.name)).overview();
      qInfo("%s", example.name.c_str());
      if (reynolds.hasMatch())
        VERIFY_WITHIN(overview.reynolds.value_or(0), reynolds.captured(1).toDouble(), 0.01);
      if (rayleigh.hasMatch())
        VERIFY_WITHIN(overview.rayleigh.value_or(0), rayleigh.captured(1).toDouble(), 0.01);
      ++compared;
    }
    QVERIFY(compared >= 9);
  }

  void conduction_alone_has_a_nusselt_number_of_one() {
    const Outcome outcome = solve("new-box", {"physics.gravity=", "define.height=3 cm", "mesh.cells=[4, 2]"});
    VERIFY_WITHIN(outcome["boundaries.xmin.nusselt"], 1, 1e-4);
    VERIFY_WITHIN(outcome.summary.reference.length, 0.1, 1e-9);
  }

  void a_large_contrast_has_its_published_nusselt_number() {
    VERIFY_WITHIN(solve("heated-cavity", {"time.steady=true"})["boundaries.xmax.nusselt"], 8.85978, 0.005);
  }

  void a_long_pipe_tends_to_the_developed_nusselt_numbers() {
    const std::vector<std::string> slow{"define.mass_flow=0.002 g/s", "define.heating=5", "define.length=1"};
    const Outcome flux = solve("new-pipe", {slow[0], slow[1], slow[2], "mesh.cells=[30, 4]"});
    VERIFY_WITHIN(flux["boundaries.ymax.nusselt"], 48.0 / 11, 0.01);
    VERIFY_WITHIN(flux["boundaries.xmax.mass_flow"], 2e-6, 1e-6);
    // Hagen and Poiseuille: 128 nu m L / (pi D^4), with the kinematic viscosity of air at 301 K.
    VERIFY_WITHIN(flux["pressure_drop"], 128 * 1.584e-5 * 2e-6 / (std::numbers::pi * 16e-12), 0.01);
    // Hausen's mean over a length, 3.66 + 0.0668 Gz / (1 + 0.04 Gz^(2/3)), at a Graetz number of 5.
    const Outcome wall = solve("new-pipe", {"define.length=0.2", "boundary.ymax.temperature=313.15"});
    VERIFY_WITHIN(wall["boundaries.ymax.nusselt"], 3.96, 0.04);
  }

  void half_a_body_has_the_coefficient_of_the_whole() {
    const Outcome outcome = solve("open-cylinder", {"time.steady=true"});
    VERIFY_WITHIN(outcome["boundaries.xmin.drag_coefficient"], 1.51, 0.01);
    QVERIFY(std::isnan(outcome["boundaries.xmin.lift_coefficient"]) && std::isnan(outcome["pressure_drop"]));
  }

  void a_turned_stream_turns_drag_and_lift() {
    const Outcome outcome =
        solve("new-body", {"boundary.stream.velocity=[0.6*speed, -0.8*speed]", "initial.velocity="});
    // Dennis and Chang (1970) found 2.045 at Reynolds number 20.
    VERIFY_WITHIN(outcome["boundaries.body.drag_coefficient"], 2.045, 0.02);
    QVERIFY(std::abs(outcome["boundaries.body.lift_coefficient"]) < 0.01);
  }

  void given_scales_replace_the_chosen_ones() {
    const Outcome plate = solve("flat-plate", {"mesh.degree=2"});
    VERIFY_WITHIN(plate["boundaries.ymin.drag_coefficient"],
                  plate.summary.boundaries[2].force[0] / (1.1768 * 17 * 17 * 0.1 / 2), 1e-4);
    const Outcome doubled =
        solve("flat-plate", {"mesh.degree=2", "reference.speed=34", "reference.area=0.05"});
    VERIFY_WITHIN(doubled["boundaries.ymin.drag_coefficient"], plate["boundaries.ymin.drag_coefficient"] / 2,
                  1e-9);
    const Outcome rescaled{plate.settings, with_reference(plate.summary, doubled.summary.reference), {}};
    VERIFY_WITHIN(rescaled["boundaries.ymin.drag_coefficient"], doubled["boundaries.ymin.drag_coefficient"],
                  1e-9);
  }

  void a_fixed_step_that_gives_way_is_reported() {
    const auto said = [](const Outcome& outcome) {
      return outcome.warnings.empty() ? "" : outcome.warnings[0];
    };
    VERIFY_CONTAINS(said(solve("sod", {"time.step=0.005", "time.end=0.01"})),
                    "in place of time.step = 0.005, since steps that capture a shock");
    VERIFY_CONTAINS(said(solve("gresho", {"time.step=0.004", "time.end=0.004", "output.interval=0.001"})),
                    "to land on output.interval");
    COMPARE_TEXT(said(solve("gresho", {"time.step=0.0011", "time.end=0.01"})), "");
  }
};

QTEST_APPLESS_MAIN(AnswersTest)
#include "answers_test.moc"

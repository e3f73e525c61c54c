#include <QTemporaryDir>
#include <fstream>

#include "solver/case/case_document.hpp"
#include "solver/case/examples.hpp"
#include "solver/case/wording.hpp"
#include "tests/case/reference_page.hpp"
#include "tests/case/support.hpp"

using namespace brezza;
using namespace brezza::testing;
using wording::replaced;

namespace {

using Words = std::vector<std::string>;
namespace fs = std::filesystem;

std::string changed(const std::string& from, const std::string& to) {
  return replaced(small_case, from, to);
}

std::string extended(const std::string& lines) {
  return small_case + lines;
}

std::string resolved(const std::string& text) {
  return resolved_settings(parse_case(text));
}

std::string utf16(const std::string& text, bool big_endian) {
  std::string bytes;
  for (const QChar c : QString::fromStdString(text)) {
    bytes += static_cast<char>(big_endian ? c.row() : c.cell());
    bytes += static_cast<char>(big_endian ? c.cell() : c.row());
  }
  return bytes;
}

}  // namespace

class CaseTest : public QObject {
  Q_OBJECT

 private slots:
  void fills_in_defaults() {
    const Case settings = parse_case(small_case);
    QVERIFY(settings.title == "Café" && settings.text == small_case);
    QVERIFY(settings.mesh.dimension == 2 && settings.mesh.degree == 2 && !settings.mesh.map);
    QVERIFY((settings.mesh.cells == std::array{4, 2, 1} && settings.mesh.upper == Point{2, 1, 0}));
    QVERIFY(!settings.fluid.is_viscous() && settings.fluid.prandtl == FluidSettings().prandtl);
    QVERIFY(settings.time.method == Method::ark2 && settings.time.diffusion == Diffusion::automatic);
    QVERIFY(settings.numerics.max_sweeps == NumericsSettings().max_sweeps && !settings.numerics.paper);
    QVERIFY(settings.output.fields && !settings.output.linear_cells && !settings.output.interval);
    QVERIFY(!settings.background && !settings.exact && !settings.adapt && !settings.initial.velocity);
    QCOMPARE(settings.initial.pressure.value_or(0)({}), 4.0);
    QCOMPARE(settings.initial.density.value_or(0).origin.line, 14);
    const AdaptSettings adapt = parse_case(extended("[adapt]")).adapt.value_or(AdaptSettings{});
    QVERIFY(adapt.refine_fraction == 0.1 && adapt.coarsen_fraction == 0.3 && !adapt.refine_above);
  }

  void reads_each_table() {
    const Case settings = parse_case(
        small_case,
        {"mesh.cells=['8*M', 3]", "mesh.map=[x, y^2]", "fluid.viscosity=T/100", "physics.gravity=[0, -2]",
         "background={pressure=4, temperature='3 - y', isentropic=true}", "exact.gauge_pressure=rho_b*t",
         "boundary.xmin={type='inflow', velocity=['y', 0], density=2}",
         "boundary.xmax={type='outflow', gauge_pressure=0}", "boundary.ymin.heat_flux=7",
         "time.method=explicit", "time.diffusion=split", "time.courant=0.3",
         "numerics={preset='paper', flux='llf', limiter='q0-density', tolerance=1e-3}",
         "adapt={indicator='potential-temperature', refine_above=2, coarsen_below=1, max_cells=1e3}",
         "output.line=[{name='a', from=[0, 0], to=[2, 1], points=3}]",
         "output.probe=[{name='p', at=[1, 'M']}]"});
    QVERIFY((settings.mesh.cells == std::array{4, 3, 1} && settings.gravity == Point{0, -2, 0}));
    QCOMPARE(settings.mesh.map.value_or(VectorFormula{})[1]({.position = {0, 3, 0}}), 9.0);
    QCOMPARE(settings.fluid.viscosity({.temperature = 300}), 3.0);
    QVERIFY(settings.background && settings.background->pressure == 4 && settings.background->isentropic);
    const StateSettings exact = settings.exact.value_or(StateSettings{});
    QCOMPARE(exact.gauge_pressure.value_or(0)({.time = 2, .background_density = 5}), 10.0);
    QVERIFY(settings.boundaries.at("xmin").type == BoundaryType::inflow);
    QVERIFY(settings.boundaries.at("xmax").type == BoundaryType::outflow);
    QCOMPARE(settings.boundaries.at("ymin").heat_flux.value_or(0)({}), 7.0);
    QVERIFY(settings.time.method == Method::ssp3 && settings.time.diffusion == Diffusion::split);
    QVERIFY(settings.time.courant == 0.3 && settings.numerics.paper && settings.numerics.tolerance == 1e-3);
    QVERIFY(settings.numerics.flux == Flux::llf && settings.numerics.limiter == Limiter::q0_density);
    const AdaptSettings adapt = settings.adapt.value_or(AdaptSettings{});
    QVERIFY(adapt.indicator == Indicator::potential_temperature && adapt.max_cells == 1000);
    QVERIFY(adapt.refine_above == 2 && adapt.coarsen_below == 1 && !adapt.refine_fraction);
    QVERIFY((settings.output.lines.at(0).points == 3 && settings.output.probes.at(0).at == Point{1, 0.5, 0}));
    COMPARE_TEXT(resolved(resolved_settings(settings)), resolved_settings(settings));
  }

  void a_case_means_the_same_however_it_was_saved() {
    const std::string windows = changed("\n", "\r\n");
    for (const std::string& text :
         {"\ufeff" + windows, utf16("\ufeff" + windows, false), utf16("\ufeff" + windows, true),
          utf16(windows, false), changed("é", "\xe9"), changed("\n", "\r"), extended("# \xe9"),
          changed(" = ", "\u00a0= "), changed("\"ideal\"", "' Ideal '"), changed("1.0", "1"),
          changed("1.4", "\" 1.4 \""), changed("[4, 2]", "[4.0, \"2\"]"), extended("method = 'ARK 2'"),
          extended("[output]\nfields = 'TRUE'")}) {
      COMPARE_TEXT(resolved(text), resolved(small_case));
    }
  }

  void one_mistake_gives_one_message_that_names_it() {
    const std::string wall = "[boundary.ymin]\n";
    const std::string probe = "[[output.probe]]\nat = [0, 0]\n";
    const std::vector<std::pair<std::string, std::string>> faults{
        {changed("cells", "cels"), ":8: mesh.cels: unknown key; did you mean \"cells\"?"},
        {changed("[time]", "[Time]"), ":16: Time: unknown table; did you mean \"time\"?"},
        {extended("degree = 2"), ":18: time.degree: unknown key here; it belongs in [mesh]"},
        {changed("end = 1.0", ""), ":16: time.end: this key is missing"},
        {changed("1.0", "true"), ":17: time.end: expected a number"},
        {changed("1.0", "nan"), ":17: time.end: the value is not a number"},
        {changed("1.0", "'bump'"), ":17: time.end: must be a constant, but depends on x"},
        {changed("1.4", "0.9"), ":11: fluid.gamma: must be above 1, not 0.9"},
        {changed("gamma = 1.4", ""), ":9: fluid.gamma: "},
        {changed("\"ideal\"", "'idael'"), "did you mean \"ideal\"?"},
        {changed("eos = \"ideal\"", "b = 0.1"),
         ":10: fluid.b: does not apply with eos = \"ideal\", the default"},
        {changed("[4, 2]", "[4.5, 2]"), ":8: mesh.cells: entry 1: must be a whole number"},
        {changed("[4, 2]", "[4]"), ":8: mesh.cells: needs 2 entries"},
        {changed("[4, 2]", "[100000, 100000]"), ":8: mesh.cells: 1e+10 cells are too many"},
        {changed("[2, 1]", "[2, 0]"), ":7: mesh.upper: must lie above"},
        {changed("[2, 1]", "[2,5, 1]"), "decimal comma"},
        {changed("1.4", "1,4"), ":11: fluid.gamma: a decimal comma"},
        {changed("\"ideal\"", "“ideal”"), ":10: fluid.eos: curly quotes"},
        {changed("\"ideal\"", "ideal"), ":10: fluid.eos: text and formulas go in quotes"},
        {changed("\"ideal\"", "\"ideal"), ":10: fluid.eos: the closing quote is missing"},
        {changed("[0, 0]", "[0, 0"), ":6: mesh.lower: the closing ] is missing"},
        {changed("0.5", ".5"), ":3: define.M: a decimal point needs a digit"},
        {changed("Café", "C:\\meshes"), ":1: title: a backslash"},
        {extended("end = 2"), ":18: time.end: this key is given twice"},
        {extended("[mesh]"), ":18: mesh: this table is given twice"},
        {extended("é = 1"), ":18: names hold only"},
        {extended("method = 'ark5'"), ":18: time.method: \"ark5\" is not one of"},
        {extended("step = 1\ncourant = 1"), ":19: time.courant: give step or courant"},
        {extended("step = 1e-30"), ":18: time.step: would take more than"},
        {"format = 2\n" + extended(""), ":1: format: must be 1"},
        {changed("1/M^2", "-1"), ":15: initial.pressure: is an absolute pressure"},
        {changed("pressure =", "gauge_pressure ="), ":15: initial.gauge_pressure: needs a [background]"},
        {changed("[time]", "temperature = 1\n[time]"), ":13: initial: needs two of"},
        {changed("1/M^2", "T_b") + "[background]\npressure = 1", "no background temperature or density"},
        {extended("[physics]\ngravity = [0, -1]\n[background]\npressure = 1"),
         ":20: background.temperature: "},
        {extended("[boundary.zmin]"), ":18: boundary.zmin: the mesh has no such boundary"},
        {changed("[fluid]", "periodic = ['y']\n[fluid]") + wall, ":19: boundary.ymin: the mesh is periodic"},
        {changed("[fluid]", "periodic = ['z']\n[fluid]"), ":9: mesh.periodic: a 2D box has no z"},
        {extended(wall + "temperature = 1"), ":19: boundary.ymin.temperature: the fluid is inviscid"},
        {extended(wall + "pressure = 1"), ":19: boundary.ymin.pressure: does not apply with type = \"wall\""},
        {extended(wall + "type = 'outflow'"), ":18: boundary.ymin.pressure: an outflow needs"},
        {extended(wall + "type = 'inflow'\ndensity = 1"), "an inflow needs a velocity"},
        {extended("[adapt]\nindicator = 'beta'"), ":19: adapt.indicator: beta needs"},
        {extended("[adapt]\nrefine_above = 1\ncoarsen_below = 2"), ":20: adapt.coarsen_below: exceeds"},
        {extended("[output.probe]"), "needs double brackets"},
        {extended(probe + "name = '../up'"), ":20: output.probe[0].name: needs 1 to 100 letters"},
        {extended(probe + "name = 'p'\n" + probe + "name = 'p'"),
         ":23: output.probe[1].name: the name \"p\" is used twice"},
        {extended("[[output.probe]]\nname = 'p'\nat = [3, 0]"), ":20: output.probe[0].at: lies outside"},
        {"a = " + std::string(100000, '['), "nested too deeply"},
        {replaced(std::string(100000, 'a'), "a", "a.") + "a = 1", "nested too deeply"},
        {std::string(2000000, ' '), "too large"},
        {std::string("PK\3\4\0\0\x8b", 7), "not a text file"}};
    for (const auto& [text, message] : faults) {
      const std::string answer = refusal(text);
      VERIFY_CONTAINS(answer, message);
      QVERIFY2(answer.starts_with("case.toml:") && answer.find('\n') == std::string::npos, answer.c_str());
    }
  }

  void an_indicator_must_suit_the_gas_law() {
    const Words cubic{"fluid.eos=van-der-waals", "fluid.a=0.5", "fluid.b=0.3"};
    COMPARE_TEXT(refusal(extended("[adapt]\nindicator = 'beta'"), cubic), "");
    VERIFY_CONTAINS(refusal(extended("[adapt]\nindicator = 'potential-temperature'"), cubic),
                    "only for an ideal gas");
    VERIFY_CONTAINS(
        refusal(extended("[adapt]\nindicator = 'beta'"), {"fluid={eos='peng-robinson', name='CO2'}"}),
        "vary with temperature");
  }

  void all_errors_come_at_once_in_order() {
    const std::string text = replaced(replaced(changed("1.4", "1,4"), "upper", "uper"), "1.0", "1 s");
    std::vector<int> lines;
    try {
      parse_case(replaced(text, "1 + bump", "1 + bumb"), {"mesh.degree=9", "mesh.periodic=[x]"});
    } catch (const InputError& error) {
      for (const Problem& problem : error.problems()) lines.push_back(problem.origin.line);
      COMPARE_TEXT(error.problems().back().text(), "--set: mesh.degree: must be from 1 to 4, not 9");
    }
    QCOMPARE(lines, (std::vector{7, 11, 14, 17, 0}));
  }

  void an_override_displaces_the_key_that_it_excludes() {
    const Case settings = parse_case(extended("courant = 1"), {"time.step=0.1"});
    QVERIFY(settings.time.step == 0.1 && !settings.time.courant);
    COMPARE_TEXT(settings.text, extended("step = 0.1\n"));
    VERIFY_CONTAINS(refusal(small_case, {"time.step=1", "time.courant=1"}), "not both");
    VERIFY_CONTAINS(refusal(small_case, {"time.end"}), "not KEY=VALUE");
    VERIFY_CONTAINS(refusal(small_case, {"tme.end=1"}), "--set: tme: unknown table; did you mean \"time\"?");
  }

  void finds_a_mesh_beside_the_case() {
    const QTemporaryDir scratch;
    const fs::path folder = fs::path(scratch.path().toStdString()) / "mes données";
    fs::create_directories(folder / "grids");
    const Case example = read_case("cylinder");
    fs::copy_file(example.mesh.path, folder / "grids" / "a b.msh");
    CaseDocument document(example.text);
    document.set("mesh.file", "'grids\\a b.msh'");
    std::ofstream(folder / "case.toml") << document.text();
    QCOMPARE(read_case(folder / "case.toml").mesh.file->cell_count(), example.mesh.file->cell_count());
    VERIFY_CONTAINS(refusal(document.text()), "mesh.file: there is no file");
  }

  void every_example_is_valid() {
    const std::vector<Example> examples = list_examples();
    QVERIFY(examples.size() > 10);
    for (const Example& example : examples) {
      QVERIFY2(!example.title.empty() && !example.description.empty(), example.name.c_str());
      COMPARE_TEXT(read_case(example.name).title, example.title);
    }
  }

  void fuzzed_cases_are_read_or_refused() {
    const Words pieces{"[",      "]",  "[[", "{",           "}",     "=",      ".", ",", "\"",    "'",
                       "\"\"\"", "\n", "#",  "\\",          "é",     "\u00a0", "-", "0", "1e308", "nan",
                       "true",   "[]", "{}", "1979-05-27T", "07:32", "0x",     "_", " "};
    Words seeds{small_case};
    for (const char* name : {"travelling-vortex", "heated-cavity", "cold-bubble-adaptive", "sod", "hill"}) {
      seeds.push_back(resolved_settings(read_case(name)));
    }
    Dice dice;
    int accepted = 0;
    for (int round = 0; round < Dice::rounds(2000); ++round) {
      const std::string text = dice.mutated(dice.pick(seeds), pieces);
      Words overrides;
      if (round % 4 == 0) {
        overrides.push_back(dice.mutated(
            dice.pick({"mesh.cells[0]=2", "output.line[0].to=[1, 1]", "time={end=1}", "mesh="}), pieces));
      }
      std::string settings;
      try {
        settings = resolved_settings(parse_case(text, overrides));
      } catch (const InputError& error) {
        QVERIFY2(!error.problems().at(0).message.empty(), text.c_str());
        continue;
      }
      COMPARE_TEXT(resolved(settings), settings);
      ++accepted;
    }
    QVERIFY(accepted > 20);
  }

  void the_reference_page_is_current() {
    const fs::path page = DOCS_FOLDER "/case-reference.md";
    if (qEnvironmentVariableIsSet("BREZZA_UPDATE_DOCS")) std::ofstream(page) << reference_page();
    QVERIFY2(load_case_text(page) == reference_page(), "run BREZZA_UPDATE_DOCS=1 build/tests/case_test");
  }

  void the_manuals_case_is_valid() {
    const std::string page = load_case_text(DOCS_FOLDER "/cases.md");
    const std::size_t begin = page.find("```toml") + 7;
    COMPARE_TEXT(refusal(page.substr(begin, page.find("```", begin) - begin)), "");
  }
};

QTEST_APPLESS_MAIN(CaseTest)
#include "case_test.moc"

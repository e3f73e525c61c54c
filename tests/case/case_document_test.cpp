#include "solver/case/case_document.hpp"

#include <map>

#include "solver/case/restart_changes.hpp"
#include "tests/case/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

using Words = std::vector<std::string>;

const char* const commented = R"toml(# Über den Fall
title = "é = [1] # not a comment"  # naïve

[mesh]   # the box
cells = [
  4,  # along x
  2,
]

# Time comes last.
[time]
end = 1 # s
)toml";

std::string with(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

std::string overridden(const std::string& text, const std::string& assignment) {
  CaseDocument document(text);
  document.apply_override(assignment);
  return document.text();
}

std::string changes(const std::string& before, const Words& overrides) {
  std::string keys;
  for (const std::string& key : forbidden_restart_changes(before, parse_case(before, overrides).text)) {
    keys += keys.empty() ? key : " " + key;
  }
  return keys;
}

}  // namespace

class CaseDocumentTest : public QObject {
  Q_OBJECT

 private slots:
  void reads_values_as_written() {
    const CaseDocument document(commented);
    COMPARE_TEXT(document.get("title").value_or(""), "\"é = [1] # not a comment\"");
    QCOMPARE(document.get_plain("mesh.cells"), (Words{"4", "2"}));
    QCOMPARE(document.names(""), (Words{"title", "mesh", "time"}));
    QVERIFY(document.has("time") && !document.get("time") && !document.has("time.step"));
    QVERIFY(!CaseDocument("a = ").is_toml());
  }

  void lists_definitions() {
    const auto found = CaseDocument(overridden(small_case, "define.half=M/2")).definitions();
    QCOMPARE(found.size(), 3U);
    QVERIFY(found[0].name == "M" && found[0].is_number && found[0].comment == "Mach number");
    QVERIFY(found[1].formula == "exp(-x^2)" && !found[1].value);
    QVERIFY(!found[2].is_number && found[2].value == 0.25);
  }

  void edits_touch_nothing_else() {
    const std::string text = commented;
    COMPARE_TEXT(overridden(text, "time.end=2.5"), with(text, "end = 1", "end = 2.5"));
    COMPARE_TEXT(overridden(text, "mesh.cells[1]=8"), with(text, "  2,", "  8,"));
    COMPARE_TEXT(overridden(text, "mesh.degree=3"), with(text, "2,\n]\n", "2,\n]\ndegree = 3\n"));
    COMPARE_TEXT(overridden(text, "format=1"), with(text, "naïve\n", "naïve\nformat = 1\n"));
    COMPARE_TEXT(overridden(text, "time.end="), with(text, "end = 1 # s\n", ""));
    COMPARE_TEXT(overridden(text, "boundary.\"a b\".type=slip"),
                 text + "\n[boundary.\"a b\"]\ntype = \"slip\"\n");
    COMPARE_TEXT(overridden("[time]\nend = 1", "time.step=2"), "[time]\nend = 1\nstep = 2\n");
    COMPARE_TEXT(overridden("time.end = 1\n", "time.step=2"), "time.end = 1\ntime.step = 2\n");
    COMPARE_TEXT(overridden("time = { end = 1 }\n", "time.step=2"), "time = { end = 1, step = 2 }\n");
  }

  void overrides_restore_the_quotes_that_a_shell_strips() {
    COMPARE_TEXT(overridden("", "a=[x,y]"), "a = [\"x\", \"y\"]\n");
    COMPARE_TEXT(overridden("", " a = [min(x, 1), 0] "), "a = [\"min(x, 1)\", 0]\n");
    COMPARE_TEXT(overridden("", "title=2024"), "title = \"2024\"\n");
    COMPARE_TEXT(overridden("", "a=1\n[b]"), "a = \"1\\n[b]\"\n");
  }

  void adds_and_removes_entries() {
    for (const char* start : {"", "[output]\nline = []\n", "output = { fields = true }\n"}) {
      CaseDocument document(start);
      for (const char* name : {"'a'", "'b'", "'c'"})
        document.set(document.add_entry("output.line") + ".name", name);
      document.remove("output.line[1]");
      document.set("output.interval", "1");
      QCOMPARE(document.count("output.line"), 2);
      QCOMPARE(document.get_plain("output.line[1].name"), Words{"c"});
      document.remove("output");
      QVERIFY(document.names("").empty());
    }
  }

  void a_refused_edit_changes_nothing() {
    CaseDocument document(commented);
    QVERIFY_THROWS_EXCEPTION(InputError, document.set("time.end", "1\nstep = 2"));
    QVERIFY_THROWS_EXCEPTION(InputError, document.set("time.end.more", "1"));
    QVERIFY_THROWS_EXCEPTION(InputError, document.set("output.line[0].name", "'a'"));
    QVERIFY_THROWS_EXCEPTION(InputError, document.set("time..end", "1"));
    QVERIFY_THROWS_EXCEPTION(InputError, document.add_entry("time"));
    COMPARE_TEXT(document.text(), commented);
  }

  /// However the tables are written, the document behaves like a map from keys to values.
  void random_edits_match_a_map() {
    const Words starts{"", "a.p.u = 0\n[b]\nq = { v = 0 }", "a = { p.u = 0 }\n[b.q] # é\nv = 0\n[b]\n",
                       "[a]\np.u = 0\n\n[b]\n'q' . \"v\" = 0\n"};
    const Words values{"1", "\"é,]}#\"", "[1, [2]]", "'''a\n[b]'''", "true"};
    Dice dice;
    for (int round = 0; round < Dice::rounds(100); ++round) {
      CaseDocument document(starts[round % starts.size()]);
      std::map<std::string, std::string> model;
      if (!document.text().empty()) model = {{"a.p.u", "0"}, {"b.q.v", "0"}};
      for (int edit = 0; edit < 20; ++edit) {
        std::string key = dice.pick({"a.p.u", "a.p.v", "a.q.u", "a.w", "b.q.v", "b.q.u", "b.w", "w"});
        if (dice.below(3) > 0) {
          document.set(key, model[key] = dice.pick(values));
        } else {
          key.resize(std::min(key.size(), 1 + 2 * dice.below(3)));
          document.remove(key);
          std::erase_if(model, [&](const auto& entry) { return entry.first.starts_with(key); });
          QVERIFY2(!document.has(key), document.text().c_str());
        }
        for (const auto& [name, value] : model)
          QVERIFY2(document.get(name) == value, document.text().c_str());
      }
    }
  }

  void restarts_compare_meanings() {
    COMPARE_TEXT(changes(small_case, {"time.end=5", "output.interval=1", "title=New", "exact.density=x"}),
                 "");
    COMPARE_TEXT(changes(small_case, {"fluid.eos=IDEAL", "mesh.degree=2", "mesh.upper=['4/2', 1.0]",
                                      "initial.density=1.0+bump", "define.unused=1"}),
                 "");
    COMPARE_TEXT(
        changes(overridden(overridden(small_case, "define.last=1"), "time.end=last"), {"define.last=2"}), "");
    COMPARE_TEXT(changes(small_case, {"mesh.degree=3", "fluid.gamma=1.3"}), "fluid.gamma mesh.degree");
    COMPARE_TEXT(changes(small_case, {"define.M=0.1"}), "define.M initial.pressure");
    COMPARE_TEXT(changes(small_case, {"define.bump=x"}), "define.bump initial.density");
    COMPARE_TEXT(changes(small_case, {"adapt={}", "fluid.viscosity=1", "numerics.limiter=shock"}), "");
    COMPARE_TEXT(changes(small_case, {"boundary.xmin.type=slip"}), "");
  }
};

QTEST_APPLESS_MAIN(CaseDocumentTest)
#include "case_document_test.moc"

#include <cmath>
#include <numbers>
#include <thread>

#include "solver/case/case_document.hpp"
#include "tests/case/support.hpp"

using namespace brezza;
using namespace brezza::testing;

namespace {

std::string with_formula(const std::string& formula, const std::string& definitions = "") {
  std::string text = small_case;
  text.insert(text.find("[mesh]"), definitions);
  return text + "[exact]\nvelocity = [" + toml_string(formula) + ", 0]\n";
}

Formula compiled(const std::string& formula, const std::string& definitions = "") {
  return parse_case(with_formula(formula, definitions))
      .exact.value_or(StateSettings{})
      .velocity.value_or(VectorFormula{})[0];
}

constexpr double x = 0.3;
constexpr double y = -1.7;
constexpr double t = 2.5;
const FormulaInputs inputs{.position = {x, y, 0}, .time = t};

/// A random formula with no more parentheses than the rules of precedence need, and its value.
struct Sample {
  std::string text;
  double value = 0;
  int precedence = 9;

  std::string within(int least) const { return precedence >= least ? text : "(" + text + ")"; }
};

Sample random_sample(Dice& dice, int depth) {
  if (depth == 0) {
    const std::vector<Sample> leaves{{"x", x}, {"y", y}, {"t", t},        {"M", 0.5},
                                     {"2", 2}, {"0", 0}, {"1.5e-1", 0.15}};
    return leaves[dice.below(leaves.size())];
  }
  const Sample a = random_sample(dice, depth - 1);
  const Sample b = random_sample(dice, static_cast<int>(dice.below(depth)));
  const auto left_to_right = [&](const char* symbol, int precedence, double value) {
    return Sample{a.within(precedence) + symbol + b.within(precedence + 1), value, precedence};
  };
  switch (dice.below(11)) {
    case 0:
      return left_to_right("+", 4, a.value + b.value);
    case 1:
      return left_to_right(" - ", 4, a.value - b.value);
    case 2:
      return left_to_right("*", 5, a.value * b.value);
    case 3:
      return left_to_right("/", 5, a.value / b.value);
    case 4:
      return {a.within(8) + "^" + b.within(6), std::pow(a.value, b.value), 7};
    case 5:
      return {"-" + a.within(6), -a.value, 6};
    case 6:
      return {a.within(4) + "<" + b.within(4), 1.0 * (a.value < b.value), 3};
    case 7:
      return left_to_right(" && ", 2, a.value != 0 && b.value != 0);
    case 8:
      return left_to_right("||", 1, a.value != 0 || b.value != 0);
    case 9: {
      const Sample c = random_sample(dice, depth - 1);
      return {a.within(1) + " ? " + b.text + " : " + c.text, a.value != 0 ? b.value : c.value, 0};
    }
    default:
      return {"atan2(" + a.text + ", " + b.text + ")", std::atan2(a.value, b.value)};
  }
}

}  // namespace

class FormulaTest : public QObject {
  Q_OBJECT

 private slots:
  void follows_the_rules_of_arithmetic() {
    const std::vector<std::pair<std::string, double>> samples{
        {"-x^2", -x * x},
        {"-2^2", -4},
        {"2^3^2", 512},
        {"2^-1*3", 1.5},
        {"2**3", 8},
        {"1 - -x", 1 + x},
        {"--x + +1", x + 1},
        {"8/4/2", 1},
        {"0.5 && 0.5", 1},
        {"1 || 0 && 0", 1},
        {"x > 0 ? y > 0 ? 1 : 2 : 3", 2},
        {"(x <= 0.3) + (x >= 0.3) + (x == 0.3) + (x != 0.3)", 3},
        {"log(exp(2))", 2},
        {"sin (pi/6) + cos(x) + tan(x) + tanh(y)", 0.5 + std::cos(x) + std::tan(x) + std::tanh(y)},
        {"atan2(1, -1)", 0.75 * std::numbers::pi},
        {"min(x, y) + max(x, y, t) + abs(y) + sqrt(4)", t + 2},
        {"erf(x) + erfc(x) + floor(y) + ceil(y) + sign(y) + log10(100) + pow(2, 3)", 7},
        {"sin(asin(x)) + cos(acos(x)) + tan(atan(x)) + cosh(x) - sinh(x)", 3 * x + std::exp(-x)},
        {" .5 + 1. +\n1E+2 ", 101.5}};
    for (const auto& [text, value] : samples) {
      QVERIFY2(std::abs(compiled(text)(inputs) - value) <= 1e-15 * std::abs(value), text.c_str());
    }
    QVERIFY(compiled("pi")({}) == std::numbers::pi);
    // Not rearranged: the difference is formed first, and is exact.
    QVERIFY(compiled("(x - 0.3)/0.07")(inputs) == 0);
  }

  void random_formulas_have_their_values() {
    Dice dice;
    for (int round = 0; round < Dice::rounds(400); ++round) {
      const Sample sample = random_sample(dice, 4);
      if (!std::isfinite(sample.value)) continue;
      QVERIFY2(compiled(sample.text)(inputs) == sample.value, sample.text.c_str());
    }
  }

  void definitions_come_in_any_order_and_constants_fold() {
    const std::string definitions =
        "a = \"b*c\"\nb = \"c + M\"\nc = \"2\"\nwave = \"sin(a*t)\"\nmax = 3\nT = 4\n";
    QVERIFY(compiled("a", definitions).is_constant());
    QCOMPARE(compiled("a + max(max, T)", definitions)({}), 9.0);
    QVERIFY(compiled("a - 5", definitions).is_zero());
    QVERIFY(compiled("x*wave", definitions).depends_on_time());
    QVERIFY(!compiled("bump").depends_on_time());
    QCOMPARE(compiled("wave*bump", definitions)(inputs), std::sin(5 * t) * std::exp(-x * x));
  }

  /// Written out, the last definition would have 2^400 terms.
  void each_definition_is_evaluated_once() {
    std::string definitions = "d0 = \"x\"\n";
    for (int i = 400; i > 0; --i) {
      definitions += QString("d%1 = \"d%2 + d%2\"\n").arg(i).arg(i - 1).toStdString();
    }
    QCOMPARE(compiled("d400", definitions)(inputs), std::ldexp(x, 400));
  }

  void copies_are_independent() {
    std::vector<Formula> copies;
    {
      const Formula original = compiled("x + twice", "twice = \"2*x\"\n");
      QCOMPARE(original(inputs), 3 * x);
      copies.assign(2, original);
    }
    std::array<int, 2> wrong{};
    const auto work = [&](int k) {
      for (int i = 0; i < 100000; ++i)
        wrong[k] += copies[k]({.position = {i + 0.5 * k, 0, 0}}) != 3 * i + 1.5 * k;
    };
    std::thread other(work, 1);
    work(0);
    other.join();
    QCOMPARE(wrong[0] + wrong[1], 0);
  }

  void faults_are_named() {
    const std::vector<std::pair<std::string, std::string>> faults{{"", "empty"},
                                                                  {"1 +", "ends where"},
                                                                  {"(1", ") is missing"},
                                                                  {"1)", "has no ("},
                                                                  {"2x", "* is missing"},
                                                                  {"M(1)", "write M*("},
                                                                  {"0,5", "decimal comma"},
                                                                  {"sin(0,5)", "decimal comma"},
                                                                  {"atan2(x)", "too few"},
                                                                  {"x = 1", "write =="},
                                                                  {"0 < x < 1", "do not chain"},
                                                                  {"x ? 1", "has no :"},
                                                                  {"1 : 2", "has no ?"},
                                                                  {"bumb", "did you mean \"bump\""},
                                                                  {"sqr(x)", "did you mean \"sqrt\""},
                                                                  {"ln(x)", "did you mean \"log\""},
                                                                  {"sin", "needs an argument"},
                                                                  {"1/0", "infinite"},
                                                                  {"sqrt(-1)", "NaN"},
                                                                  {"1e999", "out of range"},
                                                                  {"−1", "typographic"},
                                                                  {"2×3", "\"×\" has no meaning"},
                                                                  {"p_b", "no [background]"},
                                                                  {"T", "depends on T"},
                                                                  {std::string(8001, '1'), "too long"}};
    for (const auto& [text, message] : faults) {
      const std::string answer = refusal(with_formula(text));
      VERIFY_CONTAINS(answer, "case.toml:19: exact.velocity: ");
      VERIFY_CONTAINS(answer, message);
    }
  }

  void a_faulty_definition_is_reported_once() {
    COMPARE_TEXT(refusal(with_formula("a + c", "a = \"b\"\nb = \"1 + c\"\nc = \"2*a\"\n")),
                 "case.toml:5: define.a: circular definition: a -> b -> c -> a");
    VERIFY_CONTAINS(refusal(with_formula("1", "unused = \"unused\"\n")), "circular");
    VERIFY_CONTAINS(refusal(with_formula("x", "x = 1\n")), "define.x: \"x\" is a built-in name");
    VERIFY_CONTAINS(refusal(with_formula("x", "a-b = 1\n")), "a name starts with a letter");
    VERIFY_CONTAINS(refusal(with_formula("x", "v = [1, 2]\n")), "expected a number");
    VERIFY_CONTAINS(refusal(with_formula("x", "T = 1\n"), {"fluid.viscosity=T"}), "rename");
  }

  /// Whatever is accepted can be evaluated.
  void fuzzed_formulas_work_or_are_refused() {
    const std::vector<std::string> pieces{"a", "b", "c", "x", "(", ")", "-",    "+",
                                          "^", "?", ":", ",", "1", "<", "min(", " "};
    Dice dice;
    int accepted = 0;
    for (int round = 0; round < Dice::rounds(1500); ++round) {
      const auto formula = [&](const std::string& end) {
        const std::string text = random_sample(dice, 2).within(4) + end;
        return dice.below(3) == 0 ? dice.mutated(text, pieces) : text;
      };
      std::string definitions = "a = " + toml_string(formula("+b")) + "\n";
      definitions += "b = " + toml_string(formula("+c")) + "\n";
      definitions += "c = " + toml_string(formula("")) + "\n";
      try {
        compiled(formula("+a"), definitions)(inputs);
        ++accepted;
      } catch (const InputError& error) {
        QVERIFY2(error.problems()[0].origin.line > 0 || QString(error.what()).contains("text file"),
                 error.what());
      }
    }
    QVERIFY(accepted > 100);
  }
};

QTEST_APPLESS_MAIN(FormulaTest)
#include "formula_test.moc"

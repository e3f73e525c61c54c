#pragma once

#include <QTest>
#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "solver/case/read_case.hpp"

/// Compares std::strings so that a failure shows them.
#define COMPARE_TEXT(actual, expected) \
  QCOMPARE(QString::fromStdString(actual), QString::fromStdString(expected))

#define VERIFY_CONTAINS(text, part)                                                           \
  do {                                                                                        \
    const QString whole = QString::fromStdString(text);                                       \
    QVERIFY2(whole.contains(QString::fromStdString(part)),                                    \
             qPrintable("\"" + whole + "\" lacks \"" + QString::fromStdString(part) + "\"")); \
  } while (false)

namespace brezza::testing {

/// Tests refer to its line numbers.
inline const char* const small_case = R"toml(title = "Café"
[define]
M = 0.5  # Mach number
bump = "exp(-x^2)"
[mesh]
lower = [0, 0]
upper = [2, 1]
cells = [4, 2]
[fluid]
eos = "ideal"
gamma = 1.4
gas_constant = 1
[initial]
density = "1 + bump"
pressure = "1/M^2"
[time]
end = 1.0
)toml";

/// The messages with which a case is refused, or nothing.
inline std::string refusal(const std::string& text, const std::vector<std::string>& overrides = {}) {
  try {
    parse_case(text, overrides);
    return "";
  } catch (const InputError& error) {
    return error.what();
  }
}

/// Draws the same numbers with every standard library. BREZZA_FUZZ=N makes the fuzzing N times as long.
class Dice {
 public:
  static int rounds(int usual) { return usual * std::max(1, qEnvironmentVariableIntValue("BREZZA_FUZZ")); }

  std::size_t below(std::size_t count) { return engine_() % count; }
  std::string pick(const std::vector<std::string>& words) { return words[below(words.size())]; }

  /// Cuts, repeats, overwrites or inserts a few bytes, a few times.
  std::string mutated(std::string text, const std::vector<std::string>& pieces) {
    for (std::size_t count = 1 + below(3); count > 0 && !text.empty(); --count) {
      const std::size_t at = below(text.size());
      const std::size_t kind = below(8);
      if (kind == 0) {
        text.erase(at, 1 + below(12));
      } else if (kind == 1) {
        text.insert(at, text.substr(below(text.size()), below(40)));
      } else if (kind == 2) {
        text[at] = static_cast<char>(below(256));
      } else {
        text.replace(at, below(3), pick(pieces));
      }
    }
    return text;
  }

 private:
  std::mt19937 engine_{2024};
};

}  // namespace brezza::testing

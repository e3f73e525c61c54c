#pragma once

#include <functional>
#include <initializer_list>
#include <string>
#include <vector>

#include "solver/simulation.hpp"

/// Checks a measured number, and prints it so that the log holds every figure.
#define CHECK_BELOW(value, limit)                                     \
  do {                                                                \
    const double measured = (value);                                  \
    qInfo("%s = %.3g (below %.3g)", #value, measured, double(limit)); \
    QVERIFY(measured < (limit));                                      \
  } while (false)

#define CHECK_ABOVE(value, limit)                                     \
  do {                                                                \
    const double measured = (value);                                  \
    qInfo("%s = %.5g (above %.5g)", #value, measured, double(limit)); \
    QVERIFY(measured > (limit));                                      \
  } while (false)

namespace brezza::testing {

/// "key=value" with a TOML value.
using Overrides = std::vector<std::string>;

Overrides operator+(Overrides first, const Overrides& second);
std::string number(double value);
std::string set(const std::string& key, double value);
/// mesh.cells, the same in each direction.
std::string cells(int count, int dimension);
/// The same settings in [initial] and in [exact].
Overrides exact_solution(const Overrides& settings);

/// A case from overrides alone, with an ideal gas of gamma = 1.4 and R = 1 unless they name a law.
Case make_case(const Overrides& settings);

struct Outcome {
  Summary summary;
  std::shared_ptr<const Snapshot> snapshot;
  std::vector<std::string> warnings;
  StepRecord record;
  SavedState saved;

  Range range(const std::string& quantity) const { return summary.range.at(quantity); }
  /// The warnings, less those that recommend the real fluid's properties.
  std::vector<std::string> doubts() const;
  bool has_hanging_faces() const;
  double error(const std::string& quantity) const { return summary.errors.at(quantity); }
  /// The larger of the relative changes of mass and energy.
  double drift() const;
  double speed() const { return summary.range.at("speed")[1]; }
};

Outcome run(const Case& settings, int threads = 1);
Outcome run(const Overrides& settings);
Outcome run_example(const std::string& name, const Overrides& overrides);
/// A file of tests/flow/cases.
Case read_test_case(const std::string& name, const Overrides& overrides = {});
Outcome run_case(const std::string& name, const Overrides& overrides = {});

/// The message with which a case ends; empty if it finishes.
template <class Error>
std::string message_of(const Overrides& settings) {
  try {
    run(settings);
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

/// Prints the text too.
bool mentions(const std::string& text, std::initializer_list<const char*> parts);

/// The root mean square difference of nodal values on one mesh.
double distance(const std::vector<double>& first, const std::vector<double>& second);

struct NamedGas {
  const char* name;
  Overrides fluid;
  double pressure;
  double temperature;
};

/// Each law and kind of heat capacity, in states far from ideal.
std::vector<NamedGas> gases();

}  // namespace brezza::testing

#include "tests/flow/support.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

#include "solver/case/read_case.hpp"

namespace brezza::testing {

Overrides operator+(Overrides first, const Overrides& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::string number(double value) {
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
}

std::string set(const std::string& key, double value) {
  return key + "=" + number(value);
}

std::string cells(int count, int dimension) {
  std::string text = "mesh.cells=[" + std::to_string(count);
  for (int k = 1; k < dimension; ++k) text += "," + std::to_string(count);
  return text + "]";
}

Overrides exact_solution(const Overrides& settings) {
  Overrides both;
  for (const std::string& setting : settings)
    both = both + Overrides{"initial." + setting, "exact." + setting};
  return both;
}

Case make_case(const Overrides& settings) {
  const bool names_law =
      std::ranges::any_of(settings, [](const std::string& one) { return one.starts_with("fluid.eos"); });
  return parse_case(names_law ? "" : "[fluid]\neos = 'ideal'\ngamma = 1.4\ngas_constant = 1\n", settings);
}

double Outcome::drift() const {
  return std::max(std::abs(summary.final.mass / summary.initial.mass - 1),
                  std::abs(summary.final.energy / summary.initial.energy - 1));
}

std::vector<std::string> Outcome::doubts() const {
  std::vector<std::string> found = warnings;
  std::erase_if(
      found, [](const std::string& warning) { return warning.find("\"reference\"") != std::string::npos; });
  return found;
}

bool Outcome::has_hanging_faces() const {
  const auto [coarsest, finest] = std::ranges::minmax(snapshot->geometry->levels);
  return coarsest < finest;
}

Outcome run(const Case& settings, int threads) {
  Simulation simulation(settings, threads);
  while (!simulation.finished()) simulation.step();
  return {simulation.summary(), simulation.snapshot(), simulation.take_warnings(), simulation.record(),
          simulation.save()};
}

Outcome run(const Overrides& settings) {
  return run(make_case(settings));
}

Outcome run_example(const std::string& name, const Overrides& overrides) {
  return run(read_case(name, Overrides{"output.interval=1e9"} + overrides));
}

Case read_test_case(const std::string& name, const Overrides& overrides) {
  return read_case(CASES_FOLDER "/" + name + ".toml", overrides);
}

Outcome run_case(const std::string& name, const Overrides& overrides) {
  return run(read_test_case(name, overrides));
}

bool mentions(const std::string& text, std::initializer_list<const char*> parts) {
  std::puts(text.c_str());
  return std::ranges::all_of(parts, [&](const char* part) { return text.find(part) != std::string::npos; });
}

double distance(const std::vector<double>& first, const std::vector<double>& second) {
  double sum = 0;
  for (std::size_t i = 0; i < first.size(); ++i) sum += (first[i] - second.at(i)) * (first[i] - second[i]);
  return std::sqrt(sum / static_cast<double>(first.size()));
}

std::vector<NamedGas> gases() {
  return {{"ideal", {"fluid.eos='ideal'", "fluid.gamma=1.4", "fluid.gas_constant=287"}, 1e5, 300},
          {"ideal, NASA", {"fluid.eos='ideal'", "fluid.name='CO2'"}, 1e5, 500},
          {"van der Waals", {"fluid.eos='van-der-waals'", "fluid.name='N2'"}, 5e6, 160},
          {"Peng-Robinson, constant a",
           {"fluid.eos='peng-robinson'", "fluid.gamma=1.4", "fluid.gas_constant=287", "fluid.a=500",
            "fluid.b=1e-3"},
           5e6,
           350},
          {"Peng-Robinson, vapour", {"fluid.eos='peng-robinson'", "fluid.name='N2O'"}, 4e6, 298},
          {"Peng-Robinson, liquid", {"fluid.eos='peng-robinson'", "fluid.name='CO2'"}, 1e7, 270},
          {"reference", {"fluid.eos='reference'", "fluid.name='CO2'"}, 1e7, 320},
          {"stiffened",
           {"fluid.eos='stiffened'", "fluid.gamma=2.35", "fluid.cv=1816", "fluid.pi=1e9", "fluid.q=-1167e3"},
           5e6,
           300}};
}

}  // namespace brezza::testing

// Runs a vortex for a short time, and compares it with the exact solution.

#include <iostream>

#include "solver/case/read_case.hpp"
#include "solver/simulation.hpp"

int main() {
  brezza::Simulation simulation(brezza::read_case("travelling-vortex", {"time.end=0.02"}));
  while (!simulation.finished()) simulation.step();

  const double error = simulation.summary().errors.at("velocity");
  std::cout << "velocity error " << error << '\n';
  return error < 1e-2 ? 0 : 1;
}

// Prints, as JSON, this machine's limits, or the cost of a case's steps once the run is under way.
//
//     step_benchmark machine
//     step_benchmark CASE THREADS UNTIMED_STEPS TIMED_STEPS [KEY=VALUE]...

#include <sys/resource.h>

#include <chrono>
#include <ctime>
#include <iostream>
#include <numeric>
#include <utility>

#include "solver/base/simd.hpp"
#include "solver/case/read_case.hpp"
#include "solver/simulation.hpp"

using namespace brezza;

namespace {

double processor_seconds() {
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

template <class Work>
double median_seconds(const Work& work) {
  std::array<double, 9> times{};
  for (double& time : times) {
    const double start = processor_seconds();
    work();
    time = processor_seconds() - start;
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

void print_machine() {
  constexpr std::size_t size = std::size_t{1} << 25;  // 800 MB in all, beyond any cache
  std::vector<double> a(size);
  const std::vector<double> b(size, 1);
  const std::vector<double> c(size, 2);
  volatile double factor = 0.5;
  const double triad = median_seconds([&] {
    const double s = factor;
    for (std::size_t i = 0; i < size; ++i) a[i] = b[i] + s * c[i];
    factor = a[size / 2] / 4;
  });
  constexpr int rounds = 1 << 22;
  constexpr int chains = 12;  // enough to hide the latency of a multiply-add
  const double arithmetic = median_seconds([&] {
    std::array<Real, chains> sums;
    for (Real& sum : sums) sum = broadcast(factor);
    const Real s = broadcast(factor);
    for (int round = 0; round < rounds; ++round) {
#pragma GCC unroll 12
      for (int chain = 0; chain < chains; ++chain) sums[chain] = sums[chain] * s + s;
    }
    factor = lane_sum(std::accumulate(sums.begin(), sums.end(), Real{})) / (2 * chains * lanes);
  });
  std::cout << "{\"triad_seconds\": " << triad / size
            << ", \"flops\": " << 2.0 * rounds * chains * lanes / arithmetic << "}\n";
}

void print_steps(Simulation& simulation, int untimed, int timed) {
  for (int step = 0; step < untimed; ++step) simulation.step();
  const auto before = simulation.summary().phase_seconds;
  const auto start = std::chrono::steady_clock::now();
  const double processor_start = processor_seconds();
  double cells = 0;
  double sweeps = 0;
  double iterations = 0;
  int steps = 0;
  for (; steps < timed && !simulation.finished(); ++steps) {
    cells += static_cast<double>(simulation.record().cells);
    simulation.step();
    sweeps += simulation.record().fixed_point_iterations;
    iterations += simulation.record().pressure_iterations;
  }
  const double processor = processor_seconds() - processor_start;
  const double wall = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const Summary summary = simulation.summary();
  const auto nodes = static_cast<double>(summary.nodes);
  const double node_steps = cells * nodes / static_cast<double>(summary.cells);

  // Times are a node a step; phases are shares of the whole.
  std::cout << "{\"nodes\": " << summary.nodes << ", \"processor\": " << processor / node_steps
            << ", \"whole_seconds\": " << processor_seconds() << ", \"wall\": " << wall / node_steps
            << ", \"bytes\": " << 1024.0 * static_cast<double>(usage.ru_maxrss) / nodes
            << ", \"sweeps\": " << sweeps / steps << ", \"iterations\": " << iterations / steps
            << ", \"step_size\": " << simulation.record().step_size << ", \"phases\": {";
  const char* separator = "";
  for (const auto& [name, seconds] : summary.phase_seconds) {
    std::cout << std::exchange(separator, ", ") << '"' << name
              << "\": " << (seconds - before.at(name)) / wall;
  }
  std::cout << "}}\n";
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 5) {
    print_machine();
    return 0;
  }
  try {
    Case settings = read_case(arguments[1], {arguments + 5, arguments + count});
    settings.exact.reset();
    Simulation simulation(settings, std::stoi(arguments[2]));
    print_steps(simulation, std::stoi(arguments[3]), std::stoi(arguments[4]));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}

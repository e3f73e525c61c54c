#pragma once

#include "solver/base/simd.hpp"
#include "solver/case/formula.hpp"
#include "solver/thermo/gas_law.hpp"

namespace brezza {

/// The gas law at the nodes of one batch. The caller fills the inputs; see GasArrays for the rest.
class GasBatch {
 public:
  using Values = std::array<Real, 137>;  // 125 nodes, their padding, and a length that spreads over the cache

  GasBatch(const GasLaw& law, int nodes) : law_(law), nodes_(nodes), count_((nodes * lanes + 15) / 16 * 16) {}

  /// Everything else from `density` and `pressure`.
  void evaluate() {
    pad(density);
    pad(pressure);
    for (std::size_t first = 0; first < count_; first += GasLaw::block_size) {
      const auto at = [first](Values& values) { return scalars(values.data()) + first; };
      law_.evaluate(std::min(GasLaw::block_size, count_ - first), at(density), at(pressure),
                    {at(energy), at(temperature), at(energy_by_pressure), at(energy_by_density),
                     at(temperature_by_pressure), at(temperature_by_density)});
    }
  }

  /// `pressure` from `density`, `energy` and a guess in `pressure`.
  void find_pressure() {
    for (Values* values : {&density, &energy, &pressure}) pad(*values);
    for (std::size_t first = 0; first < count_; first += GasLaw::block_size) {
      law_.pressure_from_energy(std::min(GasLaw::block_size, count_ - first), scalars(density.data()) + first,
                                scalars(energy.data()) + first, scalars(pressure.data()) + first);
    }
  }

  Real enthalpy(int node) const { return (energy[node] + pressure[node]) / density[node]; }
  /// h - d(rho e)/d(rho) = c^2 d(rho e)/dp: the enthalpy that sound waves carry.
  Real acoustic_enthalpy(int node) const { return enthalpy(node) - energy_by_density[node]; }
  Real sound_speed_squared(int node) const { return acoustic_enthalpy(node) / energy_by_pressure[node]; }
  Real cp(int node) const {
    return -acoustic_enthalpy(node) / (density[node] * temperature_by_density[node]);
  }
  Real cv(int node) const {
    return energy_by_pressure[node] / (density[node] * temperature_by_pressure[node]);
  }

  Values density;
  Values pressure;
  Values energy;
  Values temperature;
  Values energy_by_pressure;
  Values energy_by_density;
  Values temperature_by_pressure;
  Values temperature_by_density;

 private:
  void pad(Values& values) const {
    for (std::size_t node = nodes_; node * lanes < count_; ++node) values[node] = values[0];
  }

  const GasLaw& law_;
  std::size_t nodes_;
  std::size_t count_;
};

/// The first node of a pass at which the gas is in no physical state.
struct Fault {
  bool found = false;
  int cell = 0;  ///< may be a repeat, past the last
  int node = 0;
  double density = 0;
  double pressure = 0;
  double temperature = 0;
  int rank = 0;

  /// `margins(node)` is positive where a state is sound.
  template <class Margins>
  void look(int own_rank, std::size_t batch, int nodes, const GasBatch& gas, const Margins& margins) {
    Real unsound{};
    for (int index = 0; index < nodes; ++index) unsound = margins(index) > 0 ? unsound : broadcast(1);
    if (found || lane_sum(unsound) == 0) return;
    for (int entry = 0; entry < nodes * lanes && !found; ++entry) {
      const int lane = entry / nodes;
      const int at = entry % nodes;
      if (margins(at)[lane] > 0) continue;
      *this = {true,
               static_cast<int>(batch) * lanes + lane,
               at,
               gas.density[at][lane],
               gas.pressure[at][lane],
               gas.temperature[at][lane],
               own_rank};
    }
  }

  FormulaInputs inputs() const {
    return {.temperature = temperature, .density = density, .pressure = pressure};
  }

  void operator+=(const Fault& later) {
    if (!found) *this = later;
  }
};

}  // namespace brezza

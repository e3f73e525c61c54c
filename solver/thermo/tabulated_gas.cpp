#include "solver/thermo/gas_laws.hpp"
#include "solver/thermo/reference_gas.hpp"
#include "solver/thermo/state_table.hpp"

namespace brezza {
namespace {

/// The relative errors of the table: in the temperature and the energy, and in their derivatives.
constexpr double value_error = 3e-8;
constexpr double slope_error = 1e-5;

/// A reference equation through a table in density and pressure. The inversions end on the table too, so that
/// a fluid given at a wall's temperature has exactly that temperature.
class TabulatedGas final : public ReferenceGas {
 public:
  using ReferenceGas::ReferenceGas;

  void evaluate(std::size_t count, const double* density, const double* pressure,
                const GasArrays& result) const override {
    const GasArrays out = result;
    for (std::size_t i = 0; i < count; ++i) {
      alignas(64) Entries entries;
      table_.look_up(density[i], pressure[i], entries);
      store(entries, out, i);
    }
  }

  void pressure_from_energy(std::size_t count, const double* density, const double* energy,
                            double* pressure) const override {
    for (std::size_t i = 0; i < count; ++i) {
      // The caller's guess may lie where the fluid has no state, and finding that out is slow.
      std::array<double, 1> guess{};
      guesses_.look_up(density[i], energy[i] / density[i] - least_energy_, guess);
      pressure[i] = guess[0];
      if (std::isnan(guess[0])) continue;
      if (settle_pressure(density[i], energy_entry, energy_by_pressure, energy[i], pressure[i])) continue;
      ReferenceGas::pressure_from_energy(1, density + i, energy + i, pressure + i);
      polish_pressure(density[i], energy_entry, energy_by_pressure, energy[i], pressure[i]);
    }
  }

  double temperature(double density, double pressure) const override {
    return at(density, pressure)[temperature_entry];
  }

  GasState state(double density, double temperature) const override {
    const GasState direct = ReferenceGas::state(density, temperature);
    double pressure = direct.pressure;
    if (!polish_pressure(density, temperature_entry, temperature_by_pressure, temperature, pressure))
      return direct;
    GasState tabulated = state_at(density, pressure);
    tabulated.temperature = temperature;
    return tabulated;
  }

  GasState state_at(double density, double pressure) const override {
    const Entries found = at(density, pressure);
    const double enthalpy = (found[energy_entry] + pressure) / density;
    const double acoustic = enthalpy - found[energy_by_density];
    return {.density = density,
            .temperature = found[temperature_entry],
            .pressure = pressure,
            .internal_energy = found[energy_entry] / density,
            .enthalpy = enthalpy,
            .entropy = found[entropy_entry],
            .cp = -acoustic / (density * found[temperature_by_density]),
            .cv = found[energy_by_pressure] / (density * found[temperature_by_pressure]),
            .sound_speed = std::sqrt(acoustic / found[energy_by_pressure]),
            .compressibility = pressure / (density * gas_constant() * found[temperature_entry])};
  }

  double density(double pressure, double temperature) const override {
    const auto settle = [&](double density) {
      for (int iteration = 0; iteration < 8 && density > 0; ++iteration) {
        const Entries found = at(density, pressure);
        const double miss = temperature - found[temperature_entry];
        if (std::abs(miss) > 0.01 * temperature) break;
        density += miss / found[temperature_by_density];
        if (std::abs(miss) < (iteration < 6 ? 1e-12 : 10 * value_error) * temperature) return density;
      }
      return std::numeric_limits<double>::quiet_NaN();
    };
    const double quick = settle(nearby_density(pressure, temperature));
    if (quick > 0) return quick;
    const auto direct = fluid_->at_pressure_and_temperature(pressure, temperature);
    return settle(direct && direct->by_temperature > 0 ? direct->density : 0);
  }

 private:
  using Table = StateTable<std::tuple_size_v<Entries>>;

  [[gnu::noinline]] Entries at(double density, double pressure) const {
    Entries entries;
    table_.look_up(density, pressure, entries);
    return entries;
  }

  // Newton's method. Between patches of two sizes there is a tiny gap, in which it cannot reach round-off.
  bool settle_pressure(double density, Entry value, Entry slope, double target, double& pressure) const {
    for (int iteration = 0; iteration < 8; ++iteration) {
      const Entries found = at(density, pressure);
      const double step = (target - found[value]) / found[slope];
      const double scale = found[temperature_entry] / found[temperature_by_pressure];
      if (!(std::abs(step) < 10 * scale)) return false;
      pressure += step;
      if (std::abs(step) < (iteration < 6 ? 1e-10 : 10 * value_error) * scale) return true;
    }
    return false;
  }

  // The same, but a pressure that the table cannot improve stays.
  bool polish_pressure(double density, Entry value, Entry slope, double target, double& pressure) const {
    double settled = pressure;
    const bool found = std::abs(at(density, pressure)[value] - target) <=
                           1e-5 * std::abs(target) + 1e-5 * std::abs(pressure) &&
                       settle_pressure(density, value, slope, target, settled);
    if (found) pressure = settled;
    return found;
  }

  // An inflow asks for nearly the same density in every sweep. This is the exact one at a rounded state,
  // which a thread remembers; 0 if the phase may change in between.
  double nearby_density(double pressure, double temperature) const {
    struct Memory {
      std::uint64_t owner = 0, pressure = 0, temperature = 0;
      double density = 0;
    };
    thread_local std::array<Memory, 256> memories;
    constexpr int dropped_bits = 42;
    const std::uint64_t pressure_key = std::bit_cast<std::uint64_t>(pressure) >> dropped_bits;
    const std::uint64_t temperature_key = std::bit_cast<std::uint64_t>(temperature) >> dropped_bits;
    Memory& memory = memories[(temperature_key + 37 * pressure_key) % memories.size()];
    if (memory.owner == number_ && memory.pressure == pressure_key && memory.temperature == temperature_key)
      return memory.density;
    const auto edge = [](std::uint64_t key) { return std::bit_cast<double>(key << dropped_bits); };
    const auto state = fluid_->at_pressure_and_temperature(edge(pressure_key + 1), edge(temperature_key));
    const bool is_clear = state && state->by_temperature > 0 &&
                          fluid_->is_liquid(state->pressure, state->temperature) ==
                              fluid_->is_liquid(edge(pressure_key), edge(temperature_key + 1));
    memory = {number_, pressure_key, temperature_key, is_clear ? state->density : 0};
    return memory.density;
  }

  bool sample(double density, double pressure, Table::Sample& sample) const {
    const auto state = fluid_->at_density_and_pressure(density, pressure, sample.values[temperature_entry]);
    if (!state) return false;
    const Entries values = sample.values = entries_of(*state);
    const double heat = state->cv * state->temperature;
    // Very near the critical point the equation itself is only so good, and its derivatives have no bound.
    const double near = std::hypot(state->temperature / fluid_->data().reducing_temperature - 1,
                                   0.01 * (density / fluid_->data().reducing_density - 1));
    const double slopes = slope_error * (1 + 1e-6 / (near * near + 1e-10));
    sample.tolerances = {
        value_error * density * heat,
        value_error * state->temperature,
        slopes * values[energy_by_pressure],
        slopes * std::abs((values[energy_entry] + pressure) / density - values[energy_by_density]),
        slopes * values[temperature_by_pressure],
        slopes * std::abs(values[temperature_by_density]),
        3 * value_error * state->cv,
        1};
    return true;
  }

  static inline std::atomic<std::uint64_t> count_ = 0;
  const std::uint64_t number_ = ++count_;
  Table table_{[this](double density, double pressure, Table::Sample& into) {
    return sample(density, pressure, into);
  }};
  /// Below that of any state.
  const double least_energy_ = helmholtz_properties(fluid_->data(), fluid_->data().triple_liquid_density,
                                                    fluid_->data().triple_temperature)
                                   .energy -
                               3 * fluid_->data().gas_constant * fluid_->data().reducing_temperature;
  /// The pressure, roughly, from the density and the energy above `least_energy_`.
  StateTable<1> guesses_{[this](double density, double energy, StateTable<1>::Sample& into) {
    const auto state = fluid_->at_density_and_energy(density, energy + least_energy_);
    if (state) into = {{state->pressure}, {1e-6 * state->by_temperature * state->temperature}};
    return state.has_value();
  }};
};

}  // namespace

// Runs of one fluid share a table for as long as one of them lives.
std::shared_ptr<const GasLaw> make_reference_gas(const GasParameters& parameters, const Fluid* /*fluid*/) {
  const std::shared_ptr<const ReferenceFluid> fluid = reference_fluid(parameters);
  if (!fluid) refuse_fluid_key("name", "is missing; a reference gas needs the name of a fluid, or a file");
  static std::mutex mutex;
  static std::map<const ReferenceFluid*, std::weak_ptr<const GasLaw>> laws;
  const std::lock_guard lock(mutex);
  std::shared_ptr<const GasLaw> law = laws[fluid.get()].lock();
  if (!law) laws[fluid.get()] = law = std::make_shared<TabulatedGas>(fluid);
  return law;
}

}  // namespace brezza

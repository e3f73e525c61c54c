#include "solver/fluids/reference_fluid.hpp"

#include <cmath>
#include <utility>

#include "solver/base/errors.hpp"
#include "solver/base/find_root.hpp"

namespace brezza {

std::shared_ptr<const ReferenceFluid> ReferenceFluid::named(const std::string& name) {
  static std::mutex mutex;
  static std::map<std::string, std::shared_ptr<const ReferenceFluid>> fluids;
  const std::lock_guard lock(mutex);
  auto& fluid = fluids[name];
  if (!fluid) fluid = std::make_shared<ReferenceFluid>(read_named_fluid(name));
  return fluid;
}

std::shared_ptr<const ReferenceFluid> ReferenceFluid::from_coolprop(const std::string& text,
                                                                    const std::string& file) {
  static std::mutex mutex;
  static std::string last_text;
  static std::shared_ptr<const ReferenceFluid> last;
  const std::lock_guard lock(mutex);
  if (last && text == last_text) return last;
  auto fluid = std::make_shared<const ReferenceFluid>(parse_coolprop_fluid(text, file));
  // Damaged coefficients would go on to give nonsense.
  const FluidData& data = fluid->data();
  const Properties reducing = helmholtz_properties(data, data.reducing_density, data.reducing_temperature);
  if (!(std::abs(reducing.pressure / data.reducing_pressure - 1) < 0.2 &&
        ideal_cv(data, data.reducing_temperature) > 0))
    throw InputError(
        {file, 0, "EOS"},
        "the terms do not give the pressure of the reducing state, or a positive heat capacity there");
  last_text = text;
  return last = fluid;
}

const Dome& ReferenceFluid::dome() const {
  std::call_once(has_dome_, [this] { dome_ = std::make_unique<Dome>(data_); });
  return *dome_;
}

// The first test spares a hot gas the search for the dome.
bool ReferenceFluid::is_below_critical(double temperature) const {
  return temperature < 1.05 * data_.reducing_temperature && temperature < dome().critical().temperature;
}

// Beyond what the highest pressure can squeeze the fluid to, the equation may turn back.
double ReferenceFluid::densest() const {
  std::call_once(has_densest_, [this] {
    densest_ = data_.triple_liquid_density;
    for (int step = 0; step < 300; ++step) {
      const Properties state = helmholtz_properties(data_, densest_, data_.reducing_temperature);
      if (!(state.pressure < most_pressure() && state.by_density > 0)) break;
      densest_ *= 1.01;
    }
    densest_ *= 1.25;
  });
  return densest_;
}

bool ReferenceFluid::is_inside_spinodal(double density, double temperature) const {
  if (!is_below_critical(temperature)) return false;
  const Dome::Pair spinodal = dome().spinodal(temperature);
  return density > spinodal.vapour && density < spinodal.liquid;
}

bool ReferenceFluid::is_two_phase(double density, double temperature) const {
  if (!is_below_critical(temperature)) return false;
  const Dome::Pair rough = dome().rough_saturation(temperature);
  if (density < 0.98 * rough.vapour || density > 1.002 * rough.liquid) return false;
  const Dome::Pair exact = dome().saturation(temperature);
  return density > exact.vapour && density < (1 - 1e-12) * exact.liquid;
}

bool ReferenceFluid::is_liquid(double pressure, double temperature) const {
  if (!is_below_critical(temperature)) return false;
  const double rough = dome().rough_saturation(temperature).pressure;
  return pressure > (std::abs(pressure / rough - 1) < 5e-3 ? dome().saturation(temperature).pressure : rough);
}

std::optional<Properties> ReferenceFluid::at(double density, double temperature) const {
  if (!(density > 0 && density <= densest() && temperature > 0 && temperature <= hottest())) return {};
  if (is_below_critical(temperature) && temperature < dome().coldest_vapour()) return {};
  if (is_inside_spinodal(density, temperature)) return {};
  const Properties state = helmholtz_properties(data_, density, temperature);
  if (!state.is_stable() || !(state.pressure <= most_pressure())) return {};
  return state;
}

std::optional<Properties> ReferenceFluid::at_pressure_and_temperature(double pressure,
                                                                      double temperature) const {
  if (!(pressure > 0 && pressure <= most_pressure() && temperature > 0 && temperature <= hottest()))
    return {};
  const auto pressure_at = [&](double density) {
    return helmholtz_properties(data_, density, temperature).pressure;
  };
  double least = 0;
  double most = data_.reducing_density;
  double guess = pressure / (data_.gas_constant * temperature);
  if (is_liquid(pressure, temperature)) {
    least = dome().spinodal(temperature).liquid;
    guess = most = dome().rough_saturation(temperature).liquid;
    if (!(most <= densest())) return {};
  } else if (is_below_critical(temperature)) {
    most = dome().spinodal(temperature).vapour;
  }
  const bool is_vapour = least == 0 && is_below_critical(temperature);
  while (!is_vapour && most < densest() && pressure_at(most) < pressure)
    least = std::exchange(most, 1.08 * most);
  const auto state = at(density_between(data_, pressure, temperature, least, most, guess), temperature);
  if (!state ||
      !(std::abs(state->pressure - pressure) <= 1e-7 * (pressure + state->density * state->by_density)))
    return {};
  return state;
}

// `excess` must rise with the temperature. Where it falls, the root that is wanted lies higher.
template <class Excess>
std::optional<Properties> ReferenceFluid::along_isochore(double density, double guess,
                                                         const Excess& excess) const {
  if (!(density > 0 && density <= densest())) return {};
  const auto rising = [&](double temperature) {
    const ValueAndSlope found = excess(helmholtz_properties(data_, density, temperature));
    return found.slope > 0 ? found : ValueAndSlope{-1, 0};
  };
  const double coldest = dome().least_temperature(density);
  if (!(guess > coldest)) guess = std::max(1.1 * coldest, 0.8 * data_.reducing_temperature);
  const auto state = at(density, find_root(rising, coldest, hottest(), guess, 1e-10));
  if (!state) return {};
  const ValueAndSlope left = excess(*state);
  return std::abs(left.value) < 1e-9 * left.slope * state->temperature ? state : std::nullopt;
}

std::optional<Properties> ReferenceFluid::at_density_and_pressure(double density, double pressure,
                                                                  double guess) const {
  if (!(std::abs(pressure) <= most_pressure())) return {};
  return along_isochore(density, guess, [&](const Properties& state) {
    return ValueAndSlope{state.pressure - pressure, state.by_temperature};
  });
}

std::optional<Properties> ReferenceFluid::at_density_and_energy(double density, double energy) const {
  if (!std::isfinite(energy)) return {};
  return along_isochore(density, 0, [&](const Properties& state) {
    return ValueAndSlope{state.energy - energy, state.cv};
  });
}

}  // namespace brezza

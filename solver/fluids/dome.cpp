#include "solver/fluids/dome.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "solver/base/find_root.hpp"

namespace brezza {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr int liquid_levels = 96;
constexpr int vapour_levels = 24;

}  // namespace

Dome::Dome(const FluidData& fluid)
    : fluid_(fluid),
      coldest_liquid_(0.97 * fluid.triple_temperature),
      coldest_vapour_(0.3 * fluid.triple_temperature) {
  find_critical_point();
  const Pair top{critical_.density, critical_.density, critical_.pressure};
  levels_.push_back({critical_.temperature, top, top});
  // The dome widens as the root of the distance from its top, so these levels sample its sides evenly.
  for (int level = 1; level <= liquid_levels; ++level) {
    const double temperature =
        std::lerp(critical_.temperature, coldest_liquid_, std::pow(1.0 * level / liquid_levels, 2));
    const Level above = levels_.back();
    const double step = 1 + std::min(0.03, 0.004 * level);
    const double liquid = above.saturation.liquid * std::pow(step, level == 1 ? 60 : 2);
    const Pair spinodal{end_of_branch(temperature, above.spinodal.vapour * (level == 1 ? 0.75 : 0.4), step),
                        end_of_branch(temperature, liquid, 1 / step)};
    levels_.push_back({temperature, spinodal, coexistence(temperature, spinodal, above.saturation)});
  }
  // Colder still, the vapour's pressure follows Clausius and Clapeyron.
  const Level last = levels_.back();
  const Level before = levels_[liquid_levels - 1];
  const double heat = std::log(before.saturation.pressure / last.saturation.pressure) /
                      (1 / last.temperature - 1 / before.temperature);
  for (int level = 1; level <= vapour_levels; ++level) {
    const double temperature =
        coldest_liquid_ * std::pow(coldest_vapour_ / coldest_liquid_, 1.0 * level / vapour_levels);
    const double pressure =
        last.saturation.pressure * std::exp(heat * (1 / last.temperature - 1 / temperature));
    const double end = end_of_branch(temperature, 1e-4 * levels_.back().spinodal.vapour, 1.3);
    levels_.push_back(
        {temperature, {end, infinity}, {pressure / (fluid.gas_constant * temperature), infinity, pressure}});
  }
}

// By golden sections.
Properties Dome::softest_state(double temperature) const {
  const auto at = [&](double density) { return helmholtz_properties(fluid_, density, temperature); };
  double least = 0.7 * fluid_.reducing_density;
  double most = 1.35 * fluid_.reducing_density;
  Properties best = at(most - (most - least) / std::numbers::phi);
  for (int section = 0; section < 24; ++section) {
    Properties other = at(least + most - best.density);
    if (other.by_density < best.by_density) std::swap(best, other);
    (other.density < best.density ? least : most) = other.density;
  }
  return best;
}

// The highest temperature at which an isotherm is flat somewhere. It may differ a little from the measured
// one.
void Dome::find_critical_point() {
  double cold = 1.05 * fluid_.reducing_temperature;
  double hot = cold;
  while (cold > 0.9 * fluid_.reducing_temperature && softest_state(cold).by_density > 0)
    hot = std::exchange(cold, cold - 0.0101 * fluid_.reducing_temperature);
  for (int halving = 0; halving < 27; ++halving)
    (softest_state((cold + hot) / 2).by_density > 0 ? hot : cold) = (cold + hot) / 2;
  critical_ = softest_state(hot);
}

double Dome::end_of_branch(double temperature, double start, double factor) const {
  Properties last = helmholtz_properties(fluid_, start, temperature);
  // An isotherm may stiffen at first: that of a cold vapour does by a few per cent.
  double softest = last.by_density;
  const auto goes_on = [&](const Properties& next) {
    return next.is_stable() && next.by_density < 1.05 * softest;
  };
  for (int step = 0; step < 2000; ++step) {
    const Properties next = helmholtz_properties(fluid_, last.density * factor, temperature);
    // A squeezed liquid is on its branch, however its stiffness varies.
    if (factor < 1 && std::min(last.pressure, next.pressure) > critical_.pressure) {
      last = next;
      softest = next.by_density;
    } else if (goes_on(next)) {
      last = next;
      softest = std::min(softest, next.by_density);
    } else if (std::abs(factor - 1) > 1e-4) {
      factor = std::sqrt(factor);
    } else {
      break;
    }
  }
  return last.density;
}

double density_between(const FluidData& fluid, double pressure, double temperature, double least, double most,
                       double guess) {
  const auto excess = [&](double density) {
    const Properties state = helmholtz_properties(fluid, density, temperature);
    return ValueAndSlope{state.pressure - pressure, state.by_density};
  };
  return find_root(excess, least, most, guess, 1e-10);
}

// The difference of the Gibbs energies grows with log(p) at the rate p (v_vapour - v_liquid).
Dome::Pair Dome::coexistence(double temperature, const Pair& spinodal, const Pair& guess) const {
  const auto at = [&](double density) { return helmholtz_properties(fluid_, density, temperature); };
  Pair found = guess;
  const double densest = std::max(1.1 * guess.liquid, 1.5 * spinodal.liquid);
  const double highest = at(spinodal.vapour).pressure;
  const auto excess = [&](double depth) {
    found.pressure = highest * std::exp(depth - 1);
    found.vapour = density_between(fluid_, found.pressure, temperature, 0, spinodal.vapour,
                                   guess.vapour * found.pressure / guess.pressure);
    found.liquid =
        density_between(fluid_, found.pressure, temperature, spinodal.liquid, densest, found.liquid);
    const Properties liquid = at(found.liquid);
    const double liquid_gibbs = liquid.gibbs_energy() + (found.pressure - liquid.pressure) / found.liquid;
    return ValueAndSlope{at(found.vapour).gibbs_energy() - liquid_gibbs,
                         found.pressure * (1 / found.vapour - 1 / found.liquid)};
  };
  const double lowest = std::max(at(spinodal.liquid).pressure, 1e-30 * highest);
  excess(find_root(excess, 1 + std::log(lowest / highest), 1, 1 + std::log(guess.pressure / highest), 1e-10));
  return found;
}

Dome::Pair Dome::saturation(double temperature) const {
  const Pair rough = rough_saturation(temperature);
  if (temperature < coldest_liquid_ || temperature > levels_[1].temperature) return rough;
  return coexistence(temperature, spinodal(temperature), rough);
}

// Logarithms are nearly linear in 1 / T; near the top, those of the densities are so in its root.
Dome::Pair Dome::interpolate(Pair Level::*curve, double temperature) const {
  const auto below = std::ranges::lower_bound(levels_.begin() + 1, levels_.end() - 1, temperature,
                                              std::greater{}, &Level::temperature);
  const Level& above = *(below - 1);
  const auto share_of = [&](const auto& measure) {
    return (measure(temperature) - measure(above.temperature)) /
           (measure(below->temperature) - measure(above.temperature));
  };
  const double share = share_of([](double t) { return 1 / t; });
  const double root_share =
      share_of([&](double t) { return std::sqrt(std::max(0.0, critical_.temperature / t - 1)); });
  const auto between = [&](double Pair::*member, double part) {
    const double first = above.*curve.*member;
    return first > 0 && first < infinity ? first * std::pow((*below).*curve.*member / first, part) : first;
  };
  return {between(&Pair::vapour, root_share), between(&Pair::liquid, root_share),
          between(&Pair::pressure, share)};
}

double Dome::least_temperature(double density) const {
  const auto encloses = [&](const Pair& pair) { return density > pair.vapour && density < pair.liquid; };
  const auto first = std::ranges::find_if(levels_.begin() + 1, levels_.end(), encloses, &Level::spinodal);
  if (first == levels_.end()) return coldest_vapour_;
  double cold = first->temperature;
  double hot = (first - 1)->temperature;
  for (int halving = 0; halving < 12; ++halving)
    (encloses(spinodal((cold + hot) / 2)) ? cold : hot) = (cold + hot) / 2;
  return hot;
}

}  // namespace brezza

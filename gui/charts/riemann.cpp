#include "gui/charts/riemann.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace brezza {
namespace {

struct Ray {
  double speed;  ///< x / t
  RiemannState state;
};

/// The wave between an outer state and the pressure `inner`, from the outside in. `side` is -1 on the left.
std::vector<Ray> wave(const GasLaw& law, const RiemannState& outer, double inner, double side) {
  const auto at = [&](double density, double pressure) { return law.state_at(density, pressure); };
  if (inner > outer.pressure) {
    // Hugoniot: e - e0 = (p + p0) (1 / rho0 - 1 / rho) / 2, by bisection in the volume.
    const double energy = at(outer.density, outer.pressure).internal_energy;
    double small = law.covolume();
    double large = 1 / outer.density;
    for (int halving = 0; halving < 48; ++halving) {
      const double volume = 0.5 * (small + large);
      const double work = 0.5 * (inner + outer.pressure) * (1 / outer.density - volume);
      (at(1 / volume, inner).internal_energy - energy > work ? large : small) = volume;
    }
    const double mass_flux = std::sqrt((inner - outer.pressure) / (1 / outer.density - small));
    const double speed = outer.velocity + side * mass_flux / outer.density;
    return {{speed, outer},
            {speed, {1 / small, outer.velocity + side * (inner - outer.pressure) / mass_flux, inner}}};
  }
  // An isentrope, by the midpoint rule in log p: d(rho) = dp / c^2 and du = side dp / (rho c).
  constexpr int steps = 80;
  const double step = std::log(inner / outer.pressure) / steps;
  std::vector<Ray> fan;
  RiemannState state = outer;
  for (int i = 0; i <= steps; ++i) {
    const double sound = at(state.density, state.pressure).sound_speed;
    fan.push_back({state.velocity + side * sound, state});
    const double pressure = state.pressure * std::exp(step / 2);
    const double density = state.density + (pressure - state.pressure) / (sound * sound);
    const double middle = at(density, pressure).sound_speed;
    state = {state.density + step * pressure / (middle * middle),
             state.velocity + side * step * pressure / (density * middle), state.pressure * std::exp(step)};
  }
  return fan;
}

}  // namespace

std::function<RiemannState(double)> solve_riemann(const GasLaw& law, const RiemannState& left,
                                                  const RiemannState& right) {
  double low = 1e-4 * std::min(left.pressure, right.pressure);
  double high = 1e6 * std::max(left.pressure, right.pressure);
  std::vector<Ray> rays;
  std::vector<Ray> right_rays;
  for (int halving = 0; halving < 32; ++halving) {
    const double inner = std::sqrt(low * high);
    rays = wave(law, left, inner, -1);
    right_rays = wave(law, right, inner, 1);
    (rays.back().state.velocity < right_rays.back().state.velocity ? high : low) = inner;
  }
  const double contact = rays.back().state.velocity;
  const double scale = right_rays.front().speed - rays.front().speed;
  if (!(std::abs(contact - right_rays.back().state.velocity) < 1e-4 * scale)) return nullptr;
  rays.push_back({contact, rays.back().state});
  rays.push_back({contact, right_rays.back().state});
  rays.insert(rays.end(), right_rays.rbegin(), right_rays.rend());
  if (!std::ranges::is_sorted(
          rays, [scale](double a, double b) { return a < b - 1e-9 * scale; }, &Ray::speed))
    return nullptr;
  return [rays](double speed) -> RiemannState {
    const auto after = std::ranges::upper_bound(rays, speed, {}, &Ray::speed);
    if (after == rays.begin() || after == rays.end())
      return (after == rays.begin() ? rays.front() : rays.back()).state;
    const auto& [from, a] = after[-1];
    const auto& [to, b] = *after;
    const double share = (speed - from) / (to - from);
    return {std::lerp(a.density, b.density, share), std::lerp(a.velocity, b.velocity, share),
            std::lerp(a.pressure, b.pressure, share)};
  };
}

}  // namespace brezza

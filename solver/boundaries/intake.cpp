#include "solver/boundaries/intake.hpp"

#include "solver/base/vectors.hpp"

namespace brezza {
namespace {

/// A point on the isentrope from rest. With q = u^2 / 2, Bernoulli's law is dp = -rho dq, and
/// d(rho) = dp / c^2.
struct Expansion {
  double kinetic = 0;
  double drop = 0;  ///< of the pressure
  double density = 0;
  double sound_squared = 0;

  double subsonic_margin() const { return sound_squared - 2 * kinetic; }
};

class Isentrope {
 public:
  Isentrope(const GasLaw& law, double total_pressure) : law_(law), total_pressure_(total_pressure) {}

  Expansion at(double kinetic, double drop, double density) const {
    return {kinetic, drop, density, std::pow(law_.state_at(density, total_pressure_ - drop).sound_speed, 2)};
  }

  // One step of the classical Runge-Kutta method.
  Expansion advance(const Expansion& start, double step) const {
    Expansion stage = start;
    double drop = start.drop;
    double density = start.density;
    for (const auto& [weight, reach] :
         {std::pair{1.0 / 6, 0.5}, {1.0 / 3, 0.5}, {1.0 / 3, 1.0}, {1.0 / 6, 0.0}}) {
      const double fall = step * stage.density;
      drop += weight * fall;
      density -= weight * fall / stage.sound_squared;
      if (reach > 0)
        stage = at(0, start.drop + reach * fall, start.density - reach * fall / stage.sound_squared);
    }
    return at(start.kinetic + step, drop, density);
  }

  // It stops at the speed of sound, or where the fluid would leave its gas law.
  Expansion expand(double density, double kinetic) const {
    Expansion reached = at(0, 0, density);
    if (kinetic < 1e-6 * reached.sound_squared) {
      const double fall = kinetic * density / reached.sound_squared;
      return {kinetic, kinetic * (density - fall / 2), density - fall, reached.sound_squared};
    }
    double share = 0.04;
    for (int count = 0; count < 100 && reached.kinetic < kinetic && share > 1e-9; ++count) {
      const double step = std::min(share * reached.sound_squared, kinetic - reached.kinetic);
      const Expansion next = advance(reached, step);
      if (!(next.sound_squared > 0 && law_.allows_pressure(total_pressure_ - next.drop))) {
        share = step / (4 * reached.sound_squared);
      } else if (next.subsonic_margin() < 0) {
        return advance(
            reached, step * reached.subsonic_margin() / (reached.subsonic_margin() - next.subsonic_margin()));
      } else {
        reached = next;
      }
    }
    return reached;
  }

 private:
  const GasLaw& law_;
  double total_pressure_;
};

}  // namespace

Opening draw_in(const GasLaw& law, const Site& site, double gauge_pressure, double density, double speed) {
  const Expansion reached =
      Isentrope(law, site.inputs.background_pressure + gauge_pressure).expand(density, speed * speed / 2);
  const double allowed = std::sqrt(2 * reached.kinetic);
  const double pressure = gauge_pressure - reached.drop;
  return {.gauge_pressure = pressure,
          .velocity = add_scaled({}, -allowed, site.normal),
          .density = reached.density,
          .entering_gauge_pressure = pressure,
          .throttle = allowed > 0 ? allowed / speed : 1};
}

}  // namespace brezza

#include "solver/time/flow_pace.hpp"

#include "solver/time/tableau.hpp"

namespace brezza {
namespace {

/// Of a quantity's variation, over the run or over the time in which the flow forgets.
constexpr double tolerance = 3e-3;

}  // namespace

double accurate_step(const Case& settings, const Roughnesses& roughnesses) {
  const Method method = settings.time.method;
  const Tableau tableau = make_tableau(method, settings.time.a32);
  double longest = Interval::endless;
  for (const Roughness& rough : roughnesses) {
    const double frequency = std::sqrt(rough.carried / rough.variance);
    if (!(frequency > 0)) continue;
    const double allowed_rate =
        tolerance / settings.time.end + (tolerance * rough.spent + rough.upwinded) / rough.variance;
    const auto error_rate = [&](double step) {
      const std::complex<double> turn(0, frequency * step);
      return std::abs(explicit_amplification(tableau, turn) - std::exp(turn)) / step;
    };
    double step = 1 / frequency;
    while (error_rate(step) > allowed_rate && frequency * step > 1e-3) step *= 0.9;
    longest = std::min(longest, step);
  }
  return longest;
}

}  // namespace brezza

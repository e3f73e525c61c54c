#include "solver/time/boundary_pace.hpp"

#include <numbers>

namespace brezza {
namespace {

constexpr std::size_t places = 8;
/// Values are judged over this many steps ahead, so that the step need not follow each inflection.
constexpr double steps_ahead = 4;
/// They may leave their chord by this share of their largest change. A sine then gets 60 steps a period, with
/// which ARK2 carries a wave ten periods and misses its phase by 3 %.
constexpr double most_bend = 0.02;

// Multiples of the golden ratio spread evenly, and fall in step with no period.
double scattered(int index) {
  return std::fmod(index * std::numbers::phi, 1.0);
}

}  // namespace

// To the distances of `value` from the point at `share` of the way between two others.
void BoundaryPace::raise(Sizes& sizes, const OuterState& value, const OuterState& from, const OuterState& to,
                         double share) {
  const auto include = [&](Quantity quantity, const auto& member) {
    sizes[quantity] =
        std::max(sizes[quantity], std::abs(member(value) - std::lerp(member(from), member(to), share)));
  };
  for (int k = 0; k < 3; ++k) include(velocity, [k](const OuterState& state) { return state.velocity[k]; });
  include(temperature, std::mem_fn(&OuterState::temperature));
  include(density, std::mem_fn(&OuterState::density));
  include(heat_flux, std::mem_fn(&OuterState::heat_flux));
  include(pressure, std::mem_fn(&OuterState::gauge_pressure));
}

BoundaryPace::BoundaryPace(const Boundaries& boundaries, double end) : end_(end) {
  auto& [first, unused, later] = samples_;
  try {
    boundaries.sample(0, places, first);
    for (int index = 1; index <= 400 && !first.empty(); ++index) {
      boundaries.sample(end * scattered(index), places, later);
      for (std::size_t i = 0; i < first.size(); ++i) raise(ranges_, later[i], first[i], first[i], 0);
    }
  } catch (const InputError&) {
    // The run reports a formula that fails once it gets there.
  }
}

double BoundaryPace::bend(const Boundaries& boundaries, double time, double span) const {
  auto& [first, last, between] = samples_;
  Sizes bends{};
  Sizes ranges = ranges_;
  try {
    boundaries.sample(time, places, first);
    boundaries.sample(time + span, places, last);
    for (int index = 1; index <= 7; ++index) {
      boundaries.sample(time + span * scattered(index), places, between);
      for (std::size_t i = 0; i < first.size(); ++i) {
        raise(bends, between[i], first[i], last[i], scattered(index));
        raise(ranges, between[i], first[i], first[i], 0);
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  double largest = 0;
  for (int quantity = 0; quantity < quantities; ++quantity) {
    if (ranges[quantity] > 0) largest = std::max(largest, bends[quantity] / ranges[quantity]);
  }
  return largest;
}

double BoundaryPace::longest_step(const Boundaries& boundaries, double time, double wanted,
                                  double least) const {
  double step = wanted;
  while (boundaries.depends_on_time() && step > least) {
    const double ratio = bend(boundaries, time, std::min(steps_ahead * step, end_ - time)) / most_bend;
    if (ratio <= 1) break;
    step = std::max(least, step * std::max(0.5, 0.9 / std::sqrt(ratio)));
  }
  return step;
}

}  // namespace brezza

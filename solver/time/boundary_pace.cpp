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

bool changes(const Discretisation& domain) {
  return domain.boundaries.depends_on_time() || domain.sources.depend_on_time();
}

void keep_greatest(std::span<double> sizes) {
  ranks::join_each(sizes, [](double& size, double other) { size = std::max(size, other); });
}

}  // namespace

void BoundaryPace::sample(const Discretisation& domain, double time, Sample& values) const {
  for (std::vector<double>& kind : values) kind.clear();
  domain.boundaries.sample(time, places, states_);
  for (const OuterState& state : states_) {
    values[velocity].insert(values[velocity].end(), state.velocity.begin(), state.velocity.end());
    for (const auto& [quantity, value] : {std::pair{temperature, state.temperature},
                                          {density, state.density},
                                          {heat_flux, state.heat_flux},
                                          {pressure, state.gauge_pressure},
                                          {mass_flux, state.mass_flux},
                                          {conductance, state.conductance},
                                          {scalars, state.scalars}})
      values[quantity].push_back(value);
  }
  domain.sources.sample(time, values[heat], values[force]);
}

// To the distances of `value` from the point at `share` of the way between two others.
void BoundaryPace::raise(Sizes& sizes, const Sample& value, const Sample& from, const Sample& to,
                         double share) {
  for (int quantity = 0; quantity < quantities; ++quantity) {
    for (std::size_t i = 0; i < value[quantity].size(); ++i)
      sizes[quantity] =
          std::max(sizes[quantity],
                   std::abs(value[quantity][i] - std::lerp(from[quantity][i], to[quantity][i], share)));
  }
}

BoundaryPace::BoundaryPace(const Discretisation& domain, double end) : end_(end) {
  auto& [first, unused, later] = samples_;
  try {
    sample(domain, 0, first);
    for (int index = 1; index <= 400 && changes(domain); ++index) {
      sample(domain, end * scattered(index), later);
      raise(ranges_, later, first, first, 0);
    }
  } catch (const InputError&) {
    // The run reports a formula that fails once it gets there.
  }
  keep_greatest(ranges_);
}

double BoundaryPace::bend(const Discretisation& domain, double time, double span) const {
  auto& [first, last, between] = samples_;
  Sizes bends{};
  Sizes ranges = ranges_;
  try {
    sample(domain, time, first);
    sample(domain, time + span, last);
    for (int index = 1; index <= 7; ++index) {
      sample(domain, time + span * scattered(index), between);
      raise(bends, between, first, last, scattered(index));
      raise(ranges, between, first, first, 0);
    }
  } catch (const InputError&) {
    bends = {};
  }
  keep_greatest(bends);
  keep_greatest(ranges);
  double largest = 0;
  for (int quantity = 0; quantity < quantities; ++quantity) {
    if (ranges[quantity] > 0) largest = std::max(largest, bends[quantity] / ranges[quantity]);
  }
  return largest;
}

double BoundaryPace::longest_step(const Discretisation& domain, double time, double wanted,
                                  double least) const {
  double step = wanted;
  while (changes(domain) && step > least) {
    const double ratio = bend(domain, time, std::min(steps_ahead * step, end_ - time)) / most_bend;
    if (ratio <= 1) break;
    step = std::max(least, step * std::max(0.5, 0.9 / std::sqrt(ratio)));
  }
  return step;
}

}  // namespace brezza

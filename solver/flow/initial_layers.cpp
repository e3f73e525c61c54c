#include "solver/flow/initial_layers.hpp"

#include <algorithm>
#include <numeric>

#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

constexpr std::array column_places{0.07, 0.29, 0.5, 0.73, 0.93};  // along the diagonal of the bounding box
/// Columns that differ by less than this share of the change with height count as layers.
constexpr double unevenness = 0.02;

}  // namespace

InitialLayers::InitialLayers(const Case& settings, const Grid& grid, const Heights& heights,
                             FormulaInputs inputs)
    : law_(*settings.fluid.law), heights_(heights), holds_temperature_(settings.initial.temperature) {
  const auto across_columns = [&](double height, const auto& value) {
    std::array<double, column_places.size()> values{};
    for (std::size_t column = 0; column < values.size(); ++column) {
      Point& position = inputs.position;
      for (int k = 0; k < 3; ++k)
        position[k] = std::lerp(grid.lower()[k], grid.upper()[k], column_places[column]);
      const double rise = height - dot(heights.up, position);
      for (int k = 0; k < 3; ++k) position[k] += rise * heights.up[k];
      values[column] = value();
    }
    std::ranges::sort(values);
    return values;
  };
  const StateSettings& initial = settings.initial;
  const Formula& formula = *(holds_temperature_ ? initial.temperature : initial.density);
  double spread = 0;
  for (int level = 0; level <= heights.intervals; ++level) {
    const auto values = across_columns(heights.at(level),
                                       [&] { return checked_value(formula, inputs, grid.dimension, true); });
    values_.push_back(values[2]);
    spread = std::max(spread, values[3] - values[1]);
  }
  const auto [least, most] = std::ranges::minmax(values_);
  if (spread > unevenness * (most - least)) std::ranges::fill(values_, std::midpoint(least, most));
  lowest_pressure_ = inputs.background_pressure + across_columns(heights.lowest, [&] {
                       return given_state(initial, law_, inputs, grid.dimension).gauge_pressure;
                     })[2];
}

// A cubic through the four nearest levels, kept from overshooting at a jump.
double InitialLayers::density(double height, double pressure) const {
  const double place = (height - heights_.lowest) / heights_.spacing;
  const int first = std::clamp(static_cast<int>(place) - 1, 0, heights_.intervals - 3);
  const double* f = &values_[first];
  const double s = place - first;
  const double bend = f[2] - 2 * f[1] + f[0];
  const double twist = f[3] - 2 * f[2] + f[1] - bend;
  const auto [least, most] = std::minmax({f[0], f[1], f[2], f[3]});
  const double value =
      std::clamp(f[0] + s * (f[1] - f[0] + (s - 1) / 2 * (bend + (s - 2) / 3 * twist)), least, most);
  return holds_temperature_ ? law_.density(pressure, value) : value;
}

}  // namespace brezza

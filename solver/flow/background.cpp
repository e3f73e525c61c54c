#include "solver/flow/background.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

constexpr int intervals = 4096;  // fourth-order errors then reach round-off for a few scale heights

Heights span_heights(const Grid& grid, const Point& gravity) {
  Heights heights{.intervals = intervals};
  double highest = 0;
  for (int k = 0; k < grid.dimension; ++k) {
    const double up = heights.up[k] = -gravity[k] / std::sqrt(dot(gravity, gravity));
    heights.lowest += std::min(up * grid.lower()[k], up * grid.upper()[k]);
    highest += std::max(up * grid.lower()[k], up * grid.upper()[k]);
  }
  heights.spacing = (highest - heights.lowest) / intervals;
  return heights;
}

Point at_height(const Point& up, double height) {
  return {height * up[0], height * up[1], height * up[2]};
}

}  // namespace

Background::Background(const Case& settings, const Grid& grid, Column column)
    : settings_(settings), law_(*settings.fluid.law) {
  for (int k = 0; k < grid.dimension; ++k) {
    (settings.mesh.periodic[k] ? periodic_gravity_ : potential_gravity_)[k] = settings.gravity[k];
  }
  gravity_ = std::sqrt(dot(potential_gravity_, potential_gravity_));
  if (gravity_ > 0) heights_ = span_heights(grid, potential_gravity_);
  const auto& given = settings.background;
  if (!given || (!given->temperature && !given->density)) {
    take_means(grid);
    if (gravity_ > 0 && column == Column::from_initial_layers) take_layers(grid);
    return;
  }
  uniform_values_ = complete({}, given->pressure);
  uniform_ = gravity_ == 0 &&
             (given->isentropic || (given->density ? given->density : given->temperature)->is_constant());
  if (gravity_ == 0) return;
  integrate(0, {uniform_values_.background_pressure, uniform_values_.background_density});
  if (!given->isentropic) ranks::together([&] { check_depends_on_height_alone(grid); });
}

void Background::take_layers(const Grid& grid) {
  try {
    const double pressure = layers_.emplace(settings_, grid, heights_, uniform_values_).lowest_pressure();
    integrate(heights_.lowest, {pressure, layers_->density(heights_.lowest, pressure)});
  } catch (const InputError&) {
    // The formulas need not hold outside the mesh, nor give a column that can stand. The means then serve.
    layers_.reset();
    levels_.clear();
  }
}

void Background::take_means(const Grid& grid) {
  // Summing differences from the first node keeps a uniform state's values exactly.
  FormulaInputs inputs;
  if (settings_.background) inputs.background_pressure = settings_.background->pressure;
  const auto given_at = [&](int cell, int node) {
    inputs.position = grid.position(cell, node);
    const GivenState state = given_state(settings_.initial, law_, inputs, grid.dimension);
    return Pair{state.gauge_pressure, state.density};
  };
  Pair first{};
  ranks::together([&] { first = given_at(0, 0); });
  first = ranks::from(0, first);
  Pair sums{};
  double volume = 0;
  const int stride = 1 + static_cast<int>(grid.total_nodes() / 50000);
  const int start = static_cast<int>((stride - grid.cell_offsets[grid.rank] % stride) % stride);
  ranks::together([&] {
    for (int cell = start; cell < grid.cell_count(); cell += stride) {
      for (int node = 0; node < grid.nodes; ++node) {
        const Pair given = given_at(cell, node);
        const double weight = grid.node_weight(node) * grid.jacobian(cell / lanes, node)[cell % lanes];
        sums = {sums[0] + weight * (given[0] - first[0]), sums[1] + weight * (given[1] - first[1])};
        volume += weight;
      }
    }
  });
  ranks::add_to_each({&sums[0], &sums[1], &volume});
  if (!settings_.background) inputs.background_pressure = first[0] + sums[0] / volume;
  inputs.background_density = first[1] + sums[1] / volume;
  inputs.background_temperature = law_.temperature(inputs.background_density, inputs.background_pressure);
  uniform_values_ = inputs;
}

FormulaInputs Background::complete(const Point& position, double pressure) const {
  const BackgroundSettings& given = *settings_.background;
  FormulaInputs inputs{position, 0, pressure};
  if (given.density) {
    inputs.background_density = (*given.density)(inputs);
    inputs.background_temperature = law_.temperature(inputs.background_density, pressure);
  } else {
    inputs.background_temperature = (*given.temperature)(inputs);
    inputs.background_density = law_.density(pressure, inputs.background_temperature);
  }
  if (!(inputs.background_density > 0 && inputs.background_temperature > 0) ||
      !std::isfinite(inputs.background_density + inputs.background_temperature)) {
    throw InputError((given.density ? given.density : given.temperature)->origin,
                     "no " + law_.name() + " fluid can rest at " +
                         point_text(position, settings_.mesh.dimension) + ": " +
                         state_text(inputs.background_density, pressure, inputs.background_temperature));
  }
  return inputs;
}

// dp/dh = -rho g, and on an isentrope d(rho)/dh = dp/dh / c^2.
Background::Level Background::level(double height, const Pair& value) const {
  const double density = layers_ ? layers_->density(height, value[0])
                         : is_isentropic()
                             ? value[1]
                             : complete(at_height(heights_.up, height), value[0]).background_density;
  const double sound_speed = law_.state_at(density, value[0]).sound_speed;
  if (!(density > 0 && sound_speed > 0) || !law_.allows_pressure(value[0])) {
    throw InputError(settings_.origin("background.pressure"),
                     "the background's pressure runs out at height " + short_text(height) +
                         ": lower the domain, or raise the pressure or the temperature");
  }
  const double slope = -density * gravity_;
  return {value, {slope, slope / (sound_speed * sound_speed)}, density, sound_speed};
}

// The classical Runge-Kutta step; returns the change.
Background::Pair Background::advance(double height, const Pair& value, double step) const {
  Pair change{};
  Pair slope{};
  for (const auto [node, weight] : {Pair{0, 1}, Pair{0.5, 2}, Pair{0.5, 2}, Pair{1, 1}}) {
    slope =
        level(height + node * step, {value[0] + node * step * slope[0], value[1] + node * step * slope[1]})
            .slope;
    for (int i = 0; i < 2; ++i) change[i] += weight * step / 6 * slope[i];
  }
  return change;
}

// `first` is the value at `height`.
void Background::integrate(double height, const Pair& first) {
  // Long sums, so that thousands of small changes add up to round-off.
  std::array<long double, 2> sums{first[0], first[1]};
  const auto value = [&] { return Pair{static_cast<double>(sums[0]), static_cast<double>(sums[1])}; };
  const auto climb = [&](double from, double step) {
    const Pair change = advance(from, value(), step);
    sums = {sums[0] + change[0], sums[1] + change[1]};
  };
  const double approach = heights_.lowest - height;
  for (int i = 0; i < intervals && approach != 0; ++i)
    climb(height + approach * i / intervals, approach / intervals);
  for (int i = 0; i <= intervals; ++i) {
    levels_.push_back(level(heights_.at(i), value()));
    if (i < intervals) climb(heights_.at(i), heights_.spacing);
  }
}

void Background::check_depends_on_height_alone(const Grid& grid) const {
  const BackgroundSettings& given = *settings_.background;
  const Formula& formula = given.density ? *given.density : *given.temperature;
  for (int cell = 0; cell < grid.cell_count(); cell += 1 + grid.cell_count() / 997) {
    const Point position = grid.position(cell, 0);
    const double height = dot(heights_.up, position);
    const double on_axis = formula({at_height(heights_.up, height)});
    if (std::abs(formula({position}) - on_axis) > 1e-9 * std::abs(on_axis)) {
      throw InputError(
          formula.origin,
          "must depend on height alone, or the background could not rest; put other variations in [initial]");
    }
  }
}

// Hermite's cubic between two levels.
Background::Pair Background::interpolate(const Point& position) const {
  const double spacing = heights_.spacing;
  const double place = (dot(heights_.up, position) - heights_.lowest) / spacing;
  const int index = std::clamp(static_cast<int>(place), 0, intervals - 1);
  const double s = place - index;
  const auto hermite = [&, &below = levels_[index], &above = levels_[index + 1]](int i) {
    const double rise = above.value[i] - below.value[i];
    return below.value[i] + s * (rise + (1 - s) * ((1 - s) * (spacing * below.slope[i] - rise) -
                                                   s * (spacing * above.slope[i] - rise)));
  };
  return {hermite(0), hermite(1)};
}

FormulaInputs Background::at(const Point& position) const {
  FormulaInputs inputs = uniform_values_;
  inputs.position = position;
  if (uniform_) return inputs;
  if (levels_.empty()) return complete(position, inputs.background_pressure);
  const auto [pressure, density] = interpolate(position);
  if (!is_isentropic()) return complete(position, pressure);
  return {position, 0, pressure, density, law_.temperature(density, pressure)};
}

Background::Rest Background::rest(const FormulaInputs& inputs) const {
  if (levels_.empty())
    return {inputs.background_density, inputs.background_pressure, 0, uniform_values_.background_density};
  const auto [pressure, compression] = interpolate(inputs.position);
  if (!layers_) return {inputs.background_density, inputs.background_pressure, 0, compression};
  return {layers_->density(dot(heights_.up, inputs.position), pressure), pressure,
          pressure - inputs.background_pressure, compression};
}

double Background::wave_frequency(double spacing) const {
  if (levels_.empty()) return 0;
  // N^2 = -g rho'/rho - g^2/c^2. Its two parts meet in different parts of the step, so both count.
  const int span = std::clamp(static_cast<int>(spacing / heights_.spacing), 1, intervals);
  double square = 0;
  for (int i = 0; i + span <= intervals; ++i) {
    const Level& below = levels_[i];
    const Level& above = levels_[i + span];
    const double contrast = std::abs(above.density - below.density) / std::min(above.density, below.density);
    square = std::max(
        {square, gravity_ * contrast / (span * heights_.spacing), std::pow(gravity_ / above.sound_speed, 2)});
  }
  return std::sqrt(square);
}

}  // namespace brezza

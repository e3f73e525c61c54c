#include "solver/flow/background.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

constexpr int intervals = 4096;  // fourth-order errors then reach round-off for a few scale heights

}  // namespace

Background::Background(const Case& settings, const Grid& grid)
    : settings_(settings), law_(*settings.fluid.law) {
  for (int k = 0; k < grid.dimension; ++k) {
    (settings.mesh.periodic[k] ? periodic_gravity_ : potential_gravity_)[k] = settings.gravity[k];
  }
  gravity_ = std::sqrt(dot(potential_gravity_, potential_gravity_));
  const auto& given = settings.background;
  if (!given || (!given->temperature && !given->density)) {
    take_means(grid);
    return;
  }
  uniform_values_ = complete({}, given->pressure);
  uniform_ = gravity_ == 0 &&
             (given->isentropic || (given->density ? given->density : given->temperature)->is_constant());
  if (gravity_ > 0) integrate(grid);
}

void Background::take_means(const Grid& grid) {
  // Summing differences from the first node keeps a uniform state's values exactly.
  FormulaInputs inputs;
  if (settings_.background) inputs.background_pressure = settings_.background->pressure;
  Pair first{};
  Pair sums{};
  double volume = 0;
  const int stride = 1 + static_cast<int>(grid.node_count() / 50000);
  for (int cell = 0; cell < grid.cell_count(); cell += stride) {
    for (int node = 0; node < grid.nodes; ++node) {
      inputs.position = grid.position(cell, node);
      const GivenState state = given_state(settings_.initial, law_, inputs, grid.dimension);
      if (volume == 0) first = {state.gauge_pressure, state.density};
      const double weight = grid.node_weight(node) * grid.jacobian(cell / lanes, node)[cell % lanes];
      sums = {sums[0] + weight * (state.gauge_pressure - first[0]),
              sums[1] + weight * (state.density - first[1])};
      volume += weight;
    }
  }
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
  const bool isentropic = settings_.background->isentropic;
  const Point position{height * up_[0], height * up_[1], height * up_[2]};
  const double density = isentropic ? value[1] : complete(position, value[0]).background_density;
  const double sound_speed = law_.state(density, law_.temperature(density, value[0])).sound_speed;
  if (!(density > 0 && sound_speed > 0) || !allows_pressure(law_, value[0])) {
    throw InputError(settings_.origin("background.pressure"),
                     "the background's pressure runs out at height " + short_text(height) +
                         ": lower the domain, or raise the pressure or the temperature");
  }
  const double slope = -density * gravity_;
  return {value, {slope, isentropic ? slope / (sound_speed * sound_speed) : 0}, density, sound_speed};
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

void Background::integrate(const Grid& grid) {
  double highest = 0;
  for (int k = 0; k < grid.dimension; ++k) {
    up_[k] = -potential_gravity_[k] / gravity_;
    lowest_ += std::min(up_[k] * grid.lower()[k], up_[k] * grid.upper()[k]);
    highest += std::max(up_[k] * grid.lower()[k], up_[k] * grid.upper()[k]);
  }
  spacing_ = (highest - lowest_) / intervals;
  // Long sums, so that thousands of small changes add up to round-off.
  std::array<long double, 2> sums{uniform_values_.background_pressure, uniform_values_.background_density};
  const auto value = [&] { return Pair{static_cast<double>(sums[0]), static_cast<double>(sums[1])}; };
  const auto climb = [&](double height, double step) {
    const Pair change = advance(height, value(), step);
    sums = {sums[0] + change[0], sums[1] + change[1]};
  };
  for (int i = 0; i < intervals && lowest_ != 0; ++i) climb(lowest_ * i / intervals, lowest_ / intervals);
  for (int i = 0; i <= intervals; ++i) {
    levels_.push_back(level(lowest_ + i * spacing_, value()));
    if (i < intervals) climb(lowest_ + i * spacing_, spacing_);
  }
  if (!settings_.background->isentropic) check_depends_on_height_alone(grid);
}

void Background::check_depends_on_height_alone(const Grid& grid) const {
  const BackgroundSettings& given = *settings_.background;
  const Formula& formula = given.density ? *given.density : *given.temperature;
  for (int cell = 0; cell < grid.cell_count(); cell += 1 + grid.cell_count() / 997) {
    const Point position = grid.position(cell, 0);
    const double height = dot(up_, position);
    const double on_axis = formula({{height * up_[0], height * up_[1], height * up_[2]}});
    if (std::abs(formula({position}) - on_axis) > 1e-9 * std::abs(on_axis)) {
      throw InputError(
          formula.origin,
          "must depend on height alone, or the background could not rest; put other variations in [initial]");
    }
  }
}

FormulaInputs Background::at(const Point& position) const {
  FormulaInputs inputs = uniform_values_;
  inputs.position = position;
  if (uniform_) return inputs;
  if (levels_.empty()) return complete(position, inputs.background_pressure);

  const double place = (dot(up_, position) - lowest_) / spacing_;
  const int index = std::clamp(static_cast<int>(place), 0, intervals - 1);
  const double s = place - index;
  const auto hermite = [&, &below = levels_[index], &above = levels_[index + 1]](int i) {
    const double rise = above.value[i] - below.value[i];
    return below.value[i] + s * (rise + (1 - s) * ((1 - s) * (spacing_ * below.slope[i] - rise) -
                                                   s * (spacing_ * above.slope[i] - rise)));
  };
  if (!settings_.background->isentropic) return complete(position, hermite(0));
  inputs.background_pressure = hermite(0);
  inputs.background_density = hermite(1);
  inputs.background_temperature = law_.temperature(inputs.background_density, inputs.background_pressure);
  return inputs;
}

double Background::wave_frequency(double spacing) const {
  if (levels_.empty()) return 0;
  // N^2 = -g rho'/rho - g^2/c^2. Its two parts meet in different parts of the step, so both count.
  const int span = std::clamp(static_cast<int>(spacing / spacing_), 1, intervals);
  double square = 0;
  for (int i = 0; i + span <= intervals; ++i) {
    const Level& below = levels_[i];
    const Level& above = levels_[i + span];
    const double contrast = std::abs(above.density - below.density) / std::min(above.density, below.density);
    square = std::max(
        {square, gravity_ * contrast / (span * spacing_), std::pow(gravity_ / above.sound_speed, 2)});
  }
  return std::sqrt(square);
}

}  // namespace brezza

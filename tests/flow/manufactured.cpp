#include "tests/flow/manufactured.hpp"

#include <cmath>
#include <functional>
#include <numbers>

#include "solver/thermo/gas_law.hpp"

namespace brezza::testing {
namespace {

using Field = std::function<double(const Point&)>;
using std::numbers::pi;

double slope(const Field& field, Point at, int direction) {
  constexpr double step = 2e-4;
  at[direction] += step;
  const double ahead = field(at);
  at[direction] -= 2 * step;
  return (ahead - field(at)) / (2 * step);
}

/// Always in three dimensions, so that an axisymmetric flow needs no terms of its own.
struct Flow {
  MeshSettings mesh;
  FluidSettings fluid;
  double base_pressure;
  double base_temperature;
  double base_density;
  double speed;
  double warming;

  /// Smooth through the axis, if there is one.
  double across(const Point& at) const {
    if (mesh.axisymmetric) return at[1] * at[1] + at[2] * at[2];
    return at[1] + (mesh.dimension == 3 ? 0.7 * at[2] : 0);
  }

  double temperature(const Point& at) const {
    return base_temperature + warming * std::sin(2 * at[0] + 1.5 * across(at));
  }

  double gauge_pressure(const Point& at) const {
    return base_density * speed * speed * std::cos(pi * at[0]) * std::cos(2 * across(at));
  }

  GasState state(const Point& at) const {
    const double local = temperature(at);
    return fluid.law->state(fluid.law->density(base_pressure + gauge_pressure(at), local), local);
  }

  /// It has no divergence, and does not cross the walls.
  double momentum(const Point& at, int direction) const {
    const double size = base_density * speed;
    if (mesh.axisymmetric) {
      return size * (direction == 0 ? (1 - 2 * across(at)) * std::sin(pi * at[0])
                                    : -at[direction] * (1 - across(at)) * pi / 2 * std::cos(pi * at[0]));
    }
    double value = size * (mesh.dimension == 3 ? Point{1, -0.4, -0.6} : Point{1, -1, 0})[direction];
    for (int k = 0; k < mesh.dimension; ++k)
      value *= k == direction ? std::sin(pi * at[k]) : std::cos(pi * at[k]);
    return value;
  }

  double velocity(const Point& at, int direction) const {
    return momentum(at, direction) / state(at).density;
  }

  double strain(const Point& at, int component, int direction) const {
    return slope([&](const Point& near) { return velocity(near, component); }, at, direction);
  }

  double divergence(const Point& at) const { return strain(at, 0, 0) + strain(at, 1, 1) + strain(at, 2, 2); }

  double stress(const Point& at, int i, int j) const {
    return fluid.viscosity({.temperature = temperature(at)}) *
           (strain(at, i, j) + strain(at, j, i) - (i == j ? 2.0 / 3 * divergence(at) : 0));
  }

  double force(const Point& at, int i) const {
    double sum = slope([&](const Point& near) { return gauge_pressure(near); }, at, i);
    for (int j = 0; j < 3; ++j) {
      sum += momentum(at, j) * strain(at, i, j) -
             slope([&](const Point& near) { return stress(near, i, j); }, at, j);
    }
    return sum;
  }

  /// m . grad h - u . grad p - stress : grad u - div(k grad T)
  double heat(const Point& at) const {
    const Field enthalpy = [&](const Point& near) { return state(near).enthalpy; };
    const Field pressure = [&](const Point& near) { return gauge_pressure(near); };
    const Field warmth = [&](const Point& near) { return temperature(near); };
    const Formula conductivity = fluid.conductivity.value_or(0);
    double sum = 0;
    for (int j = 0; j < 3; ++j) {
      const Field conduction = [&](const Point& near) {
        return conductivity({.temperature = temperature(near)}) * slope(warmth, near, j);
      };
      sum += momentum(at, j) * slope(enthalpy, at, j) - velocity(at, j) * slope(pressure, at, j) -
             slope(conduction, at, j);
      for (int i = 0; i < 3; ++i) sum -= stress(at, i, j) * strain(at, i, j);
    }
    return sum;
  }
};

}  // namespace

void manufacture(Case& settings, double temperature, double speed, double warming) {
  const double pressure = settings.background.value_or(BackgroundSettings{}).pressure;
  const auto flow =
      std::make_shared<const Flow>(Flow{settings.mesh, settings.fluid, pressure, temperature,
                                        settings.fluid.law->density(pressure, temperature), speed, warming});
  const auto scalar = [&](double (Flow::*member)(const Point&) const) {
    return Formula([=](const FormulaInputs& inputs) { return (*flow.*member)(inputs.position); }, false);
  };
  const auto vector = [&](double (Flow::*member)(const Point&, int) const) {
    VectorFormula formulas;
    for (int k = 0; k < settings.mesh.dimension; ++k)
      formulas[k] = {[=](const FormulaInputs& inputs) { return (*flow.*member)(inputs.position, k); }, false};
    return formulas;
  };
  StateSettings state;
  state.velocity = vector(&Flow::velocity);
  state.temperature = scalar(&Flow::temperature);
  for (int side = 0; side < 2 * settings.mesh.dimension; ++side) {
    if (settings.mesh.axisymmetric && side == 2) continue;
    settings.boundaries["xyz"[side / 2] + std::string(side % 2 == 0 ? "min" : "max")].state = state;
  }
  state.gauge_pressure = scalar(&Flow::gauge_pressure);
  settings.initial = state;
  settings.exact = state;
  settings.source.force = vector(&Flow::force);
  settings.source.heat = scalar(&Flow::heat);
}

}  // namespace brezza::testing

#include "gui/charts/references.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "gui/charts/published.hpp"
#include "gui/charts/riemann.hpp"
#include "gui/scene/fields.hpp"
#include "solver/flow/sampling.hpp"

namespace brezza {
namespace {

/// NaN for a field that the values do not determine.
double field_of(const PointValues& values, const std::string& field) {
  if (field.starts_with("velocity_")) return values.velocity[field.back() - 'x'];
  if (field == "speed") return std::sqrt(dot(values.velocity, values.velocity));
  if (field == "density") return values.density;
  if (field == "pressure") return values.pressure;
  if (field == "gauge_pressure") return values.gauge_pressure;
  return field == "temperature" ? values.temperature : NAN;
}

PointValues evaluate(const StateSettings& state, const GasLaw& law, const FormulaInputs& inputs) {
  PointValues values{NAN, {NAN, NAN, NAN}, NAN, NAN, NAN};
  for (int axis = 0; state.velocity && axis < 3; ++axis)
    values.velocity[axis] = (*state.velocity)[axis](inputs);
  if (state.density) values.density = (*state.density)(inputs);
  if (state.temperature) values.temperature = (*state.temperature)(inputs);
  if (state.gauge_pressure) values.pressure = inputs.background_pressure + (*state.gauge_pressure)(inputs);
  if (state.pressure) values.pressure = (*state.pressure)(inputs);
  if (!state.pressure && !state.gauge_pressure)
    values.pressure = law.state(values.density, values.temperature).pressure;
  values.gauge_pressure =
      state.gauge_pressure ? (*state.gauge_pressure)(inputs) : values.pressure - inputs.background_pressure;
  if (!state.density) values.density = law.density(values.pressure, values.temperature);
  if (!state.temperature) values.temperature = law.temperature(values.density, values.pressure);
  return values;
}

FormulaInputs inputs_at(const Case& settings, const Snapshot& snapshot, const Point& position,
                        const CellPoint& where) {
  FormulaInputs inputs{position, snapshot.time,
                       interpolate(*snapshot.geometry, snapshot.background_pressure, where)};
  if (settings.background) {
    inputs.background_temperature =
        background_temperature(*settings.background, *snapshot.law, position, inputs.background_pressure);
    inputs.background_density =
        snapshot.law->density(inputs.background_pressure, inputs.background_temperature);
  }
  return inputs;
}

bool close_to(double value, double wanted) {
  return std::abs(value - wanted) < 1e-6 * (1 + std::abs(wanted));
}

bool is_box(const Case& settings, int dimension, double lower, double upper) {
  const MeshSettings& mesh = settings.mesh;
  bool matches = mesh.dimension == dimension && !mesh.file && settings.gravity == Point{};
  for (int axis = 0; axis < dimension; ++axis)
    matches = matches && close_to(mesh.lower[axis], lower) && close_to(mesh.upper[axis], upper);
  return matches;
}

/// Without gravity, where the background is uniform.
PointValues initial_values(const Case& settings, const Point& position) {
  FormulaInputs inputs{position};
  if (settings.background) {
    inputs.background_pressure = settings.background->pressure;
    inputs.background_temperature = background_temperature(*settings.background, *settings.fluid.law,
                                                           position, inputs.background_pressure);
    inputs.background_density =
        settings.fluid.law->density(inputs.background_pressure, inputs.background_temperature);
  }
  PointValues values = evaluate(settings.initial, *settings.fluid.law, inputs);
  if (!settings.initial.velocity) values.velocity = {};
  return values;
}

bool has_reynolds_number(const Case& settings, double reynolds, const Point& position) {
  const Formula& viscosity = settings.fluid.viscosity;
  return viscosity.is_constant() &&
         std::abs(initial_values(settings, position).density / viscosity({}) / reynolds - 1) < 0.01;
}

std::optional<Reference> cavity_profile(const Case& settings, const Scene& scene, const Point& from,
                                        const Point& to) {
  if (!is_box(settings, 2, 0, 1) || settings.mesh.periodic[0] || !settings.boundaries.contains("ymax"))
    return std::nullopt;
  for (const auto& [name, boundary] : settings.boundaries) {
    const auto& velocity = boundary.state.velocity;
    const bool slides =
        velocity && (*velocity)[0].is_constant() && (*velocity)[0]({}) == 1 && (*velocity)[1].is_zero();
    if (boundary.type != BoundaryType::wall || (name == "ymax" ? !slides : velocity.has_value()))
      return std::nullopt;
  }
  const int across = scene.field.name == "velocity_x" ? 0 : 1;
  if (!scene.field.name.starts_with("velocity") ||
      std::abs(from[across] - 0.5) + std::abs(to[across] - 0.5) > 0.02)
    return std::nullopt;
  for (const published::Cavity& cavity : published::cavities) {
    if (!has_reynolds_number(settings, cavity.reynolds, {0.5, 0.5})) continue;
    Reference reference{cavity.source, true};
    for (std::size_t i = 0; i < cavity.u.size(); ++i) {
      reference.values.emplace_back(
          across == 0 ? Point{0.5, published::cavity_y[i]} : Point{published::cavity_x[i], 0.5},
          across == 0 ? cavity.u[i] : cavity.v[i]);
    }
    return reference;
  }
  return std::nullopt;
}

/// For an inviscid tube that starts with two uniform states, until a wave reaches an end. It has no values
/// from then on.
std::optional<Reference> riemann_profile(const Case& settings, const Scene& scene, const Point& from,
                                         const Point& to) {
  if (settings.gravity != Point{} || settings.fluid.conducts() || settings.mesh.periodic[0] ||
      settings.source.heat || settings.source.force || settings.source.sponge || settings.initial_from)
    return std::nullopt;
  const auto state_at = [&](double x) {
    const PointValues values = initial_values(settings, {x});
    return RiemannState{values.density, values.velocity[0], values.pressure};
  };
  const double lower = scene.domain.lower[0];
  const double upper = scene.domain.upper[0];
  const RiemannState left = state_at(lower);
  const RiemannState right = state_at(upper);
  Range jump{lower, upper};
  for (int halving = 0; halving < 40; ++halving) {
    const double middle = std::midpoint(jump[0], jump[1]);
    jump[state_at(middle) == left ? 0 : 1] = middle;
  }
  for (int i = 0; i < 200; ++i) {
    const double x = std::lerp(lower, upper, (i + 0.37) / 200);
    if (state_at(x) != (x < jump[1] ? left : right)) return std::nullopt;
  }
  const double time = std::max(scene.snapshot->time, 1e-30);
  const auto solution = left == right ? nullptr : solve_riemann(*settings.fluid.law, left, right);
  if (!solution) return std::nullopt;
  Reference exact{"Exact"};
  if (solution((lower - jump[1]) / time) != left || solution((upper - jump[1]) / time) != right) return exact;
  for (int i = 0; i <= 800; ++i) {
    const double x = std::lerp(from[0], to[0], i / 800.0);
    const auto [density, velocity, pressure] = solution((x - jump[1]) / time);
    const double gauge = pressure - scene.snapshot->background_pressure.front();
    const double value =
        field_of({density, {velocity}, pressure, gauge, settings.fluid.law->temperature(density, pressure)},
                 scene.field.name);
    if (std::isfinite(value)) exact.values.emplace_back(Point{x}, value);
  }
  return exact;
}

}  // namespace

std::optional<Reference> reference_profile(const Case& settings, const Scene& scene, const Point& from,
                                           const Point& to) {
  // What is solved for the case as it stands goes before an [exact] that an edit may have outdated.
  if (auto tube = scene.dimension() == 1 ? riemann_profile(settings, scene, from, to) : std::nullopt)
    return tube->values.empty() ? std::nullopt : tube;
  if (!settings.exact) return cavity_profile(settings, scene, from, to);
  Reference exact{"Exact"};
  for (const LinePoint& point : locate_line(*scene.locator, from, to, 401)) {
    if (!point.where) continue;
    const FormulaInputs inputs = inputs_at(settings, *scene.snapshot, point.position, *point.where);
    const double value = field_of(evaluate(*settings.exact, *scene.snapshot->law, inputs), scene.field.name);
    if (std::isfinite(value)) exact.values.emplace_back(point.position, value);
  }
  return exact.values.empty() ? std::nullopt : std::optional(exact);
}

std::optional<Curve> reference_history(const Case& settings, const std::string& column) {
  using std::numbers::pi;
  if (column != "kinetic_energy" || !is_box(settings, 3, -pi, pi) ||
      !has_reynolds_number(settings, 1600, {pi / 4, pi / 4, 0}))
    return std::nullopt;
  const Point velocity = initial_values(settings, {1, 2, 3}).velocity;
  if (!close_to(velocity[0], std::sin(1) * std::cos(2) * std::cos(3)) ||
      !close_to(velocity[1], -std::cos(1) * std::sin(2) * std::cos(3)))
    return std::nullopt;
  Curve curve{"Spectral, High-Order CFD Workshop", {}, Curve::Style::points, Curve::reference};
  const double mass = initial_values(settings, {pi / 4, pi / 4, 0}).density * 8 * pi * pi * pi;
  for (int time = 0; time < std::ssize(published::taylor_green) && time <= settings.time.end; ++time) {
    curve.points.append(QPointF(time, mass * published::taylor_green[time]));
  }
  return curve;
}

}  // namespace brezza

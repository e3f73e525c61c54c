#include "solver/diagnostics/error_norms.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/ranks.hpp"
#include "solver/flow/cell_basis.hpp"

namespace brezza {
namespace {

struct Squares {
  double error = 0;
  double exact = 0;

  void add(double weight, double difference, double value) {
    error += weight * difference * difference;
    exact += weight * value * value;
  }
  double relative() const { return std::sqrt(exact > 0 ? error / exact : error); }
};

/// What the formulas and the gas law fix at one point.
struct ExactState {
  std::optional<double> density;
  std::optional<double> temperature;
  std::optional<double> gauge_pressure;
};

ExactState exact_state(const StateSettings& exact, const GasLaw& law, const FormulaInputs& inputs) {
  ExactState state;
  auto& [density, temperature, gauge] = state;
  const double background = inputs.background_pressure;
  if (exact.density) density = (*exact.density)(inputs);
  if (exact.temperature) temperature = (*exact.temperature)(inputs);
  if (exact.pressure) gauge = (*exact.pressure)(inputs)-background;
  if (exact.gauge_pressure) gauge = (*exact.gauge_pressure)(inputs);
  if (density && temperature && !gauge) gauge = law.state(*density, *temperature).pressure - background;
  if (density && gauge && !temperature) temperature = law.temperature(*density, background + *gauge);
  if (temperature && gauge && !density) density = law.density(background + *gauge, *temperature);
  return state;
}

/// Takes one cell's nodal values to the quadrature points.
class CellQuadrature {
 public:
  explicit CellQuadrature(const CellGeometry& geometry)
      : geometry_(geometry),
        rule_(gauss_legendre(geometry.degree + 3)),
        values_(lagrange_values(cell_nodes(geometry.degree), rule_.points)),
        slopes_(lagrange_derivatives(cell_nodes(geometry.degree), rule_.points)),
        count_(integer_power(values_.rows, geometry.dimension)) {}

  /// The field, or its derivative along a reference direction.
  std::vector<double> at_points(const std::vector<double>& field, int cell, int direction = -1) const {
    const double* first = &field[static_cast<std::size_t>(cell) * geometry_.nodes_per_cell()];
    std::vector<double> variation(first, first + geometry_.nodes_per_cell());
    for (double& value : variation) value -= *first;
    std::array<const SmallMatrix*, 3> matrices{};
    for (int k = 0; k < 3; ++k) matrices[k] = k == direction ? &slopes_ : &values_;
    std::vector<double> result(count_);
    apply_tensor_product(std::span(matrices).first(geometry_.dimension), variation.data(), result.data());
    if (direction < 0) {
      for (double& value : result) value += *first;
    }
    return result;
  }

  /// Quadrature weights times the Jacobian's determinant.
  std::vector<double> weights(int cell) const {
    std::vector<std::array<Point, 3>> tangents(count_, unit_vectors);
    std::vector<double> result(count_, 1.0);
    const int size = values_.rows;
    for (int k = 0, stride = 1; k < geometry_.dimension; ++k, stride *= size) {
      for (int axis = 0; axis < geometry_.dimension; ++axis) {
        const std::vector<double> slope = at_points(geometry_.positions[axis], cell, k);
        for (int point = 0; point < count_; ++point) tangents[point][k][axis] = slope[point];
      }
      for (int point = 0; point < count_; ++point) result[point] *= rule_.weights[point / stride % size];
    }
    for (int point = 0; point < count_; ++point) {
      result[point] *= std::abs(dot(adjugate(tangents[point])[0], tangents[point][0]));
    }
    return result;
  }

 private:
  const CellGeometry& geometry_;
  Quadrature rule_;
  SmallMatrix values_;
  SmallMatrix slopes_;
  int count_;
};

}  // namespace

std::map<std::string, double> relative_errors(const Snapshot& snapshot, const StateSettings& exact,
                                              const std::function<FormulaInputs(const Point&)>& inputs_at) {
  const CellGeometry& geometry = *snapshot.geometry;
  const CellQuadrature quadrature(geometry);
  const std::vector<double>& background = snapshot.background_pressure;
  // A uniform background may be the solver's own choice of reference, which the formulas do not know.
  const double first = ranks::from(0, background[0]);
  const bool uniform = ranks::all(std::ranges::count(background, first) == std::ssize(background));

  Squares density, velocity, pressure, gauge, temperature;
  ExactState state;
  const auto add_cell = [&](int cell) {
    const std::vector<double> weights = quadrature.weights(cell);
    const std::vector<double> densities = quadrature.at_points(snapshot.density, cell);
    const std::vector<double> gauges = quadrature.at_points(snapshot.gauge_pressure, cell);
    const std::vector<double> temperatures = quadrature.at_points(snapshot.temperature, cell);
    std::array<std::vector<double>, 3> positions, velocities;
    for (int k = 0; k < geometry.dimension; ++k) {
      positions[k] = quadrature.at_points(geometry.positions[k], cell);
      velocities[k] = quadrature.at_points(snapshot.velocity[k], cell);
    }
    for (std::size_t point = 0; point < weights.size(); ++point) {
      const double weight = weights[point];
      Point position{};
      for (int k = 0; k < geometry.dimension; ++k) position[k] = positions[k][point];
      const FormulaInputs inputs = inputs_at(position);
      state = exact_state(exact, *snapshot.law, inputs);
      if (state.density) density.add(weight, densities[point] - *state.density, *state.density);
      if (state.temperature)
        temperature.add(weight, temperatures[point] - *state.temperature, *state.temperature);
      if (state.gauge_pressure) {
        // Gauge pressures are compared: at Mach 1e-6 their difference is below the total's round-off.
        const double shift = uniform ? background[0] - inputs.background_pressure : 0;
        const double difference = gauges[point] - (*state.gauge_pressure - shift);
        gauge.add(weight, difference, *state.gauge_pressure);
        pressure.add(weight, difference, inputs.background_pressure + *state.gauge_pressure);
      }
      if (!exact.velocity) continue;
      for (int k = 0; k < geometry.dimension; ++k) {
        const double value = (*exact.velocity)[k](inputs);
        velocity.add(weight, velocities[k][point] - value, value);
      }
    }
  };
  ranks::together([&] {
    for (int cell = 0; cell < geometry.cell_count(); ++cell) add_cell(cell);
  });
  for (Squares* squares : {&density, &velocity, &pressure, &gauge, &temperature})
    ranks::add_to_each({&squares->error, &squares->exact});

  // A gauge pressure found by subtraction that is only round-off stands for 0.
  if (!exact.gauge_pressure && gauge.exact < 1e-30 * pressure.exact) gauge.exact = 0;
  std::map<std::string, double> errors;
  if (state.density) errors["density"] = density.relative();
  if (state.temperature) errors["temperature"] = temperature.relative();
  if (exact.velocity) errors["velocity"] = velocity.relative();
  if (state.gauge_pressure) {
    errors["pressure"] = pressure.relative();
    errors["gauge_pressure"] = gauge.relative();
  }
  return errors;
}

}  // namespace brezza

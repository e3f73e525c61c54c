#include "solver/diagnostics/derived_fields.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "solver/base/ranks.hpp"
#include "solver/diagnostics/nodal_gradients.hpp"

namespace brezza {
namespace {

using Values = std::vector<double>;

template <typename Function>
Values at_nodes(const Snapshot& snapshot, Function function) {
  Values values(snapshot.density.size());
  for (std::size_t node = 0; node < values.size(); ++node) values[node] = function(node);
  return values;
}

double pressure_at(const Snapshot& snapshot, std::size_t node) {
  return snapshot.background_pressure[node] + snapshot.gauge_pressure[node];
}

GasState first_state(const Snapshot& snapshot) {
  return snapshot.law->state(snapshot.density[0], snapshot.temperature[0]);
}

Values sound_speed_squared(const GasLaw& law, const Values& densities, const Values& pressures) {
  using Block = std::array<double, GasLaw::block_size>;
  alignas(64) std::array<Block, 8> blocks;
  auto& [density, pressure, energy, temperature, by_pressure, by_density, unused, unused_too] = blocks;
  Values result(densities.size());
  for (std::size_t first = 0; first < result.size(); first += GasLaw::block_size) {
    const std::size_t count = std::min(GasLaw::block_size, result.size() - first);
    for (std::size_t i = 0; i < GasLaw::block_size; ++i) {
      const std::size_t node = first + std::min(i, count - 1);
      density[i] = densities[node];
      pressure[i] = pressures[node];
    }
    law.evaluate(GasLaw::block_size, density.data(), pressure.data(),
                 {energy.data(), temperature.data(), by_pressure.data(), by_density.data(), unused.data(),
                  unused_too.data()});
    for (std::size_t i = 0; i < count; ++i) {
      result[first + i] = ((energy[i] + pressure[i]) / density[i] - by_density[i]) / by_pressure[i];
    }
  }
  return result;
}

template <int axis>
Values velocity(const Snapshot& snapshot) {
  return axis < snapshot.geometry->dimension ? snapshot.velocity[axis] : Values(snapshot.density.size());
}

Values speed(const Snapshot& snapshot) {
  return at_nodes(snapshot, [&](std::size_t node) {
    double square = 0;
    for (int k = 0; k < snapshot.geometry->dimension; ++k) square += std::pow(snapshot.velocity[k][node], 2);
    return std::sqrt(square);
  });
}

Values pressure(const Snapshot& snapshot) {
  return at_nodes(snapshot, [&](std::size_t node) { return pressure_at(snapshot, node); });
}

Values sound_speed_squared(const Snapshot& snapshot) {
  return sound_speed_squared(*snapshot.law, snapshot.density, pressure(snapshot));
}

/// 1 + (rho / c) dc/d(rho) along the isentrope. Where it is negative, expansions steepen into shocks.
Values fundamental_derivative(const Snapshot& snapshot) {
  const Values sound = sound_speed_squared(snapshot);
  // The step changes neither the density nor a liquid's pressure by much.
  const auto strain = [&](std::size_t node) {
    return snapshot.law->allows_tension() ? 1e-3
                                          : 1e-3 * std::min(1.0, 500 * pressure_at(snapshot, node) /
                                                                     (snapshot.density[node] * sound[node]));
  };
  const auto moved = [&](double sign) {
    return sound_speed_squared(
        *snapshot.law,
        at_nodes(snapshot,
                 [&](std::size_t node) { return snapshot.density[node] * (1 + sign * strain(node)); }),
        at_nodes(snapshot, [&](std::size_t node) {
          return pressure_at(snapshot, node) + sign * strain(node) * snapshot.density[node] * sound[node];
        }));
  };
  const Values above = moved(1);
  const Values below = moved(-1);
  return at_nodes(snapshot, [&](std::size_t node) {
    const double slope = (above[node] - below[node]) / (4 * strain(node) * sound[node]);
    return 1 + (std::isfinite(slope) ? slope : 0);
  });
}

Values mach(const Snapshot& snapshot) {
  const Values flow = speed(snapshot);
  const Values sound = sound_speed_squared(snapshot);
  return at_nodes(snapshot, [&](std::size_t node) { return flow[node] / std::sqrt(sound[node]); });
}

Values compressibility(const Snapshot& snapshot) {
  const double gas_constant = snapshot.law->gas_constant();
  return at_nodes(snapshot, [&](std::size_t node) {
    return pressure_at(snapshot, node) / (snapshot.density[node] * gas_constant * snapshot.temperature[node]);
  });
}

Values level(const Snapshot& snapshot) {
  Values values;
  values.reserve(snapshot.density.size());
  const int nodes = snapshot.geometry->nodes_per_cell();
  for (const int level : snapshot.geometry->levels) values.insert(values.end(), nodes, level);
  return values;
}

/// The temperature that an ideal gas takes when brought to 1 bar at constant entropy: T (p0 / p)^(R / cp).
Values potential_temperature(const Snapshot& snapshot) {
  constexpr double one_bar = 1e5;
  const GasLaw& law = *snapshot.law;
  const double gas_constant = law.gas_constant();
  const double exponent = gas_constant / (first_state(snapshot).cv + gas_constant);
  const bool constant_cp = law.has_constant_coefficients();
  return at_nodes(snapshot, [&](std::size_t node) {
    double theta = snapshot.temperature[node] * std::pow(one_bar / pressure_at(snapshot, node), exponent);
    if (constant_cp) return theta;
    // Newton's method in log T, since ds = cp d(log T) at constant pressure.
    const double entropy = law.state(snapshot.density[node], snapshot.temperature[node]).entropy;
    for (int iteration = 0; iteration < 8; ++iteration) {
      const GasState state = law.state(one_bar / (gas_constant * theta), theta);
      const double step = (entropy - state.entropy) / state.cp;
      if (!std::isfinite(step)) break;
      theta *= std::exp(step);
      if (std::abs(step) < 1e-6) break;
    }
    return theta;
  });
}

/// log T - 2 (R / cv) atanh(2 rho b - 1). Without a covolume, the infinite constant log b is left out.
Values beta(const Snapshot& snapshot) {
  const double ratio = snapshot.law->gas_constant() / first_state(snapshot).cv;
  const double covolume = snapshot.law->covolume();
  const double scale = covolume > 0 ? covolume : 1;
  return at_nodes(snapshot, [&](std::size_t node) {
    const double density = snapshot.density[node];
    return std::log(snapshot.temperature[node]) -
           ratio * std::log(density * scale / (1 - density * covolume));
  });
}

/// p / rho^gamma with gamma = rho c^2 / p. In a liquid gamma reaches thousands and the power overflows, so a
/// stiffened gas gives its exact invariant (p + pi) / rho^(cp / cv), and a dense cubic one the gamma-th root.
Values isentropic_invariant(const Snapshot& snapshot) {
  const Values sound = sound_speed_squared(snapshot);
  const Values& density = snapshot.density;
  if (snapshot.law->allows_tension()) {
    const GasState state = first_state(snapshot);
    const double gamma = state.cp / state.cv;
    return at_nodes(
        snapshot, [&](std::size_t node) { return sound[node] / gamma * std::pow(density[node], 1 - gamma); });
  }
  const Values inverse_gamma = at_nodes(snapshot, [&](std::size_t node) {
    return pressure_at(snapshot, node) / (density[node] * sound[node]);
  });
  const bool dense = ranks::any(std::ranges::min(inverse_gamma) < 0.25);
  return at_nodes(snapshot, [&](std::size_t node) {
    const double p = pressure_at(snapshot, node);
    return dense ? std::pow(std::abs(p), inverse_gamma[node]) / density[node]
                 : p * std::pow(density[node], -1 / inverse_gamma[node]);
  });
}

enum class Needs { nothing, two_dimensions, three_dimensions, ideal_gas, constant_coefficients };

struct Field {
  const char* name;
  const char* label;
  const char* unit;
  Values (*values)(const Snapshot&);
  bool is_signed = false;
  Needs needs = Needs::nothing;
};

constexpr Field fields[] = {
    {"density", "Density", "kg/m³", [](const Snapshot& s) { return s.density; }},
    {"speed", "Speed", "m/s", speed},
    {"velocity_x", "Velocity x", "m/s", velocity<0>, true},
    {"velocity_y", "Velocity y", "m/s", velocity<1>, true, Needs::two_dimensions},
    {"velocity_z", "Velocity z", "m/s", velocity<2>, true, Needs::three_dimensions},
    {"pressure", "Pressure", "Pa", pressure},
    {"gauge_pressure", "Gauge pressure", "Pa", [](const Snapshot& s) { return s.gauge_pressure; }, true},
    {"temperature", "Temperature", "K", [](const Snapshot& s) { return s.temperature; }},
    {"mach", "Mach number", "", mach},
    {"compressibility", "Compressibility factor", "", compressibility},
    {"density_gradient", "Density gradient", "kg/m⁴",
     [](const Snapshot& s) { return gradient_magnitude(*s.geometry, s.density); }},
    {"vorticity", "Vorticity", "1/s", nodal_vorticity, true, Needs::two_dimensions},
    {"potential_temperature", "Potential temperature", "K", potential_temperature, false, Needs::ideal_gas},
    {"beta", "Beta", "", beta, false, Needs::constant_coefficients},
    {"isentropic_invariant", "Isentropic invariant", "", isentropic_invariant},
    {"fundamental_derivative", "Fundamental derivative", "", fundamental_derivative},
    {"level", "Cell level", "", level},
};

bool suits(Needs needs, const GasLaw& law, int dimension) {
  switch (needs) {
    case Needs::two_dimensions:
      return dimension >= 2;
    case Needs::three_dimensions:
      return dimension == 3;
    case Needs::ideal_gas:
      return law.is_ideal();
    case Needs::constant_coefficients:
      return law.has_constant_coefficients();
    default:
      return true;
  }
}

Values nodal_indicator(const Snapshot& snapshot, Indicator indicator) {
  const CellGeometry& geometry = *snapshot.geometry;
  switch (indicator) {
    case Indicator::vorticity:
      return nodal_vorticity(snapshot);
    case Indicator::potential_temperature:
      return gradient_magnitude(geometry, potential_temperature(snapshot));
    case Indicator::beta:
      return gradient_magnitude(geometry, beta(snapshot));
    case Indicator::isentropic_invariant:
      return gradient_magnitude(geometry, isentropic_invariant(snapshot));
    default:
      return gradient_magnitude(geometry, snapshot.density);
  }
}

}  // namespace

std::vector<FieldInfo> available_fields(const GasLaw& law, int dimension) {
  std::vector<FieldInfo> result;
  for (const Field& field : fields) {
    if (!suits(field.needs, law, dimension)) continue;
    const bool magnitude = field.values == nodal_vorticity && dimension == 3;
    result.push_back({field.name, field.label, field.unit, field.is_signed && !magnitude});
  }
  return result;
}

std::vector<FieldInfo> available_fields(const Snapshot& snapshot) {
  std::vector<FieldInfo> result = available_fields(*snapshot.law, snapshot.geometry->dimension);
  for (const ExtraField& extra : snapshot.extras) {
    const bool is_average = extra.is_root() || extra.name.starts_with("mean_");
    const std::string stem = is_average ? extra.name.substr(extra.name.find('_') + 1) : extra.name;
    const auto base = std::ranges::find(result, stem, &FieldInfo::name);
    FieldInfo info = base != result.end() ? *base : FieldInfo{stem, stem, ""};
    if (is_average)
      info = {extra.name, info.label + (extra.is_root() ? ", RMS" : ", mean"), info.unit,
              info.is_signed && !extra.is_root()};
    result.push_back(info);
  }
  return result;
}

bool is_built_in_field(std::string_view name) {
  return std::ranges::any_of(fields, [&](const Field& field) { return name == field.name; });
}

std::vector<double> nodal_values(const Snapshot& snapshot, std::string_view name) {
  for (const ExtraField& extra : snapshot.extras) {
    if (name == extra.name) return extra.values;
  }
  for (const Field& field : fields) {
    if (name == field.name) return field.values(snapshot);
  }
  throw std::invalid_argument("there is no field named " + std::string(name));
}

std::vector<double> cell_indicator(const Snapshot& snapshot, Indicator indicator) {
  const Values nodal = nodal_indicator(snapshot, indicator);
  const int nodes = snapshot.geometry->nodes_per_cell();
  Values result(snapshot.geometry->cell_count());
  const double* value = nodal.data();
  for (double& largest : result) {
    for (int node = 0; node < nodes; ++node) largest = std::max(largest, std::abs(*value++));
  }
  return result;
}

}  // namespace brezza

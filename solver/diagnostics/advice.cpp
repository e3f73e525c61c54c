#include "solver/diagnostics/advice.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "solver/base/text.hpp"
#include "solver/boundaries/boundaries.hpp"
#include "solver/diagnostics/derived_fields.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

std::string place_text(const Grid& grid, std::size_t index) {
  const int cell = std::min(static_cast<int>(index / grid.nodes), grid.cell_count() - 1);
  return point_text(grid.position(cell, static_cast<int>(index % grid.nodes)), grid.dimension);
}

std::string node_text(const Grid& grid, const Snapshot& snapshot, std::size_t index) {
  return place_text(grid, index) + " (" +
         state_text(snapshot.density[index],
                    snapshot.background_pressure[index] + snapshot.gauge_pressure[index],
                    snapshot.temperature[index]) +
         ")";
}

std::string fastest_point(const Domain& domain, const FlowState& flow) {
  const auto snapshot = make_snapshot(domain, flow);
  const std::vector<double> speeds = nodal_values(*snapshot, "speed");
  return node_text(domain.grid, *snapshot, std::ranges::max_element(speeds) - speeds.begin());
}

std::string fault_reason(const GasLaw& law, const Fault& fault) {
  if (!std::isfinite(fault.density)) return "the density is not a finite number";
  if (fault.density <= 0) return "the density is negative";
  if (fault.density * law.covolume() >= 1) return "the density exceeds the gas law's limit 1/b";
  if (std::isnan(fault.pressure)) return "the energy is too low for any pressure";
  if (!law.allows_pressure(fault.pressure)) return "the pressure is negative";
  if (!(fault.temperature > 0)) return "the temperature is not positive";
  if (!(law.state(fault.density, fault.temperature).sound_speed > 0))
    return "the gas has no real sound speed";
  return "the velocity, viscosity or conductivity is not a valid number";
}

std::string cure(const Domain& domain, const Measures& measures, const Fault& fault) {
  const Case& settings = domain.settings;
  if (fault.temperature > 0 && fault.density > 0 &&
      domain.law.phase(fault.density, fault.temperature) == Phase::two_phase) {
    return "The fluid would condense or boil here, which a single-phase law cannot describe: keep the case "
           "further from saturation.";
  }
  std::string text = "Try ";
  if (settings.time.step || settings.time.courant)
    text += "the default step instead of time." + std::string(settings.time.step ? "step, " : "courant, ");
  if (settings.numerics.limiter != Limiter::shock)
    text += "numerics.limiter = \"shock\" if the flow has shocks or sharp fronts, ";
  text += measures.speed > 0.3 * measures.sound_speed[0]
              ? "a finer mesh, or milder jumps in the initial state."
              : "a finer mesh, or smoother initial and boundary values.";
  return text;
}

// The largest speed and range of temperatures that the boundaries will give, which may be switched on
// gradually.
std::pair<double, Range> boundary_extremes(const Domain& domain) {
  Boundaries boundaries(domain);
  double speed = 0;
  Range temperatures{};
  constexpr int samples = 13;
  for (int sample = 0; sample <= samples; ++sample) {
    boundaries.set_time(domain.settings.time.end * sample / samples);
    const Interval& given = boundaries.extremes().temperature;
    const Range now = given.is_empty() ? Range{} : Range{given.least, given.most};
    speed = std::max(speed, boundaries.extremes().speed);
    if (now[1] - now[0] >= temperatures[1] - temperatures[0]) temperatures = now;
  }
  return {speed, temperatures};
}

}  // namespace

std::string failure_message(const Domain& domain, const FlowState& flow, const Measures& measures,
                            const Fault& fault, double time) {
  const Grid& grid = domain.grid;
  std::string text = "at t = " + short_text(time) + ", ";
  if (fault.found) {
    text += fault_reason(domain.law, fault) + " at " +
            place_text(grid, static_cast<std::size_t>(fault.cell) * grid.nodes + fault.node) + " (" +
            state_text(fault.density, fault.pressure, fault.temperature) + ")";
  } else {
    text += "the implicit stages do not converge, and the flow is fastest at " + fastest_point(domain, flow);
  }
  return text + ", however small the step. " + cure(domain, measures, fault);
}

std::string blow_up_message(const Domain& domain, const FlowState& flow, const Measures& measures,
                            double time) {
  return "at t = " + short_text(time) + ", the step has shrunk to nothing: the speed has grown to " +
         short_text(measures.speed) + " at " + fastest_point(domain, flow) + ". " +
         cure(domain, measures, {});
}

std::optional<std::string> two_phase_warning(const Domain& domain, const FlowState& flow,
                                             const Measures& measures, double time) {
  // The dome narrows as the temperature rises, so it is widest at the lower end of any range of temperatures.
  const GasLaw& law = domain.law;
  const auto [coldest, hottest] = measures.temperature;
  const auto widest = law.saturation(coldest);
  if (!widest || measures.density[1] <= widest->vapour_density ||
      measures.density[0] >= widest->liquid_density)
    return {};
  constexpr int bands = 32;
  std::array<std::optional<Saturation>, bands> domes;
  for (int band = 0; band < bands; ++band)
    domes[band] = law.saturation(coldest + (hottest - coldest) * band / bands);

  const auto snapshot = make_snapshot(domain, flow);
  for (std::size_t index = 0; index < snapshot->density.size(); ++index) {
    const double density = snapshot->density[index];
    const double temperature = snapshot->temperature[index];
    const double place = hottest > coldest ? bands * (temperature - coldest) / (hottest - coldest) : 0;
    const auto& dome = domes[std::clamp(static_cast<int>(place), 0, bands - 1)];
    if (!dome || density <= dome->vapour_density || density >= dome->liquid_density ||
        law.phase(density, temperature) != Phase::two_phase)
      continue;
    return "at t = " + short_text(time) + " the fluid is in the two-phase region at " +
           node_text(domain.grid, *snapshot, index) +
           ". It would condense or boil; the run goes on with a metastable single phase.";
  }
  return {};
}

Overview make_overview(const Domain& domain, const Measures& measures) {
  const Grid& grid = domain.grid;
  const Case& settings = domain.settings;
  Overview overview;
  overview.cells = grid.cell_count();
  overview.nodes = static_cast<long>(grid.node_count());
  overview.length = grid.length();
  for (int k = 0; k < grid.dimension; ++k)
    overview.length = std::min(overview.length, grid.upper()[k] - grid.lower()[k]);

  // Buoyancy comes from the differences in density that the fluid has, or that the walls' temperatures will
  // give it.
  const double gravity = std::sqrt(dot(settings.gravity, settings.gravity));
  const auto [wall_speed, walls] = boundary_extremes(domain);
  double contrast = domain.background.is_hydrostatic() ? measures.acceleration / gravity
                                                       : 1 - measures.density[0] / measures.density[1];
  if (domain.diffusive && walls[1] > 0)
    contrast = std::max(contrast, (walls[1] - walls[0]) / (walls[1] + walls[0]));
  const double imbalance = (measures.stored_pressure[1] - measures.stored_pressure[0]) /
                           (2 * measures.density[1] * measures.sound_speed[0]);
  overview.speed = std::max(measures.speed, wall_speed);
  if (overview.speed == 0)
    overview.speed = std::max(std::sqrt(gravity * contrast * overview.length), imbalance);
  overview.mach = overview.speed / measures.sound_speed[0];
  if (measures.kinematic_viscosity > 0)
    overview.reynolds = overview.speed * overview.length / measures.kinematic_viscosity;
  if (measures.prandtl > 0 && std::isfinite(measures.prandtl)) overview.prandtl = measures.prandtl;
  if (gravity > 0) overview.froude = overview.speed / std::sqrt(gravity * overview.length);
  overview.memory_bytes = bytes_per_cell(settings) * grid.cell_count();
  return overview;
}

double bytes_per_cell(const Case& settings) {
  const int dimension = settings.mesh.dimension;
  const int count = settings.mesh.degree + 1;
  const Method method = settings.time.method;
  const int stages = method == Method::ars443 ? 4 : method == Method::ark3 ? 4 : 3;
  const bool diffusive = settings.fluid.is_viscous() || settings.fluid.conducts();
  const int states = (method == Method::ssp3 ? 4 : 7 + 2 * stages) + (diffusive ? 18 + stages : 0);
  const int scalars = 24 + 2 * dimension + (diffusive ? 12 : 0) +
                      (settings.mesh.file || settings.mesh.map ? 3 + dimension * (dimension + 1) : 0);
  const double on_faces = (3 * dimension + 6) * 2.0 * dimension / count;
  // While the mesh changes, the old and the new one are both there.
  const double copies = settings.adapt ? 1.3 : 1;
  return copies * (8 * integer_power(count, dimension) * (states * (dimension + 2) + scalars + on_faces) +
                   200 * dimension * dimension);
}

double available_bytes() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  double limit = 0;
  if (std::ifstream("/sys/fs/cgroup/memory.max") >> limit && limit > 0) bytes = std::min(bytes, limit);
  return bytes;
}

}  // namespace brezza

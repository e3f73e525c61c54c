#include "solver/diagnostics/overview.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>

#include "solver/base/text.hpp"
#include "solver/diagnostics/coefficients.hpp"
#include "solver/diagnostics/rig.hpp"

namespace brezza {
namespace {

// The largest speed and range of temperatures that the boundaries will give, which may be switched on
// gradually.
std::pair<double, Range> boundary_extremes(const Discretisation& domain) {
  Boundaries boundaries(domain);
  double speed = domain.boundaries.extremes().speed;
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

// What the difference between the openings' pressures gives by Bernoulli's law, if they alone drive the flow.
double driven_speed(const Discretisation& domain, const Measures& measures) {
  const Boundaries& boundaries = domain.boundaries;
  Interval pressures;
  for (int boundary = 0; boundary < std::ssize(boundaries.names()) && boundaries.extremes().speed == 0;
       ++boundary) {
    if (!boundaries.condition(boundary).rule().gives_pressure) continue;
    for (const Boundaries::Place& place : boundaries.places(boundary))
      pressures.include(place.given.gauge_pressure - place.rest_gauge_pressure);
  }
  const double inviscid =
      std::min(std::sqrt(2 * pressures.width() / measures.density[1]), measures.sound_speed[1]);
  if (measures.kinematic_viscosity == 0) return inviscid;
  const double gradient = pressures.width() / domain.grid.length();
  return std::min(inviscid, gradient * std::pow(domain.grid.least_extent(), 2) /
                                (8 * measures.density[1] * measures.kinematic_viscosity));
}

}  // namespace

Overview make_overview(const Discretisation& domain, const Measures& measures) {
  const Grid& grid = domain.grid;
  const Case& settings = domain.settings;
  Overview overview;
  overview.cells = grid.total_cells();
  overview.nodes = grid.total_nodes();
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
  overview.speed = std::max(overview.speed, driven_speed(domain, measures));
  overview.mach = overview.speed / measures.sound_speed[0];
  overview.reference = Rig(domain, measures, settings.time.end, {}).reference(overview.speed);
  if (overview.reference.speed_is == Rig::greatest_speed &&
      overview.speed > std::max(measures.speed, wall_speed))
    overview.reference.speed_is = "an estimate";
  if (measures.kinematic_viscosity > 0)
    overview.reynolds = overview.reference.speed * overview.reference.length / measures.kinematic_viscosity;
  overview.rayleigh = rayleigh_number(settings, measures, walls, overview.reference.length);
  if (measures.prandtl > 0 && std::isfinite(measures.prandtl)) overview.prandtl = measures.prandtl;
  if (gravity > 0) overview.froude = overview.speed / std::sqrt(gravity * overview.length);
  overview.memory_bytes = bytes_per_cell(settings) * static_cast<double>(grid.total_cells());
  return overview;
}

double bytes_per_cell(const Case& settings) {
  const int dimension = settings.mesh.dimension;
  const int count = settings.mesh.degree + 1;
  const Method method = settings.time.method;
  const int stages = method == Method::ars443 ? 4 : method == Method::ark3 ? 4 : 3;
  const bool diffusive = settings.fluid.is_viscous() || settings.fluid.conducts() || settings.source.heat;
  const int states = (method == Method::ssp3 ? 4 : 7 + 2 * stages) + (diffusive ? 18 + stages : 0);
  const int scalars =
      24 + 2 * dimension + (diffusive ? 12 : 0) +
      (settings.scalars.empty() ? 0 : 11 + dimension + 3 * static_cast<int>(settings.scalars.size())) +
      (settings.output.average_from ? 3 * (dimension + 4) : 0) +
      (settings.mesh.file || settings.mesh.map || settings.mesh.axisymmetric ? 3 + dimension * (dimension + 1)
                                                                             : 0);
  const double on_faces = (3 * dimension + 6) * 2.0 * dimension / count;
  // While the mesh changes, the old and the new one are both there.
  const double copies = settings.adapt ? 1.3 : 1;
  // A steady run's Krylov vectors, and but for large 3D meshes its matrices.
  const double nodes = integer_power(count, dimension);
  const double steady =
      !settings.time.steady ? 0 : nodes * (2200 + (dimension == 2 ? 3000 + 700 * nodes : 0));
  return steady +
         copies * (8 * integer_power(count, dimension) * (states * (dimension + 2) + scalars + on_faces) +
                   200 * dimension * dimension);
}

long cell_budget(const Case& settings) {
  const MeshSettings& mesh = settings.mesh;
  double cells = mesh.file ? mesh.file->cell_count() : 1;
  for (int k = 0; k < mesh.dimension && !mesh.file; ++k) cells *= mesh.cells[k];
  const double bytes = ranks::count() * ranks::least(available_bytes() / ranks::on_this_machine());
  const double room = bytes / bytes_per_cell(settings);
  if (cells > room) {
    throw InputError(settings.origin(mesh.file ? "mesh.file" : "mesh.cells"),
                     "needs about " + short_text(std::ceil(cells * bytes_per_cell(settings) / 1e9)) +
                         " GB of memory, but " +
                         (ranks::are_several() ? "the ranks have " : "this machine has ") +
                         short_text(std::floor(bytes / 1e9)) + " GB: use fewer cells or a lower degree");
  }
  const auto given = settings.adapt ? settings.adapt->max_cells : std::nullopt;
  return given ? std::min(*given, static_cast<long>(room)) : static_cast<long>(room / 2);
}

double available_bytes() {
  double bytes = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  double limit = 0;
  if (std::ifstream("/sys/fs/cgroup/memory.max") >> limit && limit > 0) bytes = std::min(bytes, limit);
  return bytes;
}

}  // namespace brezza

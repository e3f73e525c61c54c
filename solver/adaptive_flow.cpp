#include "solver/adaptive_flow.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/dg/transfer.hpp"
#include "solver/diagnostics/marking.hpp"
#include "solver/diagnostics/overview.hpp"
#include "solver/thermo/fluid_table.hpp"
#include "solver/time/saved_fields.hpp"

namespace brezza {
namespace {

// Refuses an initial mesh that cannot fit, before any memory is taken.
long cell_budget(const Case& settings) {
  const MeshSettings& mesh = settings.mesh;
  double cells = mesh.file ? mesh.file->cell_count() : 1;
  for (int k = 0; k < mesh.dimension && !mesh.file; ++k) cells *= mesh.cells[k];
  const double room = available_bytes() / bytes_per_cell(settings);
  if (cells > room) {
    throw InputError(settings.origin(mesh.file ? "mesh.file" : "mesh.cells"),
                     "needs about " + short_text(std::ceil(cells * bytes_per_cell(settings) / 1e9)) +
                         " GB of memory, but this machine has " +
                         short_text(std::floor(available_bytes() / 1e9)) +
                         " GB: use fewer cells or a lower degree");
  }
  const auto given = settings.adapt ? settings.adapt->max_cells : std::nullopt;
  return given ? std::min(*given, static_cast<long>(room)) : static_cast<long>(room / 2);
}

// Only the low-Mach step suits layers as sharp as an initial state may have. A saved state keeps the
// background that it was stored against.
Background::Column choose_column(const Case& settings, const SavedState* saved) {
  const bool derives = saved != nullptr ? saved->contains("initial_layers")
                                        : usual_scheme(settings) == SchemeKind::low_mach &&
                                              settings.numerics.limiter == Limiter::none;
  return derives ? Background::Column::from_initial_layers : Background::Column::as_given;
}

// Release 1.0 held a named fluid's cv constant beyond its fit. Its pressure still holds there, but not its
// energy.
bool has_outdated_energy(const Domain& domain, const FlowState& flow, const SavedState& saved) {
  const Fluid* fluid = find_fluid(domain.settings.fluid.parameters.name);
  if (fluid == nullptr || saved.contains("accounts")) return false;
  const auto [coldest, hottest] = measure(domain, flow).temperature;
  return coldest < fluid->limits.front() || hottest > fluid->limits.back();
}

}  // namespace

AdaptiveFlow::AdaptiveFlow(const Case& settings, const SavedState* saved, PhaseTimes& times)
    : settings_(settings),
      times_(times),
      budget_(cell_budget(settings)),
      mapping_(settings.mesh),
      transport_(settings.fluid),
      forest_(make_forest(settings.mesh)) {
  std::unique_ptr<Grid> grid = make_grid();
  background_ = std::make_unique<Background>(settings, *grid, choose_column(settings, saved));
  if (saved != nullptr) {
    restore(*saved, std::move(grid));
  } else {
    start(make_domain(std::move(grid)));
  }
}

std::unique_ptr<Grid> AdaptiveFlow::make_grid() {
  return std::make_unique<Grid>(forest_->topology(), mapping_,
                                settings_.origin(settings_.mesh.file ? "mesh.file" : "mesh.map"));
}

std::unique_ptr<Discretisation> AdaptiveFlow::make_domain(std::unique_ptr<Grid> grid) {
  return std::make_unique<Discretisation>(settings_, std::move(grid), *background_, transport_, times_);
}

void AdaptiveFlow::install(std::unique_ptr<Discretisation> domain, FlowState flow) {
  integrator_.reset();
  domain_ = std::move(domain);
  integrator_ = std::make_unique<Integrator>(*domain_, mapping_, std::move(flow));
}

void AdaptiveFlow::start(std::unique_ptr<Discretisation> domain) {
  FlowState flow = initial_flow(*domain);
  install(std::move(domain), std::move(flow));
  if (const Fault& fault = integrator_->measures().fault; fault.found) {
    // The state itself has passed its checks, which leaves the transport coefficients.
    const bool viscosity = !(settings_.fluid.viscosity(fault.inputs()) >= 0);
    throw InputError(settings_.origin(viscosity            ? "fluid.viscosity"
                                      : domain_->diffusive ? "fluid.conductivity"
                                                           : "initial"),
                     "is negative or not a finite number at T = " + short_text(fault.temperature));
  }
  integrator_->start();
}

void AdaptiveFlow::restore(const SavedState& saved, std::unique_ptr<Grid> initial_grid) {
  std::vector<int> levels;
  for (const double level : saved_values(saved, "levels", {}))
    levels.push_back(static_cast<int>(std::clamp(level, -1.0, 99.0)));
  if (!refine_to_levels(*forest_, settings_.mesh.dimension, levels))
    throw InputError({"", 0, "levels"}, "the saved mesh does not fit this case");
  auto domain =
      make_domain(std::ssize(levels) == initial_grid->cell_count() ? std::move(initial_grid) : make_grid());
  if (saved.contains("pressure_level"))
    domain->set_pressure_level(saved_values(saved, "pressure_level", 1)[0]);
  ConservedFlow conserved(*domain);
  restore_field(domain->grid, saved, "state", conserved.state);
  restore_field(domain->grid, saved, "pressure", conserved.pressure);
  FlowState flow{domain->make_state(), {}};
  convert(*domain, conserved, flow);
  if (saved.contains("energy_is_derived") || has_outdated_energy(*domain, flow, saved)) flow.energy = {};
  install(std::move(domain), std::move(flow));
  if (integrator_->measures().fault.found)
    throw InputError({"", 0, "state"}, "the saved state is not one that this fluid can be in");
  integrator_->restore(saved);
}

void AdaptiveFlow::save(SavedState& saved) const {
  const Grid& grid = domain_->grid;
  saved["levels"].assign(grid.geometry()->levels.begin(), grid.geometry()->levels.end());
  ConservedFlow conserved(*domain_);
  convert(*domain_, integrator_->flow(), conserved);
  saved["state"] = field_values(grid, conserved.state);
  saved["pressure"] = field_values(grid, conserved.pressure);
  saved["pressure_level"] = {domain_->pressure_level()};
  if (integrator_->flow().energy.empty()) saved["energy_is_derived"] = {1};
  if (background_->column() == Background::Column::from_initial_layers) saved["initial_layers"] = {1};
  integrator_->save(saved);
}

bool AdaptiveFlow::adapt(double time, double horizon) {
  if (!settings_.adapt) return false;
  const PhaseTimes::Scope scope(times_, Work::adaptation);
  const Grid& grid = domain_->grid;
  const bool shocks =
      settings_.numerics.limiter != Limiter::none && treats_sound_explicitly(integrator_->scheme_kind());
  const double wave_speed = shocks || settings_.numerics.limiter == Limiter::q0_density
                                ? integrator_->measures().sound_speed[1]
                                : 0;
  const Marking marking = mark_cells(*settings_.adapt, grid, *make_snapshot(*domain_, integrator_->flow()),
                                     horizon, wave_speed, budget_);
  met_budget_ = met_budget_ || marking.over_budget;
  forest_->adapt(marking.marks);
  if (std::ranges::equal(forest_->leaves(), grid.geometry()->levels, {}, &Leaf::level)) return false;

  auto domain = make_domain(make_grid());
  if (time == 0) {
    start(std::move(domain));
    return true;
  }
  domain->boundaries.set_time(time);
  domain->set_pressure_level(domain_->pressure_level());
  const FlowState& old = integrator_->flow();
  FlowState flow{transfer(grid, old.state, domain_->layout.components(), domain->grid),
                 old.energy.empty() ? Field{} : transfer(grid, old.energy, 1, domain->grid)};
  auto integrator = std::make_unique<Integrator>(*domain, mapping_, std::move(flow));
  integrator->continue_from(*integrator_, time);
  if (integrator->measures().fault.found) {
    // Interpolating across a steep front overshot. The old mesh still holds a sound state, so it stays for
    // now.
    forest_ = make_forest(settings_.mesh);
    refine_to_levels(*forest_, grid.dimension, grid.geometry()->levels);
    return false;
  }
  integrator_ = std::move(integrator);
  domain_ = std::move(domain);
  return true;
}

}  // namespace brezza

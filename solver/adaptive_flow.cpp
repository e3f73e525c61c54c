#include "solver/adaptive_flow.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/dg/transfer.hpp"
#include "solver/diagnostics/marking.hpp"
#include "solver/diagnostics/overview.hpp"
#include "solver/diagnostics/surfaces.hpp"
#include "solver/flow/saved_cells.hpp"
#include "solver/thermo/fluid_table.hpp"
#include "solver/time/saved_fields.hpp"

namespace brezza {
namespace {

double saved_time(const SavedState& saved) {
  const std::vector<double>& progress = saved_values(saved, "progress", {});
  return progress.empty() ? 0 : progress[0];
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
                                settings_.origin(settings_.mesh.file  ? "mesh.file"
                                                 : settings_.mesh.map ? "mesh.map"
                                                                      : "mesh.lower"));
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
  if (ranks::total(std::ssize(levels)) != initial_grid->total_cells()) initial_grid = make_grid();
  auto domain = make_domain(std::move(initial_grid));
  if (!ranks::are_several()) return restore_flow(saved, std::move(domain));
  const SavedState own = redistributed(saved, domain->grid.nodes, domain->grid.cell_offsets);
  restore_flow(own, std::move(domain));
}

void AdaptiveFlow::restore_flow(const SavedState& saved, std::unique_ptr<Discretisation> domain) {
  if (saved.contains("pressure_level"))
    domain->set_pressure_level(saved_values(saved, "pressure_level", 1)[0]);
  domain->boundaries.set_time(std::max(0.0, saved_time(saved)));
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
  const std::optional<double>& from = settings_.output.average_from;
  if (!from || domain_->boundaries.time() < *from) return;
  averages_ = std::make_unique<Averages>(*domain_, integrator_->flow());
  const auto found = saved.find("averages.span");
  if (found != saved.end() && saved_values(saved, "averages.span", 2)[0] == *from &&
      saved_values(saved, "averages", {}).size() == averages_->components() * domain_->grid.node_count()) {
    restore_field(domain_->grid, saved, "averages", averages_->moments);
    averages_->span = saved_values(saved, "averages.span", 2)[1];
  }
}

void AdaptiveFlow::average(double time, double size) {
  const std::optional<double>& from = settings_.output.average_from;
  if (!from || time < *from) return;
  if (averages_) {
    averages_->add(integrator_->flow(), size);
  } else {
    averages_ = std::make_unique<Averages>(*domain_, integrator_->flow());
  }
}

std::shared_ptr<Snapshot> AdaptiveFlow::snapshot() const {
  const FlowState& flow = integrator_->flow();
  auto snapshot = make_snapshot(*domain_, flow);
  if (averages_) averages_->add_to(*snapshot);
  for (const std::string& name : settings_.output.surfaces)
    snapshot->surfaces.push_back(find_surface(*domain_, flow.state, integrator_->boundary_flows(), name));
  return snapshot;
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
  if (!averages_) return;
  saved["averages"] = field_values(grid, averages_->moments);
  saved["averages.span"] = {settings_.output.average_from.value_or(0), averages_->span};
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
  if (!forest_->adapt(marking.marks)) return false;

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
  if (averages_) averages_ = std::make_unique<Averages>(*domain, integrator->flow(), *averages_);
  integrator_ = std::move(integrator);
  domain_ = std::move(domain);
  return true;
}

}  // namespace brezza

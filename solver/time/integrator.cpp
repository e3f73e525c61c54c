#include "solver/time/integrator.hpp"

#include "solver/time/saved_fields.hpp"
#include "solver/time/sound_pace.hpp"

namespace brezza {
namespace {

/// Below this Mach number, and this change of pressure over rho c^2, no wave steepens in the time of a run.
constexpr double weakest_shock = 1e-2;

std::vector<double*> entries_of(Accounts& accounts) {
  std::vector<double*> entries = accounts.budget.entries();
  entries.insert(entries.end(), {&accounts.entropy.least, &accounts.entropy.most});
  return entries;
}

}  // namespace

Integrator::Integrator(Discretisation& domain, const Mapping& mapping, FlowState flow)
    : domain_(domain),
      workshop_(domain, mapping),
      flow_(std::move(flow)),
      next_{domain.make_state(), {}},
      measures_(measure(domain, flow_)),
      kind_(usual_scheme(domain.settings)) {
  if (!domain.settings.scalars.empty()) scalar_step_.emplace(workshop_);
}

void Integrator::start() {
  choose_scheme();
  adopt(0, measures_);
  if (scalar_step_) scalar_step_->start(flow_);
  accounts_.budget.open(domain_, measures_);
}

void Integrator::continue_from(const Integrator& earlier, double time) {
  accounts_ = earlier.accounts_;
  kind_ = earlier.kind_;
  adopt(time, earlier.measures_);
  if (scalar_step_ && earlier.scalar_step_)
    scalar_step_->continue_from(*earlier.scalar_step_, earlier.flow_, flow_);
  accounts_.budget.accept(domain_, measures_);
}

void Integrator::adopt(double time, const Measures& earlier) {
  scheme(kind_).adopt(time, earlier, flow_, accounts_);
  measures_ = measure(domain_, flow_);
  choose_scheme();
  heed_surroundings();
  if (!measures_.fault.found) domain_.boundaries.follow(FlowView::of(domain_, flow_.state.data()));
}

// All of this follows from the flow and the time, so a restart finds the same.
void Integrator::heed_surroundings() {
  if (measures_.fault.found) return;
  if (domain_.boundaries.choose_rules(!domain_.settings.time.steady && is_loud(measures_)) &&
      workshop_.corrections_if_made() != nullptr)
    workshop_.corrections().follow_rules();
  if (!domain_.sources.exist()) return;
  const Sources::Pace pace =
      domain_.sources.pace(domain_.boundaries.time(), FlowView::of(domain_, flow_.state.data()));
  measures_.source_rate = pace.rate;
  measures_.acceleration_rate += pace.acceleration_rate;
}

std::optional<Point> Integrator::find_shock(TroubledCells::Proof proof) {
  const double sound_speed = measures_.sound_speed[0];
  const double pressure_range = measures_.stored_pressure[1] - measures_.stored_pressure[0];
  if (std::max(measures_.speed / sound_speed,
               pressure_range / (measures_.density[0] * sound_speed * sound_speed)) < weakest_shock)
    return {};
  if (!troubled_cells_) troubled_cells_.emplace(domain_);
  return troubled_cells_->find_shock(flow_.state, proof);
}

// The steps of a shock must resolve sound in any case, so they are explicit.
void Integrator::choose_scheme() {
  kind_ = usual_scheme(domain_.settings);
  if (!domain_.settings.time.steady && domain_.settings.numerics.limiter == Limiter::shock &&
      !treats_sound_explicitly(kind_) && find_shock(TroubledCells::Proof::either_jump))
    kind_ = SchemeKind::shock;
}

Scheme& Integrator::scheme(SchemeKind kind) {
  std::unique_ptr<Scheme>& made = schemes_[kind];
  if (!made) made = make_scheme(kind, workshop_);
  return *made;
}

StepReport Integrator::attempt(double time, const StepControl::Step& step) {
  StepReport report;
  Accounts accounts = accounts_;
  const bool is_driven = domain_.settings.bulk_velocity.has_value();
  const double density = measures_.mass / domain_.grid.volume();
  const Point drift = is_driven ? mean_velocity(domain_, flow_.state) : Point{};
  if (is_driven) domain_.sources.drive = accounts.drive.force(domain_, drift, density, step.size);
  scheme(kind_).advance({time, step.size, measures_}, flow_, next_, accounts, report);
  const Measures measures = report.failed ? measures_ : measure(domain_, next_);
  report.fault += measures.fault;
  report.failed =
      report.failed || report.fault.found || step.size * measures.crossing_rate > step.largest_courant;
  if (report.failed) {
    scheme(kind_).forget_guesses();
    return report;
  }
  if (is_driven)
    accounts.drive.learn(domain_.sources.drive, drift, mean_velocity(domain_, next_.state), density,
                         step.size);
  if (scalar_step_)
    scalar_step_->advance(time, step.size, std::max(measures_.crossing_rate, measures.crossing_rate), flow_,
                          next_);
  std::swap(flow_, next_);
  measures_ = measures;
  if (kind_ == SchemeKind::low_mach) level_pressure(step.size);
  accounts_ = accounts;
  accounts_.budget.accept(domain_, measures_);
  domain_.boundaries.set_time(step.end);
  has_wall_loads_ = !treats_diffusion_explicitly(domain_.settings);
  choose_scheme();
  heed_surroundings();
  return report;
}

// Heat can raise the mean pressure far above the differences that drive the flow. Once its rounding would
// stir the fluid, the background takes the mean over.
void Integrator::level_pressure(double step_size) {
  const auto [least, most] = measures_.stored_pressure;
  const double level = domain_.pressure_level() + (least + most) / 2;
  const double rise = level - domain_.pressure_level();
  if (std::abs(rise) <= most - least ||
      step_size * measures_.round_off.pushed < 100 * measures_.round_off.motion)
    return;
  domain_.set_pressure_level(level);
  for (FlowState* flow : {&flow_, &next_}) {
    for_each_node(domain_, [rise, pressure = domain_.part(flow->state.data(), 0, domain_.layout.pressure())](
                               std::size_t, std::size_t entry) { pressure[entry] -= rise; });
  }
  measures_ = measure(domain_, flow_);
}

void Integrator::take(const FlowState& flow) {
  std::copy_n(flow.state.data(), flow.state.size(), flow_.state.data());
  for (std::size_t scalar = 0; scalar < flow.scalars.size(); ++scalar)
    std::copy_n(flow.scalars[scalar].data(), flow.scalars[scalar].size(), flow_.scalars[scalar].data());
  flow_.energy = {};
  accounts_.entropy = {};
  measures_ = measure(domain_, flow_);
}

void Integrator::restart_budget(const Exchange& passed) {
  accounts_.budget.open(domain_, measures_);
  accounts_.budget.pay(passed);
  accounts_.budget.accept(domain_, measures_);
}

void Integrator::find_loads(BoundaryLoads& loads) {
  const FlowView view = FlowView::of(domain_, flow_.state.data());
  domain_.boundaries.follow(view);
  if (!has_wall_loads_ && domain_.diffusive && !domain_.boundaries.names().empty()) {
    if (!wall_gas_) wall_gas_.emplace(domain_.grid);
    wall_gas_->fill(domain_, view);
    evaluate_diffusion(domain_, {view.flow, *wall_gas_, workshop_.flows.data()});
    if (!treats_diffusion_explicitly(domain_.settings)) wall_gas_.reset();
  }
  find_boundary_loads(domain_, flow_.state, workshop_.flows.data(), loads);
}

void Integrator::save(SavedState& saved) const {
  Accounts accounts = accounts_;
  save_numbers(entries_of(accounts), "accounts", saved);
  if (domain_.settings.bulk_velocity)
    saved["drag"].assign(accounts.drive.drag.begin(), accounts.drive.drag.end());
  if (scalar_step_) scalar_step_->save(flow_, saved);
  if (const Corrections* corrections = workshop_.corrections_if_made()) corrections->save(saved);
  for (const auto& [kind, made] : schemes_) made->save(saved);
}

void Integrator::restore(const SavedState& saved) {
  accounts_.budget.open(domain_, measures_);
  if (saved.contains("accounts")) restore_numbers(saved, "accounts", entries_of(accounts_));
  if (saved.contains("drag")) std::ranges::copy(saved_values(saved, "drag", 3), accounts_.drive.drag.begin());
  if (scalar_step_) scalar_step_->restore(saved, flow_);
  choose_scheme();
  heed_surroundings();
  scheme(usual_scheme(domain_.settings)).restore(saved);
  if (domain_.settings.numerics.limiter == Limiter::shock && domain_.settings.time.method != Method::ssp3)
    scheme(SchemeKind::shock).restore(saved);
  if (workshop_.corrections_if_made() != nullptr || saved.contains("multigrid.pressure"))
    workshop_.corrections().restore(saved);
}

}  // namespace brezza

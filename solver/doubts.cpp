#include "solver/doubts.hpp"

#include "solver/base/text.hpp"
#include "solver/diagnostics/advice.hpp"
#include "solver/diagnostics/fluid_notices.hpp"
#include "solver/diagnostics/set_up.hpp"
#include "solver/time/saved_fields.hpp"

namespace brezza {
namespace {

/// A budget that is off by a little is the mesh's fault if the flow is rough too. In a smooth flow it is the
/// step's, which errs by a few per cent in the heat of friction while all else is right.
constexpr double most_defect_if_rough = 0.02;
constexpr double most_defect_if_smooth = 0.05;
constexpr double smooth_excess = 0.1;

std::string percent(double share) {
  return (share < 0.01 ? short_text(100 * share, 1) : short_text(std::round(100 * share))) + " %";
}

std::string too_coarse(const Case& settings, const Resolution::Finding& finding) {
  return "the mesh is too coarse for this flow, most of all near " +
         point_text(finding.place, settings.mesh.dimension);
}

std::string coarse_mesh_warning(const Case& settings, double time, const Resolution::Finding& finding) {
  const std::string quantity = finding.quantity == rough_velocity ? "velocity" : "temperature";
  return too_coarse(settings, finding) + ": " +
         (finding.smeared ? "by t = " + short_text(time) + " it has smeared out " + percent(finding.seen) +
                                " of the variance of the " + quantity
                          : "the " + quantity + " jumps between cells by " + percent(finding.seen) +
                                " of its variation") +
         ". " + refinement_advice(settings);
}

// A budget weighs heat at constant pressure, but a closed domain makes up its defect at constant density.
// That moves the temperature cp / cv times as far, which is a large factor near the critical point.
double leverage(const AdaptiveFlow& flow) {
  const Discretisation& domain = flow.domain();
  if (!domain.boundaries.is_closed()) return 1;
  const Measures& measures = flow.integrator().measures();
  const GasState gas = domain.law.state_at(measures.mass / domain.grid.volume(), measures.pressure[1]);
  return std::fmax(1, gas.cp / (2 * gas.cv));
}

std::optional<std::string> budget_warning(const AdaptiveFlow& flow, const Resolution::Finding& finding) {
  const Case& settings = flow.domain().settings;
  const BudgetDefects defects = flow.integrator().budget().defects();
  const bool is_rough = finding.excess > smooth_excess;
  const double defect = std::max(defects.mass, defects.energy);
  if (defect <= (is_rough ? most_defect_if_rough / leverage(flow) : most_defect_if_smooth)) return {};
  return std::string("the ") + (defects.mass > defects.energy ? "mass" : "energy") + " budget leaves " +
         percent(defect) + " unexplained: " +
         (is_rough || settings.time.steady
              ? too_coarse(settings, finding) + ". " + refinement_advice(settings)
              : "the steps are too long for this flow. Set a time.step below the step_size in history.csv.");
}

}  // namespace

std::vector<double*> Doubts::Evidence::entries() {
  std::vector<double*> all = resolution.entries();
  all.insert(all.end(), {&shock_sightings, &shock_time});
  for (double& coordinate : shock_place) all.push_back(&coordinate);
  return all;
}

void Doubts::tell(Kind kind, std::string warning) {
  if (told_.insert(kind).second) warnings_.push_back(std::move(warning));
}

void Doubts::review(AdaptiveFlow& flow, const Roughnesses& roughnesses, double time, bool is_kept) {
  Evidence evidence = evidence_;
  Roughnesses blamed = roughnesses;
  // What a captured shock dissipates is no fault of the mesh.
  if ((flow.domain().settings.numerics.limiter == Limiter::shock || flow.domain().settings.time.steady) &&
      flow.integrator().find_shock(TroubledCells::Proof::either_jump)) {
    for (Roughness& roughness : blamed) roughness.upwinded = 0;
  }
  evidence.resolution.add(blamed, time);
  look_for_shock(flow, time, evidence);
  if (is_kept) evidence_ = evidence;
  judge(flow, time, evidence);
}

void Doubts::look_for_shock(AdaptiveFlow& flow, double time, Evidence& evidence) {
  if (flow.domain().settings.numerics.limiter != Limiter::none || flow.domain().settings.time.steady ||
      evidence.shows_shock())
    return;
  // The weak wave of a sudden start leaves an open domain, and no trace behind.
  const Measures& measures = flow.integrator().measures();
  if (!flow.domain().boundaries.is_closed() && time < 0.1 * flow.domain().settings.time.end &&
      imbalance_speed(measures) < 0.15 * measures.sound_speed[0])
    return;
  const std::optional<Point> place = flow.integrator().find_shock(TroubledCells::Proof::both_jumps);
  evidence.shock_sightings = place ? evidence.shock_sightings + 1 : 0;
  if (!place || evidence.shock_sightings != 1) return;
  evidence.shock_time = time;
  evidence.shock_place = *place;
}

void Doubts::judge_fluid(const AdaptiveFlow& flow, double time) {
  const Discretisation& domain = flow.domain();
  const Case& settings = domain.settings;
  const FlowState& state = flow.integrator().flow();
  const Measures& measures = flow.integrator().measures();
  if (!told_.contains(Kind::phase)) {
    if (auto warning = two_phase_warning(domain, state, measures, time))
      tell(Kind::phase, std::move(*warning));
  }
  if (!told_.contains(Kind::range) && leaves_range(settings, measures.temperature, measures.pressure[1]))
    tell(Kind::range,
         "at t = " + short_text(time) + ", " + range_warning(settings, *make_snapshot(domain, state)));
  if (told_.contains(Kind::law) || !settings.fluid.reference || settings.fluid.law->is_reference() ||
      time < next_comparison_)
    return;
  next_comparison_ = std::min(time + settings.time.end / 10, settings.time.end);
  if (auto warning =
          poor_law_warning(settings, *make_snapshot(domain, state), domain.boundaries.extremes().temperature))
    tell(Kind::law, std::move(*warning));
}

void Doubts::judge(const AdaptiveFlow& flow, double time, const Evidence& evidence) {
  const Case& settings = flow.domain().settings;
  judge_fluid(flow, time);
  if (evidence.shows_shock() || (evidence.shock_sightings > 0 && time >= settings.time.end)) {
    tell(Kind::shock, "at t = " + short_text(evidence.shock_time) + " there is a shock near " +
                          point_text(evidence.shock_place, settings.mesh.dimension) +
                          ", which the default numerics do not capture. Set numerics.limiter = \"shock\".");
    return;
  }
  if (told_.contains(Kind::accuracy)) return;
  const Resolution::Finding finding = evidence.resolution.worst(settings.time.end);
  if (finding.excess > 1) {
    tell(Kind::accuracy, coarse_mesh_warning(settings, time, finding));
  } else if (time >= settings.time.end) {
    if (auto warning = budget_warning(flow, finding)) tell(Kind::accuracy, std::move(*warning));
  }
}

void Doubts::review_fixed_step(const Case& settings, SchemeKind scheme, double time,
                               const StepControl::Step& step) {
  // Steps are evened out to land on each output, which nobody minds if they change by little.
  const double given = settings.time.step.value_or(0);
  if (step.size >= 0.8 * given || told_.contains(Kind::fixed_step)) return;
  const char* const reason = step.nominal >= 0.8 * given ? "so as to land on output.interval and time.end"
                             : scheme == SchemeKind::shock
                                 ? "since steps that capture a shock must resolve sound"
                                 : "since a longer one failed";
  tell(Kind::fixed_step, "at t = " + short_text(time) + " the step is " + short_text(step.size, 3) +
                             " in place of time.step = " + short_text(given) + ", " + reason + ".");
}

void Doubts::review_step(const AdaptiveFlow& flow, const StepControl& control, double time,
                         const StepControl::Step& step) {
  const double size = step.size;
  const Measures& measures = flow.integrator().measures();
  const SchemeKind scheme = flow.integrator().scheme_kind();
  review_fixed_step(flow.domain().settings, scheme, time, step);
  // The limit assumes the fastest flow everywhere, so a step must pass it clearly to deserve a warning.
  const double ratio = control.instability(size, measures, scheme);
  if (ratio >= 2 && !flow.domain().settings.numerics.paper && !told_.contains(Kind::step)) {
    tell(Kind::step,
         "at t = " + short_text(time) + " the step is " + short_text(std::round(10 * ratio) / 10) +
             " times the stability limit, so errors may grow. Lower time.step or time.courant, or "
             "leave both out.");
  }
  if (const auto needed = control.lost_sound_step(size, measures); needed && !told_.contains(Kind::sound)) {
    tell(Kind::sound,
         "at t = " + short_text(time) +
             " the flow is mostly sound, which steps this long leave unresolved and damp. If the sound "
             "matters, set time.step = " +
             short_text(*needed, 2) + " or shorten time.end.");
  }
}

void Doubts::review_openings(const AdaptiveFlow& flow, const std::vector<BoundaryLoad>& loads, double time,
                             double size) {
  fed_masses_.resize(loads.size());
  for (std::size_t boundary = 0; boundary < loads.size(); ++boundary)
    fed_masses_[boundary] -= size * loads[boundary].mass_flow;
  const Measures& measures = flow.integrator().measures();
  if (auto warning = told_.contains(Kind::feeding)
                         ? std::nullopt
                         : feeding_warning(flow.domain(), fed_masses_, measures.mass))
    tell(Kind::feeding, std::move(*warning));
  if (time < flow.domain().settings.time.end) return;
  if (auto warning = ignored_pressure_warning(flow.domain())) tell(Kind::back_pressure, std::move(*warning));
}

void Doubts::review_steady_state(AdaptiveFlow& flow, const std::vector<BoundaryLoad>& loads,
                                 double passage_time) {
  const Field& state = flow.integrator().flow().state;
  const double end = flow.domain().settings.time.end;
  const double age = 100 * passage_time;
  Roughnesses roughnesses = measure_roughness(flow.domain(), {state, state, 0}, flow.integrator().measures());
  for (Roughness& roughness : roughnesses) {
    roughness.upwinded *= age / end;
    roughness.spent *= age / end;
  }
  review(flow, roughnesses, end, false);
  review_openings(flow, loads, end, age);
}

void Doubts::save(SavedState& saved) const {
  saved["fed_masses"] = fed_masses_;
  Evidence copy = evidence_;
  save_numbers(copy.entries(), "doubts", saved);
}

void Doubts::restore(const SavedState& saved) {
  if (saved.contains("doubts")) restore_numbers(saved, "doubts", evidence_.entries());
  if (saved.contains("fed_masses")) fed_masses_ = saved_values(saved, "fed_masses", {});
  // What the changes were meant to cure is no longer in doubt.
  if (saved.contains("case_changed")) {
    evidence_.shock_sightings = 0;
    fed_masses_.clear();
  }
}

}  // namespace brezza

#include "solver/steady_search.hpp"

#include <numbers>

#include "solver/base/text.hpp"
#include "solver/time/saved_fields.hpp"

namespace brezza {

namespace {

/// Whether what the case gives is the same at later times.
bool has_settled(const Discretisation& domain) {
  const auto given = [&](double time) {
    std::vector<OuterState> states;
    std::vector<double> values;
    std::vector<double> forces;
    domain.boundaries.sample(time, 100, states);
    domain.sources.sample(time, values, forces);
    values.insert(values.end(), forces.begin(), forces.end());
    for (const OuterState& state : states) {
      values.insert(values.end(), state.velocity.begin(), state.velocity.end());
      values.insert(values.end(), {state.temperature, state.density, state.heat_flux, state.gauge_pressure,
                                   state.mass_flux, state.conductance, state.scalars});
    }
    return values;
  };
  const auto agree = [](double first, double second) {
    return std::abs(first - second) <= 1e-6 * std::abs(first) + 1e-100;
  };
  return std::ranges::all_of(std::array{std::numbers::sqrt2, std::numbers::e}, [&](double factor) {
    return std::ranges::equal(given(steady_time), given(factor * steady_time), agree);
  });
}

}  // namespace

SteadySearch::SteadySearch(AdaptiveFlow& flow, const SavedState* saved)
    : flow_(flow), settings_(flow.domain().settings) {
  const bool continues = saved != nullptr && !saved->contains("case_changed");
  if (continues) restore_numbers(*saved, "steady", entries());
  const SteadySolver::Course kept = course_;
  solver_ = std::make_unique<SteadySolver>(flow.integrator(), course_);
  if (continues) {
    course_ = kept;
    solver_->restore(*saved);
  }
  refuse_unsolvable();
}

void SteadySearch::refuse_unsolvable() const {
  const Discretisation& domain = flow_.domain();
  const Origin origin = settings_.origin("time.steady");
  if (!has_settled(domain))
    throw InputError(origin, "a boundary or a source keeps changing with t, so the flow has no steady state");
  if (solver_->totals().is_sealed() && !settings_.fluid.is_viscous() && !settings_.fluid.conducts())
    throw InputError(
        origin,
        "an inviscid flow in a closed domain has no unique steady state, since any of its eddies could "
        "last for ever: give fluid.viscosity, or run it in time");
  if (!solver_->totals().is_insulated()) return;
  double net = 0;
  double gross = 0;
  const auto add = [&](double power) {
    net += power;
    gross += std::abs(power);
  };
  for (int boundary = 0; settings_.fluid.conducts() && boundary < std::ssize(domain.boundaries.names());
       ++boundary) {
    for (const Boundaries::Place& place : domain.boundaries.places(boundary))
      add(place.given.heat_flux * domain.grid.face_weight(place.point) *
          domain.boundaries.point(place.slot, place.point).area[place.lane] *
          domain.grid.shape(domain.grid.exchange.slots()[place.slot].batch).counted[place.lane]);
  }
  const Formula heat = settings_.source.heat.value_or(0);
  for (int cell = 0; !heat.is_zero() && cell < domain.grid.cell_count(); ++cell) {
    for (int node = 0; node < domain.grid.nodes; ++node) {
      FormulaInputs inputs = domain.background.at(domain.grid.position(cell, node));
      inputs.time = steady_time;
      add(heat(inputs) * domain.grid.volume(cell / lanes, node)[cell % lanes]);
    }
  }
  if (std::abs(net) > 1e-3 * gross)
    throw InputError(origin, "the walls and sources put a net " + short_text(net, 3) +
                                 " W into a closed domain, whose temperature so never settles: give a wall a "
                                 "temperature or a heat_transfer_coefficient");
}

double SteadySearch::tolerance() const {
  return settings_.time.residual;
}

// An indicator needs far less than the last digits.
bool SteadySearch::wants_refinement() const {
  return settings_.adapt && refinements_ <= settings_.adapt->max_level &&
         solver_->has_converged(std::max(1e-5, tolerance()));
}

bool SteadySearch::refine(double time) {
  solver_.reset();
  const bool changed = flow_.adapt(time, 0);
  refinements_ = changed ? refinements_ + 1 : Interval::endless;
  if (changed) {
    course_.courant = 100;
    iterations_ = 0;
    mark_ = Interval::endless;
  }
  solver_ = std::make_unique<SteadySolver>(flow_.integrator(), course_);
  return changed;
}

StepReport SteadySearch::iterate() {
  const StepReport report = solver_->step();
  ++iterations_;
  ++stalled_;
  if (course_.residual < mark_ / 2) {
    mark_ = course_.residual;
    stalled_ = 0;
  }
  Exchange passed;
  passed.add(100 * passage_time(), solver_->exchange());
  if (solver_->totals().is_insulated()) passed.energy = {};  // friction's heat is taken out, whatever it is
  flow_.integrator().restart_budget(passed);
  const bool balances = !solver_->totals().is_floating() || solver_->totals().is_sealed() ||
                        flow_.integrator().budget().defects().mass < 1e-3;
  if (solver_->has_converged(tolerance()) && !wants_refinement() && balances) {
    is_done_ = 1;
    solver_->finish();
  }
  return report;
}

std::optional<std::string> SteadySearch::give_up(const StepReport& last) {
  const bool is_overfull = solver_->has_converged(tolerance()) && !wants_refinement();
  const bool is_stuck = course_.courant < 1e-4;
  if (has_converged() || (!is_overfull && !is_stuck && iterations_ < settings_.time.max_iterations &&
                          stalled_ < settings_.time.max_iterations / 4.0))
    return {};
  const std::string count = short_text(std::exchange(iterations_, 0));
  stalled_ = 0;
  course_.courant = 10;
  solver_->take_best();
  if (is_overfull)
    return "the inflows do not balance, so mass piles up and the flow has no steady state: add an outflow.";
  std::string cause =
      "The flow may be unsteady: to see, run it in time, with initial.from naming this result. A mesh that "
      "is too "
      "coarse can also have no steady state.";
  if (is_stuck && last.fault.found) {
    const Grid& grid = flow_.domain().grid;
    cause = "Each step would take the fluid near " +
            point_text(grid.position(std::min(last.fault.cell, grid.cell_count() - 1), last.fault.node),
                       grid.dimension) +
            " out of the range of its gas law. " + cause;
  }
  return "no steady state was found in " + count + " iterations. The best state is kept; its residual is " +
         short_text(course_.residual, 2) + ". " + cause;
}

std::vector<double*> SteadySearch::entries() {
  std::vector<double*> all = course_.entries();
  all.insert(all.end(), {&is_done_, &refinements_, &iterations_, &stalled_, &mark_});
  return all;
}

void SteadySearch::save(SavedState& saved) const {
  SteadySolver::Course course = course_;
  std::vector<double>& numbers = saved["steady"];
  for (const double* entry : course.entries()) numbers.push_back(*entry);
  numbers.insert(numbers.end(), {is_done_, refinements_, iterations_, stalled_, mark_});
  solver_->save(saved);
}

}  // namespace brezza

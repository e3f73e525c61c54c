#include "solver/time/scalar_step.hpp"

#include "solver/dg/transfer.hpp"
#include "solver/flow/given_state.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/time/saved_fields.hpp"
#include "solver/time/stability.hpp"

namespace brezza {
namespace {

void add_to(Field& sum, double factor, const Field& term) {
  parallel_for(sum.size(), 2,
               [=, to = sum.data(), from = term.data()](std::size_t i) { to[i] += factor * from[i]; });
}

void assign(Field& target, const Field& source) {
  std::copy_n(source.data(), source.size(), target.data());
}

/// A smooth peak lies between the nodes. A bound that missed it would flatten it.
void include_between_nodes(const Domain& domain, const Formula& formula, int cell, Interval& range) {
  const Grid& grid = domain.grid;
  const std::vector<double> places = even_points(grid.dimension == 3 ? 21 : 61);
  const int count = static_cast<int>(places.size());
  for (int point = 0; point < integer_power(count, grid.dimension); ++point) {
    const CellPoint where{
        cell, {places[point % count], places[point / count % count], places[point / count / count]}};
    Point position{};
    for (int k = 0; k < grid.dimension; ++k)
      position[k] = interpolate(*grid.geometry(), grid.geometry()->positions[k], where);
    if (const double value = formula(domain.background.at(position)); std::isfinite(value))
      range.include(value);
  }
}

}  // namespace

ScalarStep::ScalarStep(Workshop& workshop)
    : workshop_(workshop),
      domain_(workshop.domain),
      courant_(0.85 * stable_courant(Method::ark2, {}, false, domain_.grid.degree)),
      scalars_(domain_.settings.scalars.size()),
      flow_(domain_.make_state()) {
  const Grid& grid = domain_.grid;
  for (Field* field : {&density_, &known_, &stage_}) *field = grid.make_field();
  for (int stage = 0; stage < tableau_.stages; ++stage) {
    explicit_rates_[stage] = grid.make_field();
    implicit_rates_[stage] = grid.make_field();
  }
  for (std::size_t index = 0; index < scalars_.size(); ++index) {
    Scalar& scalar = scalars_[index];
    for (Buffer<Real>* values : {&scalar.outer, &scalar.is_held})
      *values = Buffer<Real>(grid.exchange.slots().size() * grid.face_points);
    if (domain_.sources.sponge() != nullptr) scalar.initial = initial_values(index, scalar.bounds);
    set_boundaries(index, domain_.boundaries.time());
  }
}

Field ScalarStep::initial_values(std::size_t index, Interval& range) const {
  const Grid& grid = domain_.grid;
  const Formula& formula = domain_.settings.scalars[index].initial;
  std::vector<double> values(grid.node_count());
  ranks::together([&] {
    for (std::size_t node = 0; node < values.size(); ++node) {
      const Point position =
          grid.position(static_cast<int>(node / grid.nodes), static_cast<int>(node % grid.nodes));
      values[node] = checked_value(formula, domain_.background.at(position), grid.dimension);
    }
  });
  const auto [least, most] = std::ranges::minmax_element(values);
  range.include({*least, *most});
  for (const auto& [place, sign] : {std::pair{least, -1}, std::pair{most, 1}}) {
    if (ranks::with_most(sign * *place) == grid.rank && !formula.is_constant())
      include_between_nodes(domain_, formula, static_cast<int>((place - values.begin()) / grid.nodes), range);
  }
  range = ranks::total(range);
  Field field = grid.make_field();
  grid.write(values, field.data(), 1, 0);
  return field;
}

void ScalarStep::set_boundaries(std::size_t index, double time) {
  ranks::together([&] { evaluate_boundaries(index, time); });
  scalars_[index].bounds = ranks::total(scalars_[index].bounds);
}

void ScalarStep::evaluate_boundaries(std::size_t index, double time) {
  const Boundaries& boundaries = domain_.boundaries;
  const ScalarSettings& settings = domain_.settings.scalars[index];
  Scalar& scalar = scalars_[index];
  for (int boundary = 0; boundary < std::ssize(boundaries.names()); ++boundary) {
    const BoundaryCondition& condition = boundaries.condition(boundary);
    const auto given = condition.settings().scalars.find(settings.name);
    const bool is_given = given != condition.settings().scalars.end();
    const bool is_held = condition.holds_scalar(settings.name);
    if (!is_given && condition.rule().is_solid()) continue;
    scalar.is_unsteady = scalar.is_unsteady || (is_given && given->second.depends_on_time());
    scalar.has_held_face = scalar.has_held_face || is_held;
    for (const Boundaries::Place& place : boundaries.places(boundary)) {
      FormulaInputs inputs = place.site.inputs;
      inputs.time = is_given ? time : 0;
      const double value =
          checked_value(is_given ? given->second : settings.initial, inputs, domain_.grid.dimension);
      const std::size_t at = place.slot * domain_.grid.face_points + place.point;
      scalar.outer[at][place.lane] = value;
      scalar.is_held[at][place.lane] = is_held ? 1 : 0;
      scalar.bounds.include(value);
    }
  }
}

void ScalarStep::start(FlowState& flow) {
  restore({}, flow);
}

void ScalarStep::continue_from(const ScalarStep& earlier, const FlowState& earlier_flow, FlowState& flow) {
  for (std::size_t index = 0; index < scalars_.size(); ++index) {
    const Field& before = earlier_flow.scalars[index];
    Interval& bounds = scalars_[index].bounds;
    bounds.include(earlier.scalars_[index].bounds);
    Field& value = flow.scalars.emplace_back(transfer(earlier.domain_.grid, before, 1, domain_.grid));
    bound_scalar(domain_, flow.state, bounds, value);
    const ScalarTotals totals = scalar_totals(earlier.domain_, earlier_flow.state, before);
    restore_scalar(domain_, flow.state, bounds,
                   totals.scalar * scalar_totals(domain_, flow.state, value).mass / totals.mass, value);
  }
}

void ScalarStep::blend(const Field& from, const Field& to, double share) {
  const int nodes = domain_.grid.nodes;
  parallel_for(flow_.size(), 2,
               [&, share](std::size_t i) { flow_[i] = from[i] + share * (to[i] - from[i]); });
  for_each_node(domain_, [&, nodes](std::size_t index, std::size_t entry) {
    density_[index] = domain_.rest(index / nodes)[index % nodes].density + flow_[entry];
  });
}

ScalarOutflow ScalarStep::explicit_rates(std::size_t index, const Field& value, Field& rates) {
  const Scalar& scalar = scalars_[index];
  ScalarOutflow outflow = advect_scalar(domain_, {value, flow_, scalar.outer, scalar.is_held, rates});
  if (const Field* sponge = domain_.sources.sponge()) {
    for_each_node(domain_, [&](std::size_t at, std::size_t) {
      known_[at] = (*sponge)[at] * (scalar.initial[at] - value[at]);
    });
    add_to(rates, 1, known_);
    outflow.scalar -= scalar_totals(domain_, flow_, known_).scalar;
  }
  return outflow;
}

void ScalarStep::find_rates(std::size_t index, const FlowState& flow, Field& rates) {
  const Scalar& scalar = scalars_[index];
  assign(flow_, flow.state);
  explicit_rates(index, flow.scalars[index], rates);
  const double diffusivity = domain_.settings.scalars[index].diffusivity;
  if (diffusivity == 0) return;
  diffuse_scalar(domain_, {flow.scalars[index], flow_, scalar.outer, scalar.is_held, stage_}, diffusivity);
  add_to(rates, 1, stage_);
}

// (rho - theta div rho D grad) dY = rho times the defect. `value` holds a guess.
void ScalarStep::solve_stage(std::size_t index, double theta, const Field& known, Field& value,
                             Field& rates) {
  const Scalar& scalar = scalars_[index];
  const double diffusivity = domain_.settings.scalars[index].diffusivity;
  Helmholtz& solver = workshop_.corrections().scalar(index);
  solver.set_coefficients(density_, density_, theta * diffusivity);
  double negligible = 0;
  for (int sweep = 0; sweep < 10; ++sweep) {
    diffuse_scalar(domain_, {value, flow_, scalar.outer, scalar.is_held, rates}, diffusivity);
    const PhaseTimes::Scope scope(domain_.times, Work::diffusion_solve);
    for_each_node(domain_, [&, theta](std::size_t at, std::size_t) {
      rates[at] = density_[at] * (known[at] - value[at] + theta * rates[at]);
    });
    const Helmholtz::Result result = solver.solve(rates, rates, {negligible, negligible / 2, 1e-3});
    if (!result.written) break;
    add_to(value, 1, rates);
    if (sweep == 0) negligible = 1e-5 * result.size;
  }
  for_each_node(domain_,
                [&, theta](std::size_t at, std::size_t) { rates[at] = (value[at] - known[at]) / theta; });
}

void ScalarStep::take_part(std::size_t index, const Span& span, const Field& from, const Field& to,
                           Field& value, ScalarTotals& expected) {
  const Scalar& scalar = scalars_[index];
  const double diffusivity = domain_.settings.scalars[index].diffusivity;
  const int stages = tableau_.stages;
  for (int stage = 0; stage < stages; ++stage) {
    blend(from, to, std::lerp(span.shares[0], span.shares[1], tableau_.nodes[stage]));
    if (scalar.is_unsteady) set_boundaries(index, span.time + tableau_.nodes[stage] * span.size);
    assign(known_, value);
    for (int earlier = 0; earlier < stage; ++earlier) {
      add_to(known_, span.size * tableau_.explicit_matrix[stage * stages + earlier],
             explicit_rates_[earlier]);
      if (diffusivity > 0)
        add_to(known_, span.size * tableau_.implicit_matrix[stage * stages + earlier],
               implicit_rates_[earlier]);
    }
    if (diffusivity == 0 || stage == 0) {
      assign(stage_, known_);
      if (diffusivity > 0)
        diffuse_scalar(domain_, {stage_, flow_, scalar.outer, scalar.is_held, implicit_rates_[0]},
                       diffusivity);
    } else {
      solve_stage(index, span.size * tableau_.diagonal(), known_, stage_, implicit_rates_[stage]);
    }
    const ScalarOutflow outflow = explicit_rates(index, stage_, explicit_rates_[stage]);
    expected.mass -= span.size * tableau_.explicit_weights[stage] * outflow.mass;
    expected.scalar -= span.size * tableau_.explicit_weights[stage] * outflow.scalar;
    if (diffusivity > 0 && scalar.has_held_face)
      expected.scalar += span.size * tableau_.implicit_weights[stage] *
                         scalar_totals(domain_, flow_, implicit_rates_[stage]).scalar;
  }
  for (int stage = 0; stage < stages; ++stage) {
    add_to(value, span.size * tableau_.explicit_weights[stage], explicit_rates_[stage]);
    if (diffusivity > 0) add_to(value, span.size * tableau_.implicit_weights[stage], implicit_rates_[stage]);
  }
  bound_scalar(domain_, flow_, scalar.bounds, value);
}

void ScalarStep::advance(double time, double size, double crossing_rate, FlowState& from, FlowState& to) {
  const int parts =
      static_cast<int>(std::clamp(std::ceil(size * crossing_rate / courant_ - 0.1), 1.0, 100.0));
  to.scalars = std::move(from.scalars);
  for (std::size_t index = 0; index < scalars_.size(); ++index) {
    Field& value = to.scalars[index];
    ScalarTotals expected = scalar_totals(domain_, from.state, value);
    for (int part = 0; part < parts; ++part)
      take_part(index, {time + size * part / parts, size / parts, {1.0 * part / parts, (part + 1.0) / parts}},
                from.state, to.state, value, expected);
    // The flow's own fluxes of mass differ a little from these. What they add has the mean composition.
    const double mass = scalar_totals(domain_, to.state, value).mass;
    restore_scalar(domain_, to.state, scalars_[index].bounds, expected.scalar * mass / expected.mass, value);
  }
}

void ScalarStep::save(const FlowState& flow, SavedState& saved) const {
  for (std::size_t index = 0; index < scalars_.size(); ++index) {
    const std::string name = "scalar." + domain_.settings.scalars[index].name;
    saved[name] = field_values(domain_.grid, flow.scalars[index]);
    saved[name + ".bounds"] = {scalars_[index].bounds.least, scalars_[index].bounds.most};
  }
}

void ScalarStep::restore(const SavedState& saved, FlowState& flow) {
  flow.scalars.clear();
  for (std::size_t index = 0; index < scalars_.size(); ++index) {
    const std::string name = "scalar." + domain_.settings.scalars[index].name;
    Interval& bounds = scalars_[index].bounds;
    if (saved.contains(name)) {
      restore_field(domain_.grid, saved, name, flow.scalars.emplace_back(domain_.grid.make_field()));
      restore_numbers(saved, name + ".bounds", {&bounds.least, &bounds.most});
      set_boundaries(index, domain_.boundaries.time());
    } else {
      Field& value = flow.scalars.emplace_back(initial_values(index, bounds));
      bound_scalar(domain_, flow.state, bounds, value);
    }
  }
}

}  // namespace brezza

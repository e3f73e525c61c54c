#include "solver/boundaries/boundaries.hpp"

#include "solver/base/vectors.hpp"
#include "solver/flow/given_state.hpp"
#include "solver/forest/forest.hpp"

namespace brezza {
namespace {

void find_ambient(const Domain& domain, Site& site) {
  const Case& settings = domain.settings;
  site.ambient_temperature = site.inputs.background_temperature;
  try {
    const GivenState initial = given_state(settings.initial, domain.law, site.inputs, domain.grid.dimension);
    site.initial_gauge_pressure = initial.gauge_pressure;
    if (!settings.background || (!settings.background->temperature && !settings.background->density))
      site.ambient_temperature =
          domain.law.temperature(initial.density, site.inputs.background_pressure + initial.gauge_pressure);
  } catch (const InputError&) {
    // The initial state has to hold only at the nodes. Its mean then serves.
  }
}

}  // namespace

void Boundaries::Extremes::operator+=(const Extremes& other) {
  speed = std::max(speed, other.speed);
  crossing_rate = std::max(crossing_rate, other.crossing_rate);
  for (const auto interval : {&Extremes::temperature, &Extremes::wall_temperature, &Extremes::heat_flux,
                              &Extremes::entering_entropy})
    this->*interval += other.*interval;
}

Boundaries::Boundaries(const Domain& domain)
    : domain_(domain),
      grid_(domain.grid),
      names_(mesh_boundary_names(domain.settings.mesh)),
      face_rules_(grid_.exchange.slots().size() * lanes),
      places_(names_.size()),
      slots_(grid_.exchange.slots().size()),
      points_(slots_.size() * grid_.face_points) {
  const Case& settings = domain.settings;
  for (const std::string& name : names_) {
    const auto found = settings.boundaries.find(name);
    const auto& condition = conditions_.emplace_back(make_boundary_condition(
        found == settings.boundaries.end() ? BoundarySettings{} : found->second, settings));
    rules_.push_back(condition->rule());
    unsteady_ = unsteady_ || condition->depends_on_time() || condition->scalars_depend_on_time();
    unsteady_opening_ = unsteady_opening_ || (condition->depends_on_time() && !rules_.back().is_solid());
  }
  std::vector<double> areas(names_.size());
  for (std::size_t index = 0; index < slots_.size(); ++index) {
    measure_slot(index);
    const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[index];
    for (int lane = 0; lane < lanes; ++lane) {
      for (int at = 0; where.boundary[lane] >= 0 && at < grid_.face_points; ++at)
        areas[where.boundary[lane]] +=
            grid_.face_weight(at) * point(index, at).area[lane] * grid_.shape(where.batch).counted[lane];
    }
  }
  ranks::add_each(areas);
  ranks::together([&] {
    for (std::size_t index = 0; index < slots_.size(); ++index) add_places(index, areas);
  });
  absorbs_ = ranks::any(std::ranges::any_of(face_rules_, &BoundaryRule::absorbs));
  if (settings.time.steady) time_ = steady_time;
  evaluate_all();
  choose_rules(true);
}

void Boundaries::measure_slot(std::size_t index) {
  const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[index];
  for (int point = 0; point < grid_.face_points; ++point) {
    FacePoint& values = points_[index * grid_.face_points + point];
    Real square{};
    for (int i = 0; i < grid_.dimension; ++i) {
      values.normal[i] = grid_.on_face(where.face, point, [&](int node) {
        return grid_.area_vector(where.batch, node, where.face / 2, i) *
               grid_.inverse_girth(where.batch, node);
      });
      square += values.normal[i] * values.normal[i];
    }
    for (Real& component : values.normal) component *= (where.face % 2 == 0 ? -1.0 : 1.0) / sqrt(square);
    values.area = sqrt(square) * grid_.face_girth(where.batch, where.face, point);
  }
}

Point Boundaries::position(std::size_t slot, int point, int lane) const {
  const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[slot];
  const int cell = grid_.cell_at(where.batch, lane);
  Point position{};
  for (int k = 0; k < grid_.dimension; ++k) {
    position[k] = grid_.on_face(where.face, point, [&](int node) { return grid_.position(cell, node)[k]; });
    // A formula such as sqrt(y) must not see the wall y = 0 as -1e-17.
    if (std::abs(position[k]) < 1e-14 * grid_.length()) position[k] = 0;
  }
  return position;
}

bool Boundaries::lies_on_axis(std::size_t slot, int lane) const {
  return point(slot, 0).area[lane] == 0 && point(slot, grid_.face_points - 1).area[lane] == 0;
}

std::size_t Boundaries::slot_of(int cell, int face) const {
  std::size_t index = grid_.exchange.first_slot(cell / lanes);
  while (grid_.exchange.slots()[index].face != face) ++index;
  return index;
}

void Boundaries::add_places(std::size_t index, const std::vector<double>& areas) {
  for (int lane = 0; lane < lanes; ++lane) {
    const int boundary = grid_.exchange.slots()[index].boundary[lane];
    if (boundary < 0) continue;
    const bool is_axis = lies_on_axis(index, lane);
    set_rule(index, lane, is_axis ? BoundaryRule{} : rules_[boundary]);
    const BoundaryCondition& condition = *conditions_[boundary];
    if (is_axis || (!condition.has_formulas() && condition.settings().scalars.empty())) continue;
    for (int at = 0; at < grid_.face_points; ++at) {
      Site site{domain_.background.at(position(index, at, lane)), {}, areas[boundary]};
      for (int k = 0; k < grid_.dimension; ++k) site.normal[k] = point(index, at).normal[k][lane];
      if (!rules_[boundary].is_solid()) find_ambient(domain_, site);
      places_[boundary].push_back(
          {index, at, lane, site, domain_.background.rest(site.inputs).gauge_pressure});
    }
  }
}

void Boundaries::set_rule(std::size_t index, int lane, const BoundaryRule& rule) {
  face_rules_[index * lanes + lane] = rule;
  Slot& slot = slots_[index];
  const auto mask = [](bool holds) { return holds ? 1.0 : 0.0; };
  slot.present[lane] = 1;
  slot.solid[lane] = mask(rule.is_solid());
  slot.gives_flow[lane] = mask(rule.gives_flow);
  slot.gives_pressure[lane] = mask(rule.gives_pressure);
  slot.gives_velocity[lane] = mask(rule.gives_velocity);
  slot.slides[lane] = mask(rule.is_solid() && !rule.gives_velocity);
  slot.is_free[lane] = mask(!rule.is_solid() && !rule.gives_velocity);
  slot.gives_temperature[lane] = mask(rule.gives_temperature);
  slot.open = slot.open || !rule.is_solid();
  slot.exchanges_heat = slot.exchanges_heat || rule.exchanges_heat;
}

bool Boundaries::choose_rules(bool is_loud) {
  if (is_closed()) return false;
  bool changed = false;
  for (std::size_t boundary = 0; boundary < places_.size(); ++boundary) {
    const std::vector<Place>& places = places_[boundary];
    for (std::size_t first = 0; conditions_[boundary]->chooses_rules() && first < places.size();
         first += grid_.face_points) {
      // The mean of a face's first and last points is the same for its mirror image.
      Place middle = places[first];
      const Place& last = places[first + grid_.face_points - 1];
      middle.site.normal =
          add_scaled(middle.site.normal, 0.5, difference(last.site.normal, middle.site.normal));
      middle.given.velocity =
          add_scaled(middle.given.velocity, 0.5, difference(last.given.velocity, middle.given.velocity));
      const BoundaryRule rule = conditions_[boundary]->rule_at(middle.site, middle.given, is_loud);
      changed = changed || rule != face_rules_[middle.slot * lanes + middle.lane];
      set_rule(middle.slot, middle.lane, rule);
    }
  }
  if (!ranks::any(changed)) return false;
  absorbs_ = ranks::any(std::ranges::any_of(face_rules_, &BoundaryRule::absorbs));
  return true;
}

void Boundaries::note_motion(const Place& place, const Point& velocity) {
  const int batch = grid_.exchange.slots()[place.slot].batch;
  double rate = 0;
  for (int k = 0; k < grid_.dimension; ++k) {
    double flow = 0;
    for (int i = 0; i < grid_.dimension; ++i)
      flow += grid_.area_vector(batch, 0, k, i)[place.lane] * velocity[i];
    rate += std::abs(flow) / grid_.jacobian(batch, 0)[place.lane];
  }
  extremes_.crossing_rate = std::max(extremes_.crossing_rate, rate);
  extremes_.speed = std::max(extremes_.speed, norm(velocity));
}

void Boundaries::evaluate(int boundary, Place& place) {
  place.site.inputs.time = time_;
  const OuterState& given = place.given = conditions_[boundary]->give(place.site);
  const BoundaryRule& rule = rules_[boundary];
  note_motion(place, given.velocity);
  extremes_.heat_flux.include(given.heat_flux);
  if (given.temperature > 0 && rule.holds_temperature()) extremes_.temperature.include(given.temperature);
  if (!rule.is_solid()) return;
  if (given.temperature > 0) extremes_.wall_temperature.include(given.temperature);
  const int lane = place.lane;
  FacePoint& values = points_[place.slot * grid_.face_points + place.point];
  for (int k = 0; k < grid_.dimension; ++k) values.velocity[k][lane] = given.velocity[k];
  values.temperature[lane] = given.temperature;
  values.heat_flux[lane] = given.heat_flux;
  values.conductance[lane] = given.conductance * values.area[lane];
}

void Boundaries::evaluate_all() {
  extremes_ = {};
  ranks::together([this] {
    for (int boundary = 0; boundary < std::ssize(places_); ++boundary) {
      for (Place& place : places_[boundary]) evaluate(boundary, place);
    }
  });
  extremes_ = ranks::total(extremes_);
  given_motion_ = {extremes_.speed, extremes_.crossing_rate};
}

void Boundaries::set_time(double time) {
  if (domain_.settings.time.steady) return;
  if (std::exchange(time_, time) != time && unsteady_) evaluate_all();
}

void Boundaries::sample(double time, std::size_t most, std::vector<OuterState>& states) const {
  states.clear();
  for (std::size_t boundary = 0; boundary < places_.size(); ++boundary) {
    const std::vector<Place>& places = places_[boundary];
    const BoundaryCondition& condition = *conditions_[boundary];
    if (!condition.depends_on_time() && !condition.scalars_depend_on_time()) continue;
    for (std::size_t index = 0; index < places.size(); index += 1 + places.size() / most) {
      Site site = places[index].site;
      site.inputs.time = time;
      OuterState& state = states.emplace_back(condition.give(site));
      for (const auto& [name, formula] : condition.settings().scalars) state.scalars += formula(site.inputs);
    }
  }
}

}  // namespace brezza

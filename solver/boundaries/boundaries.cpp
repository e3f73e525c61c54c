#include "solver/boundaries/boundaries.hpp"

#include "solver/forest/forest.hpp"

namespace brezza {

Boundaries::Boundaries(const Domain& domain)
    : domain_(domain),
      grid_(domain.grid),
      names_(mesh_boundary_names(domain.settings.mesh)),
      places_(names_.size()),
      slots_(grid_.exchange.slots().size()),
      points_(slots_.size() * grid_.face_points) {
  const Case& settings = domain.settings;
  for (const std::string& name : names_) {
    const auto found = settings.boundaries.find(name);
    const auto& condition = conditions_.emplace_back(make_boundary_condition(
        found == settings.boundaries.end() ? BoundarySettings{} : found->second, settings));
    rules_.push_back(condition->rule());
    unsteady_ = unsteady_ || condition->depends_on_time();
    unsteady_opening_ = unsteady_opening_ || (condition->depends_on_time() && !rules_.back().is_solid());
  }
  for (std::size_t index = 0; index < slots_.size(); ++index) add_slot(index);
  evaluate_all();
}

void Boundaries::add_slot(std::size_t index) {
  const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[index];
  for (int point = 0; point < grid_.face_points; ++point) {
    FacePoint& values = points_[index * grid_.face_points + point];
    Real square{};
    for (int i = 0; i < grid_.dimension; ++i) {
      values.normal[i] = grid_.on_face(where.face, point, [&](int node) {
        return grid_.area_vector(where.batch, node, where.face / 2, i);
      });
      square += values.normal[i] * values.normal[i];
    }
    values.area = sqrt(square);
    for (Real& component : values.normal) component *= (where.face % 2 == 0 ? -1.0 : 1.0) / values.area;
  }

  Slot& slot = slots_[index];
  for (int lane = 0; lane < lanes; ++lane) {
    const int boundary = where.boundary[lane];
    if (boundary < 0) continue;
    const BoundaryRule& rule = rules_[boundary];
    const auto mask = [](bool holds) { return holds ? 1.0 : 0.0; };
    slot.present[lane] = 1;
    slot.solid[lane] = mask(rule.is_solid());
    slot.gives_flow[lane] = mask(rule.gives_flow);
    slot.gives_pressure[lane] = mask(rule.gives_pressure);
    slot.gives_velocity[lane] = mask(rule.gives_velocity);
    slot.slides[lane] = mask(rule.is_solid() && !rule.gives_velocity);
    slot.gives_temperature[lane] = mask(rule.gives_temperature);
    slot.open = slot.open || !rule.is_solid();
    if (!conditions_[boundary]->has_formulas()) continue;
    const int cell = grid_.cell_at(where.batch, lane);
    for (int point = 0; point < grid_.face_points; ++point) {
      Point position{};
      Point normal{};
      for (int k = 0; k < grid_.dimension; ++k) {
        normal[k] = this->point(index, point).normal[k][lane];
        position[k] =
            grid_.on_face(where.face, point, [&](int node) { return grid_.position(cell, node)[k]; });
        // A formula such as sqrt(y) must not see the wall y = 0 as -1e-17.
        if (std::abs(position[k]) < 1e-14 * grid_.length()) position[k] = 0;
      }
      const FormulaInputs inputs = domain_.background.at(position);
      places_[boundary].push_back({index, point, lane, inputs, normal, domain_.background.rest(inputs), {}});
    }
  }
}

void Boundaries::evaluate(int boundary, Place& place) {
  const int lane = place.lane;
  place.inputs.time = time_;
  const OuterState& outer = place.outer = conditions_[boundary]->give(place.inputs, place.normal);
  const BoundaryRule& rule = rules_[boundary];
  FacePoint& values = points_[place.slot * grid_.face_points + place.point];
  for (int k = 0; k < grid_.dimension; ++k) values.velocity[k][lane] = outer.velocity[k];
  values.temperature[lane] = outer.temperature;
  values.heat_flux[lane] = outer.heat_flux;
  values.pressure[lane] = outer.gauge_pressure - place.rest.gauge_pressure;
  values.volume_flow[lane] = rule.gives_flow ? dot(outer.velocity, place.normal) * values.area[lane] : 0;

  const int batch = grid_.exchange.slots()[place.slot].batch;
  double rate = 0;
  for (int k = 0; k < grid_.dimension; ++k) {
    double flow = 0;
    for (int i = 0; i < grid_.dimension; ++i)
      flow += grid_.area_vector(batch, 0, k, i)[lane] * outer.velocity[i];
    rate += std::abs(flow) / grid_.jacobian(batch, 0)[lane];
  }
  extremes_.crossing_rate = std::max(extremes_.crossing_rate, rate);
  extremes_.speed = std::max(extremes_.speed, std::sqrt(dot(outer.velocity, outer.velocity)));
  extremes_.heat_flux.include(outer.heat_flux);
  if (outer.temperature > 0) extremes_.temperature.include(outer.temperature);
  if (outer.temperature > 0 && rule.is_solid()) extremes_.wall_temperature.include(outer.temperature);
}

void Boundaries::evaluate_all() {
  extremes_ = {};
  for (int boundary = 0; boundary < std::ssize(places_); ++boundary) {
    for (Place& place : places_[boundary]) evaluate(boundary, place);
  }
}

void Boundaries::set_time(double time) {
  if (!unsteady_ || time == time_) return;
  time_ = time;
  evaluate_all();
}

void Boundaries::follow(const FlowView& view) {
  extremes_.entering_entropy = {};
  for (std::size_t boundary = 0; boundary < places_.size(); ++boundary) {
    if (!rules_[boundary].gives_flow) continue;
    for (const Place& place : places_[boundary]) {
      const int lane = place.lane;
      const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[place.slot];
      const Real* nodal = view.pressure_of(grid_, where.batch);
      OuterState outer = place.outer;
      const double pressure =
          place.rest.pressure + domain_.pressure_level() +
          grid_.on_face(where.face, place.point, [&](int node) { return nodal[node][lane]; });
      conditions_[boundary]->follow(pressure, outer);
      const GasState gas = domain_.law.state_at(outer.density, pressure);
      FacePoint& values = points_[place.slot * grid_.face_points + place.point];
      values.temperature[lane] = outer.temperature;
      values.density[lane] = outer.density;
      values.enthalpy[lane] = gas.enthalpy + domain_.background.potential(place.inputs.position);
      extremes_.entering_entropy.include(gas.entropy);
    }
  }
}

void Boundaries::sample(double time, std::size_t most, std::vector<OuterState>& states) const {
  states.clear();
  for (std::size_t boundary = 0; boundary < places_.size(); ++boundary) {
    const std::vector<Place>& places = places_[boundary];
    if (!conditions_[boundary]->depends_on_time()) continue;
    for (std::size_t index = 0; index < places.size(); index += 1 + places.size() / most) {
      FormulaInputs inputs = places[index].inputs;
      inputs.time = time;
      states.push_back(conditions_[boundary]->give(inputs, places[index].normal));
    }
  }
}

}  // namespace brezza

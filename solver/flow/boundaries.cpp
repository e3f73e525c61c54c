#include "solver/flow/boundaries.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/flow/given_state.hpp"
#include "solver/mesh/forest.hpp"

namespace brezza {
namespace {

std::vector<const Formula*> formulas_of(const BoundarySettings& condition) {
  std::vector<const Formula*> formulas;
  const StateSettings& state = condition.state;
  for (const auto* formula :
       {&state.density, &state.temperature, &state.pressure, &state.gauge_pressure, &condition.heat_flux}) {
    if (formula->has_value()) formulas.push_back(&formula->value());
  }
  for (int k = 0; state.velocity && k < 3; ++k) formulas.push_back(&(*state.velocity)[k]);
  return formulas;
}

}  // namespace

Boundaries::Boundaries(const Case& settings, const Grid& grid, const Background& background)
    : grid_(grid),
      law_(*settings.fluid.law),
      background_(background),
      viscous_(settings.fluid.is_viscous()),
      names_(mesh_boundary_names(settings.mesh)),
      slots_(grid.exchange.slots().size()),
      points_(slots_.size() * grid.face_points) {
  for (const std::string& name : names_) {
    const auto found = settings.boundaries.find(name);
    conditions_.push_back(found == settings.boundaries.end() ? BoundarySettings{} : found->second);
    unsteady_ = unsteady_ || std::ranges::any_of(formulas_of(conditions_.back()), &Formula::depends_on_time);
  }
  for (std::size_t index = 0; index < slots_.size(); ++index) add_slot(index, background);
  for (Place& place : places_) evaluate(place);
}

void Boundaries::add_slot(std::size_t index, const Background& background) {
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
    if (where.boundary[lane] < 0) continue;
    const BoundarySettings& condition = conditions_[where.boundary[lane]];
    const bool inflow = condition.type == BoundaryType::inflow;
    const bool outflow = condition.type == BoundaryType::outflow;
    const bool no_slip = inflow || (condition.type == BoundaryType::wall && viscous_);
    slot.present[lane] = 1;
    slot.inflow[lane] = inflow ? 1 : 0;
    slot.outflow[lane] = outflow ? 1 : 0;
    slot.no_slip[lane] = no_slip ? 1 : 0;
    slot.slip[lane] = no_slip || outflow ? 0 : 1;
    slot.fixed_temperature[lane] = inflow || (!outflow && condition.state.temperature) ? 1 : 0;
    slot.open = slot.open || inflow || outflow;
    if (formulas_of(condition).empty()) continue;
    const int cell = grid_.cell_at(where.batch, lane);
    for (int point = 0; point < grid_.face_points; ++point) {
      Point position{};
      for (int k = 0; k < grid_.dimension; ++k) {
        position[k] =
            grid_.on_face(where.face, point, [&](int node) { return grid_.position(cell, node)[k]; });
        // A formula such as sqrt(y) must not see the wall y = 0 as -1e-17.
        if (std::abs(position[k]) < 1e-14 * grid_.length()) position[k] = 0;
      }
      places_.push_back({index, point, lane, where.boundary[lane], background.at(position)});
    }
  }
}

void Boundaries::evaluate(Place& place) {
  const int dimension = grid_.dimension;
  const int lane = place.lane;
  const BoundarySettings& condition = conditions_[place.boundary];
  const StateSettings& state = condition.state;
  FacePoint& values = points_[place.slot * grid_.face_points + place.point];
  place.inputs.time = time_;
  const auto value = [&](const Formula& formula, bool positive = false) {
    return checked_value(formula, place.inputs, dimension, positive);
  };

  if (state.velocity && slots_[place.slot].no_slip[lane] > 0) {
    Point velocity{};
    double normal = 0;
    for (int k = 0; k < dimension; ++k) {
      velocity[k] = value((*state.velocity)[k]);
      normal += velocity[k] * values.normal[k][lane];
    }
    for (int k = 0; k < dimension; ++k) {
      if (condition.type == BoundaryType::wall)
        velocity[k] -= normal * values.normal[k][lane];  // a wall only slides
      values.velocity[k][lane] = velocity[k];
    }
    speed_ = std::max(speed_, std::sqrt(dot(velocity, velocity)));
    const int batch = grid_.exchange.slots()[place.slot].batch;
    double rate = 0;
    for (int k = 0; k < dimension; ++k) {
      double flow = 0;
      for (int i = 0; i < dimension; ++i) flow += grid_.area_vector(batch, 0, k, i)[lane] * velocity[i];
      rate += std::abs(flow) / grid_.jacobian(batch, 0)[lane];
    }
    crossing_rate_ = std::max(crossing_rate_, rate);
  }
  if (state.temperature) values.temperature[lane] = value(*state.temperature, true);
  if (state.density) place.density = value(*state.density, true);
  if (condition.heat_flux) values.heat_flux[lane] = value(*condition.heat_flux);
  if (const auto& pressure = state.pressure ? state.pressure : state.gauge_pressure) {
    values.gauge_pressure[lane] = value(*pressure) - (state.pressure ? place.inputs.background_pressure : 0);
    if (!allows_pressure(law_, values.gauge_pressure[lane] + place.inputs.background_pressure)) {
      throw InputError(pressure->origin, "gives a pressure that is not positive at " +
                                             point_text(place.inputs.position, dimension));
    }
  }
}

void Boundaries::set_time(double time) {
  if (!unsteady_ || time == time_) return;
  time_ = time;
  speed_ = 0;
  crossing_rate_ = 0;
  for (Place& place : places_) evaluate(place);
}

void Boundaries::update_inflow(const Real* pressure, int components) {
  for (const Place& place : places_) {
    const BoundarySettings& condition = conditions_[place.boundary];
    if (condition.type != BoundaryType::inflow) continue;
    const int lane = place.lane;
    const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[place.slot];
    const Real* nodal = pressure + static_cast<std::size_t>(where.batch) * components * grid_.nodes;
    const double inside = place.inputs.background_pressure +
                          grid_.on_face(where.face, place.point, [&](int node) { return nodal[node][lane]; });
    FacePoint& values = points_[place.slot * grid_.face_points + place.point];
    double density = place.density;
    if (condition.state.density) {
      values.temperature[lane] = law_.temperature(density, inside);
    } else {
      density = law_.density(inside, values.temperature[lane]);
    }
    double normal_speed = 0;
    for (int k = 0; k < grid_.dimension; ++k)
      normal_speed += values.velocity[k][lane] * values.normal[k][lane];
    values.mass_flow[lane] = density * normal_speed * values.area[lane];
    values.enthalpy[lane] =
        law_.state(density, values.temperature[lane]).enthalpy + background_.potential(place.inputs.position);
  }
}

std::array<double, 2> Boundaries::temperatures() const {
  std::array<double, 2> range{};
  for (const Place& place : places_) {
    if (!conditions_[place.boundary].state.temperature) continue;
    const double value = point(place.slot, place.point).temperature[place.lane];
    range = {range[1] == 0 ? value : std::min(range[0], value), std::max(range[1], value)};
  }
  return range;
}

bool Boundaries::heats() const {
  return std::ranges::any_of(conditions_, [](const BoundarySettings& condition) {
    return condition.state.temperature || condition.state.density || condition.heat_flux;
  });
}

bool Boundaries::has(BoundaryType type) const {
  return std::ranges::find(conditions_, type, &BoundarySettings::type) != conditions_.end();
}

}  // namespace brezza

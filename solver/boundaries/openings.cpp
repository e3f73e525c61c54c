// How the openings of Boundaries follow the flow.

#include "solver/base/vectors.hpp"
#include "solver/boundaries/boundaries.hpp"

namespace brezza {
namespace {

/// The flow on the face of one slot.
class Traces {
 public:
  explicit Traces(const Domain& domain) : domain_(domain), gas(domain.law, domain.grid.face_points) {}

  // A polynomial that overshoots to an impossible state gives way to its nearest node.
  void load(const FlowView& view, const FaceExchange::BoundarySlot& where) {
    const Grid& grid = domain_.grid;
    const Real* flow = domain_.part(view.flow, where.batch, 0);
    const Real* nodal_pressure = view.pressure_of(grid, where.batch);
    const Domain::Rest* rest = domain_.rest(where.batch);
    const auto density = [&](int node) { return rest[node].density + flow[node]; };
    const auto whole_pressure = [&](int node) { return rest[node].pressure + nodal_pressure[node]; };
    for (int point = 0; point < grid.face_points; ++point) {
      const auto trace = [&](const auto& nodal) { return grid.on_face(where.face, point, nodal); };
      gas.density[point] = trace(density);
      gas.pressure[point] = trace(whole_pressure);
      pressure[point] = trace([&](int node) { return nodal_pressure[node]; });
      for (int k = 0; k < grid.dimension; ++k)
        velocity[point][k] =
            trace([&](int node) { return flow[Layout::momentum(k) * grid.nodes + node] / density(node); });
    }
    gas.evaluate();
    Real unsound{};
    for (int point = 0; point < grid.face_points; ++point) {
      const auto is_sound =
          (gas.density[point] > 0) & (gas.temperature[point] > 0) & (gas.sound_speed_squared(point) > 0);
      if (lane_sum(is_sound ? Real{} : broadcast(1)) == 0) continue;
      const int node = grid.nearest_node(where.face, point);
      unsound = broadcast(1);
      gas.density[point] = is_sound ? gas.density[point] : density(node);
      gas.pressure[point] = is_sound ? gas.pressure[point] : whole_pressure(node);
      pressure[point] = is_sound ? pressure[point] : nodal_pressure[node];
    }
    if (unsound[0] > 0) gas.evaluate();
    for (int point = 0; point < grid.face_points; ++point) {
      sound_speed[point] = sqrt(gas.sound_speed_squared(point));
      enthalpy[point] = gas.enthalpy(point);
    }
  }

 private:
  const Domain& domain_;

 public:
  GasBatch gas;
  std::array<Real, 25> pressure;
  std::array<Real, 25> sound_speed;
  std::array<Real, 25> enthalpy;
  std::array<std::array<Real, 3>, 25> velocity;
};

}  // namespace

void Boundaries::look_inside(const FlowView& view) {
  Traces traces(domain_);
  std::size_t loaded = slots_.size();
  for (std::size_t boundary = 0; boundary < places_.size(); ++boundary) {
    if (rules_[boundary].is_solid()) continue;
    for (Place& place : places_[boundary]) {
      if (std::exchange(loaded, place.slot) != place.slot)
        traces.load(view, grid_.exchange.slots()[place.slot]);
      const int point = place.point;
      const int lane = place.lane;
      for (int k = 0; k < grid_.dimension; ++k) place.inner.velocity[k] = traces.velocity[point][k][lane];
      place.inner.gauge_pressure =
          place.rest_gauge_pressure + domain_.pressure_level() + traces.pressure[point][lane];
      place.inner.density = traces.gas.density[point][lane];
      place.inner.sound_speed = traces.sound_speed[point][lane];
      place.inner.damping = damping;
      place.inner_enthalpy = traces.enthalpy[point][lane];
    }
  }
}

void Boundaries::impose(int boundary, Place& place, bool sets_flow) {
  const int lane = place.lane;
  const BoundaryRule& rule = face_rules_[place.slot * lanes + lane];
  const InnerState& inner = place.inner;
  const Opening opening = conditions_[boundary]->follow(place.site, rule, place.given, inner);
  FacePoint& values = points_[place.slot * grid_.face_points + place.point];
  if (sets_flow) {
    values.pressure[lane] = opening.gauge_pressure - place.rest_gauge_pressure;
    values.volume_flow[lane] = rule.gives_flow ? opening.speed * values.area[lane] : 0;
    values.admittance[lane] = opening.admittance * values.area[lane];
  }
  values.is_supersonic[lane] = opening.is_supersonic ? 1 : 0;

  const bool enters = opening.density != 0;
  const Point& velocity = enters ? opening.velocity : inner.velocity;
  const double potential = domain_.background.potential(place.site.inputs.position);
  double density = inner.density;
  double enthalpy = place.inner_enthalpy;
  place.entering_entropy = std::nan("");
  if (enters) {
    const GasState gas = domain_.law.state_at(
        opening.density, place.site.inputs.background_pressure + opening.entering_gauge_pressure);
    density = opening.throttle * opening.density;
    enthalpy = gas.enthalpy;
    values.temperature[lane] = opening.temperature > 0 ? opening.temperature : gas.temperature;
    place.entering_entropy = gas.entropy;
  }
  for (int k = 0; k < grid_.dimension; ++k) values.velocity[k][lane] = velocity[k];
  values.density[lane] = density;
  values.enthalpy[lane] = enthalpy + potential;
  values.energy_excess[lane] =
      density * (enthalpy + potential + dot(velocity, velocity) / 2) -
      inner.density * (place.inner_enthalpy + potential + dot(inner.velocity, inner.velocity) / 2);
}

void Boundaries::impose_all(bool sets_flow) {
  extremes_.entering_entropy = {};
  extremes_.speed = given_motion_[0];
  extremes_.crossing_rate = given_motion_[1];
  for (int boundary = 0; boundary < std::ssize(places_); ++boundary) {
    if (rules_[boundary].is_solid()) continue;
    for (Place& place : places_[boundary]) {
      impose(boundary, place, sets_flow);
      extremes_.entering_entropy.include(place.entering_entropy);
      if (place.given.mass_flux != 0)
        note_motion(place,
                    add_scaled({}, place.given.mass_flux / point(place.slot, place.point).density[place.lane],
                               place.site.normal));
    }
  }
  extremes_ = ranks::total(extremes_);
}

void Boundaries::follow(const FlowView& view) {
  if (is_closed()) return;
  if (view.flow != nullptr) look_inside(view);
  for (std::size_t boundary = 0; view.flow == nullptr && boundary < places_.size(); ++boundary) {
    if (!rules_[boundary].gives_flow) continue;
    for (Place& place : places_[boundary]) {
      const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[place.slot];
      const Real* nodal = view.pressure_of(grid_, where.batch);
      place.inner.gauge_pressure =
          place.rest_gauge_pressure + domain_.pressure_level() +
          grid_.on_face(where.face, place.point, [&](int node) { return nodal[node][place.lane]; });
    }
  }
  impose_all(true);
}

bool Boundaries::has_pressure_jump() const {
  for (std::size_t boundary = 0; boundary < places_.size(); ++boundary) {
    const auto jumps = [](const Place& place) {
      const InnerState& inner = place.inner;
      return std::abs(place.given.gauge_pressure - inner.gauge_pressure) >
             inner.density *
                 (dot(inner.velocity, inner.velocity) + 1e-14 * inner.sound_speed * inner.sound_speed);
    };
    if (rules_[boundary].gives_pressure && ranks::any(std::ranges::any_of(places_[boundary], jumps)))
      return true;
  }
  return false;
}

void Boundaries::follow_entering(const FlowView& view) {
  if (is_closed()) return;
  look_inside(view);
  impose_all(false);
}

}  // namespace brezza

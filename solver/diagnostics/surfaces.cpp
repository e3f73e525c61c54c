#include "solver/diagnostics/surfaces.hpp"

#include "solver/base/vectors.hpp"

namespace brezza {
namespace {

struct FaceValues {
  SurfacePoint surface;
  double mass_flow = 0;
  double enthalpy = 0;
  double kinetic = 0;
};

/// One face of one cell.
class FaceReader {
 public:
  FaceReader(const Discretisation& domain, const Field& state, std::size_t slot)
      : domain_(domain),
        grid_(domain.grid),
        slot_(slot),
        where_(grid_.exchange.slots()[slot]),
        state_(domain.part(state.data(), where_.batch, 0)),
        gas_(domain.law, grid_.nodes) {
    domain.evaluate_gas(where_.batch, state.data(), gas_);
  }

  FaceValues at(int point, int lane) const {
    const Boundaries& boundaries = domain_.boundaries;
    const Boundaries::Slot& slot = boundaries.slot(slot_);
    const Boundaries::FacePoint& given = boundaries.point(slot_, point);
    const Domain::Rest* rest = domain_.rest(where_.batch);
    const auto trace = [&](const auto& nodal) { return grid_.on_face(where_.face, point, nodal); };
    const Real inner =
        trace([&](int node) { return state_[domain_.layout.pressure() * grid_.nodes + node]; });
    const Real stored =
        slot.gives_pressure + given.is_supersonic > 0 ? boundaries.outer_pressure(given) : inner;
    const Real temperature = slot.gives_temperature > 0
                                 ? given.temperature
                                 : trace([&](int node) { return gas_.temperature[node]; });
    FaceValues values{{boundaries.position(slot_, point, lane), grid_.face_weight(point) * given.area[lane],
                       (stored + trace([&](int node) { return rest[node].pressure; }))[lane],
                       (stored + trace([&](int node) { return domain_.gauge_offset(rest[node]); }))[lane],
                       temperature[lane]}};
    if (slot.solid[lane] > 0) return values;

    Point velocity{};
    Point outer_velocity{};
    for (int k = 0; k < grid_.dimension; ++k) {
      velocity[k] = trace([&](int node) {
        return state_[Layout::momentum(k) * grid_.nodes + node] / gas_.density[node];
      })[lane];
      outer_velocity[k] = given.velocity[k][lane];
    }
    const double flow = slot.gives_flow[lane] > 0
                            ? grid_.face_weight(point) * boundaries.flow_through(given, inner)[lane]
                            : values.surface.area * dot(velocity, normal(point, lane));
    const bool enters = flow < 0;
    const double density = trace([&](int node) { return gas_.density[node]; })[lane];
    values.mass_flow = flow * (enters ? given.density[lane] : density);
    values.enthalpy =
        enters ? given.enthalpy[lane] - domain_.background.potential(values.surface.position)
               : trace([&](int node) { return gas_.energy[node] + gas_.pressure[node]; })[lane] / density;
    values.kinetic = (enters ? dot(outer_velocity, outer_velocity) : dot(velocity, velocity)) / 2;
    return values;
  }

  Point normal(int point, int lane) const {
    const std::array<Real, 3>& normals = domain_.boundaries.point(slot_, point).normal;
    return {normals[0][lane], normals[1][lane], normals[2][lane]};
  }

 private:
  const Discretisation& domain_;
  const Grid& grid_;
  std::size_t slot_;
  const FaceExchange::BoundarySlot& where_;
  const Real* state_;
  GasBatch gas_;
};

/// Calls visit(reader, slot, lane, boundary) for each face on a boundary.
template <class Visit>
void for_each_face(const Discretisation& domain, const Field& state, const Visit& visit) {
  const Grid& grid = domain.grid;
  for (std::size_t slot = 0; slot < grid.exchange.slots().size(); ++slot) {
    const FaceExchange::BoundarySlot& where = grid.exchange.slots()[slot];
    const FaceReader reader(domain, state, slot);
    for (int lane = 0; lane < lanes; ++lane) {
      if (where.boundary[lane] >= 0 && grid.shape(where.batch).counted[lane] > 0)
        visit(reader, slot, lane, where.boundary[lane]);
    }
  }
}

/// The points of one face of a 2D mesh, with the fluid on their left, and where that face starts and ends.
struct Stretch {
  std::span<const SurfacePoint> points;
  std::array<Point, 2> ends{};

  Stretch(const Basis<double>& basis, std::span<const SurfacePoint> face) : points(face) {
    for (std::size_t point = 0; point < points.size(); ++point) {
      for (int end = 0; end < 2; ++end)
        ends[end] = add_scaled(ends[end], basis.end_values[end][point], points[point].position);
    }
  }
};

// An open curve is taken from its free end, and a closed one from its leftmost face.
std::vector<SurfacePoint> chained(std::vector<Stretch> stretches) {
  const auto follows = [](const Stretch& before, const Stretch& after) {
    return norm(difference(before.ends[1], after.ends[0])) <
               1e-3 * norm(difference(after.ends[1], after.ends[0])) &&
           &before != &after;
  };
  std::ranges::sort(stretches, {}, [](const Stretch& stretch) { return stretch.ends[0]; });
  std::vector<SurfacePoint> points;
  auto next = stretches.end();
  while (!stretches.empty()) {
    if (next == stretches.end()) {
      next = std::ranges::find_if(stretches, [&](const Stretch& first) {
        return std::ranges::none_of(stretches, [&](const Stretch& other) { return follows(other, first); });
      });
    }
    if (next == stretches.end()) next = stretches.begin();
    const Stretch taken = *next;
    stretches.erase(next);
    points.insert(points.end(), taken.points.begin(), taken.points.end());
    next = std::ranges::find_if(stretches, [&](const Stretch& other) { return follows(taken, other); });
  }
  // Rising coordinates are what a reader expects of a straight side.
  const Point span = difference(points.back().position, points.front().position);
  if (span[std::abs(span[0]) >= std::abs(span[1]) ? 0 : 1] < 0) std::ranges::reverse(points);
  return points;
}

// The enthalpy rises with the temperature, so the root lies within the range of the flow's own.
double temperature_of(const GasLaw& law, double pressure, double enthalpy, Interval range) {
  range = {0.98 * range.least, 1.02 * range.most};
  for (int halving = 0; halving < 55; ++halving) {
    const double middle = (range.least + range.most) / 2;
    const double found = law.state_at(law.density(pressure, middle), pressure).enthalpy;
    (found > enthalpy ? range.most : range.least) = middle;
  }
  return range.least;
}

}  // namespace

Surface find_surface(const Discretisation& domain, const Field& state, const SlotFlows* flows,
                     const std::string& name) {
  const Grid& grid = domain.grid;
  Surface surface{name, {}};
  std::vector<SurfacePoint>& points = surface.points;
  for_each_face(domain, state, [&](const FaceReader& reader, std::size_t slot, int lane, int boundary) {
    if (domain.boundaries.names()[boundary] != name) return;
    for (int point = 0; point < grid.face_points; ++point) {
      SurfacePoint& values = points.emplace_back(reader.at(point, lane).surface);
      const PointFlows& passing = flows[slot].points[point];
      const double per_area = values.area > 0 ? grid.face_weight(point) / values.area : 0;
      for (int k = 0; k < grid.dimension; ++k) values.shear[k] = per_area * passing.viscous_force[k][lane];
      values.shear = add_scaled(values.shear, -dot(values.shear, reader.normal(point, lane)),
                                reader.normal(point, lane));
      values.heat_flux = per_area * passing.heat_flow[lane];
    }
    const std::span face = std::span(points).last(grid.face_points);
    const Point along = difference(face.back().position, face.front().position);
    if (grid.dimension == 2 && cross(reader.normal(grid.face_points / 2, lane), along)[2] < 0)
      std::ranges::reverse(face);
  });
  points = collected(std::move(points));
  std::vector<Stretch> stretches;
  for (std::size_t first = 0; grid.dimension == 2 && first < points.size(); first += grid.face_points)
    stretches.emplace_back(grid.basis, std::span(points).subspan(first, grid.face_points));
  if (!stretches.empty()) surface.points = chained(std::move(stretches));
  return surface;
}

void add_boundary_means(const Discretisation& domain, const Field& state, std::vector<BoundaryLoad>& loads) {
  struct Sums {
    double weight = 0;
    double pressure = 0;
    double temperature = 0;
    double enthalpy_flow = 0;
    Interval temperatures;
    std::array<double, 2> mass{};  ///< leaving and entering
    std::array<double, 2> enthalpy{};
  };
  std::vector<Sums> all(loads.size());
  for_each_face(domain, state, [&](const FaceReader& reader, std::size_t, int lane, int boundary) {
    for (int point = 0; point < domain.grid.face_points; ++point) {
      const auto [surface, mass_flow, enthalpy, kinetic] = reader.at(point, lane);
      Sums& sums = all[boundary];
      const double weight = surface.area + 1e-100;  // the axis has no area
      loads[boundary].area += surface.area;
      sums.weight += weight;
      sums.pressure += weight * surface.pressure;
      sums.temperature += weight * surface.temperature;
      sums.enthalpy_flow += mass_flow * (enthalpy + kinetic);
      sums.temperatures.include(surface.temperature);
      sums.mass[mass_flow < 0 ? 1 : 0] += std::abs(mass_flow);
      sums.enthalpy[mass_flow < 0 ? 1 : 0] += std::abs(mass_flow) * enthalpy;
    }
  });
  for (int boundary = 0; boundary < std::ssize(loads); ++boundary) {
    BoundaryLoad& load = loads[boundary];
    Sums& sums = all[boundary];
    ranks::add_to_each({&load.area, &sums.weight, &sums.pressure, &sums.temperature, &sums.enthalpy_flow,
                        &sums.mass[0], &sums.mass[1], &sums.enthalpy[0], &sums.enthalpy[1]});
    load.mean_pressure = sums.pressure / sums.weight;
    load.mean_temperature = sums.temperature / sums.weight;
    if (domain.boundaries.condition(boundary).rule().is_solid()) continue;
    for (const Boundaries::Place& place : domain.boundaries.places(boundary)) {
      if (place.given.temperature > 0) sums.temperatures.include(place.given.temperature);
    }
    sums.temperatures = ranks::total(sums.temperatures);
    // That of what leaves, unless next to nothing does.
    const int way = sums.mass[0] > 0.01 * sums.mass[1] ? 0 : 1;
    load.enthalpy_flow = sums.enthalpy_flow;
    load.bulk_temperature = sums.mass[way] > 0
                                ? temperature_of(domain.law, load.mean_pressure,
                                                 sums.enthalpy[way] / sums.mass[way], sums.temperatures)
                                : load.mean_temperature;
  }
}

}  // namespace brezza

#include "solver/diagnostics/rig.hpp"

#include <numbers>

#include "solver/base/polynomials.hpp"
#include "solver/base/vectors.hpp"
#include "solver/geometry/sketch_mesh.hpp"

namespace brezza {
namespace {

/// A mesh only approximates a curve, and 0.09999997 m would puzzle whoever drew 0.1 m.
double rounded(double value) {
  if (!(value > 0)) return value;
  const double scale = std::pow(10, 4 - std::floor(std::log10(value)));
  return std::round(value * scale) / scale;
}

double area_of(const Grid& grid, const Boundaries& boundaries, const Boundaries::Place& place) {
  return grid.face_weight(place.point) * boundaries.point(place.slot, place.point).area[place.lane] *
         grid.shape(grid.exchange.slots()[place.slot].batch).counted[place.lane];
}

}  // namespace

void Rig::Extent::operator+=(const Extent& other) {
  for (int k = 0; k < 3; ++k) {
    lower[k] = std::min(lower[k], other.lower[k]);
    upper[k] = std::max(upper[k], other.upper[k]);
  }
  area += other.area;
  frontal_area += other.frontal_area;
  if (other.area > 0) centre = add_scaled(centre, other.area / area, difference(other.centre, centre));
}

Rig::Rig(const Discretisation& domain, const Measures& measures, double until,
         const std::vector<BoundaryLoad>& loads)
    : domain_(domain), grid_(domain.grid), extents_(domain.boundaries.names().size()) {
  stream_.density = (measures.density[0] + measures.density[1]) / 2;
  if (domain.boundaries.depends_on_time()) {
    constexpr int samples = 13;
    Boundaries boundaries(domain);
    for (int sample = 0; sample <= samples; ++sample) {
      boundaries.set_time(until * sample / samples);
      find_stream(boundaries, loads);
    }
    find_heated_walls(boundaries);
  } else {
    find_stream(domain.boundaries, loads);
    find_heated_walls(domain.boundaries);
  }
  if (const std::optional<Point>& bulk = domain.settings.bulk_velocity; bulk && norm(*bulk) > 0)
    stream_ = {norm(*bulk),        add_scaled({}, 1 / norm(*bulk), *bulk), stream_.density, 0, -1,
               "the bulk velocity"};
  measure_extents();
  find_body();
}

void Rig::find_stream(const Boundaries& boundaries, const std::vector<BoundaryLoad>& loads) {
  Stream sum{0, {}};
  double area = 0;
  int count = 0;
  for (int boundary = 0; boundary < std::ssize(extents_); ++boundary) {
    const BoundaryType type = boundaries.condition(boundary).settings().type;
    const double entering = loads.empty() ? 0 : -loads[boundary].mass_flow;
    const bool feeds = type == BoundaryType::reservoir && entering > 0;
    if (type != BoundaryType::inflow && type != BoundaryType::far_field && !feeds) continue;
    for (const Boundaries::Place& place : boundaries.places(boundary)) {
      const OuterState& given = place.given;
      const double weight = area_of(grid_, boundaries, place);
      const double mass_flux = feeds ? entering / loads[boundary].area : given.mass_flux;
      const Point velocity = mass_flux != 0 && given.density > 0
                                 ? add_scaled({}, -mass_flux / given.density, place.site.normal)
                                 : given.velocity;
      area += weight;
      sum.speed += weight * norm(velocity);
      sum.direction = add_scaled(sum.direction, weight, velocity);
      sum.density += weight * given.density;
      sum.temperature += weight * given.temperature;
    }
    const bool is_inlet = ++count == 1 && type != BoundaryType::far_field;
    sum.inlet = is_inlet ? boundary : -1;
    sum.source = is_inlet ? "the mean speed at " + boundaries.names()[boundary] : "the free stream's speed";
  }
  ranks::add_to_each({&area, &sum.speed, &sum.direction[0], &sum.direction[1], &sum.direction[2],
                      &sum.density, &sum.temperature});
  if (area == 0 || sum.speed / area < stream_.speed) return;
  const double size = norm(sum.direction);
  stream_ = {sum.speed / area,
             size > 1e-6 * sum.speed ? add_scaled({}, 1 / size, sum.direction) : Point{1, 0, 0},
             sum.density > 0 ? sum.density / area : stream_.density,
             sum.temperature / area,
             sum.inlet,
             sum.source};
}

void Rig::find_heated_walls(const Boundaries& boundaries) {
  Interval temperatures;
  for (int boundary = 0; boundary < std::ssize(extents_); ++boundary) {
    const BoundaryRule rule = boundaries.condition(boundary).rule();
    const std::vector<Boundaries::Place>& places = boundaries.places(boundary);
    const std::size_t count = ranks::total(places.size());
    if (!rule.is_solid() || !rule.holds_temperature() || count == 0) continue;
    double sum = 0;
    for (const Boundaries::Place& place : places) sum += place.given.temperature;
    const double mean = ranks::total(sum) / static_cast<double>(count);
    if (mean < temperatures.least) heated_[0] = boundary;
    if (mean > temperatures.most) heated_[1] = boundary;
    temperatures.include(mean);
  }
}

void Rig::measure_extents() {
  const Boundaries& boundaries = domain_.boundaries;
  // A face's own points lie within it, so its polynomial is taken out to the edges.
  const SmallMatrix spread = lagrange_values(gauss_legendre(grid_.degree + 1).points, even_points(13));
  const std::vector<const SmallMatrix*> matrices(grid_.dimension - 1, &spread);
  std::array<std::vector<double>, 3> positions;
  std::vector<double> samples(integer_power(spread.rows, grid_.dimension - 1));
  for (std::size_t index = 0; index < grid_.exchange.slots().size() * lanes; ++index) {
    const std::size_t slot = index / lanes;
    const int lane = static_cast<int>(index % lanes);
    const FaceExchange::BoundarySlot& where = grid_.exchange.slots()[slot];
    if (where.boundary[lane] < 0 || grid_.shape(where.batch).counted[lane] == 0) continue;
    Extent& extent = extents_[where.boundary[lane]];
    positions = {};
    for (int point = 0; point < grid_.face_points; ++point) {
      const Boundaries::FacePoint& face = boundaries.point(slot, point);
      const Point position = boundaries.position(slot, point, lane);
      const double area = grid_.face_weight(point) * face.area[lane];
      const Point normal{face.normal[0][lane], face.normal[1][lane], face.normal[2][lane]};
      extent.area += area;
      extent.frontal_area += area * std::abs(dot(normal, stream_.direction)) / 2;
      if (area > 0)
        extent.centre = add_scaled(extent.centre, area / extent.area, difference(position, extent.centre));
      for (int k = 0; k < 3; ++k) positions[k].push_back(position[k]);
    }
    for (int k = 0; k < 3; ++k) {
      samples[0] = positions[k][0];
      if (!matrices.empty()) apply_tensor_product(matrices, positions[k].data(), samples.data());
      extent.lower[k] = std::min(extent.lower[k], std::ranges::min(samples));
      extent.upper[k] = std::max(extent.upper[k], std::ranges::max(samples));
    }
  }
  ranks::add_each(extents_);
}

// A body is solid, and the fluid passes it on one side at least. Of several, the first sets the scales.
void Rig::find_body() {
  for (int boundary = 0; boundary < std::ssize(extents_) && grid_.dimension > 1; ++boundary) {
    Extent& extent = extents_[boundary];
    if (extent.area == 0 || !domain_.boundaries.condition(boundary).rule().is_solid()) continue;
    int free_directions = 0;
    int cuts = 0;
    bool is_free_along = true;
    for (int k = 0; k < grid_.dimension; ++k) {
      const double margin = 1e-3 * (grid_.upper()[k] - grid_.lower()[k]);
      const int touches =
          (extent.lower[k] < grid_.lower()[k] + margin) + (extent.upper[k] > grid_.upper()[k] - margin);
      free_directions += touches < 2;
      cuts += touches == 1;
      is_free_along = is_free_along && (touches == 0 || std::abs(stream_.direction[k]) < 0.7);
    }
    // In a duct, a wall that lies along the stream is no body, though it may begin and end.
    const bool is_flush = cuts > 0 && extent.frontal_area < 0.01 * extent.area;
    extent.is_body = is_free_along && free_directions >= 2 && !is_flush;
    extent.is_halved = cuts > 0;
    if (extent.is_body && body_ < 0) body_ = boundary;
  }
}

std::pair<double, std::string> Rig::length() const {
  const std::vector<std::string>& names = domain_.boundaries.names();
  if (has_body()) {
    Point size = difference(extents_[body_].upper, extents_[body_].lower);
    if (grid_.axisymmetric) size = {0, 2 * extents_[body_].upper[1], 0};
    // A body that spans a 3D domain is as large as its section.
    for (int k = 0; k < 3; ++k)
      size[k] *= !grid_.axisymmetric && size[k] > 0.99 * (grid_.upper()[k] - grid_.lower()[k]) ? 0 : 1;
    const std::string source = "the size of " + names[body_];
    if (const auto& drawn = domain_.settings.mesh.drawn) {
      for (const Contour& hole : drawn->sketch.holes) {
        if (hole.sides[0].name == names[body_] && !grid_.axisymmetric) return {hole.length, source};
      }
    }
    return {std::ranges::max(size), source};
  }
  if (stream_.inlet >= 0 && grid_.dimension > 1) {
    const Extent& inlet = extents_[stream_.inlet];
    const std::string& name = names[stream_.inlet];
    if (grid_.dimension == 3)
      return {2 * std::sqrt(inlet.area / std::numbers::pi), "the diameter of " + name};
    if (!grid_.axisymmetric) return {inlet.area, "the width of " + name};
    return {2 * norm(difference(inlet.upper, inlet.lower)), "the diameter of " + name};
  }
  double narrowest = grid_.length();
  for (int k = 0; k < grid_.dimension; ++k)
    narrowest = std::min(narrowest, grid_.upper()[k] - grid_.lower()[k]);
  if (heated_[0] != heated_[1]) {
    const double distance = norm(difference(extents_[heated_[0]].centre, extents_[heated_[1]].centre));
    if (distance > 0.5 * narrowest)
      return {distance, "the distance from " + names[heated_[1]] + " to " + names[heated_[0]]};
  }
  if (grid_.axisymmetric && stream_.speed > 0)
    return {2 * (grid_.upper()[1] - grid_.lower()[1]), "the diameter"};
  return {narrowest, "the domain's shortest extent"};
}

ReferenceScales Rig::reference(double otherwise) const {
  const ReferenceSettings& given = domain_.settings.reference;
  const auto [found, source] = length();
  const bool has_stream = stream_.speed > 0;
  ReferenceScales reference{given.length.value_or(rounded(found)),
                            given.speed.value_or(rounded(has_stream ? stream_.speed : otherwise)),
                            0,
                            stream_.density,
                            given.length ? "as given" : source,
                            given.speed  ? "as given"
                            : has_stream ? stream_.source
                                         : greatest_speed};
  if (grid_.dimension == 2 && !grid_.axisymmetric) {
    reference.area = reference.length * (has_body() && extents_[body_].is_halved ? 0.5 : 1);
  } else {
    reference.area = has_body() ? rounded(extents_[body_].frontal_area)
                                : std::pow(reference.length, grid_.dimension == 1 ? 0 : 2);
  }
  reference.area = given.area.value_or(reference.area);
  return reference;
}

}  // namespace brezza

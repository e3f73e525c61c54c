#include "solver/time/corrections.hpp"

#include "solver/base/vectors.hpp"
#include "solver/terms/diffusion.hpp"

namespace brezza {

Corrections::Corrections(const Discretisation& domain, const Mapping& mapping)
    : domain_(domain),
      space_(domain.grid, mapping, domain.times),
      pressure_(space_, {false, penalty_factor(domain.settings.numerics)}, [](int, int) { return 0; }) {
  const Boundaries& boundaries = domain.boundaries;
  follow_rules();
  for (std::size_t index = 0; index < domain.settings.scalars.size(); ++index) {
    const ScalarSettings& scalar = domain.settings.scalars[index];
    if (scalar.diffusivity == 0) continue;
    scalars_[index] =
        std::make_unique<Helmholtz>(space_, HelmholtzForm{true, thermal_penalty}, [&](int cell, int face) {
          const bool is_held = boundaries.condition(domain.grid.topology.neighbour(cell, face).index)
                                   .holds_scalar(scalar.name);
          return is_held && face_integral(cell, face, &Boundaries::FacePoint::area) > 0 ? 1 : 0;
        });
  }
  if (!domain.diffusive) return;
  const Helmholtz::Contact conductance = [this](int cell, int face) {
    return face_integral(cell, face, &Boundaries::FacePoint::conductance);
  };
  temperature_ = std::make_unique<Helmholtz>(
      space_, HelmholtzForm{true, thermal_penalty},
      [&](int cell, int face) { return boundaries.rule(cell, face).gives_temperature ? 1 : 0; },
      boundaries.any(&BoundaryRule::exchanges_heat) ? conductance : nullptr);
  find_frame();
  const auto slides = [](const BoundaryRule& rule) { return rule.is_solid() && !rule.gives_velocity; };
  for (int component = 0;
       component < (boundaries.any(slides) || !curvature_.empty() ? domain.grid.dimension : 1); ++component) {
    velocity_.push_back(
        std::make_unique<Helmholtz>(space_, HelmholtzForm{true, viscous_penalty}, [&](int cell, int face) {
          const BoundaryRule& rule = boundaries.rule(cell, face);
          return slides(rule) ? slip_part(cell, face, component) : rule.gives_velocity ? 1.0 : 0.0;
        }));
  }
}

void Corrections::follow_rules() {
  const Boundaries& boundaries = domain_.boundaries;
  const Helmholtz::Contact area = [this](int cell, int face) {
    return domain_.boundaries.rule(cell, face).absorbs
               ? face_integral(cell, face, &Boundaries::FacePoint::area)
               : 0;
  };
  pressure_.set_boundaries(
      [&](int cell, int face) { return boundaries.rule(cell, face).gives_pressure ? 1 : 0; },
      boundaries.absorb() ? area : nullptr);
}

double Corrections::face_integral(int cell, int face, Real Boundaries::FacePoint::*member) const {
  const std::size_t slot = domain_.boundaries.slot_of(cell, face);
  double sum = 0;
  for (int point = 0; point < domain_.grid.face_points; ++point)
    sum += domain_.grid.face_weight(point) * (domain_.boundaries.point(slot, point).*member)[cell % lanes];
  return sum;
}

void Corrections::find_frame() {
  const Grid& grid = domain_.grid;
  const CoarseMesh* mesh = domain_.settings.mesh.file.get();
  const std::optional<Axis> turning = mesh != nullptr ? mesh->axis : std::nullopt;
  if (!grid.axisymmetric && !turning) return;
  const Axis axis = turning.value_or(Axis{{}, {1, 0, 0}});
  curvature_ = grid.make_field();
  inertia_ = grid.make_field();
  frame_ = grid.make_field(turning ? grid.dimension * grid.dimension : 0);
  for (std::size_t index = 0; index < curvature_.size(); ++index) {
    for (int lane = 0; lane < lanes; ++lane) {
      const Point offset = difference(
          grid.position(grid.cell_at(index / grid.nodes, lane), static_cast<int>(index % grid.nodes)),
          axis.point);
      Point radial = add_scaled(offset, -dot(offset, axis.direction), axis.direction);
      curvature_[index][lane] = 1 / dot(radial, radial);
      radial = add_scaled({}, 1 / norm(radial), radial);
      const std::array directions{radial, cross(axis.direction, radial), axis.direction};
      for (int entry = 0; turning && entry < grid.dimension * grid.dimension; ++entry)
        frame_[index * grid.dimension * grid.dimension + entry][lane] =
            directions[entry / grid.dimension][entry % grid.dimension];
    }
  }
}

const Field& Corrections::inertia(int component, const Field& density, const Field& viscosity, double theta) {
  if (curvature_.empty() || component == (frame_.empty() ? 0 : 2)) return density;
  parallel_for(inertia_.size(), 2, [&, theta](std::size_t i) {
    inertia_[i] = density[i] + viscous_penalty * theta * viscosity[i] * curvature_[i];
  });
  return inertia_;
}

// A slip wall fixes u . n alone. The weights |n_i| sum_j |n_j| on the components bound that from above.
double Corrections::slip_part(int cell, int face, int component) const {
  const Grid& grid = domain_.grid;
  const int dimension = grid.dimension;
  const Boundaries::FacePoint& middle =
      domain_.boundaries.point(domain_.boundaries.slot_of(cell, face), grid.face_points / 2);
  const std::size_t node =
      static_cast<std::size_t>(cell / lanes) * grid.nodes + grid.nearest_node(face, grid.face_points / 2);
  Point normal{};
  for (int k = 0; k < dimension; ++k) {
    Real along = frame_.empty() ? middle.normal[k] : Real{};
    for (int i = 0; !frame_.empty() && i < dimension; ++i)
      along += frame_[(node * dimension + k) * dimension + i] * middle.normal[i];
    normal[k] = std::abs(along[cell % lanes]);
  }
  const double part = normal[component] * (normal[0] + normal[1] + normal[2]);
  return part < 1e-6 ? 0 : std::min(1.0, part);
}

template <class Self, class Visit>
void Corrections::for_each_solver(Self& self, const Visit& visit) {
  visit("multigrid.pressure", self.pressure_);
  if (self.temperature_) visit("multigrid.temperature", *self.temperature_);
  for (std::size_t i = 0; i < self.velocity_.size(); ++i)
    visit("multigrid.velocity." + std::to_string(i), *self.velocity_[i]);
  for (const auto& [index, solver] : self.scalars_)
    visit("multigrid.scalar." + self.domain_.settings.scalars[index].name, *solver);
}

void Corrections::save(SavedState& saved) const {
  for_each_solver(*this,
                  [&](const std::string& name, const Helmholtz& solver) { saved[name] = solver.save(); });
}

void Corrections::restore(const SavedState& saved) {
  for_each_solver(*this, [&](const std::string& name, Helmholtz& solver) {
    if (saved.contains(name)) solver.restore(saved.at(name));
  });
}

}  // namespace brezza

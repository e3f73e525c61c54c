#include "solver/time/corrections.hpp"

#include "solver/terms/diffusion.hpp"

namespace brezza {
namespace {

// A slip wall fixes u . n alone. The weights |n_i| sum_j |n_j| on the components bound that from above.
double slip_part(const Grid& grid, int cell, int face, int component) {
  Point normal{};
  for (int i = 0; i < grid.dimension; ++i) {
    normal[i] = std::abs(grid.on_face(face, grid.face_points / 2, [&](int node) {
      return grid.area_vector(cell / lanes, node, face / 2, i)[cell % lanes];
    }));
  }
  const double part = normal[component] * (normal[0] + normal[1] + normal[2]) / dot(normal, normal);
  return part < 1e-6 ? 0 : std::min(1.0, part);
}

}  // namespace

Corrections::Corrections(const Discretisation& domain, const Mapping& mapping)
    : space_(domain.grid, mapping, domain.times),
      pressure_(space_, {false, penalty_factor(domain.settings.numerics)}, [&](int, int, int boundary) {
        return domain.boundaries.rule(boundary).gives_pressure ? 1 : 0;
      }) {
  if (!domain.diffusive) return;
  const Boundaries& boundaries = domain.boundaries;
  temperature_ = std::make_unique<Helmholtz>(
      space_, HelmholtzForm{true, thermal_penalty},
      [&](int, int, int boundary) { return boundaries.rule(boundary).gives_temperature ? 1 : 0; });
  const auto slides = [](const BoundaryRule& rule) { return rule.is_solid() && !rule.gives_velocity; };
  for (int component = 0; component < (boundaries.any(slides) ? domain.grid.dimension : 1); ++component) {
    velocity_.push_back(std::make_unique<Helmholtz>(space_, HelmholtzForm{true, viscous_penalty},
                                                    [&](int cell, int face, int boundary) {
                                                      const BoundaryRule& rule = boundaries.rule(boundary);
                                                      if (slides(rule))
                                                        return slip_part(domain.grid, cell, face, component);
                                                      return rule.gives_velocity ? 1.0 : 0.0;
                                                    }));
  }
}

template <class Self, class Visit>
void Corrections::for_each_solver(Self& self, const Visit& visit) {
  visit("multigrid.pressure", self.pressure_);
  if (self.temperature_) visit("multigrid.temperature", *self.temperature_);
  for (std::size_t i = 0; i < self.velocity_.size(); ++i)
    visit("multigrid.velocity." + std::to_string(i), *self.velocity_[i]);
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

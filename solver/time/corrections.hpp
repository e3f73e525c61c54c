#pragma once

#include "solver/base/saved_state.hpp"
#include "solver/linear/helmholtz.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// The linear solvers that a stage's sweeps use on one mesh, with the boundary conditions of their
/// corrections.
class Corrections {
 public:
  Corrections(const Discretisation& domain, const Mapping& mapping);

  Helmholtz& pressure() { return pressure_; }
  /// Null unless the fluid is viscous or conducts.
  Helmholtz* temperature() { return temperature_.get(); }
  /// One solver for all components, or one for each where slip walls or an axis tell them apart.
  const std::vector<std::unique_ptr<Helmholtz>>& velocity() { return velocity_; }
  /// Only for a scalar that diffuses.
  Helmholtz& scalar(std::size_t index) { return *scalars_.at(index); }

  /// Where periodic sides are a turn apart, the velocity is corrected in radial, round and axial components,
  /// which are the same on both. This holds their directions at each node, one after another; else nothing.
  const Field& frame() const { return frame_; }
  /// The mass term for a component. One that turns about an axis also feels the stress mu u / r^2.
  const Field& inertia(int component, const Field& density, const Field& viscosity, double theta);
  /// Call this when the boundaries' rules have changed.
  void follow_rules();

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  template <class Self, class Visit>
  static void for_each_solver(Self& self, const Visit& visit);
  void find_frame();
  double slip_part(int cell, int face, int component) const;
  double face_integral(int cell, int face, Real Boundaries::FacePoint::*member) const;

  const Discretisation& domain_;
  LinearSpace space_;
  Helmholtz pressure_;
  std::unique_ptr<Helmholtz> temperature_;
  std::vector<std::unique_ptr<Helmholtz>> velocity_;
  std::map<std::size_t, std::unique_ptr<Helmholtz>> scalars_;
  Field frame_;
  Field curvature_;  ///< 1 / r^2; empty without an axis
  Field inertia_;
};

}  // namespace brezza

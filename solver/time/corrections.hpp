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
  /// One solver for all components, or one for each where slip walls tell them apart.
  const std::vector<std::unique_ptr<Helmholtz>>& velocity() { return velocity_; }

  void save(SavedState& saved) const;
  void restore(const SavedState& saved);

 private:
  template <class Self, class Visit>
  static void for_each_solver(Self& self, const Visit& visit);

  LinearSpace space_;
  Helmholtz pressure_;
  std::unique_ptr<Helmholtz> temperature_;
  std::vector<std::unique_ptr<Helmholtz>> velocity_;
};

}  // namespace brezza

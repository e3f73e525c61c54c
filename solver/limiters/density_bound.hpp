#pragma once

#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// Keeps the density between two isentropes: those of the least and the most entropy that the initial state,
/// the boundaries and friction can explain. A cell that leaves them is evened out until it fits, at fixed
/// pressure and velocity, so this makes no sound and keeps the cell's mass and momentum.
class DensityBound {
 public:
  explicit DensityBound(const Discretisation& domain);

  /// Widens `entropy` by what the boundaries give now, and fits the isentropes to the pressures of `view`.
  void aim(Interval& entropy, const FlowView& view, const Measures& measures, double time);

  void apply(Real* state) const { apply(state, FlowView::of(domain_, state), nullptr, nullptr); }
  /// Bounds the density that `state` would have at the pressure of `view`; `softness` is 1 / c^2. `spared`
  /// may give a pack for each batch, which is 1 for cells to leave alone.
  void apply(Real* state, const FlowView& view, const Real* softness, const Real* spared) const;

  /// Moves `entropy` as a uniform change of pressure at fixed density moves the fluid's.
  void shift(Interval& entropy, double pressure_change) const;

  /// A density as a Chebyshev series in the pressure. It has no terms where there is no bound.
  struct Curve {
    static constexpr int most_terms = 17;
    std::array<double, most_terms> terms{};
    int count = 0;
  };

  struct Band {
    Curve light;
    Curve heavy;
    double centre = 0;
    double inverse_half_width = 0;
    double least_margin = 0;
  };

  struct Matrices {
    SmallMatrix to_lattice;
    std::vector<Basis<double>::Matrix> filters;
  };

 private:
  void include_boundaries(Interval& entropy, const Interval& pressure) const;

  const Discretisation& domain_;
  Band band_;
  Matrices matrices_;
  std::array<GasState, 2> ends_{};  ///< a state on each isentrope: the light, then the heavy
};

}  // namespace brezza

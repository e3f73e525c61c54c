#pragma once

#include "solver/terms/discretisation.hpp"

namespace brezza {

/// Cell means, and how rough the state is around each cell, one pack a batch.
class TroubledCells {
 public:
  /// What a state holds as its last component.
  enum class Form { pressure, energy };
  /// A jump in pressure or in velocity will become a shock. One that has formed has both.
  enum class Proof { either_jump, both_jumps };

  struct Cell {
    std::array<Real, most_components> mean;
    Real rest_density;
    Real sound_speed;
    Real energy_by_pressure;
    Real energy_by_density;  ///< with the potential

    Real density_jumps;  ///< the paper's indicator: the integral over the faces of [[rho]]^2
    Real entropy_jump;   ///< the largest [[rho]] / rho
    Real pressure_jump;  ///< the largest [[p]] / (rho c^2)
    Real velocity_jump;  ///< the largest [[u]] / c
    Real threshold;      ///< above which a jump is no truncation error
    Real vortical;       ///< 1 where the flow turns rather than compresses, so that it holds no shock

    Real acoustic_jump() const { return max(pressure_jump, velocity_jump); }
  };

  explicit TroubledCells(Discretisation& domain) : domain_(domain), batches_(domain.grid.batches) {}

  void find(const Field& state, Form form);
  const Cell& operator[](std::size_t batch) const { return batches_[batch]; }
  /// The cell with the strongest shock or sudden expansion, if a state with its pressure has any.
  std::optional<Point> find_shock(const Field& state, Proof proof);

 private:
  Discretisation& domain_;
  Buffer<Cell> batches_;
};

}  // namespace brezza

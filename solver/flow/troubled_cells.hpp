#pragma once

#include "solver/flow/domain.hpp"

namespace brezza {

/// Cell means, and how rough the state is around each cell, one pack a batch.
struct TroubledCells {
  struct Cell {
    std::array<Real, 5> mean;
    Real rest_density;
    Real sound_speed;
    Real energy_by_pressure;
    Real energy_by_density;  ///< with the potential

    Real density_jumps;  ///< the paper's indicator: the integral over the faces of [[rho]]^2
    Real entropy_jump;   ///< the largest [[rho]] / rho
    Real acoustic_jump;  ///< the largest [[p]] / (rho c^2) or [[u]] / c
  };

  explicit TroubledCells(const Grid& grid) : batches(grid.batches) {}

  void find(Domain& domain, const Field& state);

  Buffer<Cell> batches;
};

}  // namespace brezza

#pragma once

#include "solver/diagnostics/roughness.hpp"

namespace brezza {

/// Judges from samples of the roughness whether the mesh has resolved a run. A sudden start is rough for a
/// moment on any mesh, so what counts is the run as a whole, and its last state.
class Resolution {
 public:
  struct Finding {
    RoughQuantity quantity = rough_velocity;
    bool smeared =
        false;  ///< `seen` is the share of the variance that upwinding has destroyed, not of the jumps
    double seen = 0;
    double excess = 0;  ///< above 1 if the mesh is too coarse
    Point place{};
  };

  void add(const Roughnesses& samples, double time);
  /// The worst that the samples show of a run that lasts until `end`.
  Finding worst(double end) const;
  std::vector<double*> entries();

 private:
  struct Record {
    double first_mean = 0;
    double variance = 0;  ///< the largest so far, about the first mean
    double jumps = 0;     ///< of the last sample
    double lasting = 0;   ///< the integral over time of the jumps' size
    double upwinded = 0;  ///< variance, as is the next
    double spent = 0;     ///< by diffusion, or carried out of the domain
    Point place{};        ///< of the last sample
  };

  std::array<Record, rough_quantities> records_;
  double time_ = 0;
};

}  // namespace brezza

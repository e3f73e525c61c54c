#pragma once

#include "solver/boundaries/boundaries.hpp"
#include "solver/dg/face_pipeline.hpp"
#include "solver/terms/sources.hpp"

namespace brezza {

/// A domain with its boundaries and sources, and the room in which terms exchange face values. No term
/// expects to find anything in that room.
class Discretisation : public Domain {
 public:
  Discretisation(const Case& settings, std::unique_ptr<Grid> owned_grid, const Background& background,
                 const Transport& transport, PhaseTimes& times)
      : Domain(settings, std::move(owned_grid), background, transport, times),
        boundaries(*this),
        sources(*this),
        pipeline(grid.exchange, grid.batches, grid.batch_weight()),
        first_round(make_faces()),
        second_round(make_faces()) {}

  Boundaries boundaries;
  Sources sources;
  FacePipeline pipeline;
  /// For a term that exchanges twice: values, and then fluxes. Each holds a state's face values.
  Field first_round;
  Field second_round;

 private:
  Field make_faces() const {
    return Field(grid.exchange.stored_batches() * layout.components() * 2 * grid.dimension *
                 grid.face_points);
  }
};

/// Rates at which mass and energy leave through one boundary slot.
struct Leaving {
  Real mass;
  Real energy;
};

/// Through one point of a slot, with its area.
struct PointFlows {
  std::array<Real, 3> viscous_force;
  Real heat_flow;
};

/// What the terms send out through one boundary slot. Each sets its own members.
struct SlotFlows {
  Leaving advected;
  Leaving acoustic;
  Real diffused_energy;  ///< heat and the work of the stress

  std::array<Real, 3> viscous_force;
  Real heat_flow;
  Real penalty_mass_flow;
  PointFlows* points;  ///< null unless the case asks for a surface
};

/// The integral over a boundary face of values that include the area.
template <class Face>
Real face_total(const Grid& grid, const Face& values) {
  Real sum{};
  for (int point = 0; point < grid.face_points; ++point) sum += grid.face_weight(point) * values[point];
  return sum;
}

/// The penalty on jumps of the pressure, which damps the checkerboards to which central fluxes are blind. Its
/// mass flux is tau [[p]], with tau = strength (r + 1)^2 / h.
struct PressurePenalty {
  double strength = 0;
  /// Viscosity weakens tau, as it does the momentum's response to a jump.
  double viscous_length_squared = 0;
  /// A steady flow has no step. With a speed, tau is strength / (speed + 2 viscosity (r + 1)^2 / h), as if
  /// the step were the time in which each cell is crossed.
  double speed = 0;
  double viscosity = 0;

  /// tau times the face's area.
  Real on(const Grid::FaceShape& face) const {
    const Real tau = strength * face.penalty;
    if (speed > 0) return tau / (face.inverse_width * (speed + 2 * viscosity * face.inverse_width));
    return viscous_length_squared > 0
               ? tau / (1 + viscous_length_squared * face.inverse_width * face.inverse_width)
               : tau;
  }
};

/// sigma, where the penalty's full strength is sigma theta.
inline double penalty_factor(const NumericsSettings& numerics) {
  return numerics.pressure_penalty.value_or(numerics.paper ? 0 : 0.25);
}

}  // namespace brezza

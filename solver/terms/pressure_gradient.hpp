#pragma once

#include "solver/base/parallel.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// G p, and the divergence that is its negative adjoint: the pieces that each form of the sound terms uses.
template <class E>
class PressureGradient {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;

 public:
  /// Whether boundaries give their values, or zero as they do to a correction.
  enum class Outside { given, zero };

  /// Publishes the pressure.
  PressureGradient(Discretisation& domain, const FlowView& view, Outside outside)
      : domain_(domain),
        grid_(domain.grid),
        view_(view),
        published_(domain.first_round.data()),
        outside_(outside) {
    parallel_for(grid_.batches, grid_.batch_weight(), [this](std::size_t batch) {
      E::trace(pressure(batch), block_at<Faces>(published_, batch));
    });
    grid_.exchange.template share<E, 1>(published_);
  }

  const Nodal& pressure(std::size_t batch) const {
    return block_at<Nodal>(view_.pressure, batch * view_.pressure_components);
  }

  /// `change` goes from the cell's face values to the numerical ones.
  void find(std::size_t batch, Faces& change, Vector& gradient) const {
    const auto& own = block_at<Faces>(published_, batch);
    grid_.exchange.template gather<E, 1, 0>(batch, published_, &change);
    halve_jumps(own, change);
    const Boundaries& boundaries = domain_.boundaries;
    boundaries.for_each_slot(batch, [&](std::size_t index, int face) {
      const Boundaries::Slot& slot = boundaries.slot(index);
      for (int point = 0; point < E::face_points; ++point) {
        change[face][point] *= 1 - slot.present;
        if (!slot.open) continue;
        const Real outer =
            outside_ == Outside::given ? boundaries.outer_pressure(boundaries.point(index, point)) : Real{};
        change[face][point] += slot.gives_pressure * (outer - own[face][point]);
      }
    });
    E::gradient(pressure(batch), gradient);
    const Metric<E> metric(grid_, batch);
    metric.lift_gradient(change, gradient);
    metric.to_gradient(gradient);
  }

  /// The volume flow through a point of a boundary that gives it.
  Real given_flow(std::size_t batch, std::size_t slot, int face, int point) const {
    return domain_.boundaries.flow_through(domain_.boundaries.point(slot, point),
                                           block_at<Faces>(published_, batch)[face][point]);
  }

  /// Turns the changes of face pressure into the outward mass flux tau [[p]].
  void penalise(const PressurePenalty& penalty, std::size_t batch, Faces& change) const {
    for (int face = 0; face < E::faces; ++face) {
      const Real factor = -2 * penalty.on(grid_.face_shape(batch, face));
#pragma GCC unroll 2
      for (int point = 0; point < E::face_points; ++point) change[face][point] *= factor;
    }
    Girths<E>(grid_.girths(), batch).weigh(change);
  }

 private:
  const Discretisation& domain_;
  const Grid& grid_;
  FlowView view_;
  Real* published_;
  Outside outside_;
};

/// The divergence of a contravariant flux, in two passes. Nothing passes a solid boundary, and one that gives
/// the pressure lets the inner flux through.
template <class E>
class Divergence {
  using Nodal = typename E::Nodal;
  using Faces = typename E::Faces;

 public:
  Divergence(const Discretisation& domain, Real* published) : domain_(domain), published_(published) {}

  /// Where a boundary gives the flow, the flux is given(slot's index, face, point).
  template <class Given>
  void begin(std::size_t batch, const typename E::Vector& flux, Nodal& result, const Given& given) const {
    Faces& own = shares(batch);
    Girths<E>(domain_.grid.girths(), batch).outward_trace(flux, own);
    for (auto& face : own) {
#pragma GCC unroll 2
      for (int point = 0; point < E::face_points; ++point) face[point] *= 0.5;
    }
    domain_.boundaries.for_each_slot(batch, [&](std::size_t index, int face) {
      const Boundaries::Slot& slot = domain_.boundaries.slot(index);
      for (int point = 0; point < E::face_points; ++point) {
        own[face][point] *= 1 - slot.present + 2 * slot.gives_pressure;
        if (slot.open) own[face][point] += given(index, face, point);
      }
    });
    E::weak_divergence(flux, result);
  }

  /// Adds a mass flux through the faces that carries `carried` for each unit, as the nearest nodes hold it.
  void add_face_flux(std::size_t batch, const Faces& mass_flux, const Nodal& carried) const {
    Faces& own = shares(batch);
#pragma GCC unroll 6
    for (int face = 0; face < E::faces; ++face) {
      const Real share = domain_.grid.face_shape(batch, face).share;
      for (int point = 0; point < E::face_points; ++point)
        own[face][point] += share * carried[E::nearest_node(face, point)] * mass_flux[face][point];
    }
  }

  /// Call this once all batches have begun.
  void share() const {
    domain_.grid.exchange.template share<E, 1>(published_);
  }

  /// Leaves `factor` times the divergence.
  void complete(std::size_t batch, double factor, Nodal& result) const {
    add_face_fluxes<E, 1>(domain_.grid.exchange, batch, published_, &result);
    Metric<E>(domain_.grid, batch).per_volume(factor, result, result);
  }

  /// The cell's share of the outward flux, which on a boundary is all of it.
  Faces& shares(std::size_t batch) const {
    return block_at<Faces>(published_, batch);
  }

 private:
  const Discretisation& domain_;
  Real* published_;
};

}  // namespace brezza

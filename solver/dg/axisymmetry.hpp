#pragma once

#include <numbers>

#include "solver/dg/element.hpp"

namespace brezza {

/// In an axisymmetric mesh, volumes and areas are those of the full turn: the plane's times the girth
/// 2 pi y. The nodes' metric terms include it. On a face it is the face's own girth that counts, so that
/// nothing passes the axis, and cells beside it keep their order.
template <class E>
class Girths {
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;

 public:
  struct Values {
    typename E::Nodal inverse;
    Faces on_faces;
  };

  /// `packs` holds the Values of each batch, and is null for any other mesh.
  Girths(const typename E::Value* packs, std::size_t batch)
      : values_(E::dimension == 2 && packs != nullptr ? &block_at<Values>(packs, batch) : nullptr) {}

  bool exist() const { return E::dimension == 2 && values_ != nullptr; }
  /// 1 / y, if they exist.
  typename E::Value inverse_radius(int node) const {
    return 2 * std::numbers::pi_v<typename E::Scalar> * values_->inverse[node];
  }

  /// Turns values for each unit of girth into those of the whole face.
  void weigh(Faces& faces) const {
    if (!exist()) return;
    for (int face = 0; face < E::faces; ++face) {
      for (int point = 0; point < E::face_points; ++point)
        faces[face][point] *= values_->on_faces[face][point];
    }
  }

  typename E::Value weighed(typename E::Value value, int face, int point) const {
    return exist() ? value * values_->on_faces[face][point] : value;
  }

  /// E::outward_trace, for each unit of girth.
  void plane_trace(const Vector& flux, Faces& result) const {
    if (exist()) [[unlikely]]
      return divide_and_trace(flux, result);
    E::outward_trace(flux, result);
  }

  void outward_trace(const Vector& flux, Faces& result) const {
    plane_trace(flux, result);
    weigh(result);
  }

  /// E::lift_gradient, as the adjoint of `outward_trace`.
  void lift_gradient(const Faces& change, Vector& gradient) const {
    if (exist()) [[unlikely]]
      return weigh_and_lift(change, gradient);
    E::lift_gradient(change, gradient);
  }

 private:
  [[gnu::noinline]] void divide_and_trace(Vector flux, Faces& result) const {
    for (auto& component : flux) {
      for (int node = 0; node < E::nodes; ++node) component[node] *= values_->inverse[node];
    }
    E::outward_trace(flux, result);
  }

  [[gnu::noinline]] void weigh_and_lift(Faces change, Vector& gradient) const {
    Vector lifted{};
    weigh(change);
    E::lift_gradient(change, lifted);
    for (int k = 0; k < E::dimension; ++k) {
      for (int node = 0; node < E::nodes; ++node)
        gradient[k][node] += lifted[k][node] * values_->inverse[node];
    }
  }

  const Values* values_;
};

}  // namespace brezza

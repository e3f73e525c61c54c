#pragma once

#include <vector>

#include "solver/base/buffer.hpp"
#include "solver/mesh/coarse_mesh.hpp"
#include "solver/mesh/topology.hpp"

namespace brezza {

/// The periodic faces whose two sides are a turn apart. A vector that is gathered across one must be turned.
class TurnedFaces {
 public:
  /// `mesh` is null for a box.
  TurnedFaces(const Topology& topology, const CoarseMesh* mesh, std::size_t batches);

  /// What takes the neighbour's vectors to the cell's side. Null for a plain face.
  const Rotation* at(int cell, int face) const;

  /// `components` are the gathered face values of a vector.
  template <class E>
  void turn(std::size_t batch, typename E::Faces* components) const {
    if (!starts_.empty()) [[unlikely]]
      turn(batch, E::face_points, components[0][0].data());
  }

 private:
  struct Turn {
    std::array<std::array<Real, 3>, 3> matrix;
    int face;
  };

  void turn(std::size_t batch, int points, Real* values) const;

  const Topology& topology_;
  const CoarseMesh* mesh_;
  std::vector<Turn> turns_;
  std::vector<std::size_t> starts_;  ///< of each batch's turns; empty if there are none
};

}  // namespace brezza

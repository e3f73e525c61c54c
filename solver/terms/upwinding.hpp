#pragma once

#include "solver/dg/grid.hpp"

namespace brezza {

/// Turns the neighbours' outward speeds, times the area, into the speed by which both sides of each face
/// upwind. That is the larger of the two; on a hanging face it is the coarse side's mean, since only a
/// constant commutes with projection. `field` is where the speeds were published.
template <class E>
void find_upwind_speeds(const Grid& grid, std::size_t batch, const FaceExchange::Store<Real>& published,
                        int field, const typename E::Faces& own, typename E::Faces& speeds) {
  for (int face = 0; face < E::faces; ++face) {
    for (int point = 0; point < E::face_points; ++point)
      speeds[face][point] = max(abs(own[face][point]), abs(speeds[face][point]));
  }
  std::array<Real, E::faces> means{};
  unsigned hanging_faces = 0;
  grid.exchange.for_each_hanging<E>(batch, published, field, [&](int face, bool is_fine, const auto& other) {
    hanging_faces |= 1U << face;
    for (int point = 0; is_fine && point < E::face_points; ++point)
      means[face] += grid.face_weight(point) / (1 << (E::dimension - 1)) * abs(other[point]);
  });
  for (int face = 0; hanging_faces >> face != 0; ++face) {
    if ((hanging_faces >> face & 1U) == 0) continue;
    const Real share = grid.face_shape(batch, face).share;
    for (int point = 0; point < E::face_points; ++point)
      means[face] += share == 0 ? grid.face_weight(point) * abs(own[face][point]) : Real{};
    for (Real& speed : speeds[face]) speed = share == 0.5 ? speed : means[face];
  }
}

/// The largest sound speed in each cell of a batch.
template <class Gas>
Real largest_sound_speed(const Gas& gas, int nodes) {
  Real square{};
  for (int node = 0; node < nodes; ++node) square = max(gas.sound_speed_squared(node), square);
  return sqrt(square);
}

/// The area by which a wave's speed across a face is multiplied.
inline Real face_area(const Grid& grid, std::size_t batch, int face) {
  const Grid::FaceShape& shape = grid.face_shape(batch, face);
  return grid.curved ? shape.penalty / shape.inverse_width : grid.shape(batch).area[face / 2];
}

}  // namespace brezza

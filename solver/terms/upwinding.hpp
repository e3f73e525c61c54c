#pragma once

#include "solver/dg/grid.hpp"

namespace brezza {

/// Turns the neighbours' outward speeds, times the area, into the speed by which both sides of each face
/// upwind. That is the larger of the two; on a hanging face it is the coarse side's mean, since only a
/// constant commutes with projection. `field` is where the speeds were published, for each unit of girth.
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
    Real share = grid.face_shape(batch, face).share;
    for (auto slot = grid.exchange.first_slot(batch); slot < grid.exchange.end_slot(batch); ++slot) {
      const FaceExchange::BoundarySlot& where = grid.exchange.slots()[slot];
      for (int lane = 0; where.face == face && lane < lanes; ++lane)
        share[lane] = where.boundary[lane] < 0 ? share[lane] : 0.5;  // a boundary keeps its own speed
    }
    for (int point = 0; point < E::face_points; ++point)
      means[face] += share == 0 ? grid.face_weight(point) * abs(own[face][point]) : Real{};
    for (Real& speed : speeds[face]) speed = share == 0.5 ? speed : means[face];
  }
  Girths<E>(grid.girths(), batch).weigh(speeds);
}

/// J u . G value, where `flow` is contravariant and `change` goes from the cell's face values to the mean.
template <class E>
void along_flow(const Metric<E>& metric, const typename E::Vector& flow, const typename E::Nodal& value,
                const typename E::Faces& change, typename E::Nodal& result) {
  typename E::Vector slopes;
  E::gradient(value, slopes);
  metric.lift_gradient(change, slopes);
#pragma GCC unroll 2
  for (int node = 0; node < E::nodes; ++node) {
    Real sum = flow[0][node] * slopes[0][node];
#pragma GCC unroll 3
    for (int k = 1; k < E::dimension; ++k) sum += flow[k][node] * slopes[k][node];
    result[node] = sum;
  }
}

/// The largest sound speed in each cell of a batch.
template <class Gas>
Real largest_sound_speed(const Gas& gas, int nodes) {
  Real square{};
  for (int node = 0; node < nodes; ++node) square = max(gas.sound_speed_squared(node), square);
  return sqrt(square);
}

/// The area by which a wave's speed across a face is multiplied, for each unit of girth.
inline Real face_area(const Grid& grid, std::size_t batch, int face) {
  const Grid::FaceShape& shape = grid.face_shape(batch, face);
  return grid.curved ? shape.penalty / shape.inverse_width : grid.shape(batch).area[face / 2];
}

}  // namespace brezza

#include "solver/linear/linear_space.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

Real conductance_at(const Grid& grid, std::size_t batch, int node, int k, int l) {
  Real sum{};
  for (int i = 0; i < grid.dimension; ++i)
    sum += grid.area_vector(batch, node, k, i) * grid.area_vector(batch, node, l, i);
  return sum / grid.jacobian(batch, node);
}

void convert_geometry(LinearSpace& space, std::size_t batch) {
  const Grid& grid = space.grid;
  const int dimension = grid.dimension;
  const int points = grid.curved ? grid.nodes : 1;
  const auto convert = [&](const auto& value) {
    return narrow(value(2 * batch) / space.conductance_unit, value(2 * batch + 1) / space.conductance_unit);
  };
  for (int node = 0; node < points; ++node) {
    const float weight = grid.curved ? space.node_weights[node] : 1.0F;
    space.mean_jacobian[batch] +=
        weight * convert([&](std::size_t half) { return grid.jacobian(half, node); });
    for (int k = 0; k < dimension; ++k) {
      for (int l = k; l < (grid.curved ? dimension : k + 1); ++l) {
        const std::size_t pair = batch * space.pair_count() + LinearSpace::pair_index(dimension, k, l);
        const Single value =
            convert([&](std::size_t half) { return conductance_at(grid, half, node, k, l); });
        space.conductance[pair * points + node] = value;
        space.mean_conductance[pair] += weight * value;
      }
      // 2 |C_kl a b| <= |C_kl| (a^2 s + b^2 / s), with s = sqrt(C_kk / C_ll).
      Single& bound = space.conductance_bound[batch * dimension + k];
      bound = max(bound, convert([&](std::size_t half) {
                    const Real own = conductance_at(grid, half, node, k, k);
                    Real sum = own;
                    for (int l = 0; grid.curved && l < dimension; ++l) {
                      if (l == k) continue;
                      sum += abs(conductance_at(grid, half, node, k, l)) *
                             sqrt(own / conductance_at(grid, half, node, l, l));
                    }
                    return sum;
                  }));
    }
  }
  const double points_squared = (grid.degree + 1) * (grid.degree + 1);
  for (int face = 0; face < 2 * dimension; ++face) {
    space.penalty[batch * 2 * dimension + face] = convert([&](std::size_t half) {
      return grid.face_shape(half, face).penalty * grid.face_shape(half, face).share;
    });
    Single& bound = space.conductance_bound[batch * dimension + face / 2];
    bound = max(bound, convert([&](std::size_t half) {
                  return grid.face_shape(half, face).penalty * space.face_girth(half, face) / points_squared;
                }));
  }
  const std::size_t count = grid.axisymmetric ? grid.girths_per_batch() : 0;
  for (std::size_t entry = 0; entry < count; ++entry)
    space.girths[batch * count + entry] =
        narrow(grid.girths()[2 * batch * count + entry], grid.girths()[(2 * batch + 1) * count + entry]);
}

SparseMatrix in_batch_order(const SparseMatrix& by_cell, std::size_t batches, int corners) {
  SparseMatrix result;
  result.columns = by_cell.columns;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    for (int corner = 0; corner < corners; ++corner) {
      for (int lane = 0; lane < lanes_of<Single>; ++lane) {
        const int row = (static_cast<int>(batch) * lanes_of<Single> + lane) * corners + corner;
        for (int entry = row < by_cell.rows() ? by_cell.starts[row] : 0;
             row < by_cell.rows() && entry < by_cell.starts[row + 1]; ++entry) {
          result.add(by_cell.indices[entry], by_cell.values[entry]);
        }
        result.end_row();
      }
    }
  }
  return result;
}

}  // namespace

LinearSpace::LinearSpace(const Grid& grid, const Mapping& mapping, PhaseTimes& times)
    : grid(grid),
      times(times),
      batches(grid.batches / 2),
      exchange(grid.topology, lanes_of<Single>, batches, false),
      thin_lines(grid),
      conductance_unit(ranks::from(0, double{conductance_at(grid, 0, 0, 0, 0)[0]})),
      conductance(batches * pair_count() * (grid.curved ? grid.nodes : 1)),
      mean_conductance(batches * pair_count()),
      conductance_bound(batches * grid.dimension),
      mean_jacobian(batches),
      penalty(batches * 2 * grid.dimension),
      girths(grid.axisymmetric ? batches * grid.girths_per_batch() : 0),
      vertices(find_vertex_space(grid, mapping)),
      vertex_values(ranks::are_several() ? vertices.to_corners.columns : 0),
      corners(batches << grid.dimension) {
  for (Vector* vector : {&solution, &residual, &correction, &direction, &image})
    *vector = Vector(batches * grid.nodes);
  for (Vector* vector : {&values, &fluxes})
    *vector = Vector(exchange.stored_batches() * 2 * grid.dimension * grid.face_points);
  for (Vector* vector : {&line_moments, &line_values}) *vector = Vector(thin_lines.exist ? values.size() : 0);
  for (int node = 0; node < grid.nodes; ++node)
    node_weights.push_back(static_cast<float>(grid.node_weight(node)));
  parallel_for(batches, batch_weight(), [this](std::size_t batch) { convert_geometry(*this, batch); });
  const SparseMatrix ordered = in_batch_order(vertices.to_corners, batches, 1 << grid.dimension);
  to_corners = SingleMatrix(ordered);
  from_corners = SingleMatrix(transposed(ordered));
}

}  // namespace brezza

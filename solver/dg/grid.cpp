#include "solver/dg/grid.hpp"

#include <algorithm>
#include <limits>

#include "solver/base/parallel.hpp"
#include "solver/base/text.hpp"

namespace brezza {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

std::vector<double> tensor_weights(const Basis<double>& basis, int count, int dimension) {
  std::vector<double> weights(integer_power(count, dimension), 1.0);
  for (int index = 0; index < std::ssize(weights); ++index) {
    for (int k = 0, rest = index; k < dimension; ++k, rest /= count)
      weights[index] *= basis.weights[rest % count];
  }
  return weights;
}

}  // namespace

Grid::Grid(Topology cells, Mapping& mapping, const Origin& origin)
    : topology(std::move(cells)),
      cell_offsets(ranks::offsets(topology.cell_count())),
      dimension(topology.dimension),
      degree(mapping.settings().degree),
      nodes(integer_power(degree + 1, dimension)),
      face_points(nodes / (degree + 1)),
      batches(2 * ((topology.cells.size() + 2 * lanes - 1) / (2 * lanes))),
      curved(mapping.is_curved()),
      axisymmetric(mapping.settings().axisymmetric),
      exchange(topology, lanes, batches, true),
      turned_faces(topology, mapping.settings().file.get(), batches),
      basis(degree + 1),
      shapes_(batches),
      face_shapes_(batches * 2 * dimension),
      metric_(make_field(curved ? 2 + dimension * dimension : 0)),
      node_weights_(tensor_weights(basis, degree + 1, dimension)),
      face_weights_(tensor_weights(basis, degree + 1, dimension - 1)),
      least_diameter_(infinity) {
  ranks::together([&] { place_cells(mapping, origin); });
  least_diameter_ = ranks::least(least_diameter_);
  measure_faces();
  find_bounds();
  if (mapping.settings().map) ranks::together([&] { check_faces_match(mapping, origin); });
  if (axisymmetric) turn_about_axis(origin);
  for (std::size_t batch = 0; batch < batches; ++batch) {
    Real volumes{};
    for (int node = 0; node < nodes; ++node) volumes += node_weights_[node] * jacobian(batch, node);
    volume_ += lane_sum(volumes * shapes_[batch].counted);
  }
  volume_ = ranks::total(volume_);
}

void Grid::place_cells(Mapping& mapping, const Origin& origin) {
  auto geometry = std::make_shared<CellGeometry>();
  geometry->dimension = dimension;
  geometry->degree = degree;
  for (int k = 0; k < dimension; ++k) geometry->positions[k].resize(node_count());
  geometry_ = geometry;

  LeafShape shape;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    for (int lane = 0; lane < lanes; ++lane) {
      const int cell = cell_at(batch, lane);
      const Leaf& leaf = topology.cells[cell];
      mapping.evaluate(leaf, shape);
      store_cell(batch, lane, shape, curved ? Point{} : mapping.box_edges(leaf));
      if (cell < std::ssize(geometry->levels)) continue;
      shapes_[batch].counted[lane] = 1;
      geometry->levels.push_back(leaf.level);
      for (int k = 0; k < dimension; ++k) {
        std::copy_n(shape.position[k].begin(), nodes,
                    &geometry->positions[k][static_cast<std::size_t>(cell) * nodes]);
      }
      for (int node = 0; curved && node < nodes; ++node) {
        if (shape.jacobian[node] > 0) continue;
        throw InputError(origin, "the cell at " + point_text(position(cell, node), dimension) +
                                     " is flat or turned inside out at degree " + std::to_string(degree));
      }
    }
  }
}

void Grid::turn_about_axis(const Origin& origin) {
  const double on_axis = 1e-9 * (upper_[1] - lower_[1]);
  if (lower_[1] < -on_axis)
    throw InputError(origin, "an axisymmetric mesh must lie above its axis y = 0, but this one reaches y = " +
                                 short_text(lower_[1]));
  girths_ = Field(batches * girths_per_batch());
  for (std::size_t batch = 0; batch < batches; ++batch) {
    Real* girths = &girths_[batch * girths_per_batch()];
    Real* metric = &metric_[batch * (2 + dimension * dimension) * nodes];
    for (int node = 0; node < nodes; ++node) {
      for (int lane = 0; lane < lanes; ++lane)
        girths[node][lane] = 2 * std::numbers::pi * position(cell_at(batch, lane), node)[1];
    }
    for (int entry = 0; entry < 2 * dimension * face_points; ++entry) {
      const Real girth =
          on_face(entry / face_points, entry % face_points, [&](int node) { return girths[node]; });
      girths[nodes + entry] = girth > 2 * std::numbers::pi * on_axis ? girth : Real{};
    }
    for (int node = 0; node < nodes; ++node) {
      for (int term = 0; term < 2 + dimension * dimension; ++term)
        metric[term * nodes + node] *= term == 1 ? 1 / girths[node] : girths[node];
      girths[node] = 1 / girths[node];
    }
  }
}

void Grid::store_cell(std::size_t batch, int lane, const LeafShape& shape, const Point& edges) {
  BatchShape& target = shapes_[batch];
  target.diameter[lane] = shape.diameter;
  least_diameter_ = std::min(least_diameter_, shape.diameter);
  if (!curved) {
    double size = 1;
    for (int k = 0; k < dimension; ++k) size *= edges[k];
    target.jacobian[lane] = size;
    target.inverse_jacobian[lane] = 1 / size;
    for (int k = 0; k < dimension; ++k) target.area[k][lane] = size / edges[k];
    return;
  }
  Real* metric = &metric_[batch * (2 + dimension * dimension) * nodes];
  for (int node = 0; node < nodes; ++node) {
    metric[node][lane] = shape.jacobian[node];
    metric[nodes + node][lane] = 1 / shape.jacobian[node];
    for (int entry = 0; entry < dimension * dimension; ++entry) {
      metric[(2 + entry) * nodes + node][lane] = shape.metric[entry / dimension][entry % dimension][node];
    }
  }
}

void Grid::measure_faces() {
  // First each cell's own area / h and 1 / h along each direction, the largest over its nodes.
  using Sizes = std::array<double, 2>;
  const std::size_t faces = topology.face_count();
  std::vector<Sizes> own(topology.cells.size() * dimension);
  parallel_for(batches, batch_weight(), [&](std::size_t batch) {
    for (int k = 0; k < dimension; ++k) {
      Real conductance{};
      Real inverse_width{};
      for (int node = 0; node < (curved ? nodes : 1); ++node) {
        Real square{};
        for (int i = 0; i < dimension; ++i)
          square += area_vector(batch, node, k, i) * area_vector(batch, node, k, i);
        conductance = max(conductance, square / jacobian(batch, node));
        inverse_width = max(inverse_width, sqrt(square) / jacobian(batch, node));
      }
      for (int lane = 0; lane < lanes && batch * lanes + lane < topology.cells.size(); ++lane)
        own[(batch * lanes + lane) * dimension + k] = {conductance[lane], inverse_width[lane]};
    }
  });
  exchange.halo().share(own, dimension);

  // Then the largest on either side of each face. The fine side of a hanging one takes the coarse side's.
  const double parts = topology.face_parts();
  std::vector<Sizes> largest(topology.cells.size() * faces);
  parallel_for(largest.size(), 2, [&](std::size_t index) {
    const int cell = static_cast<int>(index / faces);
    const int face = static_cast<int>(index % faces);
    const Neighbour& other = topology.neighbour(cell, face);
    Sizes& sizes = largest[index] = own[cell * dimension + face / 2];
    topology.for_each_across(cell, face, [&](int across) {
      const Sizes& theirs = own[across * dimension + other.face / 2];
      sizes = {std::max(sizes[0], (other.kind == Neighbour::finer ? parts : 1) * theirs[0]),
               std::max(sizes[1], theirs[1])};
    });
  });
  exchange.halo().share(largest, faces);
  const double scale = (degree + 1) * (degree + 1);
  parallel_for(batches * faces, lanes, [&](std::size_t index) {
    const int face = static_cast<int>(index % faces);
    FaceShape& shape = face_shapes_[index];
    for (int lane = 0; lane < lanes; ++lane) {
      const int cell = cell_at(index / faces, lane);
      const Neighbour& other = topology.neighbour(cell, face);
      const bool is_fine = other.kind == Neighbour::coarser;
      const Sizes& sizes = largest[is_fine ? other.index * faces + other.face : cell * faces + face];
      shape.penalty[lane] = scale * sizes[0] / (is_fine ? parts : 1);
      shape.inverse_width[lane] = scale * sizes[1];
      shape.share[lane] = other.kind == Neighbour::same ? 0.5 : other.kind == Neighbour::finer ? 0 : 1;
    }
  });
}

void Grid::find_bounds() {
  for (int k = 0; k < dimension; ++k) {
    const std::vector<double>& positions = geometry_->positions[k];
    lower_[k] = infinity;
    upper_[k] = -infinity;
    for (int cell = 0; cell < cell_count(); ++cell) {
      for (int face = 0; face < 2 * dimension; ++face) {
        if (!curved && face / 2 != k) continue;
        for (int point = 0; point < (curved ? face_points : 1); ++point) {
          const double x = on_face(face, point, [&](int node) {
            return positions[static_cast<std::size_t>(cell) * nodes + node];
          });
          lower_[k] = std::min(lower_[k], x);
          upper_[k] = std::max(upper_[k], x);
        }
      }
    }
    lower_[k] = ranks::least(lower_[k]);
    upper_[k] = ranks::most(upper_[k]);
  }
}

void Grid::check_faces_match(Mapping& mapping, const Origin& origin) const {
  LeafShape ghost;
  for (int cell = 0; cell < cell_count(); ++cell) {
    for (int k = 0; k < dimension; ++k) {
      const Neighbour& other = topology.neighbour(cell, 2 * k);
      if (other.kind != Neighbour::same || other.index < cell) continue;  // inner faces match by construction
      if (topology.is_ghost(other.index)) mapping.evaluate(topology.leaf(other.index), ghost);
      for (int point = 0; point < face_points; ++point) {
        Point own{};
        Point gap{};
        for (int i = 0; i < dimension; ++i) {
          const auto area = [&](int which, int face) {
            return on_face(face, point, [&](int node) {
              return topology.is_ghost(which) ? ghost.metric[k][i][node]
                                              : area_vector(which / lanes, node, k, i)[which % lanes];
            });
          };
          own[i] = area(cell, 2 * k);
          gap[i] = own[i] - area(other.index, other.face);
        }
        if (dot(gap, gap) <= 1e-12 * dot(own, own)) continue;
        throw InputError(origin, std::string("the two periodic sides in ") + "xyz"[k] +
                                     " differ in shape near " + point_text(position(cell, 0), dimension));
      }
    }
  }
}

double Grid::length() const {
  return std::hypot(upper_[0] - lower_[0], upper_[1] - lower_[1], upper_[2] - lower_[2]);
}

double Grid::least_extent() const {
  double least = infinity;
  for (int k = 0; k < dimension; ++k) least = std::min(least, upper_[k] - lower_[k]);
  return least;
}

Point Grid::position(int cell, int node) const {
  Point point{};
  for (int k = 0; k < dimension; ++k)
    point[k] = geometry_->positions[k][static_cast<std::size_t>(cell) * nodes + node];
  return point;
}

Point Grid::centre(int cell) const {
  Point point{};
  for (int k = 0; k < dimension; ++k) {
    for (int node = 0; node < nodes; ++node) point[k] += node_weight(node) * position(cell, node)[k];
    if (std::abs(point[k]) < 1e-14 * length()) point[k] = 0;
  }
  return point;
}

void Grid::read(const Real* field, int components, int component, std::span<double> values) const {
  for (std::size_t cell = 0; cell < topology.cells.size(); ++cell) {
    const Real* nodal = field + (cell / lanes * components + component) * nodes;
    for (int node = 0; node < nodes; ++node) values[cell * nodes + node] = nodal[node][cell % lanes];
  }
}

void Grid::write(std::span<const double> values, Real* field, int components, int component) const {
  for (std::size_t batch = 0; batch < batches; ++batch) {
    Real* nodal = field + (batch * components + component) * nodes;
    for (int lane = 0; lane < lanes; ++lane) {
      const double* from = &values[static_cast<std::size_t>(cell_at(batch, lane)) * nodes];
      for (int node = 0; node < nodes; ++node) nodal[node][lane] = from[node];
    }
  }
}

void Grid::fill_repeats(Real* field, int components) const {
  const std::size_t last = topology.cells.size() - 1;
  const int values = components * nodes;
  for (std::size_t batch = topology.cells.size() / lanes; batch < batches; ++batch) {
    for (int index = 0; index < values; ++index) {
      Real& value = field[batch * values + index];
      value =
          shapes_[batch].counted > 0 ? value : broadcast(field[last / lanes * values + index][last % lanes]);
    }
  }
}

}  // namespace brezza

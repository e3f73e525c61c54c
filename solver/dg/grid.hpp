#pragma once

#include <memory>
#include <span>
#include <vector>

#include "solver/base/buffer.hpp"
#include "solver/base/cell_geometry.hpp"
#include "solver/dg/axisymmetry.hpp"
#include "solver/dg/face_exchange.hpp"
#include "solver/dg/turned_faces.hpp"
#include "solver/forest/mapping.hpp"

namespace brezza {

/// Nodal values in the order [batch][component][node][lane].
using Field = Buffer<Real>;

/// A mesh as the kernels see it: cells in batches, with their metric terms. Lanes past the last cell repeat
/// it.
class Grid {
 public:
  struct BatchShape {
    Real counted;  ///< 1 for a cell, 0 for a repeat
    Real diameter;
    Real jacobian;  ///< this and the rest are for plain boxes
    Real inverse_jacobian;
    std::array<Real, 3> area;
  };

  /// Both sides of a face agree on `penalty` and `inverse_width`.
  struct FaceShape {
    Real penalty;        ///< (r + 1)^2 area / h, for each unit of girth
    Real inverse_width;  ///< (r + 1)^2 / h
    Real share;  ///< of a penalty flux that this side publishes: the fine side of a hanging face takes all
  };

  /// Throws InputError for a cell turned inside out, or periodic sides that do not match.
  Grid(Topology cells, Mapping& mapping, const Origin& origin);

  const Topology topology;
  const int rank = ranks::index();
  const ranks::Offsets cell_offsets;
  const int dimension;
  const int degree;
  const int nodes;  ///< of a cell
  const int face_points;
  const std::size_t batches;  ///< a whole number of single-precision batches
  const bool curved;
  const bool axisymmetric;
  const FaceExchange exchange;
  const TurnedFaces turned_faces;
  const Basis<double> basis;

  /// Of this rank.
  int cell_count() const { return topology.cell_count(); }
  long total_cells() const { return cell_offsets.back(); }
  long total_nodes() const { return total_cells() * nodes; }
  const std::shared_ptr<const CellGeometry>& geometry() const { return geometry_; }
  const BatchShape& shape(std::size_t batch) const { return shapes_[batch]; }
  const FaceShape& face_shape(std::size_t batch, int face) const {
    return face_shapes_[batch * 2 * dimension + face];
  }
  /// For curved meshes: nodal arrays of J, 1 / J, and then J grad(xi_k) component by component.
  const Real* curved_metric(std::size_t batch) const {
    return &metric_[batch * (2 + dimension * dimension) * nodes];
  }
  /// For Girths; null unless the mesh is axisymmetric.
  const Real* girths() const { return axisymmetric ? girths_.data() : nullptr; }
  std::size_t girths_per_batch() const { return nodes + 2 * dimension * face_points; }
  /// Both are 1 unless the mesh is axisymmetric.
  Real inverse_girth(std::size_t batch, int node) const {
    return axisymmetric ? girths_[batch * girths_per_batch() + node] : broadcast(1);
  }
  Real face_girth(std::size_t batch, int face, int point) const {
    return axisymmetric ? girths_[batch * girths_per_batch() + nodes + face * face_points + point]
                        : broadcast(1);
  }
  double node_weight(int node) const { return node_weights_[node]; }
  double face_weight(int point) const { return face_weights_[point]; }
  double volume() const { return volume_; }
  double least_diameter() const { return least_diameter_; }
  const Point& lower() const { return lower_; }
  const Point& upper() const { return upper_; }
  /// The diagonal of the bounding box.
  double length() const;
  /// Its shortest side.
  double least_extent() const;

  Field make_field(int components = 1) const { return Field(batches * components * nodes); }
  /// The number of values that a loop over batches touches for each.
  std::size_t batch_weight() const { return static_cast<std::size_t>(nodes) * lanes; }
  /// The cell in a lane; the last cell in the lanes past it.
  int cell_at(std::size_t batch, int lane) const {
    return std::min<int>(batch * lanes + lane, cell_count() - 1);
  }
  Point position(int cell, int node) const;
  Point centre(int cell) const;

  Real jacobian(std::size_t batch, int node) const {
    return curved ? curved_metric(batch)[node] : shapes_[batch].jacobian;
  }
  /// A node's weight in an integral over the domain.
  Real volume(std::size_t batch, int node) const {
    return node_weight(node) * jacobian(batch, node) * shapes_[batch].counted;
  }
  /// Component i of J grad(xi_k).
  Real area_vector(std::size_t batch, int node, int k, int i) const {
    if (curved) return curved_metric(batch)[(2 + k * dimension + i) * nodes + node];
    return k == i ? shapes_[batch].area[k] : Real{};
  }

  int nearest_node(int face, int point) const {
    const int stride = integer_power(degree + 1, face / 2);
    return point % stride + point / stride * stride * (degree + 1) + face % 2 * degree * stride;
  }

  /// The value at a face point of the polynomial with values nodal(node).
  template <class Nodal>
  auto on_face(int face, int point, const Nodal& nodal) const {
    const int count = degree + 1;
    const int stride = integer_power(count, face / 2);
    const int start = point % stride + point / stride * stride * count;
    auto sum = basis.end_values[face % 2][0] * nodal(start);
    for (int j = 1; j < count; ++j) sum += basis.end_values[face % 2][j] * nodal(start + j * stride);
    return sum;
  }

  /// Copies between one component of a field and values given cell after cell.
  void read(const Real* field, int components, int component, std::span<double> values) const;
  void write(std::span<const double> values, Real* field, int components, int component) const;
  /// Copies the last cell into the lanes past it.
  void fill_repeats(Real* field, int components) const;
  std::size_t node_count() const { return static_cast<std::size_t>(cell_count()) * nodes; }

 private:
  void place_cells(Mapping& mapping, const Origin& origin);
  void store_cell(std::size_t batch, int lane, const LeafShape& shape, const Point& edges);
  void measure_faces();
  void find_bounds();
  void turn_about_axis(const Origin& origin);
  void check_faces_match(Mapping& mapping, const Origin& origin) const;

  std::shared_ptr<const CellGeometry> geometry_;
  Buffer<BatchShape> shapes_;
  Buffer<FaceShape> face_shapes_;
  Field metric_;
  Field girths_;
  std::vector<double> node_weights_;
  std::vector<double> face_weights_;
  double volume_ = 0;
  double least_diameter_ = 0;
  Point lower_{};
  Point upper_{};
};

/// The cell with the largest of some positive values, for `parallel_sum`.
struct PeakCell {
  double value = 0;
  int cell = 0;
  int rank = 0;

  void look(const Grid& grid, std::size_t batch, Real values) {
    for (int lane = 0; lane < lanes; ++lane) *this += {values[lane], grid.cell_at(batch, lane), grid.rank};
  }
  Point centre(const Grid& grid) const {
    return ranks::from(rank, rank == grid.rank ? grid.centre(cell) : Point{});
  }
  void operator+=(const PeakCell& other) {
    if (other.value > value) *this = other;
  }
};

/// The metric terms of one batch, applied to whole nodal arrays. Boxes take the fast path.
template <class E>
class Metric : public Girths<E> {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;

 public:
  Metric(const Grid& grid, std::size_t batch)
      : Girths<E>(grid.girths(), batch),
        shape_(grid.shape(batch)),
        curved_(grid.curved ? &block_at<Curved>(grid.curved_metric(batch), 0) : nullptr) {}

  /// result_k = J grad(xi_k) . vector, given as E::dimension nodal arrays. They may be the same.
  void contravariant(const Nodal* vector, Vector& result) const {
    if (curved_ != nullptr) return multiply<false>(vector, result);
    for (int k = 0; k < E::dimension; ++k) scale(shape_.area[k], vector[k], result[k]);
  }

  /// Turns derivatives along the reference coordinates into the gradient.
  void to_gradient(Vector& derivatives) const {
    if (curved_ != nullptr) return multiply<true>(derivatives.data(), derivatives);
    for (int k = 0; k < E::dimension; ++k)
      scale(shape_.area[k] * shape_.inverse_jacobian, derivatives[k], derivatives[k]);
  }

  /// result = factor * field / J
  void per_volume(double factor, const Nodal& field, Nodal& result) const {
    if (curved_ == nullptr) return scale(factor * shape_.inverse_jacobian, field, result);
    for (int node = 0; node < E::nodes; ++node)
      result[node] = factor * curved_->inverse_jacobian[node] * field[node];
  }

  /// Adds the contravariant flux of momentum component i that a pressure causes.
  void add_pressure(int i, const Nodal& pressure, Vector& flux) const {
    for (int node = 0; node < E::nodes; ++node) {
      if (curved_ == nullptr) {
        flux[i][node] += shape_.area[i] * pressure[node];
      } else {
        for (int k = 0; k < E::dimension; ++k) flux[k][node] += curved_->area[k][i][node] * pressure[node];
      }
    }
  }

 private:
  struct Curved {
    Nodal jacobian;
    Nodal inverse_jacobian;
    std::array<Vector, E::dimension> area;
  };

  static void scale(Real factor, const Nodal& field, Nodal& result) {
#pragma GCC unroll 4
    for (int node = 0; node < E::nodes; ++node) result[node] = factor * field[node];
  }

  template <bool ToGradient>
  void multiply(const Nodal* vector, Vector& result) const {
    for (int node = 0; node < E::nodes; ++node) {
      std::array<Real, E::dimension> sums{};
#pragma GCC unroll 3
      for (int row = 0; row < E::dimension; ++row) {
#pragma GCC unroll 3
        for (int j = 0; j < E::dimension; ++j) {
          sums[row] += (ToGradient ? curved_->area[j][row] : curved_->area[row][j])[node] * vector[j][node];
        }
      }
#pragma GCC unroll 3
      for (int row = 0; row < E::dimension; ++row) {
        result[row][node] = ToGradient ? sums[row] * curved_->inverse_jacobian[node] : sums[row];
      }
    }
  }

  const Grid::BatchShape& shape_;
  const Curved* curved_;
};

/// Calls body(Element<Real, ...>{}) for the grid's dimension and degree.
template <class Body>
decltype(auto) with_element(const Grid& grid, const Body& body) {
  return with_element<Real>(grid.dimension, grid.degree, body);
}

}  // namespace brezza

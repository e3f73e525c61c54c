#include "solver/linear/coarse_matrix.hpp"

namespace brezza {
namespace {

constexpr int width = lanes_of<Single>;

// The integral over [0, 1] of the product of hat functions i and j, each differentiated or not.
double line_integral(int i, bool slope_i, int j, bool slope_j) {
  if (!slope_i && !slope_j) return i == j ? 1.0 / 3 : 1.0 / 6;
  return (slope_i ? 2 * i - 1 : 0.5) * (slope_j ? 2 * j - 1 : 0.5);
}

// The same over the reference cell, with corner i's function differentiated along k and corner j's along l.
double cell_integral(int dimension, int i, int k, int j, int l) {
  double result = 1;
  for (int m = 0; m < dimension; ++m) result *= line_integral((i >> m) & 1, m == k, (j >> m) & 1, m == l);
  return result;
}

/// Rows of the cells' matrices, in double precision: the near null space depends on their sums.
class CellRows {
 public:
  using Row = std::array<double, 8>;

  CellRows(const HelmholtzOperator::Data& data, const LinearSpace::Vector& coefficients)
      : data_(data),
        coefficients_(coefficients),
        dimension_(data.space.grid.dimension),
        corners_(1 << dimension_) {
    for (int i = 0; i < corners_; ++i) {
      for (int j = 0; j < corners_; ++j) {
        mass_[i][j] = cell_integral(dimension_, i, -1, j, -1);
        for (int entry = 0; entry < dimension_ * dimension_; ++entry) {
          const int k = entry / dimension_;
          const int l = entry % dimension_;
          stiffness_[LinearSpace::pair_index(dimension_, k, l)][i][j] +=
              cell_integral(dimension_, i, k, j, l);
        }
      }
    }
  }

  Row row(std::size_t cell, int i) const {
    const LinearSpace& space = data_.space;
    const std::size_t batch = cell / width;
    const std::size_t lane = cell % width;
    const double diffusivity = coefficients_[2 * batch + 1][lane];
    Row row{};
    const auto add = [&](double factor, const Row& values) {
      for (int j = 0; j < 8; ++j) row[j] += factor * values[j];
    };
    add(coefficients_[2 * batch][lane], mass_[i]);
    for (int pair = 0; pair < space.pair_count(); ++pair) {
      add(diffusivity * space.mean_conductance[batch * space.pair_count() + pair][lane], stiffness_[pair][i]);
    }
    // Where the value is fixed, the penalty acts on the whole jump; the central form's lifting adds as much
    // as 1.
    const double penalty = 2 * data_.form.penalty + (data_.form.compact ? 0 : 1);
    for (std::size_t slot = space.exchange.first_slot(batch); slot < space.exchange.end_slot(batch); ++slot) {
      const int face = space.exchange.slots()[slot].face;
      const auto on_face = [&](int corner) { return ((corner >> (face / 2)) & 1) == face % 2; };
      const double factor = data_.fixed[slot][lane] * penalty * diffusivity *
                            space.penalty[batch * 2 * dimension_ + face][lane] *
                            space.face_girth(cell / lanes, face)[cell % lanes];
      for (int j = 0; factor != 0 && on_face(i) && j < corners_; ++j) {
        if (on_face(j)) row[j] += factor * 3 * mass_[i][j];  // 3 undoes the integral across the face
      }
    }
    return row;
  }

 private:
  const HelmholtzOperator::Data& data_;
  const LinearSpace::Vector& coefficients_;
  int dimension_;
  int corners_;
  std::array<Row, 8> mass_{};
  std::array<std::array<Row, 8>, 6> stiffness_{};
};

}  // namespace

SparseMatrix coarse_matrix(const HelmholtzOperator::Data& data, const LinearSpace::Vector& coefficients) {
  const CellRows cells(data, coefficients);
  const int dimension = data.space.grid.dimension;
  const int corners = 1 << dimension;
  const SparseMatrix& vertices = data.space.vertices.to_corners;
  const SparseMatrix touching = transposed(vertices);
  RowAssembler result(vertices.columns,
                      static_cast<std::size_t>(vertices.columns) * integer_power(3, dimension));
  for (int vertex = 0; vertex < touching.rows(); ++vertex) {
    for (int touch = touching.starts[vertex]; touch < touching.starts[vertex + 1]; ++touch) {
      const int cell = touching.indices[touch] >> dimension;
      const CellRows::Row row = cells.row(cell, touching.indices[touch] & (corners - 1));
      for (int j = 0; j < corners; ++j) {
        const double value = touching.values[touch] * row[j];
        for (int entry = vertices.starts[cell * corners + j]; entry < vertices.starts[cell * corners + j + 1];
             ++entry) {
          result.add(vertices.indices[entry], value * vertices.values[entry]);
        }
      }
    }
    result.end_row();
  }
  return result.take();
}

}  // namespace brezza

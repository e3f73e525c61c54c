#include "tests/flow/twisted_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>

#include "solver/base/polynomials.hpp"

namespace brezza::testing {
namespace {

using Place = std::array<int, 3>;

/// The cell's direction k runs along the box's direction axes[k], backwards if reversed[k].
struct Rotation {
  Place axes{0, 1, 2};
  Place reversed{};

  Rotation(int dimension, std::mt19937& random) {
    int mirrorings = 0;
    for (int k = dimension - 1; k > 0; --k) {
      const int other = static_cast<int>(random() % (k + 1));
      std::swap(axes[k], axes[other]);
      reversed[k] = static_cast<int>(random() % 2);
      mirrorings += reversed[k] + (other != k ? 1 : 0);
    }
    reversed[0] = mirrorings % 2;
  }
};

Place digits(int number, int base) {
  return {number % base, number / base % base, number / (base * base)};
}

Point warped(const Place& place, int dimension, int steps) {
  Point x{};
  double bump = 1;
  for (int k = 0; k < dimension; ++k) {
    x[k] = static_cast<double>(place[k]) / steps;
    bump *= std::sin(std::numbers::pi * x[k]);
  }
  for (int k = 0; k < dimension; ++k) x[k] += std::array{0.09, -0.06, 0.05}[k] * bump;
  return x;
}

}  // namespace

std::shared_ptr<const CoarseMesh> twisted_mesh(int dimension, int count, unsigned seed) {
  std::mt19937 random(seed);
  auto mesh = std::make_shared<CoarseMesh>();
  mesh->dimension = dimension;
  mesh->boundary_names = {"xmin", "xmax", "ymin", "ymax", "zmin", "zmax"};
  mesh->boundary_names.resize(2 * dimension);
  for (int vertex = 0; vertex < integer_power(count + 1, dimension); ++vertex) {
    mesh->vertices.push_back(warped(digits(vertex, count + 1), dimension, count));
  }
  for (int cell = 0; cell < integer_power(count, dimension); ++cell) {
    const Rotation rotation(dimension, random);
    const Place first = digits(cell, count);
    // Where a point of the cell lies, on a lattice with `order` steps a cell.
    const auto on_lattice = [&](int point, int order) {
      const Place local = digits(point, order + 1);
      Place place{};
      for (int k = 0; k < dimension; ++k) {
        place[rotation.axes[k]] =
            order * first[rotation.axes[k]] + (rotation.reversed[k] != 0 ? order - local[k] : local[k]);
      }
      return place;
    };
    for (int corner = 0; corner < (1 << dimension); ++corner) {
      const Place place = on_lattice(corner, 1);
      mesh->corners.push_back(place[0] + (count + 1) * (place[1] + (count + 1) * place[2]));
    }
    for (int node = 0; node < integer_power(3, dimension); ++node) {
      mesh->quadratic_nodes.push_back(warped(on_lattice(node, 2), dimension, 2 * count));
    }
    for (int face = 0; face < 2 * dimension; ++face) {
      const int axis = rotation.axes[face / 2];
      const int side = (face % 2) ^ rotation.reversed[face / 2];
      mesh->face_boundaries.push_back(first[axis] == side * (count - 1) ? 2 * axis + side : -1);
    }
  }
  return mesh;
}

}  // namespace brezza::testing

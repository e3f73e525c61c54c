#pragma once

#include <array>
#include <utility>

#include "solver/base/polynomials.hpp"
#include "solver/base/simd.hpp"
#include "solver/dg/basis.hpp"

namespace brezza {

/// Calls body(k) for k = 0 to Count - 1, with k a compile-time constant.
template <int Count, class Body>
[[gnu::always_inline]] inline void unrolled(const Body& body) {
  [&]<int... K>(std::integer_sequence<int, K...>) __attribute__((always_inline)) {
    (body(std::integral_constant<int, K>{}), ...);
  }
  (std::make_integer_sequence<int, Count>{});
}

/// Sum-factorised operations on a batch of reference cells, one cell a lane. `Count` is the degree plus one.
template <class P, int Dimension, int Count>
struct Element {
  using Value = P;
  using Scalar = ScalarOf<P>;
  static constexpr int dimension = Dimension;
  static constexpr int count = Count;
  static constexpr int nodes = integer_power(Count, Dimension);
  static constexpr int faces = 2 * Dimension;
  static constexpr int face_points = nodes / Count;

  using Nodal = std::array<P, nodes>;
  using Vector = std::array<Nodal, Dimension>;
  using Face = std::array<P, face_points>;
  using Faces = std::array<Face, faces>;

  static const Basis<Scalar>& basis() { return basis_of<Scalar, Count>; }

  static constexpr int stride(int direction) { return integer_power(Count, direction); }

  /// The first node of the line, along `direction`, that ends at this face point.
  static constexpr int line_start(int direction, int point) {
    if (direction == 0) return point * Count;
    if (direction == Dimension - 1) return point;
    return point % Count + point / Count * Count * Count;
  }

  /// The node next to a face point.
  static constexpr int nearest_node(int face, int point) {
    const int direction = face / 2;
    const int step = direction == 0 ? 1 : direction == 1 ? Count : Count * Count;
    return line_start(direction, point) + face % 2 * (Count - 1) * step;
  }

  /// A field's values on all faces.
  static void trace(const Nodal& field, Faces& result) {
    unrolled<Dimension>([&](auto k) { trace_along<k, false>(field, result); });
  }

  /// The outward components, on all faces, of a contravariant vector.
  static void outward_trace(const Vector& flux, Faces& result) {
    unrolled<Dimension>([&](auto k) { trace_along<k, true>(flux[k], result); });
  }

  /// The derivatives along the reference coordinates within the cell.
  static void gradient(const Nodal& field, Vector& result) {
    unrolled<Dimension>([&](auto k) { multiply<k, false>(basis().derivative, field, result[k]); });
  }

  /// Adds to a gradient the effect of moving the face values by `change`.
  static void lift_gradient(const Faces& change, Vector& gradient) {
    unrolled<Dimension>([&](auto k) { lift_along<k, true>(change, gradient[k]); });
  }

  /// The volume term of a divergence; `lift` completes it with the outward fluxes.
  static void weak_divergence(const Vector& flux, Nodal& result) {
    unrolled<Dimension>([&](auto k) { multiply<k, (k > 0)>(basis().weak_derivative, flux[k], result); });
  }

  static void lift(const Faces& outward, Nodal& result) {
    unrolled<Dimension>([&](auto k) { lift_along<k, false>(outward, result); });
  }

  /// Applies one matrix along every direction, in place.
  static void transform(const typename Basis<Scalar>::Matrix& matrix, Nodal& field) {
    unrolled<Dimension>([&](auto k) { multiply<k, false>(matrix, field, field); });
  }

  /// Applies a matrix along one direction. `input` may be `output`.
  template <int Direction, bool Add>
  static void multiply(const typename Basis<Scalar>::Matrix& matrix, const Nodal& input, Nodal& output) {
    constexpr int step = stride(Direction);
#pragma GCC unroll 2
    for (int point = 0; point < face_points; ++point) {
      const int start = line_start(Direction, point);
      std::array<P, Count> line;
#pragma GCC unroll 5
      for (int j = 0; j < Count; ++j) line[j] = input[start + j * step];
#pragma GCC unroll 5
      for (int i = 0; i < Count; ++i) {
        P sum = Add ? output[start + i * step] + matrix[i][0] * line[0] : matrix[i][0] * line[0];
#pragma GCC unroll 5
        for (int j = 1; j < Count; ++j) sum += matrix[i][j] * line[j];
        output[start + i * step] = sum;
      }
    }
  }

 private:
  template <int Direction, bool Outward>
  static void trace_along(const Nodal& field, Faces& result) {
    constexpr int step = stride(Direction);
    const auto ends = basis().end_values[0];  // those of the upper end are the same, reversed
#pragma GCC unroll 2
    for (int point = 0; point < face_points; ++point) {
      const P* line = &field[line_start(Direction, point)];
      P lower = ends[0] * line[0];
      P upper = ends[0] * line[(Count - 1) * step];
#pragma GCC unroll 5
      for (int j = 1; j < Count; ++j) {
        lower += ends[j] * line[j * step];
        upper += ends[j] * line[(Count - 1 - j) * step];
      }
      result[2 * Direction][point] = Outward ? -lower : lower;
      result[2 * Direction + 1][point] = upper;
    }
  }

  template <int Direction, bool WithNormal>
  static void lift_along(const Faces& values, Nodal& result) {
    constexpr int step = stride(Direction);
    const auto lifts = basis().lifts[0];
#pragma GCC unroll 2
    for (int point = 0; point < face_points; ++point) {
      P* line = &result[line_start(Direction, point)];
      const P lower = WithNormal ? -values[2 * Direction][point] : values[2 * Direction][point];
      const P upper = values[2 * Direction + 1][point];
#pragma GCC unroll 5
      for (int i = 0; i < Count; ++i)
        line[i * step] = line[i * step] + lifts[i] * lower + lifts[Count - 1 - i] * upper;
    }
  }
};

/// Calls body(Element<P, dimension, degree + 1>{}).
template <class P, class Body>
decltype(auto) with_element(int dimension, int degree, const Body& body) {
  const auto with_dimension = [&]<int Dimension>() -> decltype(auto) {
    if (degree == 1) return body(Element<P, Dimension, 2>{});
    if (degree == 2) return body(Element<P, Dimension, 3>{});
    if (degree == 3) return body(Element<P, Dimension, 4>{});
    return body(Element<P, Dimension, 5>{});
  };
  if (dimension == 1) return with_dimension.template operator()<1>();
  if (dimension == 2) return with_dimension.template operator()<2>();
  return with_dimension.template operator()<3>();
}

/// Entry `index` of an array of packs that is read as an array of blocks, such as Element::Nodal.
template <class Block, Pack P>
Block& block_at(P* packs, std::size_t index) {
  return reinterpret_cast<Block*>(packs)[index];
}

template <class Block, Pack P>
const Block& block_at(const P* packs, std::size_t index) {
  return reinterpret_cast<const Block*>(packs)[index];
}

}  // namespace brezza

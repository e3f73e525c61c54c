#include "solver/mesh/periodic_sides.hpp"

#include <algorithm>
#include <numbers>

namespace brezza::gmsh {
namespace {

/// Of a face's shortest edge. Files keep as few as seven digits.
constexpr double tolerance = 1e-2;

double shortest_edge(const CoarseMesh& mesh, int face) {
  const std::array<int, 4> vertices = face_vertices(mesh, face);
  const auto edge = [&](int corner) {
    return norm(difference(mesh.vertices[vertices[corner]], mesh.vertices[vertices[0]]));
  };
  return mesh.dimension == 2 ? edge(1) : std::min(edge(1), edge(2));
}

/// Outwards, and as long as the face is large.
Point area_vector(const CoarseMesh& mesh, int face) {
  const std::array<int, 4> vertices = face_vertices(mesh, face);
  const auto span = [&](int from, int to) {
    return difference(mesh.vertices[vertices[to]], mesh.vertices[vertices[from]]);
  };
  const Point vector =
      mesh.dimension == 2 ? cross(span(0, 1), {0, 0, 1}) : add_scaled({}, 0.5, cross(span(0, 3), span(1, 2)));
  const int side = face % (2 * mesh.dimension);
  return add_scaled({}, (side % 2 == 1) == (side / 2 != 1) ? 1 : -1, vector);
}

Point across(const Point& vector, const Point& axis) {
  return add_scaled(vector, -dot(vector, axis), axis);
}

/// Rodrigues' formula.
Rotation rotation_about(const Point& axis, double angle) {
  Rotation matrix{};
  for (int j = 0; j < 3; ++j) {
    Point unit{};
    unit[j] = 1;
    const Point turned = add_scaled(add_scaled(unit, std::cos(angle) - 1, across(unit, axis)),
                                    std::sin(angle), cross(axis, unit));
    for (int i = 0; i < 3; ++i) matrix[i][j] = turned[i];
  }
  return matrix;
}

/// Empty for a mere shift. R + R^T - (trace - 1) I is a multiple of the axis times its transpose.
std::optional<Axis> axis_of(const Motion& motion) {
  const Rotation& matrix = motion.matrix;
  const double trace = matrix[0][0] + matrix[1][1] + matrix[2][2];
  if (trace > 3 - 1e-10) return {};
  Point direction{};
  for (int i = 0; i < 3; ++i) {
    Point row{};
    for (int j = 0; j < 3; ++j) row[j] = matrix[i][j] + matrix[j][i] - (i == j ? trace - 1 : 0);
    if (norm(row) > norm(direction)) direction = row;
  }
  direction = add_scaled({}, 1 / norm(direction), direction);
  // The fixed point c solves (I - R) c = s, and (I - R)^T (I - R) is 3 - trace across the axis.
  const Point shift = across(motion.shift, direction);
  Point back{};
  for (int i = 0; i < 3; ++i) back = add_scaled(back, shift[i], matrix[i]);
  return Axis{add_scaled({}, 1 / (3 - trace), difference(shift, back)), direction};
}

bool is_rigid(const Rotation& matrix) {
  return std::ranges::all_of(matrix, [](const Point& row) { return std::abs(norm(row) - 1) < 1e-6; }) &&
         std::abs(dot(matrix[0], cross(matrix[1], matrix[2])) - 1) < 1e-6;
}

bool coincide(const CoarseMesh& mesh, const Motion& motion, int face, int vertex, int other) {
  return norm(difference(motion(mesh.vertices[vertex]), mesh.vertices[other])) <
         tolerance * shortest_edge(mesh, face);
}

bool lands_on(const CoarseMesh& mesh, const Motion& motion, int face, int other) {
  return dot(motion.turn(area_vector(mesh, face)), area_vector(mesh, other)) < 0 &&
         std::ranges::all_of(face_vertices(mesh, face), [&](int vertex) {
           return vertex < 0 || std::ranges::any_of(face_vertices(mesh, other), [&](int target) {
                    return target >= 0 && coincide(mesh, motion, face, vertex, target);
                  });
         });
}

}  // namespace

// Faces are sorted along a direction to which no side is likely to be normal.
PeriodicSides match_sides(const CoarseMesh& mesh, const std::vector<int>& from, const std::vector<int>& to,
                          const Motion& motion) {
  constexpr Point slant{0.5, 0.5 * std::numbers::inv_sqrt3, 0.25 * std::numbers::pi};
  PeriodicSides sides{motion, {}};
  if (!is_rigid(motion.matrix)) return sides;
  std::vector<std::pair<double, int>> targets;
  targets.reserve(to.size());
  for (const int face : to) targets.emplace_back(dot(slant, face_centre(mesh, face)), face);
  std::ranges::sort(targets);
  for (const int face : from) {
    const double place = dot(slant, motion(face_centre(mesh, face)));
    const double reach = tolerance * shortest_edge(mesh, face);
    for (auto target = std::ranges::lower_bound(targets, std::pair{place - reach, 0});
         target != targets.end() && target->first <= place + reach; ++target) {
      if (target->second != face && lands_on(mesh, motion, face, target->second))
        sides.pairs.push_back({face, target->second});
    }
  }
  return sides;
}

// The motion takes one side's centre to the other's, and its normal against the other's.
std::optional<PeriodicSides> match_sides(const CoarseMesh& mesh, const std::vector<int>& from,
                                         const std::vector<int>& to) {
  if (from.size() != to.size() || from.empty()) return {};
  std::array<Point, 2> centres{};
  std::array<Point, 2> normals{};
  for (int side = 0; side < 2; ++side) {
    for (const int face : side == 0 ? from : to) {
      centres[side] =
          add_scaled(centres[side], 1.0 / static_cast<double>(from.size()), face_centre(mesh, face));
      normals[side] = add_scaled(normals[side], side == 0 ? 1 : -1, area_vector(mesh, face));
    }
  }
  for (const Point& vector :
       {Point{}, Point{0, 0, 1}, Point{1, 0, 0}, Point{0, 1, 0}, cross(normals[0], normals[1])}) {
    Motion motion;
    if (norm(vector) > 0) {
      const Point axis = add_scaled({}, 1 / norm(vector), vector);
      const Point start = across(normals[0], axis);
      motion.matrix =
          rotation_about(axis, std::atan2(dot(axis, cross(start, normals[1])), dot(start, normals[1])));
    }
    motion.shift = difference(centres[1], motion.turn(centres[0]));
    if (PeriodicSides sides = match_sides(mesh, from, to, motion); sides.pairs.size() == from.size())
      return sides;
  }
  return {};
}

bool join_sides(CoarseMesh& mesh, const PeriodicSides& sides) {
  const Motion& motion = sides.motion;
  const std::optional<Axis> axis = axis_of(motion);
  if (axis && mesh.axis && norm(cross(axis->direction, mesh.axis->direction)) > 1e-6) return false;
  if (axis) mesh.axis = axis;
  for (int k = 0; !axis && k < mesh.dimension; ++k)
    mesh.periodic[k] = mesh.periodic[k] || std::abs(motion.shift[k]) > 1e-6 * norm(motion.shift);
  Rotation inverse{};
  for (int entry = 0; entry < 9; ++entry) inverse[entry / 3][entry % 3] = motion.matrix[entry % 3][entry / 3];
  for (const std::array<int, 2>& pair : sides.pairs) {
    if (mesh.links[pair[0]].face >= 0 || mesh.links[pair[1]].face >= 0) continue;
    link_pair(mesh, pair[0], pair[1],
              [&](int vertex, int other) { return coincide(mesh, motion, pair[0], vertex, other); });
    if (!axis) continue;
    mesh.turns[pair[0]] = inverse;
    mesh.turns[pair[1]] = motion.matrix;
  }
  return true;
}

}  // namespace brezza::gmsh

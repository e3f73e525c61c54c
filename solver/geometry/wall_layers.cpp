// The two-refinement of Schneiders, "Refining quadrilateral and hexahedral element meshes" (1996). Gmsh's own
// layers fail at walls that end on a curve, and in tight corners. These cannot.

#include "solver/geometry/wall_layers.hpp"

#include <algorithm>
#include <set>

#include "solver/base/vectors.hpp"

namespace brezza {
namespace {

struct Corner {
  int vertex;
  Point place;
};

/// Halves each edge that has one end on a wall.
class Cutter {
 public:
  Cutter(std::set<int> on_walls, int vertex_count)
      : on_walls_(std::move(on_walls)), vertex_count_(vertex_count) {}

  std::vector<CellPart> cut(const std::vector<CellPart>& parts) {
    cut_.clear();
    for (const CellPart& part : parts) cut(part);
    return cut_;
  }

 private:
  Corner middle(const Corner& one, const Corner& other) {
    const auto [found, is_new] = middles_.try_emplace(std::minmax(one.vertex, other.vertex), vertex_count_);
    if (is_new) ++vertex_count_;
    return {found->second, add_scaled(one.place, 0.5, difference(other.place, one.place))};
  }

  void add(int cell, const std::array<Corner, 4>& corners, const std::array<int, 4>& boundaries) {
    CellPart& part = cut_.emplace_back(CellPart{cell, {}, {}, boundaries});
    for (int k = 0; k < 4; ++k) {
      part.vertices[k] = corners[k].vertex;
      part.places[k] = corners[k].place;
    }
  }

  void cut(const CellPart& part) {
    const auto is_cut = [&](int side) {
      return on_walls_.contains(part.vertices[side % 4]) != on_walls_.contains(part.vertices[(side + 1) % 4]);
    };
    for (int first = 0; first < 4; ++first) {
      const auto corner = [&](int k) {
        return Corner{part.vertices[(first + k) % 4], part.places[(first + k) % 4]};
      };
      const auto side = [&](int k) { return part.boundaries[(first + k) % 4]; };
      if (!is_cut(first) || is_cut(first + 1)) continue;
      const Corner start = middle(corner(0), corner(1));
      if (is_cut(first + 2)) {
        const Corner end = middle(corner(2), corner(3));
        add(part.cell, {corner(0), start, end, corner(3)}, {side(0), -1, side(2), side(3)});
        return add(part.cell, {start, corner(1), corner(2), end}, {side(0), side(1), side(2), -1});
      }
      // The cut turns round corner 0.
      const Corner end = middle(corner(3), corner(0));
      const Corner centre = middle(corner(0), corner(2));
      add(part.cell, {corner(0), start, centre, end}, {side(0), -1, -1, side(3)});
      add(part.cell, {start, corner(1), corner(2), centre}, {side(0), side(1), -1, -1});
      return add(part.cell, {centre, corner(2), corner(3), end}, {-1, side(2), side(3), -1});
    }
    cut_.push_back(part);
  }

  std::set<int> on_walls_;
  int vertex_count_;
  std::map<std::pair<int, int>, int> middles_;
  std::vector<CellPart> cut_;
};

}  // namespace

std::vector<CellPart> cut_layers(const CoarseMesh& mesh, const std::vector<bool>& is_wall, int count) {
  std::vector<CellPart> parts;
  std::set<int> on_walls;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    const int* corners = &mesh.corners[4 * cell];
    const int* faces = &mesh.face_boundaries[4 * cell];
    const CellPart& part = parts.emplace_back(CellPart{cell,
                                                       {{{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}}},
                                                       {corners[0], corners[1], corners[3], corners[2]},
                                                       {faces[2], faces[1], faces[3], faces[0]}});
    for (int side = 0; side < 4; ++side) {
      if (part.boundaries[side] >= 0 && is_wall[part.boundaries[side]])
        on_walls.insert({part.vertices[side], part.vertices[(side + 1) % 4]});
    }
  }
  Cutter cutter(std::move(on_walls), static_cast<int>(mesh.vertices.size()));
  for (int pass = 0; pass < count; ++pass) parts = cutter.cut(parts);
  return parts;
}

}  // namespace brezza

#include <vtkMarchingCubesTriangleCases.h>

#include <algorithm>

#include "gui/scene/shapes.hpp"

namespace brezza {
namespace {

/// Equally spaced points in one cell at a time, x fastest.
class Lattice {
 public:
  static constexpr int most_divisions = 15;

  explicit Lattice(const CellGeometry& geometry) : geometry_(geometry) {
    const std::vector<double> nodes = gauss_legendre(geometry.degree + 1).points;
    for (int divisions = 1; divisions <= most_divisions; ++divisions) {
      matrices_[divisions] = lagrange_values(nodes, even_points(divisions + 1));
    }
  }

  void visit(int cell, int divisions) {
    cell_ = cell;
    divisions_ = divisions;
    for (int axis = 0; axis < geometry_.dimension; ++axis)
      resample(geometry_.positions[axis], coordinates[axis]);
  }

  void resample(const std::vector<double>& nodal, std::vector<double>& result) const {
    const SmallMatrix* matrix = &matrices_[divisions_];
    const std::array<const SmallMatrix*, 3> matrices{matrix, matrix, matrix};
    result.resize(size());
    apply_tensor_product(std::span(matrices).first(geometry_.dimension),
                         &nodal[static_cast<std::size_t>(cell_) * geometry_.nodes_per_cell()], result.data());
  }

  int size() const { return integer_power(divisions_ + 1, geometry_.dimension); }
  int divisions() const { return divisions_; }
  int stride(int axis) const { return integer_power(divisions_ + 1, axis); }
  int place(int point, int axis) const { return point / stride(axis) % (divisions_ + 1); }

  Point position(int point) const {
    Point result{};
    for (int axis = 0; axis < geometry_.dimension; ++axis) result[axis] = coordinates[axis][point];
    return result;
  }

  BoundingBox bounds() const {
    BoundingBox box;
    for (int point = 0, count = size(); point < count; ++point) box.include(position(point));
    return box;
  }

  /// One bit for each of the cell's faces that holds the point.
  int faces(int point) const {
    int bits = 0;
    for (int axis = 0; axis < 3; ++axis) {
      bits |= (place(point, axis) == 0 ? 1 : place(point, axis) == divisions_ ? 2 : 0) << 2 * axis;
    }
    return bits;
  }

  /// Along the gradient of `values`, by differences.
  Point gradient(const std::vector<double>& values, int point) const {
    std::array<Point, 3> tangents{};
    Point changes{};
    for (int axis = 0; axis < 3; ++axis) {
      const int before = point - (place(point, axis) > 0 ? stride(axis) : 0);
      const int after = point + (place(point, axis) < divisions_ ? stride(axis) : 0);
      tangents[axis] = add_scaled(position(after), -1, position(before));
      changes[axis] = values[after] - values[before];
    }
    Point result{};
    for (int axis = 0; axis < 3; ++axis) {
      result = add_scaled(result, changes[axis], cross(tangents[(axis + 1) % 3], tangents[(axis + 2) % 3]));
    }
    return add_scaled({}, 1 / dot(tangents[0], cross(tangents[1], tangents[2])), result);
  }

  std::array<std::vector<double>, 3> coordinates;

 private:
  const CellGeometry& geometry_;
  std::array<SmallMatrix, most_divisions + 1> matrices_;
  int cell_ = 0;
  int divisions_ = 1;
};

/// A cell to draw, and its size on the screen.
struct Piece {
  int cell;
  double pixels;
};

int divisions_for(const Piece& piece, double spacing, int most) {
  return static_cast<int>(std::clamp(std::ceil(piece.pixels / spacing), 1.0, static_cast<double>(most)));
}

/// The pixels between lattice points: as few as the budget of quadrilaterals allows.
double choose_spacing(const std::vector<Piece>& pieces, int most, double budget) {
  double spacing = 5;
  for (int attempt = 0; attempt < 20; ++attempt, spacing *= 1.25) {
    double total = 0;
    for (const Piece& piece : pieces) total += integer_power(divisions_for(piece, spacing, most), 2);
    if (total <= budget) break;
  }
  return spacing;
}

double typical_size(const std::vector<Piece>& pieces) {
  double area = 0;
  for (const Piece& piece : pieces) area += piece.pixels * piece.pixels;
  return pieces.empty() ? 0 : std::sqrt(area / static_cast<double>(pieces.size()));
}

int add_shaded_point(const Scene& scene, Shapes& shapes, const Point& position, double value) {
  const double shade = (value - scene.range[0]) / (scene.range[1] - scene.range[0]);
  shapes.shades.push_back(std::isfinite(shade) ? static_cast<float>(shade) : 0.0F);
  shapes.shades.push_back(0.5F);
  return scene.add_point(shapes, position);
}

/// Where a level set crosses the edge between two lattice points.
struct Crossing {
  int from;
  int to;
  double share;

  double of(const std::vector<double>& values) const {
    return values[from] + share * (values[to] - values[from]);
  }
  Point between(const Point& a, const Point& b) const { return add_scaled(a, share, add_scaled(b, -1, a)); }
  Point position(const Lattice& lattice) const {
    return between(lattice.position(from), lattice.position(to));
  }
};

/// Marching cubes, with VTK's table: `add` receives the three crossings of each triangle.
template <class Add>
void march(const Lattice& lattice, const std::vector<double>& values, double level, const Add& add) {
  constexpr int edges[12][2] = {{0, 1}, {1, 2}, {3, 2}, {0, 3}, {4, 5}, {5, 6},
                                {7, 6}, {4, 7}, {0, 4}, {1, 5}, {3, 7}, {2, 6}};
  const int y = lattice.stride(1);
  const int z = lattice.stride(2);
  const std::array<int, 8> offsets{0, 1, y + 1, y, z, z + 1, z + y + 1, z + y};
  const int count = lattice.divisions();
  const vtkMarchingCubesTriangleCases* cases = vtkMarchingCubesTriangleCases::GetCases();
  for (int cube = 0; cube < count * count * count; ++cube) {
    const int origin = cube % count + cube / count % count * y + cube / (count * count) * z;
    int pattern = 0;
    for (int corner = 0; corner < 8; ++corner)
      pattern |= (values[origin + offsets[corner]] >= level ? 1 : 0) << corner;
    for (const int* edge = cases[pattern].edges; *edge >= 0; edge += 3) {
      std::array<Crossing, 3> triangle{};
      for (int i = 0; i < 3; ++i) {
        const int from = origin + offsets[edges[edge[i]][0]];
        const int to = origin + offsets[edges[edge[i]][1]];
        triangle[i] = {from, to, (level - values[from]) / (values[to] - values[from])};
      }
      add(triangle);
    }
  }
}

/// The cells in which a nodal field may reach `level`.
std::vector<Piece> cells_near(const Scene& scene, Lattice& lattice, const std::vector<double>& nodal,
                              double level, double scale) {
  const CellGeometry& geometry = *scene.snapshot->geometry;
  std::vector<Piece> pieces;
  for (int cell = 0; cell < geometry.cell_count(); ++cell) {
    const auto nodes = std::span(nodal).subspan(static_cast<std::size_t>(cell) * geometry.nodes_per_cell(),
                                                geometry.nodes_per_cell());
    const auto [low, high] = std::ranges::minmax(nodes);
    // The nodes stop short of the faces, most of all at degree 1.
    const double margin = (geometry.degree == 1 ? 0.4 : 0.2) * (high - low);
    if (!(level >= low - margin && level <= high + margin)) continue;
    lattice.visit(cell, 1);
    pieces.push_back({cell, lattice.bounds().diagonal() * scale / std::sqrt(3.0)});
  }
  return pieces;
}

void add_slice(Scene& scene, Lattice& lattice, double scale) {
  const int axis = scene.plane_axis();
  const double level = scene.plane_position();
  const auto pieces = cells_near(scene, lattice, scene.snapshot->geometry->positions[axis], level, scale);
  const double spacing = choose_spacing(pieces, 8, 20000);
  scene.cell_pixels = typical_size(pieces);
  std::vector<double> values;
  for (const Piece& piece : pieces) {
    lattice.visit(piece.cell, divisions_for(piece, spacing, 8));
    lattice.resample(scene.values, values);
    march(lattice, lattice.coordinates[axis], level, [&](const std::array<Crossing, 3>& triangle) {
      for (int i = 0; i < 3; ++i) {
        const Crossing& a = triangle[i];
        const Crossing& b = triangle[(i + 1) % 3];
        scene.surface.corners.push_back(
            add_shaded_point(scene, scene.surface, a.position(lattice), a.of(values)));
        if (scene.options.mesh && (lattice.faces(a.from) & lattice.faces(a.to) & lattice.faces(b.from) &
                                   lattice.faces(b.to)) != 0) {
          scene.add_segment(scene.mesh, a.position(lattice), b.position(lattice));
        }
      }
    });
  }
}

void add_isosurface(Scene& scene, Lattice& lattice, double scale) {
  const double level = scene.iso_value;
  const auto pieces = cells_near(scene, lattice, scene.values, level, scale);
  const double spacing = choose_spacing(pieces, 6, 30000);
  Shapes& shapes = scene.isosurface;
  std::vector<double> values;
  for (const Piece& piece : pieces) {
    lattice.visit(piece.cell, divisions_for(piece, spacing, 6));
    lattice.resample(scene.values, values);
    march(lattice, values, level, [&](const std::array<Crossing, 3>& triangle) {
      for (const Crossing& corner : triangle) {
        shapes.corners.push_back(add_shaded_point(scene, shapes, corner.position(lattice), level));
        // The table winds its triangles to face the lower values.
        const Point uphill =
            corner.between(lattice.gradient(values, corner.from), lattice.gradient(values, corner.to));
        const double length = std::sqrt(dot(uphill, uphill));
        for (const double part : uphill)
          shapes.normals.push_back(length > 0 ? static_cast<float>(-part / length) : 1.0F);
      }
    });
  }
}

}  // namespace

BoundingBox bounds_of(const CellGeometry& geometry) {
  Lattice lattice(geometry);
  BoundingBox box;
  for (int cell = 0; cell < geometry.cell_count(); ++cell) {
    lattice.visit(cell, std::min(geometry.degree, 2));
    for (int point = 0, count = lattice.size(); point < count; ++point) box.include(lattice.position(point));
  }
  return box;
}

BoundingBox visible_part(const Scene& scene, const Projection& projection) {
  BoundingBox box = scene.domain;
  if (scene.dimension() == 3) return box;
  const Point lower = projection.on_plane(0, projection.height, 2, 0);
  const Point upper = projection.on_plane(projection.width, 0, 2, 0);
  for (int axis = 0; axis < 2; ++axis) {
    box.lower[axis] = std::max(box.lower[axis], lower[axis]);
    box.upper[axis] = std::min(box.upper[axis], upper[axis]);
  }
  return box;
}

void add_plane(Scene& scene, const Projection& projection) {
  const CellGeometry& geometry = *scene.snapshot->geometry;
  // A margin, so that dragging the view uncovers no blank.
  Projection wider = projection;
  wider.width *= 1.6;
  wider.height *= 1.6;
  const BoundingBox visible = visible_part(scene, wider);
  Lattice lattice(geometry);
  std::vector<Piece> pieces;
  for (int cell = 0; cell < geometry.cell_count(); ++cell) {
    lattice.visit(cell, 1);
    const BoundingBox box = lattice.bounds();
    if (box.overlaps(visible))
      pieces.push_back({cell, std::hypot(box.extent()[0], projection.stretch * box.extent()[1]) *
                                  projection.scale / std::sqrt(2.0)});
  }
  const int most = geometry.degree == 1 ? 4 : Lattice::most_divisions;
  const double spacing = choose_spacing(pieces, most, 40000);
  scene.cell_pixels = typical_size(pieces);
  std::vector<double> values;
  for (const Piece& piece : pieces) {
    const int count = divisions_for(piece, spacing, most);
    const int row = count + 1;
    lattice.visit(piece.cell, count);
    lattice.resample(scene.values, values);
    const int first = scene.surface.point_count();
    // Neighbours divide a curved side differently, so each overlaps the other by a third of a pixel.
    // Contours are cut from these points, and need them in their places.
    const Point centre = lattice.bounds().centre();
    const double overlap = scene.options.contours ? 0 : std::min(0.1, 0.7 / piece.pixels);
    for (int point = 0; point < row * row; ++point) {
      const Point place = lattice.position(point);
      add_shaded_point(scene, scene.surface, add_scaled(place, overlap, difference(place, centre)),
                       values[point]);
    }
    for (int quad = 0; quad < count * count; ++quad) {
      const int corner = first + quad % count + quad / count * row;
      for (const int offset : {0, 1, row + 1, 0, row + 1, row})
        scene.surface.corners.push_back(corner + offset);
    }
    if (!scene.options.mesh) continue;
    for (const auto& [start, stride] : {std::pair{0, 1}, {count * row, 1}, {0, row}, {count, row}}) {
      for (int i = 0; i < count; ++i) {
        scene.add_segment(scene.mesh, lattice.position(start + i * stride),
                          lattice.position(start + (i + 1) * stride));
      }
    }
  }
}

void add_level_sets(Scene& scene, const Projection& projection) {
  Lattice lattice(*scene.snapshot->geometry);
  if (scene.options.slice) add_slice(scene, lattice, projection.scale);
  if (scene.options.isosurface) add_isosurface(scene, lattice, projection.scale);
}

void add_contours(Scene& scene) {
  constexpr int levels = 12;
  const Shapes& surface = scene.surface;
  Shapes& lines = scene.contours;
  for (std::size_t first = 0; first < surface.corners.size(); first += 3) {
    // Levels lie between the round shares of the range, since a signed field is all noise at its middle.
    for (int index = 0; index < levels; ++index) {
      const float level = (static_cast<float>(index) + 0.5F) / levels;
      for (int edge = 0; edge < 3; ++edge) {
        const int a = surface.corners[first + edge];
        const int b = surface.corners[first + (edge + 1) % 3];
        const float at_a = surface.shades[2 * a];
        const float at_b = surface.shades[2 * b];
        if ((at_a < level) == (at_b < level)) continue;
        const float share = (level - at_a) / (at_b - at_a);
        lines.corners.push_back(lines.point_count());
        for (int axis = 0; axis < 3; ++axis) {
          lines.points.push_back(
              std::lerp(surface.points[3 * a + axis], surface.points[3 * b + axis], share));
        }
      }
    }
  }
}

}  // namespace brezza
